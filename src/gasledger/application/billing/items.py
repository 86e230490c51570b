"""Imports one-off items, for the run to bill."""

from collections import Counter
from collections.abc import Hashable

from msgspec.structs import replace

from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes, warning
from gasledger.domain.codec import contract_stream
from gasledger.domain.decisions import Refused
from gasledger.domain.items import Item
from gasledger.files.kinds import ItemRow
from gasledger.messages import Message
from gasledger.storage.read_models import items


class Import(Importer[ItemRow]):
    def run(self) -> None:
        self._credited_yen = Counter[str]()
        for chunk in self.chunks(self.table):
            owners = items.owners(self.work.db, {row.reference for row in chunk})
            self.work.contracts(set(owners.values()), whole=True)
            contracts = self.work.contracts({row.contract for row in chunk}.union(owners.values()))
            references = LookAlikes(owners)
            for row in chunk:
                if not (contract := self.contract_of(row, row.contract, contracts)):
                    continue
                item = Item(row.date, row.reference, row.amount, row.description, row.tax == "included")
                if not row.amount and not self.options.revise:
                    self.refuse(row, "amount", Message("billing.item_of_nothing"))
                    continue
                if alike := references.add(row.reference):
                    theirs = [contract.item_with(each) for each in alike if owners.get(each) == contract.id]
                    if self._is_charged_already(row, item, theirs):
                        continue
                    self.report.notes.append(warning(row.reference, alike[0], "reference", row.row))
                try:
                    decision = contract.record_item(item, contracts.get(owners.get(row.reference, "")))
                except Refused as refused:
                    self.object_to(row, refused)
                    continue
                if self.take(row, row.reference, decision):
                    owners[row.reference] = contract.id if row.amount else ""
                    self._keep_within_the_limit(row)

    def note_skipped(self, row: ItemRow, fact: Hashable) -> None:
        self.work.skipped.note(contract_stream(row.contract), ("item", row.reference))

    def _is_charged_already(self, row: ItemRow, item: Item, alike: list[Item]) -> bool:
        for known in alike:
            if known == replace(item, reference=known.reference):
                self.refuse(row, "reference", Message("input.same_under_another_reference", known=known.reference))
                return True
        return False

    def _keep_within_the_limit(self, row: ItemRow) -> None:
        """A file cannot wait for a second person, since it may hold names that must stay out of the log."""
        limit_yen = self.work.reference.office.second_person_yen
        if self.work.file and limit_yen is not None and row.amount < 0:
            self._credited_yen[row.contract] -= row.amount
            if self._credited_yen[row.contract] > limit_yen:
                self.refuse(row, "amount", Message("approval.credit_in_a_file", contract=row.contract, yen=limit_yen))
