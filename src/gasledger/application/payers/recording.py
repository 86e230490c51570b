"""Imports payers."""

from collections.abc import Hashable

from gasledger import clock
from gasledger.application.importing import Importer
from gasledger.domain.decisions import refusal
from gasledger.domain.payers import Payer
from gasledger.domain.stream_kinds import PAYER
from gasledger.files.rows.contracts import PayerRow
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import payers
from gasledger.storage.read_models.contracts import number_key

DETAILS = ("name", "kana", "phone", "postcode", "address")


class Import(Importer[PayerRow]):
    def run(self) -> None:
        rows = list(self.table)
        for chunk in self.chunks(rows):
            names = {row.payer for row in chunk}
            self.work.prefetch(map(PAYER.named, names))
            self.work.personal.load(self.work.load(PAYER, name).details for name in names)
            contracts = self.work.contracts.named(names)
            for row in chunk:
                with self.checking(row):
                    if row.payer in contracts:
                        raise refusal("payer", "payer.id_is_a_contracts")
                    self._take_row(row, self.work.load(PAYER, row.payer))
        # Only now, so that one file can swap two payers' numbers.
        self._refuse_shared_numbers(rows)

    def note_skipped(self, row: PayerRow, fact: Hashable) -> None:
        self.work.skipped.note(PAYER.named(row.payer), "payer")

    def _take_row(self, row: PayerRow, payer: Payer) -> None:
        """Records a payer. A column that the file lacks keeps its recorded value."""
        recorded = {"customer_number": payer.customer_number, **(self.work.personal.get(payer.details) or {})}
        given = self.table.columns_at(row.row)
        values = recorded | {name: getattr(row, name) for name in (*DETAILS, "customer_number") if name in given}
        details = {name: value for name in DETAILS if (value := values.get(name))}
        digest = self.work.personal.offer(payer.id, details, payer.details)
        if payer.is_forgotten:
            self.report.notes.append(Message("payer.stays_forgotten", payer=payer.id))
        self.take(row, payer.id, payer.record(digest, values["customer_number"], clock.today()))

    def _refuse_shared_numbers(self, rows: list[PayerRow]) -> None:
        """Refuses a customer number that a contract or another payer has, since a transfer could be from either."""
        holders: dict[str | None, list[str]] = {}
        for each in payers.everyone(self.work.db).values():
            holders.setdefault(each.number_key, []).append(each.payer)
        numbered = [(row, key) for row in rows if (key := number_key(row.customer_number))]
        for holder in directory.holders_of(self.work.db, {key for _, key in numbered}):
            holders.setdefault(holder.number_key, []).append(holder.contract)
        for row, key in numbered:
            if row.payer in (sharing := holders.get(key, [])) and len(sharing) > 1:
                others = [name for name in sharing if name != row.payer]
                self.refuse(row, "customer_number", Message("payer.number_taken", holders=others[:5]))
