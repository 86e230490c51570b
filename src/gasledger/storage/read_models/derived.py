"""The tables whose rows come from whole histories."""

from collections.abc import Container, Mapping, Sequence

from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import checkpoints, contracts
from gasledger.storage.streams import History
from gasledger_projections.books.invoices import invoices_in
from gasledger_projections.books.rows import account_row

Rows = dict[str, Sequence[Row]]
"""The rows of each table."""


def rows_of(db: Database, histories: Mapping[str, History], correction_runs: Container[int]) -> Rows:
    wholes = [HistoryWindow(name, history) for name, history in histories.items()]
    folded = [whole.folded() for whole in wholes]
    return {
        "accounts": list(map(account_row, folded)),
        "contracts": contracts.listings(db, folded),
        "invoices": [invoice.row for whole in wholes for invoice in invoices_in(whole)],
        "checkpoints": [row for whole in wholes for row in checkpoints.rows_in(whole, correction_runs)],
    }
