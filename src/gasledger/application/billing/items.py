"""Imports one-off items, for the run to bill."""

from gasledger.application.importing import Importer
from gasledger.domain.decisions import Refused
from gasledger.domain.items import Item
from gasledger.files.kinds import ItemRow
from gasledger.messages import Message
from gasledger.storage.read_models import items


class Import(Importer[ItemRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table):
            owners = items.owners(self.work.db, {row.reference for row in chunk})
            self.work.contracts(set(owners.values()), whole=True)
            contracts = self.work.contracts({row.contract for row in chunk}.union(owners.values()))
            for row in chunk:
                if not (contract := self.contract_of(row, row.contract, contracts)):
                    continue
                item = Item(row.date, row.reference, row.amount, row.description, row.tax == "included")
                if not row.amount and not self.options.revise:
                    self.refuse(row, "amount", Message("billing.item_of_nothing"))
                    continue
                try:
                    decision = contract.record_item(item, contracts.get(owners.get(row.reference, "")))
                except Refused as refused:
                    self.object_to(row, refused)
                    continue
                if self.take(row, row.reference, decision):
                    owners[row.reference] = contract.id if row.amount else ""
