"""The ledger itself: its database, plans, settings and backups."""

ENGLISH = {
    "ledger.accounts_damaged": "The accounts read model is damaged. Run `gasledger verify`, then `gasledger rebuild`.",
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
    "ledger.check_path": "Check the path, its permissions and the free disk space, then run the command again.",
    "ledger.check_server": "Check that the server is running and the URL is right, then run the command again.",
    "ledger.cluster_failed": (
        "The Dask cluster at {address} failed: {detail}. What was finished is kept. Run the command again."
    ),
    "ledger.contradiction": "{recorded} Check it; to supersede the record, give --revise --reason TEXT.",
    "ledger.demo_differs": "A published figure was not reproduced.",
    "ledger.edited_outside": "Event {position} was edited outside gasledger. Run `gasledger verify`.",
    "ledger.exists": "There is already a ledger at {ledger}. Nothing was changed. Name a new place with --db.",
    "ledger.job_gone": (
        "That job is no longer kept. What it recorded is among the batches; a plan or a report can be asked for again."
    ),
    "ledger.job_stopped": "It was stopped. Start it again: nothing is recorded twice.",
    "ledger.newer_backup": "{path} is a newer kind of backup. Upgrade gasledger.",
    "ledger.newer_format": "{name} has format {format}, and this gasledger reads up to {newest}. Upgrade gasledger.",
    "ledger.no_schema": "{ledger} gives this role no schema to work in. Create one, or grant the role USAGE on one.",
    "ledger.not_a_demo": "{ledger} holds a real ledger, and the demo never touches one. Name a new place with --db.",
    "ledger.not_found": "There is no ledger at {ledger}. Check --db, or create one with `gasledger init`.",
    "ledger.nothing_recorded": "Nothing was recorded.",
    "ledger.other_tables": "{ledger} holds other tables. Give the ledger a database of its own with --db.",
    "ledger.out_of_step": (
        "The read models are at position {models} and the log at {log}. Run "
        "`gasledger verify` to see why, then `gasledger rebuild`."
    ),
    "ledger.rebuilt": "Rebuilt the read models from {events:,} events.",
    "ledger.revision_needs_reason": "A revision needs a reason. Give --reason TEXT.",
    "ledger.scheduler_needs_dask": "--scheduler needs Dask. Install gasledger with its `dask` extra.",
    "ledger.scheduler_needs_postgres": (
        "--scheduler needs a PostgreSQL ledger that every worker can reach. Use --workers with SQLite."
    ),
    "ledger.settings_missing": (
        "Settings are missing: {keys:;@setting}. Record them with `gasledger settings set {pairs}`."
    ),
    "ledger.several_refusals": "{messages:;}",
    "ledger.stale_plan": (
        "This is not the plan that was checked, so nothing was recorded. The facts have moved since, or the request"
        " or its digest differs. Check the new plan."
    ),
    "ledger.try_rebuild": "If a read model was dropped, `gasledger rebuild` restores it.",
    "ledger.unavailable": "The ledger at {ledger} could not be used: {detail}. {advice}",
    "ledger.unknown_setting": "Give one of: {keys}.",
    "ledger.worker_died": "A worker process died. What was finished is kept. Run the command again.",
}
