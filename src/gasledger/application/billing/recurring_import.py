"""Imports recurring items, for the run to bill with each gas bill."""

from collections.abc import Hashable

from msgspec.structs import replace

from gasledger.application import recent
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes
from gasledger.domain import events as ev
from gasledger.domain.contracts import recurring
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision, objection, refusal
from gasledger.domain.money.recurring import RecurringItem
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.rows.money import RecurringColumns
from gasledger.storage.read_models import items


class Import(Importer[RecurringColumns]):
    def run(self) -> None:
        # A file may end an item and begin its successor in either order, so a contract's rows are kept together.
        self._in_this_file: set[str] = set()
        for chunk in self.chunks(sorted(self.table, key=lambda row: row.contract), 500):
            owners = items.owners(self.work.db, {row.reference for row in chunk}, "recurring_items")
            contracts = self.work.contracts.named({row.contract for row in chunk}.union(owners.values()), whole=True)
            references, added = LookAlikes(owners), []
            for row in chunk:
                if contract := self.contract_of(row, contracts):
                    owner = contracts.get(owners.get(row.reference, ""))
                    self.report.notes += references.warnings(row.reference, "reference", row.row)
                    with self.checking(row):
                        if self._take_row(row, contract, owner):
                            owners[row.reference] = contract.id if row.amount else ""
                            added += [(row, contract)] if owner is not contract else []
            self._in_this_file.update(row.reference for row, _ in added)
            for row, contract in added:
                self._caution_over_a_twin(row, contract)

    def note_skipped(self, row: RecurringColumns, fact: Hashable) -> None:
        self.work.skipped.note(CONTRACT.named(row.contract), ("recurring", row.reference))

    def _take_row(self, row: RecurringColumns, contract: Contract, owner: Contract | None) -> bool:
        if not row.amount and not self.options.revise:
            raise refusal("amount", "recurring.of_nothing")
        today = self.work.cautions.today
        decision = recurring.record(contract, self._item_of(row, owner), today)
        if owner and owner is not contract:
            decision = _moved(recurring.withdraw(owner, row.reference, today), decision)
        if not self.take(row, row.reference, decision):
            return False
        for event in decision.events:
            assert isinstance(event, ev.RecurringItemRecorded)
            self.note_outgoing(row, event.contract, event.forgone_yen, recent.conceded_yen)
        return True

    def _caution_over_a_twin(self, row: RecurringColumns, contract: Contract) -> None:
        """Cautions if the contract already had the same thing for those days, as when one is entered twice."""
        item = self._item_of(row, contract)
        for other in contract.recurring:
            is_earlier = other.amount_yen and other.reference not in self._in_this_file
            if is_earlier and item.amount_yen and other.description == item.description and other.overlaps(item):
                said = recurring.described(contract, other)
                self.work.caution(objection("reference", "recurring.twin", known=other.reference, item=said), row.row)

    def _item_of(self, row: RecurringColumns, owner: Contract | None) -> RecurringItem:
        """Reads a row. A column that its file lacks stays as recorded, or an item that has ended would begin again."""
        item = RecurringItem(row.reference, row.since, row.until, row.amount, row.description, row.tax == "included")
        if known := owner and owner.recurring_item(row.reference):
            columns = self.table.columns_at(row.row)
            item.until = item.until if "until" in columns else known.until
            item.is_taxed = item.is_taxed if "tax" in columns else known.is_taxed
        return item


def _moved(withdrawal: Decision, recording: Decision) -> Decision:
    """Joins the decisions that take an item from the wrong contract, and give it to the right one."""
    events, notes = [*withdrawal.events, *recording.events], [*withdrawal.notes, *recording.notes]
    return replace(recording, events=events, supersedes=withdrawal.supersedes, notes=notes)
