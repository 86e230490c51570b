"""Letters as PDF, on A4."""
