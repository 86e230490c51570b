"""Imports direct-debit mandates."""

from collections.abc import Hashable

from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Refused
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.cells import BadValue
from gasledger.files.kinds import MandateRow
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
                contract, account = self.contract_of(row, row.contract, contracts), self._account(row)
                if contract and account is not None:
                    self._take_row(row, contract, account)

    def note_skipped(self, row: MandateRow, fact: Hashable) -> None:
        self.work.skipped.note(CONTRACT.named(row.contract), (ev.MandateRecorded, row.date))

    def _take_row(self, row: MandateRow, contract: Contract, account: Details) -> None:
        known = contract.debiting.mandates.get(row.date)
        digest = self.work.personal.offer(contract.id, account, known) if account else None
        try:
            self.take(row, (contract.id, row.date), contract.record_mandate(row.date, digest, self.work.reference))
        except Refused as refused:
            self.object_to(row, refused)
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
