"""All that an invoice's page shows, but for people's details and the supplier's settings."""

import dataclasses
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.contracts.state import Change
from gasledger.domain.effective import is_effective, undone_in
from gasledger.in_step import Steps
from gasledger_projections.audit.replay import PricersOverTime, Replayer
from gasledger_projections.billing.payment_terms import PaymentTerms
from gasledger_projections.books.closing import END_OF_LOG
from gasledger_projections.books.invoices import Invoice
from gasledger_projections.metering.usage_shown import own_usage
from gasledger_projections.printing.account import Account, Previous, account_of
from gasledger_projections.printing.gas import Gas, as_priced, gas_of
from gasledger_projections.printing.lines import Line, line_of
from gasledger_projections.printing.sending import deadlines_of
from gasledger_projections.superseded import rulebook_of


@dataclass
class InvoiceFacts:
    invoice: Invoice
    contract: Contract
    """The contract just after the invoice."""
    account: Account
    terms: PaymentTerms
    gas: Gas | None
    lines: list[Line]
    invoice_of: dict[int, str]
    """The id of the invoice that holds each charge that a line is about."""
    replaces: list[str]
    """The undone invoices that had billed its days."""
    day: date
    asked_yen: int
    """The day from which the terms speak, and the balance that they are about. Only a copy has others than its own."""
    is_copy: bool = False


def facts_of(
    window: HistoryWindow,
    invoices: Sequence[Invoice],
    invoice: Invoice,
    pricers: PricersOverTime,
    sendings: Sequence[ev.LetterSent] = (),
) -> Steps[InvoiceFacts]:
    """Gathers what the invoice's page shows. `invoices` are all those in the history window.

    `sendings` are of the contract's letters that went out after it was issued, and end with its own.
    """
    known = window.through(invoice.known_through)
    own_from = _taken_over_at(known)
    earlier = [each for each in invoices if each.number < invoice.number and each.position > own_from]
    charges = ev.issued_charges(known.history)[-len(invoice.lines) :]
    position, first = charges[0]
    undone = undone_in(known.through(position - 1).history)
    previous = _previous(window, [each for each in earlier if is_effective(each.lines[0], undone)], invoice)
    yield
    account = account_of(known, invoice, previous)
    yield

    # One fold serves them all, in this order.
    replayer = Replayer(known)
    start = replayer.before(0)
    if start.undone_through and first.charge.period_start <= start.undone_through:
        window.require_whole()
    if previous:
        start.receivables.require_money_by(min(previous.issued_on, invoice.issued_on))
    replayer.before(position)
    yield
    priced = as_priced(replayer, position, first, pricers) if first.charge.kind == "gas" else None
    yield
    lines = [line_of(replayer, at, issued, pricers) for at, issued in charges]
    contract = replayer.before(invoice.known_through + 1)
    own_version = next(each.version for each in reversed(known.history) if each.position == invoice.position)
    counted = [each for each in sendings if each.is_counted and each.version <= own_version]
    for sending in counted:
        contract.apply(sending, contract.version)
    if counted and contract.debit_switches:
        _follow_lowered_requests(contract, window, invoice, counted[-1])
    yield
    asking = (
        [*invoice.lines[:-1], replace(invoice.lines[-1], debit_on=counted[-1].debit_on)] if counted else invoice.lines
    )
    terms = rulebook_of(first).terms_of_payment(contract, asking)
    yield
    bill = with_its_deadlines(first.charge, contract) if counted and priced else first.charge
    gas = gas_of(replace(first, charge=bill), priced, pricers.before(position), contract) if priced else None
    yield
    about = filter(None, (line.charge.about for line in lines))
    return InvoiceFacts(
        invoice=invoice,
        contract=contract,
        account=account,
        terms=terms,
        gas=gas,
        lines=lines,
        invoice_of={number: _invoice_of(number, window, invoices, contract) for number in about},
        replaces=[each.id for each in earlier if each.lines[0].batch in undone and _bill_the_same_days(each, invoice)],
        day=invoice.issued_on,
        asked_yen=invoice.record.balance_yen,
    )


def with_its_deadlines(charge: ev.Charge, contract: Contract) -> ev.Charge:
    """Gives a charge with the deadlines that the contract now has for it."""
    now = deadlines_of(contract.receivables.debt(charge.number))
    return replace(charge, due_date=now.due_date, early_deadline=now.early_deadline, free_until=now.free_until)


def addressed_to(to: Sequence[str], facts: InvoiceFacts, window: HistoryWindow) -> InvoiceFacts:
    """Leaves other months' usage off a page that goes to a successor whom its invoice did not know.

    `to` are the digests that it is addressed with. A sending keeps them, so a reprint decides the same.
    """
    later = set(to).difference(facts.contract.holder_digests(facts.invoice.issued_on))
    if not facts.gas or not later:
        return facts
    since_the_checkpoint = (each.event for each in window.history if isinstance(each.event, ev.ContractChanged))
    changes: list[Change | ev.ContractChanged] = [*facts.contract.changes, *since_the_checkpoint]
    if not any(each.change == "succession" and each.value in later for each in changes):
        return facts
    return dataclasses.replace(facts, gas=dataclasses.replace(facts.gas, usage_by_month=own_usage(facts.gas.charge)))


def _follow_lowered_requests(contract: Contract, window: HistoryWindow, invoice: Invoice, sent: ev.LetterSent) -> None:
    """Gives the contract the debit requests that were lowered or taken back between an invoice's issue and sending.

    What they no longer take is left to the debit that its page announces.
    """
    sent_at = next((each.position for each in window.history if each.event is sent), END_OF_LOG)
    known, debiting = window.through(sent_at), contract.debiting
    since = (each.event for each in known.history if each.position > invoice.known_through)
    if any(isinstance(each, ev.DebitRequested | ev.DebitRequestWithdrawn | ev.ContractUndone) for each in since):
        requests = known.folded().debiting.requests
        for day in debiting.requests.keys() - debiting.results.keys():
            if day not in requests:
                del debiting.requests[day]
            elif requests[day].amount_yen < debiting.requests[day].amount_yen:
                debiting.requests[day] = requests[day]


def _taken_over_at(known: HistoryWindow) -> int:
    """Finds the log position before which the contract's id was someone else's, whose invoices must not be cited."""
    openings = (at for at, _, _, each in known.history if isinstance(each, ev.ContractOpened) and each.follows_another)
    return max(openings, default=0)


def _previous(window: HistoryWindow, effective: Sequence[Invoice], invoice: Invoice) -> Previous | None:
    """Gives the last of those invoices, or else the one at which the history window begins."""
    if effective:
        last = effective[-1]
        is_of_this_run = invoice.is_of_run(last.lines[0])
        return Previous(last.id, last.issued_on, last.record.balance_yen, last.known_through, is_of_this_run)
    known = window.last_known
    if known and isinstance(event := known.event, ev.ChargeIssued) and (record := event.invoice):
        name = charge_id(event.contract, record.number)
        return Previous(name, event.on, record.balance_yen, known.position, invoice.is_of_run(event))
    window.require_whole()
    return None


def _invoice_of(number: int, window: HistoryWindow, invoices: Sequence[Invoice], contract: Contract) -> str:
    if contract.receivables.keeps_bill(number):
        return charge_id(contract.id, number)  # A gas bill always begins its invoice.
    holding = [each.id for each in invoices if each.holds(number)]
    if not holding:
        window.require_whole()
    return holding[0]


def _bill_the_same_days(one: Invoice, other: Invoice) -> bool:
    first, second = one.lines[0].charge, other.lines[0].charge
    overlap = first.period_start <= second.period_end and second.period_start <= first.period_end
    return overlap and first.kind == second.kind == "gas"
