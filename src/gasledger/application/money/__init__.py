"""Payments, bank files, refunds, write-offs, statements and arrears."""
