"""The event log, the read models and personal details, on SQLite or PostgreSQL."""
