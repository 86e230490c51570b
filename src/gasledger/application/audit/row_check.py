"""Compares a table that has a row for each event with the rows that the log gives, and books its stored rows."""

from collections import Counter, deque
from collections.abc import Sequence
from itertools import islice
from operator import itemgetter

from gasledger.application.audit.findings import Verification, row_fault
from gasledger.domain.kinds import UndeclaredKind
from gasledger.domain.money.accounts import IN_TRANSIT, RECEIVABLES
from gasledger.messages import Message
from gasledger.storage import bulk, schema
from gasledger.storage.database import Database, Row
from gasledger_projections.books import journal
from gasledger_projections.books.rows import ChargeRow, PaymentRow

_BOOKED_BY = {
    "charges": ("amount_yen", "kind", "reverses"),
    "payments": ("credit_yen", "kind", "collector", "place", "bank"),
}
"""The column of the yen that a table's row books. With its having a contract, the others decide to which accounts."""


class RowCheck:
    def __init__(self, db: Database, table: str, after: int, result: Verification) -> None:
        self._table, self._result, self.receivables_yen = table, result, 0
        self.in_transit_yen = Counter[str]()
        self._rows = bulk.all_rows(db, table, after)
        self._ahead: deque[Row] = deque()
        """The stored rows that have been read and not yet compared."""

    def expect(self, wanted: Sequence[Row]) -> None:
        """Compares the next stored rows with those that the next events give."""
        self._ahead += islice(self._rows, max(len(wanted) - len(self._ahead), 0))
        if list(self._ahead) == wanted:
            self._ahead.clear()
            self._book_together(wanted)
            return
        for row in wanted:
            self._expect_one(row)

    def finish(self) -> None:
        while self._next():
            self._pass_a_stray()

    def _expect_one(self, wanted: Row) -> None:
        while (stored := self._next()) and stored[0] < wanted[0]:
            self._pass_a_stray()
        found = self._ahead.popleft() if stored and stored[0] == wanted[0] else None
        if found != wanted:
            self._result.fault(row_fault(self._table, wanted[1], found, wanted))
        if found:
            self._book(found)

    def _next(self) -> Row | None:
        if not self._ahead:
            self._ahead += islice(self._rows, 1)
        return self._ahead[0] if self._ahead else None

    def _pass_a_stray(self) -> None:
        row = self._ahead.popleft()
        self._result.fault(Message("audit.row_without_event", table=self._table, position=row[0], key=row[1]))
        self._book(row)

    def _book_together(self, rows: Sequence[Row]) -> None:
        """Books sound rows. Of those that go to the same accounts, the first is booked with the yen of them all."""
        if self._table not in _BOOKED_BY:
            return
        columns = list(schema.COLUMNS[self._table])
        contract, yen, *deciding = map(columns.index, ("contract", *_BOOKED_BY[self._table]))
        shape_of, totals = itemgetter(*deciding), dict[object, list[int]]()
        for row in rows:
            if total := totals.get(key := (shape_of(row), not row[contract])):
                total[yen] += row[yen]
            else:
                totals[key] = list(row)
        for total in totals.values():
            self._book(tuple(total))

    def _book(self, row: Row) -> None:
        try:
            if self._table == "charges":
                self._post(journal.charge_entry(ChargeRow._make(row)))
            elif self._table == "payments":
                for entry in journal.payment_entries(PaymentRow._make(row)):
                    self._post(entry)
        except (TypeError, AttributeError, UndeclaredKind):
            self._result.fault(Message("audit.unbookable", table=self._table, position=row[0]))

    def _post(self, entry: journal.Entry) -> None:
        total = 0
        for account, yen in entry.postings:
            total += yen
            if account == RECEIVABLES:
                self.receivables_yen += yen
            elif account.startswith(IN_TRANSIT):
                self.in_transit_yen[account.removeprefix(f"{IN_TRANSIT}:")] += yen
        if total:
            self._result.fault(Message("audit.entry_unbalanced", entry=entry.id, yen=total))
