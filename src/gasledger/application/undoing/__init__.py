"""Batches, and undoing them."""
