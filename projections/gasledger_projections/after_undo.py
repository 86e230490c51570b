"""What must still hold of an event once an earlier batch is undone. `EVENT_KINDS` names each event's check.

A check returns whether the event would still have been recorded. It may instead raise the refusal or hold that the
event would have met.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Generic, TypeVar

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.collectors import Collectors
from gasledger.domain.contracts import changes, stopping
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.state import Change
from gasledger.domain.effective import effective_events
from gasledger.domain.money.allocation import allocate, balance_yen
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.payment_register import PaymentRegister
from gasledger.domain.money.references import debit_day_of
from gasledger.domain.payers import Payer
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.rules import RULES_VERSION
from gasledger_projections.billing import waivers
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.superseded import TODAY, rulebook_of
from gasledger_projections.tariffs.pricing import Pricer

A = TypeVar("A")


@dataclass
class AfterUndo(Generic[A]):
    """What the event would have met, had the batch never been recorded."""

    aggregate: A
    """The aggregate just before the event."""
    pricer: Pricer
    history: Sequence[ev.Recorded]
    gone: Sequence[ev.Event]
    """The earlier events of that history which the undo takes away."""


Check = Callable[[AfterUndo[Any], Any], bool]


def always_holds(after: AfterUndo[Any], event: ev.Event) -> bool:
    """Accepts an event that depends on no earlier one, other than through its conflict keys."""
    return True


def contract_is_opened(after: AfterUndo[Contract], event: ev.Event) -> bool:
    return after.aggregate.is_opened


def tariff_keeps_a_version(after: AfterUndo[Tariff], event: ev.TariffVersionWithdrawn) -> bool:
    return len(after.aggregate.versions) > 1


def collector_holds(after: AfterUndo[Collectors], event: ev.CollectorRecorded) -> bool:
    after.aggregate.record(event.collector, event.on)
    return True


def opening_holds(after: AfterUndo[Contract], event: ev.ContractOpened) -> bool:
    has_its_contract = after.aggregate.is_opened or not isinstance(event, ev.ContractRevised)
    return has_its_contract and event.tariff in after.pricer.reference.tariffs


def change_holds(after: AfterUndo[Contract], event: ev.ContractChanged) -> bool:
    contract = after.aggregate
    if contract.is_opened and not event.withdrawn:
        change = Change(event.on, event.change, event.value, event.notified or event.on)
        changes.unverified_facts(contract, change, after.pricer.reference)
    return contract.is_opened


def erasure_holds(after: AfterUndo[Contract], event: ev.DetailsForgotten) -> bool:
    contract = after.aggregate
    contract.require_whole()
    is_settled = contract.is_closed and not balance_yen(contract.receivables)
    return bool(event.before) or not contract.is_opened or is_settled


def reading_holds(after: AfterUndo[Contract], reading: ev.Reading) -> bool:
    contract = after.aggregate
    meter = next((each for line in contract.lines() for each in line if each.id == reading.meter), None)
    if not meter or not meter.installed_on <= reading.on <= (meter.removed_on or contract.end_date or date.max):
        return False
    for ended in {"final": list(contract.meters.values()), "exchange": [meter]}.get(reading.kind, ()):
        ended.require_unread_after(reading.on)
    if reading.kind in ev.SWITCHES:
        stopping.require_in_turn(contract, reading.on, reading.kind)
    return contract.is_opened


def meter_withdrawal_holds(after: AfterUndo[Contract], event: ev.MeterWithdrawn) -> bool:
    """Refuses to undo any earlier event of the meter, whose readings may have gone on to another contract."""
    is_touched = any(isinstance(each, ev.MeterEvent) and each.meter == event.meter for each in after.gone)
    return after.aggregate.is_opened and not is_touched


def agreement_holds(after: AfterUndo[Contract], event: ev.UsageAgreed) -> bool:
    """Needs the period that it is about, with the same days."""
    contract = after.aggregate
    if not contract.is_opened or event.usage_m3 is None or event.sub_contract:
        return contract.is_opened
    spans = (period.span for period in periods_after(contract, after.pricer, None))
    return any((span.start, span.end) == (event.period_start, event.on) for span in spans)


def meter_error_holds(after: AfterUndo[Contract], event: ev.MeterErrorFound) -> bool:
    """Needs the meter's removal."""
    meter = after.aggregate.meters.get(event.meter)
    is_removed = meter and meter.removed_on
    return after.aggregate.is_opened and bool(is_removed or event.sub_contract or not event.percent)


def charge_holds(after: AfterUndo[Contract], issued: ev.ChargeIssued) -> bool:
    """Derives the charge again, by the rules that issued it."""
    contract, rules = after.aggregate, rulebook_of(issued)
    if not contract.is_opened or _goes_on_from_a_withdrawn_invoice(after, issued):
        return False
    if issued.charge.kind == "gas":
        rules.require_billable(contract, after.pricer, issued.charge)
    derived = rules.derive(contract, rules.own(after.pricer), issued)
    return derived is not None and replace(derived, number=issued.charge.number) == issued.charge


def waiver_holds(after: AfterUndo[Contract], event: ev.ChargeWaived) -> bool:
    as_issued = ev.ChargeIssued(on=event.on, contract=event.contract, charge=event.charge, rules=RULES_VERSION)
    return charge_holds(after, as_issued)


def lowered_waiver_holds(after: AfterUndo[Contract], event: ev.WaiverLowered) -> bool:
    contract, pricer = after.aggregate, after.pricer
    if event.is_late:
        lowered = waivers.shrink_late_waivers(contract, pricer, contract.receivables.debt(event.bill), event.on)
    else:
        lowered = waivers.shrink_gas_waivers(TODAY.repriced(contract, pricer, event.bill), event.on)
    return ev.unrecorded(event) in lowered


def refund_holds(after: AfterUndo[Contract], event: ev.CreditRefunded) -> bool:
    after.aggregate.refund(event.amount_yen, event.on, None, PaymentRegister())
    return after.aggregate.is_opened and not any(isinstance(each, ev.PaymentConfirmed) for each in after.gone)


def offset_holds(after: AfterUndo[Contract], event: ev.CreditOffset) -> bool:
    """Accepts credit that a contract gave, if it still has the money that it gave it from."""
    contract, is_given = after.aggregate, event.amount_yen < 0 and not event.withdrawn
    if is_given and all(money.reference != event.source for money in contract.receivables.money):
        return False
    return contract.is_opened


def write_off_holds(after: AfterUndo[Contract], event: ev.DebtWrittenOff) -> bool:
    after.aggregate.write_off(event.amount_yen, event.on)
    return after.aggregate.is_opened


def money_has_its_owner(after: AfterUndo[Any], event: ev.MoneyEvent) -> bool:
    """Accepts money in suspense, and money of a contract that is still opened."""
    return not event.contract or contract_is_opened(after, event)


def receipt_holds(after: AfterUndo[Contract], event: ev.ReceiptPrinted) -> bool:
    """Refuses to undo a payment while its receipt is with the customer."""
    is_gone = any(isinstance(each, ev.PaymentReceived) and each.reference == event.reference for each in after.gone)
    return after.aggregate.is_opened and not is_gone


def reminder_holds(after: AfterUndo[Contract], event: ev.ReminderSent) -> bool:
    return after.aggregate.is_opened and _has_debts(after.aggregate, event.debts)


def stop_notice_holds(after: AfterUndo[Contract], event: ev.StopNoticeIssued) -> bool:
    """Needs its debts, and the letter that it follows: a reminder, or for the last notice the first."""
    contract = after.aggregate
    follows = contract.letters.stop_notices if event.is_last else contract.letters.reminded_on
    return contract.is_opened and bool(follows) and _has_debts(contract, filter(None, event.debts))


def plan_holds(after: AfterUndo[Contract], event: ev.InstalmentsAgreed) -> bool:
    """Needs its debts as they were, since its parts were worked out from them."""
    contract, open_yen = after.aggregate, Counter[int]()
    for allocation in as_asked(allocate(contract.receivables, event.on)):
        open_yen[allocation.debt.number] += allocation.open_yen
    return contract.is_opened and all(open_yen[number] == yen for number, yen in event.debts.items())


def debit_request_holds(after: AfterUndo[Contract], event: ev.DebitRequested) -> bool:
    contract = after.aggregate
    # Once the bank has answered, the request has become money, which stays and pays whatever is billed next.
    is_wanted = _has_debts(contract, event.debts) or _is_answered(after.history, event.on)
    return contract.is_opened and is_wanted and contract.debiting.mandate_on(event.on) == event.account


def combining_holds(after: AfterUndo[Contract], event: ev.InvoiceCombined) -> bool:
    """Refuses to leave a cancelled invoice on a statement that has yet to go out. The next one corrects any other."""
    sendings = (each.event for each in effective_events(after.history) if isinstance(each.event, ev.LetterSent))
    return bool(after.aggregate.letters.at(event.version)) or any(each.version == event.version for each in sendings)


def statement_holds(after: AfterUndo[Payer], event: ev.StatementMade) -> bool:
    """Needs its payer, and each earlier statement, whose invoices it brings forward."""
    return bool(after.aggregate.details) and not any(isinstance(each, ev.StatementMade) for each in after.gone)


def statement_is_made(after: AfterUndo[Payer], event: ev.StatementSent) -> bool:
    return event.number in after.aggregate.statements


def _goes_on_from_a_withdrawn_invoice(after: AfterUndo[Contract], issued: ev.ChargeIssued) -> bool:
    """Tells whether its page would bring forward a cancelled invoice that the customer never had."""

    def awaits_its_own_letter(line: ev.Event) -> bool:
        is_last = isinstance(line, ev.ChargeIssued) and line.invoice and line.awaits_letter
        return bool(is_last) and not after.aggregate.payer_on(line.on)

    if not awaits_its_own_letter(issued):
        return False
    sent = {each.event.version for each in effective_events(after.history) if isinstance(each.event, ev.LetterSent)}
    unsent = (each.event for each in after.history if each.version not in sent and awaits_its_own_letter(each.event))
    return any(line in after.gone for line in unsent)


def _is_answered(history: Sequence[ev.Recorded], debit_date: date) -> bool:
    events = (recorded.event for recorded in effective_events(history))
    return any(isinstance(event, ev.MoneyEvent) and debit_day_of(event.reference) == debit_date for event in events)


def _has_debts(contract: Contract, numbers: Iterable[int]) -> bool:
    """Tells whether each of those debts is there to be asked for, and does not await its letter."""
    receivables = contract.receivables
    return all(receivables.has_debt(number) and not receivables.debt(number).is_unsent for number in numbers)
