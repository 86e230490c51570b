"""What each letter is about, from only as much of its contract's history as it needs."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from datetime import date
from typing import NamedTuple, TypeVar

from gasledger import clock
from gasledger.application.issuer_settings import reminder_deadline
from gasledger.application.mailing import mailing_of
from gasledger.application.printing.arrears_contents import PlanToPrint, stop_terms
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.effective import effective_events
from gasledger.domain.stream_kinds import PAYER
from gasledger.errors import LedgerError
from gasledger.in_step import Steps
from gasledger.messages import Message
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.books.invoices import Invoice, amendments, invoices_in, is_cancelled_by
from gasledger_projections.printing import notices, sending
from gasledger_projections.printing.copies import copy_of
from gasledger_projections.printing.facts import InvoiceFacts, addressed_to, facts_of, with_its_deadlines

T = TypeVar("T")


class Item(NamedTuple):
    """A letter: a reminder, a notice, the last charge of an invoice, or a payer's statement."""

    contract: str
    """The contract, or a statement's payer."""
    position: int
    number: int | None = None
    """The number of an invoice's first charge, or of a statement."""
    is_statement: bool = False
    posted: tuple[ev.LetterSent | ev.StatementSent, ...] = ()
    """How it is about to go out, after any of the contract's letters that go with it. These are not yet recorded."""


class InvoiceToPrint(NamedTuple):
    facts: InvoiceFacts
    amended_by: list[Invoice]
    last_of_run: Invoice
    sending: ev.LetterSent | None
    retry_on: date | None = None
    """For a copy, the debit that will try again for what it asks."""

    @property
    def contract(self) -> Contract:
        return self.facts.contract

    @property
    def day(self) -> date:
        return self.facts.day


class ReminderToPrint(NamedTuple):
    sent: ev.ReminderSent
    charges: dict[int, ev.Charge]
    """The charges by number, from the first that it asks for."""
    contract: Contract
    sending: ev.LetterSent | None

    @property
    def to_payer(self) -> str | None:
        """Gives the digest of the payer's details, if it goes to one: as it went out, or else as it was recorded."""
        return (self.sending.to_payer if self.sending else None) or self.sent.payer_details

    @property
    def day(self) -> date:
        return self.sent.on


class NoticeToPrint(NamedTuple):
    issued: ev.DebitNoticeIssued | ev.StopNoticeIssued
    contract: Contract
    sending: ev.LetterSent
    """How it went out; or for a copy or one that is unsent, how it would."""

    @property
    def to_payer(self) -> str | None:
        return self.sending.to_payer

    @property
    def day(self) -> date:
        return self.sending.on


Subject = InvoiceToPrint | ReminderToPrint | NoticeToPrint | PlanToPrint


def addressed_with(subject: Subject) -> Sequence[str]:
    """Gives the digests of the details on a letter: as it went out, or else as they were when it was issued."""
    sent_to = subject.sending.to if subject.sending else ()
    return sent_to or subject.contract.holder_digests(subject.day)


def subjects_of(
    repository: LedgerRepository, items: Sequence[Item], pricers: PricersOverTime, copy_on: date | None = None
) -> dict[int, Subject]:
    """Gives each letter's subject by its log position. With `copy_on`, an invoice is brought up to that day."""
    mailing = mailing_of(repository) if copy_on else None

    def subject(window: HistoryWindow, item: Item) -> Steps[Subject]:
        if not item.number:
            return _other_letter(repository, window, item, copy_on)
        if not copy_on or not mailing:
            return (yield from _invoice(window, item, pricers, sendings_of(window, item)))
        issued = yield from _invoice(window, item, pricers, [])
        is_cancelled = is_cancelled_by(issued.facts.invoice, issued.amended_by)
        facts, as_sent, retry_on = copy_of(issued.facts, window.folded(), copy_on, mailing, is_cancelled=is_cancelled)
        return issued._replace(facts=addressed_to(as_sent.to, facts, window), sending=as_sent, retry_on=retry_on)

    return for_each_item(repository, items, subject)


def _other_letter(repository: LedgerRepository, window: HistoryWindow, item: Item, copy_on: date | None) -> Subject:
    known, sendings = window.through(item.position), sendings_of(window, item)
    sent = sendings[-1] if sendings else None
    match known.history[-1].event:
        case ev.DebitNoticeIssued() as notice if sent and not copy_on:
            return NoticeToPrint(notice, known.folded(), sent)
        case ev.DebitNoticeIssued() as notice:
            return _notice_as_of(repository, notice, window.folded(), copy_on or clock.today())
        case ev.StopNoticeIssued() as notice:
            known.require_whole()
            sent = sent or _as_if_sent_today(repository, notice, window.folded())
            return NoticeToPrint(notice, known.folded(), sent)
        case ev.InstalmentsAgreed() as agreed:
            return PlanToPrint(agreed, known.folded(), sent)
    return _reminder(known, sendings)


def _as_if_sent_today(repository: LedgerRepository, notice: ev.StopNoticeIssued, contract: Contract) -> ev.LetterSent:
    """Gives an unsent notice of stopping the days that it would have. Refuses one that was withdrawn or replaced."""
    letter = contract.letters.stop_notice
    if not letter or letter.on != notice.on:
        raise LedgerError(Message("arrears.notice_outdated", contract=contract.id, day=notice.on))
    (sent,) = sending.as_issued(contract, [letter], clock.today())
    sent.stop = stop_terms(contract, letter, sent.on, repository.reference())
    if notice.payer:
        sent.to_payer = repository.get(PAYER.named(notice.payer)).details
    return sent


def sendings_of(window: HistoryWindow, item: Item) -> list[ev.LetterSent]:
    """Lists the sendings of the contract's letters from this one's issue up to its own. None if it has not gone out."""
    later = [each for each in window.history if each.position >= item.position]
    if item.posted:
        earlier = [each.event for each in effective_events(later) if isinstance(each.event, ev.LetterSent)]
        return [*earlier, *(each for each in item.posted if isinstance(each, ev.LetterSent))]
    for position, _, _, event in effective_events(later):
        if isinstance(event, ev.LetterSent) and event.version == later[0].version:
            # As they were then. One of the earlier ones may have been undone since.
            known = effective_events([each for each in later if each.position <= position])
            return [each.event for each in known if isinstance(each.event, ev.LetterSent)]
    return []


def for_each_item(
    repository: LedgerRepository, items: Sequence[Item], work: Callable[[HistoryWindow, Item], Steps[T]]
) -> dict[int, T]:
    """Does the work on each invoice or reminder, with a window that reaches it. Gives the results by position."""
    by_contract: dict[str, list[Item]] = defaultdict(list)
    for item in sorted(items):
        by_contract[item.contract].append(item)
    most_charges = {name: number - 1 for name, own in by_contract.items() if (number := own[0].number)}
    reminded = repository.snapshots(by_contract.keys() - most_charges.keys())
    most_charges |= {name: contract.charge_count - 1 for name, contract in reminded.items()}
    results: dict[int, T] = {}

    def work_on(window: HistoryWindow) -> Steps[None]:
        for item in by_contract[window.contract]:
            results[item.position] = yield from work(window, item)

    repository.for_each_window_in_step(
        most_charges, lambda start: start.position < by_contract[start.contract.id][0].position, work_on
    )
    return results


def _invoice(
    window: HistoryWindow, item: Item, pricers: PricersOverTime, sendings: list[ev.LetterSent]
) -> Steps[InvoiceToPrint]:
    invoices = list(invoices_in(window))
    invoice = next(each for each in reversed(invoices) if each.position == item.position)
    last_of_run = next(each for each in reversed(invoices) if invoice.is_of_run(each.lines[0]))
    amended_by = [] if invoice is invoices[-1] else amendments(invoice, invoices)
    yield
    facts = yield from facts_of(window, invoices, invoice, pricers, sendings)
    if sendings:
        facts = addressed_to(sendings[-1].to, facts, window)
    return InvoiceToPrint(facts, amended_by, last_of_run, sendings[-1] if sendings else None)


def _reminder(known: HistoryWindow, sendings: list[ev.LetterSent]) -> ReminderToPrint:
    sent = known.history[-1].event
    assert isinstance(sent, ev.ReminderSent)
    charges = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(known.history)}
    if not sent.debts or not sent.debts.keys() <= charges.keys():
        known.require_whole()
    contract = known.folded()
    if sent.waits:  # An earlier format's page gave the deadlines that each charge was issued with.
        charges |= {number: with_its_deadlines(charges[number], contract) for number in sent.debts}
    return ReminderToPrint(sent, charges, contract, sendings[-1] if sendings else None)


def _notice_as_of(
    repository: LedgerRepository, issued: ev.DebitNoticeIssued, contract: Contract, day: date
) -> NoticeToPrint:
    """Gives a notice as it would go out that day. Refuses one that has nothing left to ask for."""
    letter, reference = Unsent.of_notice(issued, 0), repository.reference()
    (sent,) = sending.as_issued(contract, [letter], day)
    pay_by = reminder_deadline(reference, reference.office.settings, day)
    notices.complete(sent, contract, letter, mailing_of(repository), pay_by)
    if not sent.notice or not sent.notice.lines:
        raise LedgerError(Message("paper.notice_outdated", contract=contract.id, day=issued.on))
    if issued.payer:
        sent.to_payer = repository.get(PAYER.named(issued.payer)).details
    return NoticeToPrint(issued, contract, sent)
