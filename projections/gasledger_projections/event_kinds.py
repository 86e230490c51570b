"""Each kind of event. Recording, undo, checkpoints, the history, `verify` and `rebuild` all read this table.

An entry names the event's stream. The aggregate of that stream folds it, in the method that `@folds` marks.
"""

from collections.abc import Callable, Hashable, Iterable, Iterator
from operator import attrgetter
from typing import Any, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS
from gasledger.domain.kinds import Kinds
from gasledger.domain.money.kinds import money_kind
from gasledger.domain.money.references import debit_day_of
from gasledger.domain.stream_kinds import (
    APPROVAL,
    BATCH,
    CALL_NOTES,
    COLLECTOR,
    COLLECTORS,
    CONTRACT,
    HOLIDAYS,
    METER,
    METER_CARD,
    OFFICE,
    PAYER,
    PRICES,
    SCHEDULE,
    SUSPENSE,
    TARIFF,
    TAX_RATES,
)
from gasledger.rules.months import month_of
from gasledger_projections import after_undo as check
from gasledger_projections.books import rows
from gasledger_projections.books.rows import Row, iso


class TableRow(NamedTuple):
    table: str
    of: Callable[[Any], Row]
    """Makes its columns, other than the event's log position and its batch."""
    after_batch: int = 0
    """How many of them come after the batch. A migration can only add a column at the end of a table."""


class EventKind(NamedTuple):
    stream_of: Callable[[Any], str]
    after_undo: check.Check | None = None
    """What must still hold of it when an earlier batch of its stream is undone. With None, that undo is refused."""
    conflict_keys: Callable[[Any], Iterable[Hashable]] = lambda _: ()
    """What it is about. A later event of its history with one of these keys revises, reverses or answers it."""
    row: TableRow | None = None
    """Its row in a read model, if a report must find it by SQL."""
    details: Callable[[Any], str | None] | None = None
    """Finds the digest of the personal details that it refers to, which `forget` erases."""
    is_new_fact: Callable[[Any], bool] = lambda _: False
    """Whether a date after today needs an override. What takes back a wrong date, or follows a fact, needs none."""
    linked_meters: Callable[[Any], Iterable[tuple[str, str]]] | None = None
    """Lists the meters whose events join its contract's history, each after the contract that it serves."""
    is_revisable: bool = False
    """Whether it states a fact, so that the history shows the earlier one that it replaces."""
    changes_listing: bool = False
    """Whether it can change the contract's row in `contracts`."""
    is_conclusion: bool = False
    """Whether a run found nothing to issue. That cannot be derived again, so `correct` looks anew after an undo."""


def _of_the_day(event: ev.Event) -> list[Hashable]:
    return [(type(event), event.on)]


def _reading_keys(event: ev.Reading) -> list[Hashable]:
    """Gives a stop and a resumption each a key of their own. A void removes all of a meter's day."""
    if event.kind == "void":
        return [(kind, event.meter, event.on) for kind in ("reading", *ev.SWITCHES)]
    return [(event.kind if event.kind in ev.SWITCHES else "reading", event.meter, event.on)]


def _money_keys(event: ev.MoneyEvent) -> Iterator[Hashable]:
    yield "money", getattr(event, "reverses", event.reference)
    if day := debit_day_of(event.reference):
        yield "debit", day


def _price_keys(event: ev.PricesRecorded) -> list[Hashable]:
    names = [*event.fuels] if event.subsidy is None else [*event.fuels, "subsidy"]
    return [(name, event.on) for name in names]


def _money_stream(event: ev.MoneyEvent) -> str:
    if event.contract:
        return CONTRACT.stream_of(event)
    return COLLECTOR.stream_of(event) if money_kind(event).is_collectors else SUSPENSE.stream_of(event)


def _money(after_undo: check.Check | None, is_new_fact: Callable[[Any], bool] = lambda _: True) -> EventKind:
    row = TableRow("payments", rows.payment_row, after_batch=4)
    return EventKind(_money_stream, after_undo, _money_keys, row, None, is_new_fact)


def _contract(after_undo: check.Check, **traits: Any) -> EventKind:
    return EventKind(CONTRACT.stream_of, after_undo, **traits)


_BATCH = EventKind(BATCH.stream_of, row=TableRow("batches", rows.batch_row))
_OPENING = _contract(
    check.opening_holds,
    conflict_keys=lambda _: ["opening"],
    details=attrgetter("details"),
    linked_meters=lambda event: [(event.contract, meter) for meter in event.meters],
    is_revisable=True,
    changes_listing=True,
)
_DETAILS = _contract(check.contract_is_opened, details=attrgetter("details"), changes_listing=True)
_CHANGE = _contract(
    check.change_holds,
    conflict_keys=lambda event: [(event.change, event.on)],
    details=lambda event: event.value if event.change == "succession" else None,
    is_revisable=True,
    changes_listing=True,
)
_DEBIT_REQUEST = _contract(
    check.contract_is_opened,
    conflict_keys=lambda event: [("debit", event.on)],
    row=TableRow("debit_requests", rows.debit_request_row, after_batch=2),
)
_PAYER_DETAILS = EventKind(PAYER.stream_of, check.always_holds, lambda _: ["payer"], TableRow("payers", rows.payer_row))
_DISPUTE_NOTE = _contract(
    check.contract_is_opened, conflict_keys=lambda event: [("dispute", event.dispute)], details=attrgetter("text")
)
_DISPUTE_STEP = _DISPUTE_NOTE._replace(row=TableRow("disputes", rows.dispute_row))

_ENTRIES: dict[type[ev.Event], EventKind] = {
    # Batches and approvals, whose events no undo ever reaches
    **dict.fromkeys((ev.BatchOpened, ev.BatchFinished, ev.BatchUndone), _BATCH),
    ev.ApprovalAsked: EventKind(APPROVAL.stream_of, row=TableRow("approvals", lambda event: (event.number, "waiting"))),
    ev.ApprovalDecided: EventKind(APPROVAL.stream_of, row=TableRow("approvals", attrgetter("number", "outcome"))),
    # Notes of calls, which no undo reaches either
    ev.CallNoted: EventKind(CALL_NOTES.stream_of, details=attrgetter("text")),
    **dict.fromkeys((ev.CallNoteWithdrawn, ev.CallNotesErased), EventKind(CALL_NOTES.stream_of)),
    # Marks of undoing
    ev.ReferenceUndone: EventKind(attrgetter("stream")),
    ev.MeterUndone: EventKind(METER.stream_of),
    ev.MeterCardUndone: EventKind(METER_CARD.stream_of),
    ev.ContractUndone: EventKind(CONTRACT.stream_of),
    ev.PayerUndone: EventKind(PAYER.stream_of),
    ev.MoneyUndone: _money(None, lambda _: False),
    # Reference data
    ev.TariffRevised: EventKind(TARIFF.stream_of, check.always_holds, lambda event: [("version", event.on)]),
    ev.TariffVersionWithdrawn: EventKind(
        TARIFF.stream_of, check.tariff_keeps_a_version, lambda event: [("version", event.on)]
    ),
    ev.PricesRecorded: EventKind(PRICES.stream_of, check.always_holds, _price_keys, is_revisable=True),
    ev.TradeStatisticRecorded: EventKind(
        PRICES.stream_of, check.always_holds, lambda event: [("trade", event.fuel, event.on)], is_revisable=True
    ),
    ev.TaxRateRecorded: EventKind(TAX_RATES.stream_of, check.always_holds, _of_the_day, is_revisable=True),
    ev.HolidaysRecorded: EventKind(
        HOLIDAYS.stream_of,
        check.always_holds,
        lambda event: [("holiday", event.supplier, day) for day in [*event.added, *event.removed]],
    ),
    ev.SettingsRecorded: EventKind(
        OFFICE.stream_of,
        check.always_holds,
        lambda event: [("setting", key) for key in event.values],
        is_revisable=True,
    ),
    **dict.fromkeys(
        (ev.RevisionsCorrected, ev.MonthClosed, ev.OutboxAdopted), EventKind(OFFICE.stream_of, check.always_holds)
    ),
    **dict.fromkeys(
        (ev.RoundScheduled, ev.RoundWithdrawn),
        EventKind(
            SCHEDULE.stream_of, check.always_holds, lambda event: [("round", event.route, event.on)], is_revisable=True
        ),
    ),
    ev.CollectorRecorded: EventKind(
        COLLECTORS.stream_of,
        check.collector_holds,
        lambda event: [("collector", event.collector.id)],
        is_revisable=True,
    ),
    # Meters
    ev.MeterInstalled: EventKind(
        METER.stream_of,
        check.contract_is_opened,
        lambda event: [("meter", event.meter)],
        TableRow("meters", rows.meter_row),
    ),
    ev.MeterWithdrawn: EventKind(METER.stream_of, check.meter_withdrawal_holds, lambda event: [("meter", event.meter)]),
    ev.Reading: EventKind(
        METER.stream_of,
        check.reading_holds,
        _reading_keys,
        is_new_fact=lambda event: event.kind != "void",
        is_revisable=True,
    ),
    ev.MeterExpiryRecorded: EventKind(
        METER_CARD.stream_of,
        check.always_holds,
        lambda _: ["expiry"],
        TableRow("meter_expiries", lambda event: (event.meter, month_of(event.on))),
        is_revisable=True,
    ),
    ev.VacantMeterRead: EventKind(
        METER_CARD.stream_of,
        check.always_holds,
        _of_the_day,
        TableRow("vacant_readings", rows.vacant_reading_row),
        is_new_fact=lambda event: event.reading is not None,
        is_revisable=True,
    ),
    # Contracts
    **dict.fromkeys((ev.ContractOpened, ev.ContractRevised), _OPENING),
    ev.DetailsMended: _DETAILS._replace(conflict_keys=_OPENING.conflict_keys),
    ev.ContactRecorded: _DETAILS._replace(conflict_keys=lambda event: [("contact", event.on)]),
    **dict.fromkeys((ev.ContractChanged, ev.DeviceRemoved), _CHANGE),
    **dict.fromkeys(
        (ev.UsageCarried, ev.VolumesAgreed),
        _contract(check.contract_is_opened, conflict_keys=_of_the_day, is_revisable=True),
    ),
    ev.SubMeterChanged: _contract(
        check.contract_is_opened, linked_meters=lambda event: [(event.sub_contract, meter) for meter in event.meters]
    ),
    ev.PeriodReleased: _contract(check.contract_is_opened, conflict_keys=_of_the_day),
    ev.UsageAgreed: _contract(
        check.agreement_holds,
        conflict_keys=lambda event: [("agreed", event.sub_contract, event.on)],
        is_revisable=True,
    ),
    ev.MeterErrorFound: _contract(
        check.meter_error_holds,
        conflict_keys=lambda event: [("error", event.sub_contract, event.meter)],
        is_revisable=True,
    ),
    ev.UsageLowered: _contract(check.contract_is_opened),
    ev.MandateRecorded: _contract(check.contract_is_opened, conflict_keys=_of_the_day, details=attrgetter("account")),
    ev.DetailsForgotten: _contract(check.erasure_holds, changes_listing=True),
    ev.PricingDoubted: _contract(check.always_holds),
    # Charges
    ev.ChargeIssued: _contract(check.charge_holds, row=TableRow("charges", rows.charge_row)),
    ev.ChargeWaived: _contract(check.waiver_holds),
    ev.WaiverLowered: _contract(check.lowered_waiver_holds),
    **dict.fromkeys((ev.BillReplaced, ev.WriteOffCarried), _contract(check.contract_is_opened)),
    **dict.fromkeys(
        (ev.LateChargeClosed, ev.LateChargeReopened), _contract(check.contract_is_opened, is_conclusion=True)
    ),
    **dict.fromkeys((ev.LossSettled, ev.ContractCorrected), _contract(check.always_holds, is_conclusion=True)),
    ev.LatenessWaived: _contract(check.contract_is_opened, conflict_keys=lambda event: [("lateness", event.bill)]),
    ev.DeadlinesExtended: _contract(check.contract_is_opened, conflict_keys=lambda event: [("lateness", event.charge)]),
    ev.ItemRecorded: _contract(
        check.contract_is_opened,
        conflict_keys=lambda event: [("item", event.reference)],
        row=TableRow("items", rows.item_row),
        is_new_fact=lambda event: event.amount_yen != 0,
        is_revisable=True,
    ),
    ev.RecurringItemRecorded: _contract(
        check.contract_is_opened,
        conflict_keys=lambda event: [("recurring", event.reference)],
        row=TableRow("recurring_items", rows.item_row),
        is_revisable=True,
    ),
    # Money
    ev.PaymentReceived: _money(check.money_has_its_owner, lambda event: not event.from_suspense)._replace(
        details=attrgetter("payer")
    ),
    ev.PaymentReversed: _money(check.money_has_its_owner, lambda event: not event.superseded),
    ev.PaymentConfirmed: _money(check.money_has_its_owner, lambda _: False),
    ev.BankFeeBorne: _money(check.contract_is_opened, lambda _: False),
    ev.Remitted: _money(check.always_holds, lambda event: not event.withdrawn),
    ev.CreditRefunded: _money(check.refund_holds),
    ev.CreditOffset: _money(check.offset_holds, lambda _: False),
    ev.DebtWrittenOff: _money(check.write_off_holds),
    ev.WriteOffRestated: _money(check.always_holds, lambda _: False),
    ev.BalanceCarried: _money(check.contract_is_opened, lambda event: not event.withdrawn),
    ev.DebitFailed: _money(check.contract_is_opened),
    ev.DebitRequested: _DEBIT_REQUEST._replace(after_undo=check.debit_request_holds),
    ev.DebitRequestWithdrawn: _DEBIT_REQUEST,
    ev.ReminderSent: _contract(
        check.reminder_holds, row=TableRow("reminders", lambda event: (event.contract, iso(event.on), event.amount_yen))
    ),
    ev.DebitNoticeIssued: _contract(check.contract_is_opened),
    # Arrears
    ev.StopNoticeIssued: _contract(check.stop_notice_holds),
    **dict.fromkeys((ev.StopOrdered, ev.StopCalledOff), _contract(check.contract_is_opened)),
    ev.InstalmentsAgreed: _contract(
        check.plan_holds, conflict_keys=lambda _: ["instalments"], is_new_fact=lambda _: True
    ),
    # Letters. One that has gone out stays sent, whatever becomes of its invoice or reminder.
    **dict.fromkeys((ev.LetterSent, ev.LetterWithdrawn, ev.LettersAwaited), _contract(check.always_holds)),
    ev.ReceiptPrinted: _contract(check.receipt_holds),
    ev.InvoiceCombined: _contract(check.combining_holds),
    # Payers
    ev.StatementMade: EventKind(PAYER.stream_of, check.statement_holds, row=TableRow("statements", rows.statement_row)),
    ev.StatementSent: EventKind(
        PAYER.stream_of, check.statement_is_made, row=TableRow("statements", rows.statement_row)
    ),
    ev.PayerRecorded: _PAYER_DETAILS._replace(details=attrgetter("details"), is_revisable=True),
    ev.PayerForgotten: _PAYER_DETAILS,
    # Disputes
    ev.DisputeNoted: _DISPUTE_NOTE,
    **dict.fromkeys((ev.DisputeOpened, ev.CorrectionProposed, ev.CorrectionDeclined, ev.DisputeClosed), _DISPUTE_STEP),
}
EVENT_KINDS = Kinds("EVENT_KINDS", _ENTRIES)
TABLE_OF_TOPIC = {TOPICS[event]: kind.row.table for event, kind in EVENT_KINDS.items() if kind.row}
COLUMNS_AFTER_BATCH = {kind.row.table: kind.row.after_batch for kind in EVENT_KINDS.values() if kind.row}


def conflict_keys(event: ev.Event) -> Iterable[Hashable]:
    return EVENT_KINDS[type(event)].conflict_keys(event)


def stored_row(position: int, event: ev.Event) -> Row:
    """Gives the whole row of an event whose topic is in `TABLE_OF_TOPIC`."""
    row = EVENT_KINDS[type(event)].row
    assert row
    return whole_row(position, row.of(event), event.batch, row.after_batch)


def whole_row(position: int, own: Row, batch: int | None, after_batch: int) -> Row:
    if not after_batch:
        return position, *own, batch
    return position, *own[:-after_batch], batch, *own[-after_batch:]
