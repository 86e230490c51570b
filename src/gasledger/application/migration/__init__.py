"""Bringing a supplier's book over from another system."""
