"""What needs doing today, worked out from the ledger."""
