"""The ledger itself: its database, plans, settings and backups."""

ENGLISH = {
    "ledger.bad_location": "The ledger must be a SQLite path or a postgresql:// URL. Check --db or GASLEDGER_DB.",
    "ledger.bad_url": (
        "The PostgreSQL URL cannot be read. Write "
        "postgresql://user:password@host:port/database, with any @, / or % in the password "
        "percent-encoded."
    ),
    "ledger.check_path": "Check the path, its permissions and the free disk space, then run the command again.",
    "ledger.check_server": "Check that the server is running and the URL is right, then run the command again.",
    "ledger.exists": "There is already a ledger at {ledger}. Nothing was changed. Name a new place with --db.",
    "ledger.newer_format": "{name} has format {format}, and this gasledger reads up to {newest}. Upgrade gasledger.",
    "ledger.no_schema": "{ledger} gives this role no schema to work in. Create one, or grant the role USAGE on one.",
    "ledger.not_found": "There is no ledger at {ledger}. Check --db, or create one with `gasledger init`.",
    "ledger.other_tables": "{ledger} holds other tables. Give the ledger a database of its own with --db.",
    "ledger.out_of_step": (
        "The read models are at position {models} and the log at {log}. Run "
        "`gasledger verify` to see why, then `gasledger rebuild`."
    ),
    "ledger.try_rebuild": "If a read model was dropped, `gasledger rebuild` restores it.",
    "ledger.unavailable": "The ledger at {ledger} could not be used: {detail}. {advice}",
}
