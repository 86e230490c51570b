"""The month's direct-debit request."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from gasledger.application.money.dunning import debtor_pages
from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.domain.allocation import balance_yen
from gasledger.domain.contract import Contract
from gasledger.files.zengin import Fields, debit_request
from gasledger.messages import Message

_HEADER = ("client_code", "client_name", "bank", "bank_name", "branch", "branch_name", "account_type", "account")
_RESULT_EXPECTED_WITHIN = timedelta(25)


@dataclass
class DebitFile:
    data: bytes = b""
    count: int = 0
    total_yen: int = 0
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class RequestDebits(Request[DebitFile]):
    """Asks for what each contract with a mandate owes. A second run gives the same file and records nothing."""

    debit_date: date

    def heading(self) -> Heading:
        return Heading("debit-request", self.debit_date)

    def decide(self, work: Work) -> DebitFile:
        office, result, debits = work.reference.office, DebitFile(), []
        office.require_settings(*(f"debit_{name}" for name in _HEADER if name not in ("bank_name", "branch_name")))
        for page in debtor_pages(work.repository, self.debit_date):
            work.repository.add_papers(page)
            mandates = {each.id: digest for each in page if (digest := each.mandate_on(self.debit_date))}
            work.personal.load(mandates.values())
            work.contracts(mandates)
            for contract in page:
                if contract.id in mandates and (
                    debit := self._debit(work, contract, mandates[contract.id], result.notes)
                ):
                    debits.append(debit)
            work.flush()
        header = {name: office.settings.get(f"debit_{name}", "") for name in _HEADER}
        result.data = debit_request(header | {"date": f"{self.debit_date:%m%d}"}, debits)
        result.count, result.total_yen = len(debits), sum(int(debit["amount"]) for debit in debits)
        return result

    def _debit(self, work: Work, contract: Contract, mandate: str, notes: list[Message]) -> Fields | None:
        day, papers = self.debit_date, contract.papers
        awaited_yen = sum(
            request.amount_yen
            for on, request in papers.debit_requests.items()
            if on != day and on not in papers.debit_results and abs(on - day) <= _RESULT_EXPECTED_WITHIN
        )
        if awaited_yen:
            notes.append(Message("bank.result_awaited", contract=contract.id, yen=awaited_yen))
        account, number = work.personal.get(mandate), papers.opening.customer_number
        if not account or not number:
            notes.append(Message("bank.mandate_incomplete", contract=contract.id))
            return None
        paid_later_yen = sum(money.amount_yen for money in contract.receivables.money if money.on > day)
        if (yen := balance_yen(contract.receivables, day) - paid_later_yen - awaited_yen) <= 0:
            return None
        requested, earlier = contract.request_debit(day, yen, mandate), papers.debit_requests.get(day)
        if not earlier or (earlier.amount_yen, earlier.account) != (yen, mandate):
            work.record(requested)
        return account | {"amount": str(yen), "new_code": str(requested.new_code), "customer_number": number}
