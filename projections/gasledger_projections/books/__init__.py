"""Invoices, the journal, and the rows of the read models."""
