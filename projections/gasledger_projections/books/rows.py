"""The rows of the read models. Recording, `rebuild` and `verify` all take them from here."""

from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import msgspec

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS, charge_id
from gasledger.domain.contract import Contract
from gasledger.rules.rounding import plain
from gasledger_projections.receivables.compaction import compact, next_work

Row = tuple[Any, ...]

decode_account = msgspec.msgpack.Decoder(Contract).decode
_encode_account = msgspec.msgpack.Encoder().encode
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


class PaymentRow(NamedTuple):
    """`credit_yen` is what the row takes off the contract's balance, from `effective_date`."""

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


@lru_cache(maxsize=4096)
def iso(day: date | None) -> str | None:
    return day.isoformat() if day else None


def account_row(contract: Contract) -> Row:
    """Compacts the contract, which is then fit only for work that accepts a compact one."""
    compact(contract)
    dates = iso(contract.end_date), iso(contract.billed_through), iso(next_work(contract))
    changed_plan = 1 if contract.changes and contract.change("tariff") else 0
    return contract.id, *dates, 1 if contract.to_correct else 0, changed_plan, _encode_account(contract)


def _charge_row(event: ev.ChargeIssued) -> Row:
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
    )


def _payment_row(event: ev.MoneyEvent) -> Row:
    yen, effective = event.amount_yen, event.on
    details: Row = (None, 0, None, None, None)
    if isinstance(event, ev.PaymentReceived):
        kind, credit = "assigned" if event.from_suspense else "payment", yen
        details = event.method, int(event.supplier_delay), None, event.payer_code, event.payer
    elif isinstance(event, ev.PaymentReversed):
        kind, credit, effective = "superseded" if event.superseded else "reversal", -yen, event.paid_on
        details = None, 0, event.reverses, None, None
    elif isinstance(event, ev.CreditRefunded):
        kind, credit = "refund", -yen
    elif isinstance(event, ev.DebtWrittenOff):
        kind, credit = "write_off", yen
    else:
        kind, credit = "failed_debit", 0
    return event.reference, event.contract, kind, iso(event.on), yen, iso(effective), credit, *details


def _dispute_row(event: ev.DisputeEvent) -> Row:
    status = event.outcome if isinstance(event, ev.DisputeClosed) else "open"
    return (
        event.contract,
        event.dispute,
        "proposed" if isinstance(event, ev.CorrectionProposed) else status,
        iso(event.on),
    )


_MONEY = ev.PaymentReceived, ev.PaymentReversed, ev.CreditRefunded, ev.DebtWrittenOff, ev.DebitFailed
_DISPUTES = ev.DisputeOpened, ev.CorrectionProposed, ev.CorrectionDeclined, ev.DisputeClosed

# The tables that hold one row for an event, after its log position.
EVENT_ROWS: dict[type[ev.Event], tuple[str, Callable[[Any], Row]]] = {
    ev.ChargeIssued: ("charges", _charge_row),
    ev.MeterInstalled: ("meters", lambda event: (event.meter, event.contract)),
    **dict.fromkeys(_MONEY, ("payments", _payment_row)),
    **dict.fromkeys(_DISPUTES, ("disputes", _dispute_row)),
}
ROWS_BY_TOPIC = {TOPICS[kind]: target for kind, target in EVENT_ROWS.items()}
