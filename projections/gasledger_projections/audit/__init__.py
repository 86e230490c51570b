"""Issued charges, derived again."""
