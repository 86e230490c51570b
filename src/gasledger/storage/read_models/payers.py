"""The `payers` read model: each payer as recorded. A later row replaces an earlier, and one with no details ends it."""

from collections.abc import Collection
from typing import NamedTuple

from gasledger.storage.database import Database, Row
from gasledger.storage.read_models.batches import not_undone

_ON_RECORD = f"""
    SELECT payer, customer_number, number_key, details FROM payers p
    WHERE details IS NOT NULL AND {not_undone("p.batch")} AND NOT EXISTS (
        SELECT 1 FROM payers q WHERE q.payer = p.payer AND q.position > p.position AND {not_undone("q.batch")}
    )"""


class PayerListing(NamedTuple):
    payer: str
    customer_number: str | None
    number_key: str | None
    details: str
    """The digest of its name, phone and address."""


def everyone(db: Database) -> dict[str, PayerListing]:
    """Lists the payers that are on record, in order. A forgotten one is not."""
    return _by_id(db.query(_ON_RECORD))


def named(db: Database, payers: Collection[str]) -> dict[str, PayerListing]:
    return _by_id(db.query_in(f"{_ON_RECORD} AND payer {{in}}", payers))


def by_number(db: Database, number_keys: Collection[str]) -> dict[str, str]:
    """Finds the payer that has each of these customer numbers."""
    found = _by_id(db.query_in(f"{_ON_RECORD} AND number_key {{in}}", number_keys))
    return {each.number_key: each.payer for each in found.values() if each.number_key}


def any_recorded(db: Database) -> bool:
    return bool(db.value(f"SELECT 1 FROM payers WHERE {not_undone()} LIMIT 1"))


def ever_recorded(db: Database, payers: Collection[str]) -> set[str]:
    """Finds those of these ids that a payer has, or had before it was forgotten or undone."""
    return {payer for (payer,) in db.query_in("SELECT payer FROM payers WHERE payer {in}", payers)}


def ids_in_use(db: Database, payers: Collection[str]) -> set[str]:
    """Finds those of these ids that a payer has, even a forgotten one."""
    return {
        payer for (payer,) in db.query_in(f"SELECT payer FROM payers WHERE payer {{in}} AND {not_undone()}", payers)
    }


def kept_details(db: Database) -> dict[str, str]:
    """Gives the digest of all the details that no event has erased, each with its payer."""
    erased = "SELECT 1 FROM payers q WHERE q.payer = p.payer AND q.position > p.position AND q.details IS NULL"
    return dict(db.query(f"SELECT details, payer FROM payers p WHERE details IS NOT NULL AND NOT EXISTS ({erased})"))


def _by_id(rows: list[Row]) -> dict[str, PayerListing]:
    return {row[0]: PayerListing(*row) for row in sorted(rows)}
