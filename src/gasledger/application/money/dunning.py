"""Who is overdue: dunning and reminders."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import partial
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.issuer_settings import reminder_deadline
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.debtors import Collection, Debtor, debtor_pages
from gasledger.application.plans import BatchHeader
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.contracts import debits, stop_notices
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate
from gasledger.domain.office import StopRules
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import PAYER
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage.read_models import contracts as directory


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
    """Why it gets no reminder: `dispute`, `notice`, `plan`, `correction`, `debit`, `paid` or `not_due`."""
    to_remind_yen: int
    awaited_debit_date: date | None


@dataclass
class Reminded:
    count: int
    total_yen: int
    notes: list[Message]


def dunning(ledger: LedgerApplication, as_of: date, only: ContractFilter = WHOLE_BOOK) -> Iterator[Overdue]:
    for page in _overdue_pages(ledger.repository, as_of, only):
        yield from (row for _, row in page)


def to_remind(ledger: LedgerApplication, as_of: date, only: ContractFilter = WHOLE_BOOK) -> Iterator[Overdue]:
    """Keeps of the dunning list those who would be reminded that day, if recent reminders are given their time."""
    reference = ledger.repository.reference()
    rules = reference.office.stop_rules
    for page in _overdue_pages(ledger.repository, as_of, only):
        for debtor, row in page:
            contract = debtor.contract
            if (
                not has_time_to_pay(contract, reference, as_of)
                and contract.remind(as_of, debtor.to_collect, rules).events
            ):
                yield row


@dataclass(frozen=True)
class Remind(Request[Reminded]):
    """Records a reminder for each contract on the dunning list, for what is past its due date and may be asked for."""

    on: date
    only: ContractFilter = WHOLE_BOOK
    skips_recent: bool = False
    """Whether to pass over a contract whose last reminder is unsent, or still gives it time to pay."""

    def header(self) -> BatchHeader:
        return BatchHeader("remind", self.on, scope=self.only.scope)

    def decide(self, work: BatchWork) -> Reminded:
        result, rules = Reminded(0, 0, []), work.reference.office.stop_rules
        for page in _overdue_pages(work.repository, self.on, self.only):
            chosen = [debtor for debtor, _ in page]
            if self.skips_recent:
                chosen = [each for each in chosen if not has_time_to_pay(each.contract, work.reference, self.on)]
            work.contracts.named([debtor.contract.id for debtor in chosen])
            for debtor in chosen:
                if work.accept(_addressed(work, debtor.contract.remind(self.on, debtor.to_collect, rules))):
                    result.count += 1
                    result.total_yen += sum(collectible.free_yen for collectible in debtor.to_collect)
                result.notes += debtor.left_out(work.cautions.today)
            work.flush()
        return result


def _addressed(work: BatchWork, reminding: Decision) -> Decision:
    """Gives a reminder that goes to a payer that payer's present details."""
    for event in reminding.events:
        if isinstance(event, ev.ReminderSent) and event.payer:
            event.payer_details = work.load(PAYER, event.payer).details
    return reminding


def has_time_to_pay(contract: Contract, reference: ReferenceData, day: date) -> bool:
    """Tells whether its last reminder has yet to go out, or gave a deadline or a debit date that has not passed."""
    if contract.letters.has_reminder or day <= (contract.letters.reminded_for_debit_on or date.min):
        return True
    sent_on = contract.letters.reminded_on
    return sent_on is not None and day <= reminder_deadline(reference, reference.office.settings, sent_on)


class PastDeadline(NamedTuple):
    """A contract's open debts that are past a deadline."""

    debts: list[Allocation]
    deadline: str
    since: date
    reminders: list[date]


def _overdue_pages(
    repository: LedgerRepository, as_of: date, only: ContractFilter
) -> Iterator[list[tuple[Debtor, Overdue]]]:
    """Gives each contract that is past a deadline, with what a reminder may demand of it."""
    among = only.candidates(repository.db, as_of)
    collection, rules = Collection(repository, as_of, among), repository.reference().office.stop_rules
    for page in debtor_pages(repository, as_of, among):
        late = past_a_deadline(repository, page, as_of)
        names = directory.customers(repository.db, late)
        yield [
            (
                debtor.overdue_on(as_of),
                _overdue(debtor, late[debtor.contract.id], names.get(debtor.contract.id), as_of, rules),
            )
            for debtor in collection.debtors({name: page[name] for name in late})
        ]


def past_a_deadline(
    repository: LedgerRepository, contracts: Mapping[str, Contract], as_of: date
) -> dict[str, PastDeadline]:
    found = repository.for_each(contracts, partial(_past_deadline, as_of))
    return {name: past for name, past in zip(contracts, found, strict=True) if past}


def _past_deadline(as_of: date, contract: Contract) -> PastDeadline | None:
    if not (debts := [each for each in allocate(contract.receivables, as_of) if _passed(each, as_of)]):
        return None
    deadline, since = min(filter(None, (_passed(each, as_of) for each in debts)))
    reminders = [day for day in contract.reminders_since(since + DAY) if day <= as_of]
    return PastDeadline(debts, deadline, since, reminders)


def _passed(allocation: Allocation, as_of: date) -> tuple[str, date] | None:
    """Tells which deadline an open debt is past, and its day."""
    if allocation.debt.is_unsent:
        return None
    due, early = allocation.debt.due_date, allocation.debt.bill and allocation.debt.bill.early_deadline
    if allocation.open_yen and due and due < as_of:
        return "due_date", due
    return ("early_deadline", early) if allocation.open_yen and early and early < as_of else None


def _overdue(debtor: Debtor, late: PastDeadline, customer: str | None, as_of: date, rules: StopRules) -> Overdue:
    demand = debtor.overdue_on(as_of)
    paused = _why_paused(demand, late.debts, as_of, rules)
    awaited = (each.awaited_on for each in debtor.collectibles if _passed(each.allocation, as_of))
    return Overdue(
        contract=debtor.contract.id,
        customer=customer,
        past=late.deadline,
        since_date=late.since,
        days=(as_of - late.since).days,
        overdue_yen=sum(each.open_yen for each in late.debts),
        reminders=len(late.reminders),
        last_reminder_date=max(late.reminders, default=None),
        paused=paused,
        to_remind_yen=0 if paused else sum(each.free_yen for each in demand.to_collect),
        awaited_debit_date=min(filter(None, awaited), default=None),
    )


def _why_paused(demand: Debtor, late: list[Allocation], as_of: date, rules: StopRules) -> str | None:
    if demand.contract.running_disputes:
        return "dispute"
    if demand.to_collect:
        return "notice" if stop_notices.is_under_notice(demand.contract, demand.to_collect, as_of, rules) else None
    if all(each.plan_on(as_of) for each in late):
        return "plan"
    if demand.about_to_be_lowered:
        return "correction"
    if any(each.awaited_on for each in demand.collectibles) or any(each.debt.awaits_debit_on(as_of) for each in late):
        return "debit"
    return "paid" if any(debits.is_overdue(demand.contract, each, as_of) for each in late) else "not_due"
