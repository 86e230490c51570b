"""Who owes what, and for how long: ageing, dunning and reminders."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import Heading
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.domain.allocation import allocate, balance_yen
from gasledger.domain.contract import Contract
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.receivables import statement

_PAGE = 500


class Aged(NamedTuple):
    contract: str
    not_due_yen: int
    days_1_30_yen: int
    days_31_60_yen: int
    days_61_90_yen: int
    over_90_days_yen: int
    total_yen: int


class Overdue(NamedTuple):
    contract: str
    customer: str | None
    past: str
    since_date: date
    days: int
    overdue_yen: int
    reminders: int
    last_reminder_date: date | None
    paused: str | None


class _Arrears(NamedTuple):
    contract: Contract
    past: str
    """Which kind of deadline has passed."""
    since: date
    """When the oldest of that kind did."""
    yen: int
    """All that is open past either kind."""


def debtor_pages(repository: LedgerRepository, as_of: date) -> Iterator[list[Contract]]:
    for page in repository.pages_with_debts_on(as_of, _PAGE):
        yield [contract for contract in page if balance_yen(contract.receivables, as_of) > 0]


def ageing(ledger: LedgerApplication, as_of: date) -> Iterator[Aged]:
    for page in debtor_pages(ledger.repository, as_of):
        for contract in page:
            ages = statement.ageing(contract, as_of)
            yield Aged._make([contract.id, *ages, sum(ages)])


def dunning(ledger: LedgerApplication, as_of: date) -> Iterator[Overdue]:
    for page in _arrears_pages(ledger.repository, as_of):
        names = {row.contract: row.customer for row in directory.named(ledger.db, [each.contract.id for each in page])}
        for contract, past, since, yen in page:
            sent = [day for day in contract.papers.reminders if since < day <= as_of]
            yield Overdue(
                contract=contract.id,
                customer=names.get(contract.id),
                past=past,
                since_date=since,
                days=(as_of - since).days,
                overdue_yen=yen,
                reminders=len(sent),
                last_reminder_date=max(sent, default=None),
                paused="dispute" if contract.papers.has_running_dispute else None,
            )


@dataclass(frozen=True)
class Remind(Request[int]):
    """Records a reminder for each contract on the dunning list. The result is how many."""

    on: date
    only: str | None = None

    def heading(self) -> Heading:
        return Heading("remind", self.on)

    def decide(self, work: Work) -> int:
        if self.only:
            work.contract(self.only)
        reminded = 0
        for page in _arrears_pages(work.repository, self.on):
            chosen = [each for each in page if self.only in (None, each.contract.id)]
            work.contracts([each.contract.id for each in chosen])
            reminded += sum(work.accept(each.contract.remind(self.on, each.yen)) for each in chosen)
            work.flush()
        return reminded


def _arrears_pages(repository: LedgerRepository, as_of: date) -> Iterator[list[_Arrears]]:
    for page in debtor_pages(repository, as_of):
        found = [arrears for contract in page if (arrears := _arrears(contract, as_of))]
        repository.add_papers(each.contract for each in found)
        yield found


def _arrears(contract: Contract, as_of: date) -> _Arrears | None:
    passed, yen = [], 0
    for paid in allocate(contract.receivables, as_of):
        due, early = paid.debt.due_date, paid.debt.bill and paid.debt.bill.early_deadline
        if paid.open_yen and due and due < as_of:
            passed.append(("due_date", due))
            yen += paid.open_yen
        elif paid.open_yen and early and early < as_of:
            passed.append(("early_deadline", early))
            yen += paid.open_yen
    return _Arrears(contract, *min(passed), yen) if passed else None
