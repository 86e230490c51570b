"""The `statements` read model: a row for the making of each payer's statement, and one for its sending."""

from typing import NamedTuple

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone

_MADE = f"SELECT position, payer, number, date, balance_yen FROM statements s WHERE status = 'made' AND {not_undone()}"


class StatementRow(NamedTuple):
    position: int
    payer: str
    number: int
    date: str
    balance_yen: int


def unsent(db: Database) -> list[StatementRow]:
    sent = "SELECT 1 FROM statements t WHERE t.payer = s.payer AND t.number = s.number AND t.status = 'sent'"
    rows = db.query(f"{_MADE} AND NOT EXISTS ({sent} AND {not_undone('t.batch')})")
    return sorted(StatementRow(*row) for row in rows)


def numbered(db: Database, payer: str, number: int) -> StatementRow | None:
    return next(
        (StatementRow(*row) for row in db.query(f"{_MADE} AND payer = ? AND number = ?", [payer, number])), None
    )


def made_in(db: Database, batch: int) -> list[StatementRow]:
    return sorted(StatementRow(*row) for row in db.query(f"{_MADE} AND batch = ?", [batch]))
