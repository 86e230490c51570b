"""Imports mandates, for a bank account or a card."""

from gasledger.application.importing import ContractFact, Importer
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Objection, Refused, refusal
from gasledger.files.cells import BadValue
from gasledger.files.rows.money import MandateRow
from gasledger.files.zengin_request import bank_name, require_room_for_holder
from gasledger.messages import Message
from gasledger.storage.vault import Details

_NEEDED = ("bank", "branch", "account_type", "account", "holder")


class Import(Importer[MandateRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table, 500):
            contracts = self.work.contracts.named({row.contract for row in chunk}, whole=True)
            self.work.personal.load(digest for each in contracts.values() for digest in each.debiting.mandates.values())
            for row in chunk:
                contract = self.contract_of(row, contracts)
                with self.checking(row):
                    collector = self._collector(row)
                    details = self._details(row, collector)
                    if contract:
                        self._take_row(row, contract, details, collector)

    def _take_row(self, row: MandateRow, contract: Contract, details: Details, collector: ev.Collector | None) -> None:
        known = contract.debiting.mandates.get(row.date)
        digest = self.work.personal.offer(contract.id, details, known) if details else None
        decision = contract.record_mandate(row.date, digest, self.work.reference, collector)
        self.take(row, ContractFact(contract.id, (ev.MandateRecorded, row.date)), decision)
        self.note_corrections(contract)

    def _collector(self, row: MandateRow) -> ev.Collector | None:
        """Finds the collector that a row names. A card that names none is the only card company's."""
        collectors = self.work.reference.collectors
        if row.ended or not (row.collector or row.member):
            return None
        return collectors.get(row.collector, "debit", "card") if row.collector else collectors.only_card_company()

    def _details(self, row: MandateRow, collector: ev.Collector | None) -> Details:
        """Reads what is kept beside the log, which is nothing for a row that ends a mandate."""
        if row.ended:
            return {}
        named = {"collector": collector.id} if collector and collector.id else {}
        if not collector or collector.kind == "debit":
            if row.member:
                raise refusal("member", "collector.member_of_a_bank", collector=row.collector)
            return self._account(row) | named
        if not row.member:
            raise refusal("member", "collector.member_missing")
        if row.account or row.yucho_number:
            raise refusal("account", "collector.card_and_account")
        return {"member": row.member} | named

    def _account(self, row: MandateRow) -> Details:
        typed = row.for_debits()._asdict() | {
            name: getattr(row, name) for name in ("holder", "bank_name", "branch_name")
        }
        account, objections = {}, []
        symbols = self.work.reference.office.settings.get("debit_name_symbols", "")
        for name, text in typed.items():
            try:
                account[name] = bank_name(text or "", symbols)
                if name in _NEEDED and not account[name]:
                    raise BadValue(Message("input.account_incomplete"))
                if name == "holder":
                    require_room_for_holder(account[name])
            except BadValue as error:
                assert isinstance(error.text, Message)
                objections.append(Objection(name, error.text))
        if objections:
            raise Refused(objections)
        return account
