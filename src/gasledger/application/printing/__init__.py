"""Invoices and reminders on paper."""
