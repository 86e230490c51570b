"""The tables, and the stored format's version."""

from collections.abc import Collection

from gasledger.domain.stream_kinds import STREAM_KINDS
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger_projections.event_kinds import TABLE_OF_TOPIC

FORMAT = 3

# Streams are indexed in blocks of versions, block first. The entries that a month adds then lie together,
# and not at the end of each stream's ten years, where they would dirty a page for every contract.
BLOCK_VERSIONS = 8
BLOCK = f"originator_version / {BLOCK_VERSIONS}"
# The stored index of reference data holds every stream that sorts after "r", so a query also names its prefixes.
_IN_REFERENCE_INDEX = "originator_id > 'r'"
IS_REFERENCE = "{} AND ({})".format(
    _IN_REFERENCE_INDEX,
    " OR ".join(
        f"substr(originator_id, 1, {len(prefix)}) = '{prefix}'"
        for prefix, kind in STREAM_KINDS.items()
        if kind.kept_in == "reference"
    ),
)


def _columns(spec: str) -> dict[str, str]:
    return {name: kind or "text" for name, _, kind in (column.partition(":") for column in spec.split())}


# The first column of each table is its key. Dates are ISO text, and quantities exact decimal text.
COLUMNS = {
    "stored_events": _columns("position:int originator_id originator_version:int topic state:bytes digest:bytes"),
    "personal": _columns("digest contract salt body"),
    "users": _columns("name roles password_hash"),
    "credentials": _columns("digest user_name kind expires_at:int"),
    "access_log": _columns("entry at action user_name actor detail address name_digest"),
    "requests": _columns("request_key fingerprint response made_at:int"),
    "read_position": _columns("name position:int"),
    "accounts": _columns("contract end_date billed_through next_work to_correct:int changed_plan:int state:bytes"),
    "contracts": _columns(
        "contract tariff start_date customer_number number_key premises customer address address_key search "
        "route route_since payer former_payers"
    ),
    "meters": _columns("position:int meter contract meter_key contract_key batch:int"),
    "meter_expiries": _columns("position:int meter month batch:int"),
    "vacant_readings": _columns("position:int meter date reading batch:int"),
    "charges": _columns(
        "position:int id contract number:int kind period_start period_end usage_m3 amount_yen:int tax_yen:int "
        "tax_percent subsidy_yen:int obligation_date early_deadline due_date tariff about:int "
        "later_parts reverses batch:int"
    ),
    "invoices": _columns(
        "position:int id contract month issued_on brought_forward_yen:int charges_yen:int tax_yen:int balance_yen:int "
        "batch:int"
    ),
    "payments": _columns(
        "position:int reference contract kind date amount_yen:int effective_date credit_yen:int method "
        "supplier_delay:int reverses payer_code payer reference_key batch:int collector place bank provisional:int"
    ),
    "checkpoints": _columns("position:int number:int contract state:bytes batch:int"),
    "disputes": _columns("position:int contract dispute:int status date batch:int"),
    "batches": _columns("position:int number:int status kind date plan batch:int"),
    "approvals": _columns("position:int number:int status batch:int"),
    "debit_requests": _columns(
        "position:int contract date amount_yen:int number_key account batch:int scope collector"
    ),
    "items": _columns("position:int reference contract date amount_yen:int reference_key batch:int"),
    "recurring_items": _columns("position:int reference contract date amount_yen:int reference_key batch:int"),
    "statements": _columns("position:int payer number:int status date balance_yen:int batch:int"),
    "reminders": _columns("position:int contract date amount_yen:int batch:int"),
    "payers": _columns("position:int payer customer_number number_key details batch:int"),
}
EVENT_TABLES = tuple(table for table in COLUMNS if table in TABLE_OF_TOPIC.values())
# Their rows have log positions too, but come from whole histories.
DERIVED_TABLES = ("invoices", "checkpoints")
READ_MODELS = ("read_position", "accounts", "contracts", *DERIVED_TABLES, *EVENT_TABLES)
# No index on charges by contract: each month would dirty a page of it for every contract, more as history grows.
_INDEXES = (
    "meters_by_meter ON meters (meter, contract)",
    "meters_by_key ON meters (meter_key)",
    "meters_by_contract_key ON meters (contract_key)",
    # For an id that is typed without its dashes.
    "meters_by_bare_meter ON meters ((upper(replace(meter, '-', ''))))",
    "meters_by_bare_contract ON meters ((upper(replace(contract, '-', ''))))",
    "expiries_by_meter ON meter_expiries (meter)",
    "expiries_by_month ON meter_expiries (month)",
    "vacant_readings_by_meter ON vacant_readings (meter)",
    "batches_by_number ON batches (number)",
    "undone_batches ON batches (number) WHERE status = 'undone'",
    "batches_by_day ON batches (date) WHERE status = 'begun'",
    "batches_by_plan ON batches (plan) WHERE plan IS NOT NULL",
    "debit_requests_by_date ON debit_requests (date, number_key)",
    "debit_requests_by_scope ON debit_requests (date, collector, scope)",
    "charges_in_parts ON charges (position) WHERE later_parts IS NOT NULL",
    "charges_by_period ON charges (period_end, position)",
    # A gas bill's obligation date is its period's end.
    "other_charges_by_date ON charges (obligation_date) WHERE kind <> 'gas'",
    "checkpoints_by_number ON checkpoints (number, contract)",
    "invoices_by_month ON invoices (month)",
    "items_by_key ON items (reference_key)",
    "recurring_items_by_key ON recurring_items (reference_key)",
    "recurring_items_by_contract ON recurring_items (contract)",
    "payers_by_id ON payers (payer)",
    "payers_by_number ON payers (number_key) WHERE number_key IS NOT NULL",
    "statements_by_payer ON statements (payer, number)",
    "reminders_by_date ON reminders (date)",
    "reversals_by_date ON payments (date) WHERE kind = 'reversal'",
    "payments_by_key ON payments (reference_key)",
    "payments_by_date ON payments (effective_date)",
    "payments_by_reversed ON payments (reverses) WHERE reverses IS NOT NULL",
    "payments_by_collector ON payments (date) WHERE collector IS NOT NULL",
    "payments_in_suspense ON payments (position) WHERE contract IS NULL",
    "contracts_by_number ON contracts (number_key) WHERE number_key IS NOT NULL",
    "contracts_by_route ON contracts (route) WHERE route IS NOT NULL",
    "contracts_rerouted ON contracts (route_since) WHERE route_since IS NOT NULL",
    "contracts_by_payer ON contracts (payer) WHERE payer IS NOT NULL",
    "contracts_with_former_payers ON contracts (former_payers) WHERE former_payers IS NOT NULL",
    "contracts_by_premises ON contracts (premises) WHERE premises IS NOT NULL",
    "contracts_by_address ON contracts (address_key) WHERE address_key IS NOT NULL",
)


def create(db: Database) -> None:
    existing = db.tables()
    if "ledger_format" in existing:
        raise LedgerError(Message("ledger.exists", ledger=db.name))
    if existing:
        raise LedgerError(Message("ledger.other_tables", ledger=db.name))
    for table in COLUMNS:
        if table not in READ_MODELS:
            _create_table(db, table)
    db.query(f"CREATE UNIQUE INDEX events_by_stream ON stored_events (({BLOCK}), originator_id, originator_version)")
    db.query(f"CREATE INDEX reference_events ON stored_events (originator_id) WHERE {_IN_REFERENCE_INDEX}")
    mark_format(db, FORMAT)
    empty_read_models(db)


def empty_read_models(db: Database) -> None:
    """Creates any that is missing. None is dropped, so grants and other people's views on them stay."""
    for table in sorted(db.tables() & set(READ_MODELS)):
        db.query(f"DELETE FROM {table}")
    add_tables(db, READ_MODELS)
    add_guards(db)
    db.insert("read_position", [("read_models", 0)])


def add_guards(db: Database) -> None:
    for statement in db.guards if db.owns("stored_events") else ():
        db.query(statement)


def add_tables(db: Database, tables: Collection[str]) -> None:
    """Creates those of them, and of their indexes, that are missing."""
    existing = db.tables()
    for table in tables:
        if table not in existing:
            _create_table(db, table)
    for index in _INDEXES:
        if (table := index.split()[2]) in tables and db.owns(table):
            db.query(f"CREATE INDEX IF NOT EXISTS {index}")


def require_readable(version: int, name: str) -> int:
    if version > FORMAT:
        raise LedgerError(Message("ledger.newer_format", name=name, format=version, newest=FORMAT))
    return version


def format_of(db: Database) -> int:
    return int(db.value("SELECT version FROM ledger_format"))


def mark_format(db: Database, version: int) -> None:
    db.query(f"CREATE VIEW ledger_format AS SELECT {version} AS version")


def _create_table(db: Database, table: str) -> None:
    is_log = table == "stored_events"
    columns = [
        f"{db.position if is_log and name == 'position' else name} {db.types[kind]}{' NOT NULL' * is_log}"
        for name, kind in COLUMNS[table].items()
    ]
    columns[0] += " PRIMARY KEY"
    options = db.types["log_options"] if is_log else db.types["hot_options"] if table == "accounts" else ""
    db.query(f"CREATE TABLE {table} ({', '.join(columns)}) {options}")
