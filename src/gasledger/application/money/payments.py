"""Imports payments and their reversals."""

from collections.abc import Iterator

from gasledger.application.importing import Importer
from gasledger.domain.contract import Contract
from gasledger.domain.decisions import Refused
from gasledger.domain.payment_register import PaymentRegister
from gasledger.files.kinds import PaymentInput


class Import(Importer[PaymentInput]):
    def run(self) -> None:
        for chunk in self.chunks(self._reversals_last()):
            payments = self.work.payments({name for row in chunk for name in (row.reference, row.reverses) if name})
            contracts = self.work.contracts({row.contract for row in chunk})
            fresh = [row for row in chunk if row.contract in contracts and row.reference not in payments.latest]
            reaching_back = {
                row.contract
                for row in fresh
                if row.reverses or not contracts[row.contract].receivables.accepts_money_on(row.date)
            }
            self.work.contracts(reaching_back, whole=True)
            for row in chunk:
                if contract := self.contract_of(row, row.contract, contracts):
                    try:
                        self._take_row(row, contract, payments)
                    except Refused as refused:
                        self.object_to(row, refused)
                    self.note_corrections(contract)

    def _reversals_last(self) -> Iterator[PaymentInput]:
        """One that reverses a refused row is left out, so that the fault is not reported twice."""
        reversals = []
        for row in self.table:
            if row.reverses:
                reversals.append(row)
            else:
                yield row
        refused = {cells.get("reference") for cells in self.table.rejected}
        yield from (row for row in reversals if row.reverses not in refused)

    def _take_row(self, row: PaymentInput, contract: Contract, payments: PaymentRegister) -> None:
        if row.reverses:
            decision = contract.reverse_payment(row.reference, row.reverses, row.date, row.amount, payments)
        else:
            decision = contract.receive_payment(
                row.reference, row.date, row.amount, payments, row.method, row.supplier_delay
            )
        self.take(row, row.reference, decision)
