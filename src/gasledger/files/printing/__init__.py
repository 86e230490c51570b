"""Prints letters as PDF, on A4."""
