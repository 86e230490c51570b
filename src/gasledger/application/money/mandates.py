"""Imports direct-debit mandates."""

from gasledger.application.importing import ContractFact, Importer
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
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
                contract, account = self.contract_of(row, contracts), self._account(row)
                if contract and account is not None:
                    self._take_row(row, contract, account)

    def _take_row(self, row: MandateRow, contract: Contract, account: Details) -> None:
        known = contract.debiting.mandates.get(row.date)
        digest = self.work.personal.offer(contract.id, account, known) if account else None
        with self.checking(row):
            decision = contract.record_mandate(row.date, digest, self.work.reference)
            self.take(row, ContractFact(contract.id, (ev.MandateRecorded, row.date)), decision)
        self.note_corrections(contract)

    def _account(self, row: MandateRow) -> Details | None:
        """Reads a row's bank account. It is empty for a row that ends a mandate, and None for a bad one."""
        account, faults = {}, len(self.problems.found)
        symbols = self.work.reference.office.settings.get("debit_name_symbols", "")
        for name in (*_NEEDED, "bank_name", "branch_name") if not row.ended else ():
            try:
                account[name] = bank_name(getattr(row, name) or "", symbols)
                if name in _NEEDED and not account[name]:
                    raise BadValue(Message("input.account_incomplete"))
                if name == "holder":
                    require_room_for_holder(account[name])
            except BadValue as error:
                self.refuse(row, name, error.text)
        return account if len(self.problems.found) == faults else None
