"""Charges, balances and books as pure functions of recorded facts."""
