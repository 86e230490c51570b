"""The `accounts` read model: each contract's snapshot, and when it next has work due."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

import msgspec

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import decode_state
from gasledger.errors import LedgerError
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage.database import Database, Row

_STATES = "SELECT contract, state FROM accounts"


class Range(NamedTuple):
    """A range of contract identifiers."""

    after: str
    last: str
    contracts: int
    """How many had work due when it was drawn."""
    only: Sequence[str] = ()
    """The contracts in it that are meant, unless all are."""


def named(db: Database, contracts: Collection[str]) -> dict[str, Contract]:
    return decoded(states_of(db, contracts))


def states_of(db: Database, contracts: Collection[str]) -> list[Row]:
    """Reads each contract's name and snapshot, still encoded."""
    return db.query_in(f"{_STATES} WHERE contract {{in}}", contracts)


def by_handfuls(states: Sequence[Row], size: int) -> Iterator[dict[str, Contract]]:
    return map(decoded, pages_of(states, size))


def pages(db: Database, size: int, after: str = "") -> Iterator[dict[str, Contract]]:
    return _pages_where(db, size, "TRUE", after=after)


def pages_not_billed_since(db: Database, day: date, size: int) -> Iterator[dict[str, Contract]]:
    """Yields pages of the contracts that are still supplied, and are not billed through that day."""
    return _pages_where(db, size, "end_date IS NULL AND coalesce(billed_through, '') < ?", day.isoformat())


def pages_among(db: Database, contracts: Iterable[str], size: int) -> Iterator[dict[str, Contract]]:
    return (decoded(sorted(states_of(db, names))) for names in pages_of(contracts, size))


def _pages_where(
    db: Database, size: int, condition: str, *params: str, after: str = ""
) -> Iterator[dict[str, Contract]]:
    sql = f"{_STATES} WHERE contract > ? AND {condition} ORDER BY contract LIMIT ?"
    while rows := db.query(sql, [after, *params, size]):
        after = rows[-1][0]
        yield decoded(rows)


def count(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM accounts"))


def has_more_than(db: Database, contracts: int) -> bool:
    return bool(db.value("SELECT 1 FROM accounts LIMIT 1 OFFSET ?", [contracts]))


def due_count(db: Database, through: date) -> int:
    return int(db.value("SELECT count(*) FROM accounts WHERE next_work <= ?", [through.isoformat()]))


def due_ranges(db: Database, through: date, size: int) -> list[Range]:
    """Divides the contracts with work due into ranges. Each but the last holds that many."""
    ranges, after = [], ""
    with db.reading():
        due = db.stream("SELECT contract FROM accounts WHERE next_work <= ? ORDER BY contract", [through.isoformat()])
        for page in pages_of(due, size):
            ranges.append(Range(after, page[-1][0], len(page)))
            after = page[-1][0]
    return ranges


def due_ranges_among(db: Database, contracts: Collection[str], through: date, size: int) -> list[Range]:
    """Does as `due_ranges`, at a cost that follows those contracts alone."""
    due = sorted(name for name, day in next_work_of(db, contracts).items() if day <= through)
    return [Range("", names[-1], len(names), names) for names in pages_of(due, size)]


def next_work_of(db: Database, contracts: Collection[str]) -> dict[str, date]:
    sql = "SELECT contract, next_work FROM accounts WHERE contract {in} AND next_work IS NOT NULL"
    return {name: date.fromisoformat(day) for name, day in db.query_in(sql, contracts)}


def due_in(db: Database, contracts: Range, through: date) -> list[Row]:
    if contracts.only:
        return sorted(db.query_in(f"{_STATES} WHERE contract {{in}} AND next_work <= '{through}'", contracts.only))
    sql = f"{_STATES} WHERE contract > ? AND contract <= ? AND next_work <= ? ORDER BY contract"
    return db.query(sql, [contracts.after, contracts.last, through.isoformat()])


def latest_work(db: Database) -> date | None:
    day = db.value("SELECT max(next_work) FROM accounts")
    return date.fromisoformat(day) if day else None


def to_correct(db: Database, among: Collection[str] | None = None) -> list[str]:
    sql = "SELECT contract FROM accounts WHERE to_correct = 1"
    return [name for (name,) in (db.query(sql) if among is None else db.query_in(f"{sql} AND contract {{in}}", among))]


def to_correct_with_work_due(db: Database) -> int:
    return int(db.value("SELECT count(*) FROM accounts WHERE to_correct = 1 AND next_work IS NOT NULL"))


def decoded(rows: Iterable[Row]) -> dict[str, Contract]:
    return {name: contract_from(name, state) for name, state in rows}


def contract_from(name: str, state: bytes) -> Contract:
    try:
        return decode_state(state)
    except (msgspec.DecodeError, TypeError):
        raise LedgerError(Message("ledger.accounts_damaged", contract=name)) from None
