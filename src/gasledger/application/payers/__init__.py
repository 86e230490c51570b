"""Payers, who pay for several contracts: their details, their money and what the desk shows of them."""
