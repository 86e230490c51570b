"""Imports one-off items, for the run to bill."""

from collections.abc import Hashable

from msgspec.structs import replace

from gasledger.application import recent
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes, warning
from gasledger.domain.money.items import Item, outgoing_yen
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.rows.money import ItemRow
from gasledger.messages import Message
from gasledger.storage.read_models import items


class Import(Importer[ItemRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table):
            owners = items.owners(self.work.db, {row.reference for row in chunk})
            self.work.contracts.named(set(owners.values()), whole=True)
            contracts = self.work.contracts.named({row.contract for row in chunk}.union(owners.values()))
            references = LookAlikes(owners)
            for row in chunk:
                if not (contract := self.contract_of(row, contracts)):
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
                owner = contracts.get(owners.get(row.reference, ""))
                was_yen = owner.item_with(row.reference).amount_yen if owner else 0
                with self.checking(row):
                    if self.take(row, row.reference, contract.record_item(item, owner)):
                        owners[row.reference] = contract.id if row.amount else ""
                        is_moved = owner not in (None, contract)
                        yen = abs(was_yen) + max(-row.amount, 0) if is_moved else outgoing_yen(was_yen, row.amount)
                        self.note_outgoing(row, contract.id, yen, recent.conceded_yen)

    def note_skipped(self, row: ItemRow, fact: Hashable) -> None:
        self.work.skipped.note(CONTRACT.named(row.contract), ("item", row.reference))

    def _is_charged_already(self, row: ItemRow, item: Item, alike: list[Item]) -> bool:
        for known in alike:
            if known == replace(item, reference=known.reference):
                self.refuse(row, "reference", Message("input.same_under_another_reference", known=known.reference))
                return True
        return False
