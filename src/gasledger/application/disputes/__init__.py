"""Explaining a bill to a customer, and putting it right."""
