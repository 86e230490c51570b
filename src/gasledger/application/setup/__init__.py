"""Creating a ledger, its settings, and its backups."""
