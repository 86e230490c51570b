"""The rows of the read models. Recording, `rebuild` and `verify` all take them from here."""

from collections.abc import Iterable
from datetime import date
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import msgspec

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import encode_state
from gasledger.domain.money.kinds import money_kind
from gasledger.likeness import likeness_key
from gasledger.rules.rounding import plain
from gasledger_projections.receivables.compaction import compact, next_work

Row = tuple[Any, ...]

_plain = lru_cache(maxsize=4096)(plain)


class ChargeRow(NamedTuple):
    position: int
    id: str
    contract: str
    number: int
    kind: str
    period_start: str
    period_end: str
    usage_m3: str | None
    amount_yen: int
    tax_yen: int
    tax_percent: str | None
    subsidy_yen: int
    obligation_date: str
    early_deadline: str | None
    due_date: str | None
    tariff: str
    about: int | None
    later_parts: str | None
    """The date, yen and tax of each part of a downward difference that applies only from a later day, as JSON."""
    reverses: str | None
    """For a reversal, the kind of the charge that it cancels."""
    batch: int | None

    def by_day(self) -> "list[ChargeRow]":
        """Splits it into a row for each day from which a part applies, the first on its obligation date."""
        if not self.later_parts:
            return [self]
        later = [
            self._replace(
                id=f"{self.id}/{place}",
                obligation_date=day,
                amount_yen=yen,
                tax_yen=tax_yen,
                usage_m3=None,
                subsidy_yen=0,
            )
            for place, (day, yen, tax_yen) in enumerate(msgspec.json.decode(self.later_parts), 2)
        ]
        yen, tax_yen = sum(part.amount_yen for part in later), sum(part.tax_yen for part in later)
        return [self._replace(amount_yen=self.amount_yen - yen, tax_yen=self.tax_yen - tax_yen), *later]


class PaymentRow(NamedTuple):
    """A movement of money. `credit_yen` is what it takes off the contract's balance, from `effective_date`."""

    position: int
    reference: str
    contract: str | None
    kind: str
    date: str
    amount_yen: int
    effective_date: str
    credit_yen: int
    method: str | None
    supplier_delay: int
    reverses: str | None
    payer_code: str | None
    payer: str | None
    reference_key: str
    batch: int | None
    collector: str | None
    place: str | None
    bank: str | None
    """These three are the event's `Channel`, if it has one."""
    provisional: int | None
    """1 for a payment that was provisional when it was recorded, and for its cancellation or counter-entry."""


class InvoiceRow(NamedTuple):
    position: int
    """The log position of its last charge."""
    id: str
    contract: str
    month: str
    issued_on: str
    brought_forward_yen: int
    charges_yen: int
    tax_yen: int
    balance_yen: int
    batch: int | None


@lru_cache(maxsize=4096)
def iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def snapshot_of(contract: Contract) -> bytes:
    """Encodes the contract as a snapshot. It becomes one, and so loses its settled past."""
    compact(contract)
    return encode_state(contract)


def account_row(contract: Contract) -> Row:
    """Makes the contract's row. The contract becomes a snapshot, and so loses its settled past."""
    state = snapshot_of(contract)
    to_correct = contract.to_correct or contract.has_write_offs_to_restate
    return (
        contract.id,
        contract.end_date and iso(contract.end_date),
        iso(contract.billed_through),
        iso(next_work(contract)),
        1 if to_correct else 0,
        1 if contract.changes and contract.latest_change("tariff") else 0,
        state,
    )


def owed_by(charges: Iterable[Row], payments: Iterable[Row]) -> int:
    """Sums what these rows, which have no position yet, add to the customers' balances."""
    amount = ChargeRow._fields.index("amount_yen") - 1
    contract, credit = (PaymentRow._fields.index(name) - 1 for name in ("contract", "credit_yen"))
    return int(sum(map(itemgetter(amount), charges)) - sum(row[credit] for row in payments if row[contract]))


def yen_added_by(event: ev.Event) -> int:
    """Gives what an event adds to its contract's balance."""
    if isinstance(event, ev.MoneyEvent):
        return -money_kind(event).sign * event.amount_yen
    return event.charge.amount_yen if isinstance(event, ev.ChargeIssued) else 0


def charge_row(event: ev.ChargeIssued) -> Row:
    charge = event.charge
    return (
        charge_id(event.contract, charge.number),
        event.contract,
        charge.number,
        charge.kind,
        iso(charge.period_start),
        iso(charge.period_end),
        None if charge.usage_m3 is None else _plain(charge.usage_m3),
        charge.amount_yen,
        charge.tax_yen,
        None if charge.tax_percent is None else _plain(charge.tax_percent),
        charge.subsidy_yen,
        iso(charge.obligation_date),
        iso(charge.early_deadline),
        iso(charge.due_date),
        charge.tariff,
        charge.about,
        msgspec.json.encode(charge.later_parts).decode() if charge.later_parts else None,
        charge.reverses,
    )


def invoice_row(last: ev.ChargeIssued, record: ev.InvoiceRecord) -> Row:
    issued_on = iso(last.on) or ""
    return (
        charge_id(last.contract, record.number),
        last.contract,
        record.month or issued_on[:7],
        issued_on,
        record.brought_forward_yen,
        record.charges_yen,
        record.tax_yen,
        record.balance_yen,
    )


def payment_row(event: ev.MoneyEvent) -> Row:
    yen, effective = event.amount_yen, event.on
    details: Row = (None, 0, None, None, None)
    if isinstance(event, ev.PaymentReceived):
        details = event.method, int(event.supplier_delay), None, event.payer_code, event.payer
    elif isinstance(event, ev.PaymentReversed | ev.MoneyUndone):
        effective, details = event.paid_on or event.on, (None, 0, event.reverses, None, None)
    kind = money_kind(event)
    credit_yen, key = kind.sign * yen, likeness_key(event.reference)
    movement = event.reference, event.contract, kind.name, iso(event.on), yen, iso(effective), credit_yen
    if not (channel := event.channel):
        return *movement, *details, key, None, None, None, None
    return *movement, *details, key, channel.collector, channel.place, channel.bank, 1 if event.provisional else None


def meter_row(event: ev.MeterInstalled) -> Row:
    return event.meter, event.contract, likeness_key(event.meter), likeness_key(event.contract)


def vacant_reading_row(event: ev.VacantMeterRead) -> Row:
    return event.meter, iso(event.on), None if event.reading is None else str(event.reading)


def item_row(event: ev.ItemRecorded | ev.RecurringItemRecorded) -> Row:
    return event.reference, event.contract, iso(event.on), event.amount_yen, likeness_key(event.reference)


def debit_request_row(event: ev.DebitRequested | ev.DebitRequestWithdrawn) -> Row:
    if isinstance(event, ev.DebitRequestWithdrawn):
        return event.contract, iso(event.on), 0, None, None, event.scope, event.collector
    customer_number = (event.customer_number or "").lstrip("0") or None
    return event.contract, iso(event.on), event.amount_yen, customer_number, event.account, event.scope, event.collector


def batch_row(event: ev.BatchOpened | ev.BatchFinished | ev.BatchUndone) -> Row:
    if isinstance(event, ev.BatchOpened):
        return event.number, "begun" if event.in_parts else "whole", event.kind, iso(event.on), event.plan
    return event.number, "undone" if isinstance(event, ev.BatchUndone) else "finished", None, iso(event.on), None


def payer_row(event: ev.PayerRecorded | ev.PayerForgotten) -> Row:
    if isinstance(event, ev.PayerForgotten):
        return event.payer, None, None, None
    return event.payer, event.customer_number, (event.customer_number or "").lstrip("0") or None, event.details


def statement_row(event: ev.StatementMade | ev.StatementSent) -> Row:
    if isinstance(event, ev.StatementSent):
        return event.payer, event.number, "sent", iso(event.on), None
    return event.payer, event.number, "made", iso(event.on), event.balance_yen


def dispute_row(event: ev.DisputeEvent) -> Row:
    running = "proposed" if isinstance(event, ev.CorrectionProposed) else "open"
    status = event.outcome if isinstance(event, ev.DisputeClosed) else running
    return event.contract, event.dispute, status, iso(event.on)
