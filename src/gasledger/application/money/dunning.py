"""Who owes what, and for how long: ageing, dunning and reminders."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.debtors import Collection, Debtor, debtor_pages
from gasledger.application.plans import BatchHeader
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import Allocation, allocate
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.receivables import statement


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
    """Why it gets no reminder: `dispute`, `correction`, `debit`, `paid` or `not_due`."""
    to_remind_yen: int
    awaited_debit_date: date | None


@dataclass
class Reminded:
    count: int
    total_yen: int
    notes: list[Message]


def ageing(ledger: LedgerApplication, as_of: date) -> Iterator[Aged]:
    for page in debtor_pages(ledger.repository, as_of):
        for contract in page.values():
            ages = statement.ageing(contract, as_of)
            yield Aged._make([contract.id, *ages, sum(ages)])


def dunning(ledger: LedgerApplication, as_of: date) -> Iterator[Overdue]:
    for page in _overdue_pages(ledger.repository, as_of):
        yield from (row for _, row in page)


@dataclass(frozen=True)
class Remind(Request[Reminded]):
    """Records a reminder for each contract on the dunning list, for what is past its due date and may be asked for."""

    on: date
    only: str | None = None

    def header(self) -> BatchHeader:
        return BatchHeader("remind", self.on)

    def decide(self, work: BatchWork) -> Reminded:
        if self.only:
            work.contracts.whole(self.only)
        result = Reminded(0, 0, [])
        for page in _overdue_pages(work.repository, self.on):
            chosen = [debtor for debtor, row in page if self.only in (None, row.contract)]
            work.contracts.named([debtor.contract.id for debtor in chosen])
            for debtor in chosen:
                if work.accept(debtor.contract.remind(self.on, debtor.to_collect)):
                    result.count += 1
                    result.total_yen += sum(collectible.free_yen for collectible in debtor.to_collect)
                result.notes += debtor.left_out()
            work.flush()
        return result


def _overdue_pages(repository: LedgerRepository, as_of: date) -> Iterator[list[tuple[Debtor, Overdue]]]:
    """Gives each contract that is past a deadline, with what a reminder may demand of it."""
    collection = Collection(repository, as_of)
    for page in debtor_pages(repository, as_of):
        late = {name: debts for name, each in page.items() if (debts := _late_debts(each, as_of))}
        names = directory.customers(repository.db, late)
        yield [
            (debtor.overdue_on(as_of), _overdue(debtor, late[debtor.contract.id], names.get(debtor.contract.id), as_of))
            for debtor in collection.debtors({name: page[name] for name in late})
        ]


def _late_debts(contract: Contract, as_of: date) -> list[Allocation]:
    return [allocation for allocation in allocate(contract.receivables, as_of) if _passed(allocation, as_of)]


def _passed(allocation: Allocation, as_of: date) -> tuple[str, date] | None:
    """Which deadline an open debt is past, and its day."""
    due, early = allocation.debt.due_date, allocation.debt.bill and allocation.debt.bill.early_deadline
    if allocation.open_yen and due and due < as_of:
        return "due_date", due
    return ("early_deadline", early) if allocation.open_yen and early and early < as_of else None


def _overdue(debtor: Debtor, late: list[Allocation], customer: str | None, as_of: date) -> Overdue:
    contract, demand = debtor.contract, debtor.overdue_on(as_of)
    past, since = min(filter(None, (_passed(allocation, as_of) for allocation in late)))
    sent = [day for day in contract.reminders if since < day <= as_of]
    paused = _why_paused(demand, late, as_of)
    collectibles = [collectible for collectible in debtor.collectibles if _passed(collectible.allocation, as_of)]
    return Overdue(
        contract=contract.id,
        customer=customer,
        past=past,
        since_date=since,
        days=(as_of - since).days,
        overdue_yen=sum(allocation.open_yen for allocation in late),
        reminders=len(sent),
        last_reminder_date=max(sent, default=None),
        paused=paused,
        to_remind_yen=0 if paused else sum(collectible.free_yen for collectible in demand.to_collect),
        awaited_debit_date=min(filter(None, (collectible.awaited_on for collectible in collectibles)), default=None),
    )


def _why_paused(demand: Debtor, late: list[Allocation], as_of: date) -> str | None:
    if demand.contract.running_disputes:
        return "dispute"
    if demand.to_collect:
        return None
    if demand.about_to_be_lowered:
        return "correction"
    if any(collectible.awaited_on for collectible in demand.collectibles) or any(
        allocation.debt.awaits_debit_on(as_of) for allocation in late
    ):
        return "debit"
    return (
        "paid" if any(debits.is_overdue(demand.contract, allocation.debt, as_of) for allocation in late) else "not_due"
    )
