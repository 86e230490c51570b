"""The tables whose rows come from whole histories."""

from collections.abc import Container, Mapping, Sequence

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import checkpoints, contracts
from gasledger.storage.streams import History
from gasledger_projections.books.invoices import invoices_in
from gasledger_projections.books.rows import account_row

Rows = dict[str, Sequence[Row]]
"""The rows of each table."""


def for_each_contract(db: Database, histories: Mapping[str, History]) -> Rows:
    folded = [Contract.fold(name, history) for name, history in histories.items()]
    return {"accounts": list(map(account_row, folded)), "contracts": contracts.listings(db, folded)}


def at_positions(db: Database, histories: Mapping[str, History], correction_runs: Container[int] | None = None) -> Rows:
    wholes = [HistoryWindow(name, history) for name, history in histories.items()]
    if correction_runs is None:
        correction_runs = checkpoints.correction_runs(db)
    return {
        "invoices": [invoice.row for whole in wholes for invoice in invoices_in(whole)],
        "checkpoints": [row for whole in wholes for row in checkpoints.rows_in(whole, correction_runs)],
    }
