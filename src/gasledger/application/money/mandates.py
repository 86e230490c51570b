"""Imports direct-debit mandates."""

from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.files.cells import BadValue
from gasledger.files.kinds import MandateRow
from gasledger.files.zengin import bank_text
from gasledger.storage import directory, streams, vault

_NEEDED = ("bank", "branch", "account_type", "account", "holder")


class Import(Importer[MandateRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table, 500):
            contracts = self.work.contracts({row.contract for row in chunk})
            histories = streams.own_histories(self.work.db, contracts)
            events = [
                r.event for history in histories.values() for r in history if isinstance(r.event, ev.MandateRecorded)
            ]
            accounts = vault.read(self.work.db, [event.account for event in events if event.account])
            known = {(event.contract, event.on): accounts.get(event.account or "", {}) for event in events}
            for row in chunk:
                contract, account = self.contract_of(row, row.contract, contracts), self._account(row)
                if not contract or account is None:
                    continue
                key, history = (contract.id, row.date), histories[contract.id]
                number = directory.opening_of(history).customer_number or ""
                if known.get(key) == account or any(isinstance(r.event, ev.DetailsForgotten) for r in history):
                    self.skip(row, key)
                elif account and not (number.isascii() and number.isdigit() and len(number) <= 20 and int(number)):
                    self.refuse(
                        row,
                        "contract",
                        "A debit needs a customer_number of up to 20 digits. Revise the contract first.",
                    )
                elif self.accept(
                    row, key, "account", f"{contract.id} has another mandate from {row.date}." if key in known else None
                ):
                    digest = self.work.keep_personal(contract.id, account) if account else None
                    self.work.record(
                        contract, ev.MandateRecorded(on=row.date, row=row.row, contract=contract.id, account=digest)
                    )
                    known[key] = account

    def _account(self, row: MandateRow) -> vault.Details | None:
        account, faults = {}, len(self.problems.found)
        for name in (*_NEEDED, "bank_name", "branch_name") if not row.ended else ():
            try:
                account[name] = bank_text(getattr(row, name) or "")
                if name in _NEEDED and not account[name]:
                    raise BadValue("It is empty. Fill it in, or set ended to yes.")
            except BadValue as error:
                self.refuse(row, name, error.message)
        return account if len(self.problems.found) == faults else None
