"""The ledger itself: its database, plans, settings and backups."""

ENGLISH = {
    "ledger.accounts_damaged": (
        "A read model is damaged, at contract {contract}. Run `gasledger verify`, then `gasledger rebuild`."
    ),
    "ledger.already_saved": "This plan is already recorded, as batch {batch}. Nothing more was recorded.",
    "ledger.backed_up": "It holds {events:,} events. Seal: {seal}",
    "ledger.backup_line": "line {line} is damaged",
    "ledger.backup_seal": "its seal does not match",
    "ledger.backup_short": "it is cut short",
    "ledger.bad_backup": "{path} is not a whole gasledger backup ({detail}). Nothing was restored.",
    "ledger.bad_location": "The ledger must be a SQLite path or a postgresql:// URL. Check --db or GASLEDGER_DB.",
    "ledger.bad_setting": "Expected: {key:@setting}.",
    "ledger.bad_url": (
        "The PostgreSQL URL cannot be read. Write "
        "postgresql://user:password@host:port/database, with any @, / or % in the password "
        "percent-encoded."
    ),
    "ledger.busy": (
        "Someone else is recording a long piece of work, so nothing of this was recorded. Try again when it has "
        "finished."
    ),
    "ledger.cannot_listen": "Cannot listen on {host}:{port}: {detail}. Choose another --port.",
    "ledger.changed_while_read": (
        "{ledger} was written to while you were reading it without the right to lock it. Nothing is wrong with it. "
        "Try again."
    ),
    "ledger.check_encoding": "The database's encoding lacks a character. Restore a backup into a UTF8 database.",
    "ledger.check_grants": (
        "This role lacks a permission. Ask the database's administrator for the grants in docs/databases.md."
    ),
    "ledger.check_log_in": (
        "The server answered, and refused the log-in. Check the role, its password and the database's name."
    ),
    "ledger.check_path": "Check the path, its permissions and the free disk space, then run the command again.",
    "ledger.check_server": "Check that the server is running and the URL is right, then run the command again.",
    "ledger.cluster_failed": (
        "The Dask cluster at {address} failed: {detail}. What was finished is kept. Run the command again."
    ),
    "ledger.contradiction": "{recorded} Check it; to supersede the record, give --revise --reason TEXT.",
    "ledger.demo_differs": "A published figure was not reproduced.",
    "ledger.details_edited_outside": (
        "Personal details were edited outside gasledger, so a backup could not be restored, and none was written. "
        "Keep the earlier backups, and have the ledger verified."
    ),
    "ledger.edited_outside": (
        "The log was edited outside gasledger at event {position}, so a backup could not be restored, and none was "
        "written. Keep the earlier backups, and have the ledger verified."
    ),
    "ledger.exists": "There is already a ledger at {ledger}. Nothing was changed. Name a new place with --db.",
    "ledger.left_for_a_reader": (
        "They are left in the file of the table {table}, because an older transaction, such as a backup or a report, "
        "may still read them. Erase this contract again when it has ended."
    ),
    "ledger.left_in_the_log": (
        "They stay in the write-ahead log while someone is reading the ledger. Erase this contract again when "
        "nobody is."
    ),
    "ledger.left_on_disk": (
        "They are left in the file of the table {table}, which this role could not rewrite. Have the role that owns "
        "it erase this contract again."
    ),
    "ledger.may_only_read": (
        "You may only read this ledger. To record, ask its owner for the right to write, or use the primary server."
    ),
    "ledger.newer_backup": "{path} is a newer kind of backup. Upgrade gasledger.",
    "ledger.newer_format": "{name} has format {format}, and this gasledger reads up to {newest}. Upgrade gasledger.",
    "ledger.no_schema": "{ledger} gives this role no schema to work in. Create one, or grant the role USAGE on one.",
    "ledger.no_workers": (
        "The Dask scheduler at {address} has no workers. What was finished is kept. Start one, and run the command "
        "again."
    ),
    "ledger.not_a_demo": "{ledger} holds a real ledger, and the demo never touches one. Name a new place with --db.",
    "ledger.not_found": "There is no ledger at {ledger}. Check --db, or create one with `gasledger init`.",
    "ledger.not_unicode": (
        "{ledger} has the encoding {encoding}, which cannot hold every name. Create a database with ENCODING 'UTF8'."
    ),
    "ledger.nothing_recorded": "Nothing was recorded.",
    "ledger.on_a_share": (
        "{ledger} is on a network share, where SQLite cannot keep a ledger safely. Keep it on a local disk and "
        "share the desk, or use PostgreSQL."
    ),
    "ledger.other_tables": "{ledger} holds other tables. Give the ledger a database of its own with --db.",
    "ledger.out_of_step": (
        "The read models are at position {models} and the log at {log}. Run "
        "`gasledger verify` to see why, then `gasledger rebuild`."
    ),
    "ledger.outcome_unknown": (
        "The connection to {ledger} was lost while saving, so the outcome is unknown: all of it was recorded, or "
        "none. `gasledger batches` shows which. Running the same command again is safe."
    ),
    "ledger.owner_must_migrate": (
        "{ledger} has an earlier format. Have the role that owns its tables open it once with this release."
    ),
    "ledger.rebuilt": "Rebuilt the read models from {events:,} events.",
    "ledger.revision_needs_reason": "A revision needs a reason. Give --reason TEXT.",
    "ledger.run_was_taken_over": (
        "This run lost its claim on batch {batch}, and another run has finished that batch, so it has stopped. Run it"
        " again to see that nothing is left."
    ),
    "ledger.scheduler_needs_dask": "--scheduler needs Dask. Install gasledger with its `dask` extra.",
    "ledger.scheduler_needs_postgres": (
        "--scheduler needs a PostgreSQL ledger that every worker can reach. Use --workers with SQLite."
    ),
    "ledger.server_disk_full": "Free some space on the server's disk, then try again.",
    "ledger.settings_missing": (
        "Settings are missing: {keys:;@setting}. Record them with `gasledger settings set {pairs}`."
    ),
    "ledger.several_refusals": "{messages:;}",
    "ledger.stale_plan": (
        "This is not the plan that was checked, so nothing was recorded. The facts have moved since, or the request"
        " or its digest differs. Check the new plan."
    ),
    "ledger.timed_out": (
        "The server's time limit, or its administrator, stopped it. Have the time-out raised for this role, then "
        "try again."
    ),
    "ledger.too_many_connections": "The server has no connection to spare. Try again later, or have its limit raised.",
    "ledger.try_rebuild": "If a read model was dropped, `gasledger rebuild` restores it.",
    "ledger.file_fault": "{fault:@file_fault}",
    "ledger.unavailable": "The ledger at {ledger} could not be used: {detail}. {advice}",
    "ledger.unknown_setting": "Give one of: {keys}.",
    "ledger.worker_died": "A worker process died. What was finished is kept. Run the command again.",
}
