"""What each kind of event states, in a clerk's words. Folding these gives what a thing was, and what it becomes."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.adjustments import error_in_words
from gasledger.domain.kinds import Kinds
from gasledger.domain.money.references import is_a_return
from gasledger.messages import Message, Text
from gasledger.rules.customer import quantities_in
from gasledger.rules.eligibility import CHOICE_FACTS
from gasledger.rules.months import month_of

DetailsOf = Callable[[str | None], Mapping[str, str]]
"""Finds people's details by their digest. Those that were erased are empty."""


class Holder(NamedTuple):
    """A customer's details, which lie over those of earlier days."""

    details: Mapping[str, str]


class More(NamedTuple):
    """Yen that add to any that were stated before."""

    yen: int


Value = Text | Holder | More | None


class Statement(NamedTuple):
    """What an event says of one thing. It supersedes what was said under the same labels for the same day."""

    subject: Message | None
    """The thing, unless it is the event's contract itself."""
    values: Sequence[tuple[Message, Value]]
    """Each value after its label. None is a blank."""
    since: date = date.min
    """The day from which it holds, if it does not hold throughout."""
    comes_first: bool = False
    """Whether anything else that is stated for its day counts as later."""
    is_withdrawn: bool = False
    """Whether it only takes back what was said under those labels for that day."""
    is_routine: bool = False
    """Whether it is worth showing only once something else takes its place."""
    is_read_whole: bool = False
    """Whether a change in the thing makes sense only beside its other values."""


@cache
def column(name: str) -> Message:
    return Message("stated.column", name=name)


HOLDER = Message("stated.holder")
_PAYS_BY, _LATENESS, _HOLIDAY = Message("stated.pays_by"), Message("stated.lateness"), Message("stated.holiday")
_YES_OR_NO = ("paper_bill", "paperless", "no_stop", "continuing", "supplier_delay")
_BLANKS = {
    column("mail_address"): Message("stated.supply_address"),
    column("mail_to"): Message("stated.the_customer"),
    column("payer"): Message("stated.the_customer"),
    **dict.fromkeys(map(column, _YES_OR_NO), Message("stated.choices", names=["no"])),
    _PAYS_BY: Message("stated.by_hand"),
    _LATENESS: Message("stated.by_the_terms"),
    _HOLIDAY: Message("stated.no_holiday"),
}
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_INSTALLATION = ("start_date", "start_reading", "meter_digits", "meter_capacity_m3h", "upstream_meter")
_PAYMENT = ("amount", "paid_on", "method", "collector", "remitter", "supplier_delay")
_WORDED_SETTINGS = {"bill_given_at_reading": "choice", "debit_account_type": "account_type"}


def blank_under(label: Message) -> Message:
    """Says what it means that nothing is stated under a label."""
    return _BLANKS.get(label) or Message("stated.blank")


def _columns(**values: Value) -> list[tuple[Message, Value]]:
    return [(column(name), value or None) for name, value in values.items()]


def _yen(amount: int) -> Message:
    return Message("stated.yen", yen=amount)


def _figure(number: Decimal | int | None) -> Message | None:
    return None if number is None else Message("stated.figure", figure=number)


def _m3(usage: Decimal | None) -> Message | None:
    return None if usage is None else Message("stated.m3", usage=usage)


def _day(day: date | None) -> Message | None:
    return Message("stated.day", day=day) if day else None


def _choices(names: Sequence[str]) -> Message | None:
    return Message("stated.choices", names=sorted(names)) if names else None


def _yes(is_so: bool) -> Message | None:
    return _choices(["yes"]) if is_so else None


def _coded(group: str, code: str | None) -> Message | None:
    if not code:
        return None
    match group:
        case "account_type":
            return Message("stated.account_type", code=code)
        case "method":
            return Message("stated.method", code=code)
        case "tariff":
            return Message("stated.tariff", tariff=code)
        case "payer":
            return Message("stated.payer", payer=code)
        case "collector":
            return Message("stated.collector", collector=code)
    return _choices([code])


def _quantities(text: str | None) -> list[tuple[Message, Value]]:
    return [(Message("stated.quantity", name=name), _figure(figure)) for name, figure in quantities_in(text).items()]


# Contracts


def _opening(event: ev.ContractOpened, details_of: DetailsOf) -> Iterator[Statement]:
    facts, agreed = (
        event.facts,
        [Message("stated.pair", name=name, value=n) for name, n in _quantities(event.quantities)],
    )
    values = _columns(
        tariff=_coded("tariff", event.tariff),
        start_date=_day(event.on),
        customer_number=event.customer_number,
        route=event.route,
        walk_order=event.walk_order,
        payer=_coded("payer", event.payer),
        use_class=event.use_class,
        appliances=_choices(event.appliances),
        quantities=Message("stated.several", values=agreed) if agreed else None,
        paper_bill=_yes(event.paper_bill),
        paperless=_yes(event.paperless),
        continuing=_yes(event.continuing),
        rated_kw=facts.get("rated_kw"),
        hot_water_outlets=facts.get("hot_water_outlets"),
        **{name: _coded("choice", facts.get(name)) for name in CHOICE_FACTS},
    )
    yield Statement(None, [(HOLDER, Holder(details_of(event.details))), *values])
    # A later change names only the quantities that it changes.
    yield Statement(None, _quantities(event.quantities), is_routine=True)


def _details_mended(event: ev.DetailsMended, details_of: DetailsOf) -> Iterator[Statement]:
    yield Statement(None, [(HOLDER, Holder(details_of(event.details)))])


def _contact(event: ev.ContactRecorded, details_of: DetailsOf) -> Iterator[Statement]:
    yield Statement(None, [(HOLDER, Holder(details_of(event.details)))], event.on)


def _change(event: ev.ContractChanged, details_of: DetailsOf) -> Iterator[Statement]:
    kind, text = event.change, event.value
    values: list[tuple[Message, Value]]
    match kind:
        case "succession":  # A successor must give a mandate of their own.
            values = [(HOLDER, Holder(details_of(text))), (_PAYS_BY, None)]
        case "tariff" | "payer":
            values = _columns(**{kind: _coded(kind, text)})
        case "route" | "walk_order" | "use_class":
            values = _columns(**{kind: text})
        case "paper_bill" | "paperless" | "no_stop":
            values = _columns(**{kind: _yes(text == "yes")})
        case "appliances":
            values = _columns(appliances=_choices(text.split()))
        case "quantities" if text:
            values = _quantities(text)
        case _:
            label = Message("stated.change", change=kind, day=event.on)
            yield Statement(None, [(label, _occurrence(event))], is_withdrawn=event.withdrawn)
            return
    yield Statement(None, values, event.on, comes_first=kind == "succession", is_withdrawn=event.withdrawn)


def _occurrence(event: ev.ContractChanged) -> Message:
    """Gives what is known of something that happened on a day, such as the removal of a device."""
    if event.change == "main_pipe_works" and event.value:
        known = _yen(int(event.value))
    else:
        known = _choices(event.value.split()) or Message("stated.on_record")
    return Message("event.change_notified", change=known, notified=event.notified) if event.notified else known


def _mandate(event: ev.MandateRecorded, details_of: DetailsOf) -> Iterator[Statement]:
    yield Statement(None, [(_PAYS_BY, _account(event, details_of(event.account)) if event.account else None)], event.on)


def _account(event: ev.MandateRecorded, details: Mapping[str, str]) -> Message:
    if not details:
        return Message("stated.erased")
    if event.by_card:
        return Message("stated.card", collector=event.collector, member=details["member"])
    bank, branch = (f"{details[part]} {details.get(part + '_name', '')}".strip() for part in ("bank", "branch"))
    kind, number, holder = details["account_type"], details["account"], details["holder"]
    account = Message("stated.account", bank=bank, branch=branch, kind=kind, number=number, holder=holder)
    return Message("stated.through", account=account, collector=event.collector) if event.collector else account


def _volumes(event: ev.VolumesAgreed, _: DetailsOf) -> Iterator[Statement]:
    months = {name: _m3(usage) for name, usage in zip(_MONTHS, event.monthly_m3, strict=True)}
    year = Message("stated.year_from", month=month_of(event.on))
    yield Statement(year, _columns(take_m3=_figure(event.take_m3), **months))


def _payer(event: ev.PayerRecorded, details_of: DetailsOf) -> Iterator[Statement]:
    details = {name: details_of(event.details).get(name) for name in ("name", "kana", "phone", "postcode", "address")}
    subject = Message("stated.of_payer", payer=event.payer)
    yield Statement(subject, _columns(**details, customer_number=event.customer_number))


# Meters and usage


def _meter(name: str) -> Message:
    return Message("stated.of_meter", meter=name)


def _installation(event: ev.MeterInstalled | ev.MeterWithdrawn, _: DetailsOf) -> Iterator[Statement]:
    values = _columns(**dict.fromkeys(_INSTALLATION))
    if isinstance(event, ev.MeterInstalled):
        figures = map(_figure, (event.reading, event.digits, event.capacity_m3h))
        values = _columns(**dict(zip(_INSTALLATION, (_day(event.on), *figures, event.upstream_meter), strict=True)))
    yield Statement(_meter(event.meter), values, is_withdrawn=isinstance(event, ev.MeterWithdrawn))


def _reading(event: ev.Reading, _: DetailsOf) -> Iterator[Statement]:
    kinds = (None, *ev.SWITCHES) if event.kind == "void" else [event.kind if event.kind in ev.SWITCHES else None]
    labels = [
        Message("stated.switch", kind=kind, day=event.on) if kind else Message("stated.reading", day=event.on)
        for kind in kinds
    ]
    values = [(label, _dial(event)) for label in labels]
    yield Statement(_meter(event.meter), values, is_withdrawn=event.kind == "void")


def _dial(event: ev.Reading) -> Message | None:
    dial = _figure(event.reading)
    if event.kind == "estimated":
        stated = event.usage_m3 is not None
        dial = Message("stated.estimated_at", usage=event.usage_m3) if stated else Message("stated.estimated")
    elif event.kind == "exchange":
        dial = Message("stated.exchanged", reading=dial, new_meter=event.new_meter)
    elif event.kind == "final":
        dial = Message("stated.final", reading=dial)
    return Message("stated.noted", value=dial, note=column("supplier_delay")) if event.supplier_delay else dial


def _expiry(event: ev.MeterExpiryRecorded, _: DetailsOf) -> Iterator[Statement]:
    yield Statement(_meter(event.meter), _columns(meter_expires=Message("stated.month", month=month_of(event.on))))


def _vacant_reading(event: ev.VacantMeterRead, _: DetailsOf) -> Iterator[Statement]:
    yield Statement(_meter(event.meter), [(Message("stated.vacant_reading", day=event.on), _figure(event.reading))])


def _period(event: ev.UsageAgreed | ev.UsageCarried | ev.PeriodReleased, _: DetailsOf) -> Iterator[Statement]:
    usage = _m3(event.usage_m3)
    if isinstance(event, ev.PeriodReleased):
        label, usage = (
            Message("stated.released"),
            Message("stated.of_measured", usage=usage, measured=event.measured_m3),
        )
    elif isinstance(event, ev.UsageCarried):
        label = Message("stated.carried_usage")
    elif event.sub_contract:  # It is only a copy, for the contract above.
        return
    else:
        label = Message("stated.agreed")
    yield Statement(Message("stated.of_period", end=event.on), [(label, usage)])


def _meter_error(event: ev.MeterErrorFound, _: DetailsOf) -> Iterator[Statement]:
    if not event.sub_contract:
        error = error_in_words(event.percent, event.since) if event.percent else None
        yield Statement(_meter(event.meter), [(Message("stated.meter_error"), error)])


# Charges


def _charge(event: ev.ContractEvent, number: int) -> Message:
    return Message("stated.of_charge", charge=charge_id(event.contract, number))


def _deadlines(
    event: ev.ChargeIssued | ev.DeadlinesExtended | ev.LetterSent | ev.InvoiceCombined, _: DetailsOf
) -> Iterator[Statement]:
    given: Sequence[tuple[int, ev.Charge | ev.DeadlinesExtended | ev.NewDeadlines]]
    if isinstance(event, ev.ChargeIssued):
        given = [(event.charge.number, event.charge)]
    elif isinstance(event, ev.DeadlinesExtended):
        given = [(event.charge, event)]
    else:
        given = [(each.charge, each) for each in event.deadlines]
    for number, each in given:
        values = _columns(early_deadline=_day(each.early_deadline), due_date=_day(each.due_date))
        yield Statement(_charge(event, number), values, is_routine=isinstance(event, ev.ChargeIssued))


def _lateness_waived(event: ev.LatenessWaived, _: DetailsOf) -> Iterator[Statement]:
    waived = Message("stated.waived", yen=event.amount_yen) if event.charge else Message("stated.all_waived")
    yield Statement(_charge(event, event.charge or event.bill), [(_LATENESS, waived)])


def _item(event: ev.ItemRecorded | ev.RecurringItemRecorded, _: DetailsOf) -> Iterator[Statement]:
    if isinstance(event, ev.ItemRecorded):
        subject, days = Message("stated.of_item", reference=event.reference), {"date": _day(event.on)}
    else:
        subject = Message("stated.of_recurring", reference=event.reference)
        days = {"from": _day(event.on), "until": _day(event.until)}
    tax = Message("stated.taxed", code="included" if event.is_taxed else "none")
    values = _columns(description=event.description, amount=_yen(event.amount_yen), tax=tax, **days)
    is_a_fee = isinstance(event, ev.ItemRecorded) and bool(event.fee_of)
    yield Statement(subject, values, is_withdrawn=not event.amount_yen, is_routine=is_a_fee, is_read_whole=True)


def _instalments(event: ev.InstalmentsAgreed, _: DetailsOf) -> Iterator[Statement]:
    first, last = event.parts[0].due, event.parts[-1].due
    plan = Message("stated.parts", yen=event.amount_yen, parts=len(event.parts), first=first, last=last)
    yield Statement(None, [(Message("stated.instalments"), plan)], event.on)


# Money


def _payment_named(event: ev.MoneyEvent, reference: str) -> Message:
    if event.contract:
        return Message("stated.of_payment", reference=reference)
    return Message("stated.of_suspense", reference=reference)


def _payment(event: ev.PaymentReceived, details_of: DetailsOf) -> Iterator[Statement]:
    values: list[Value] = [
        More(event.amount_yen) if event.from_suspense else _yen(event.amount_yen),
        _day(event.on),
        _coded("method", event.method),
        _coded("collector", event.channel.collector if event.channel else None),
        details_of(event.payer).get("payer"),
        _yes(event.supplier_delay),
    ]
    labelled = list(zip(map(column, _PAYMENT), values, strict=True))
    yield Statement(_payment_named(event, event.reference), labelled, is_read_whole=True)


def _reversal(event: ev.PaymentReversed, _: DetailsOf) -> Iterator[Statement]:
    subject = _payment_named(event, event.reverses)
    if event.superseded:
        yield Statement(subject, [(column(name), None) for name in _PAYMENT], is_withdrawn=True, is_read_whole=True)
    else:
        label = Message("stated.returned") if is_a_return(event.reference) else Message("stated.reversed")
        yield Statement(subject, [(label, Message("stated.yen_on", yen=event.amount_yen, day=event.on))])


def _remittance(event: ev.Remitted, _: DetailsOf) -> Iterator[Statement]:
    subject = Message(
        "stated.of_remittance", collector=event.channel and event.channel.collector, reference=event.reference
    )
    value = Message("stated.yen_on", yen=abs(event.amount_yen), day=event.on)
    yield Statement(subject, [(column("fee" if event.is_fee else "remitted_yen"), value)], is_withdrawn=event.withdrawn)


def _carried_balance(event: ev.BalanceCarried, _: DetailsOf) -> Iterator[Statement]:
    values = _columns(amount=_yen(event.amount_yen), due_date=_day(event.due_date))
    yield Statement(Message("stated.of_carried", reference=event.reference), values, is_withdrawn=event.withdrawn)


def _debit_request(event: ev.DebitRequested | ev.DebitRequestWithdrawn, _: DetailsOf) -> Iterator[Statement]:
    asked = _yen(event.amount_yen) if isinstance(event, ev.DebitRequested) else None
    yield Statement(None, [(Message("stated.debit_request", day=event.on), asked)])


# Reference data


def _version(event: ev.TariffRevised | ev.TariffVersionWithdrawn, _: DetailsOf) -> Iterator[Statement]:
    """Says only that there is a version. Its plan has a comparison of its own for the prices."""
    label = Message("stated.version", day=event.on)
    if isinstance(event, ev.TariffRevised):
        subject = Message("stated.tariff", tariff=event.version.id)
        yield Statement(subject, [(label, Message("stated.on_record"))], is_routine=True)
    else:
        yield Statement(Message("stated.tariff", tariff=event.tariff), [(label, None)])


def _prices(event: ev.PricesRecorded, _: DetailsOf) -> Iterator[Statement]:
    prices: dict[str, Value] = {fuel: Message("stated.a_tonne", yen=yen) for fuel, yen in event.fuels.items()}
    if event.subsidy is not None:
        prices["subsidy"] = Message("stated.a_cubic_metre", yen=event.subsidy)
    yield Statement(Message("stated.of_prices", month=month_of(event.on)), _columns(**prices))


def _trade(event: ev.TradeStatisticRecorded, _: DetailsOf) -> Iterator[Statement]:
    subject = Message("stated.of_trade", fuel=event.fuel, month=month_of(event.on))
    yield Statement(subject, _columns(tonnes=_figure(event.tonnes), thousand_yen=_figure(event.thousand_yen)))


def _tax_rate(event: ev.TaxRateRecorded, _: DetailsOf) -> Iterator[Statement]:
    yield Statement(Message("stated.of_tax"), _columns(percent=_figure(event.percent)), event.on)


def _holidays(event: ev.HolidaysRecorded, _: DetailsOf) -> Iterator[Statement]:
    if event.years:
        last = Message("stated.year", year=max(event.years))
        yield Statement(Message("stated.of_calendar"), [(Message("stated.last_year"), last)])
    for day, name in (event.added | dict.fromkeys(event.removed)).items():
        subject = Message("stated.day", day=day)
        if event.supplier:
            subject = Message("stated.suppliers_day", day=day, supplier=event.supplier)
        yield Statement(subject, [(_HOLIDAY, name)], is_routine=bool(event.years))


def _round(event: ev.RoundScheduled | ev.RoundWithdrawn, _: DetailsOf) -> Iterator[Statement]:
    first, second = (
        (event.debit_date, event.second_debit_date) if isinstance(event, ev.RoundScheduled) else (None, None)
    )
    values = _columns(reading_date=_day(event.on), debit_date=_day(first), second_debit_date=_day(second))
    subject = Message("stated.of_round", route=event.route, day=event.on)
    yield Statement(subject, values, is_withdrawn=isinstance(event, ev.RoundWithdrawn))


def _collector(event: ev.CollectorRecorded, _: DetailsOf) -> Iterator[Statement]:
    it = event.collector
    texts = {name: getattr(it, name) for name in ("client_code", "client_name", "bank", "bank_name", "branch")}
    values = _columns(
        name=it.name,
        kind=_coded("method", it.kind),
        banks=" ".join(it.banks),
        **texts,
        branch_name=it.branch_name,
        account_type=_coded("account_type", it.account_type),
        account=it.account,
    )
    subject = Message("stated.of_collector", collector=it.id)
    yield Statement(subject, [*values, (Message("stated.remits"), _yes(it.remits))])


def _settings(event: ev.SettingsRecorded, _: DetailsOf) -> Iterator[Statement]:
    for key, text in event.values.items():
        subject = Message("stated.of_debit_settings") if key.startswith("debit_") else Message("stated.of_settings")
        yield Statement(subject, [(Message("stated.setting", key=key), setting_in_words(key, text))])


def setting_in_words(key: str, text: str) -> Text | None:
    return _coded(_WORDED_SETTINGS[key], text) if key in _WORDED_SETTINGS else text or None


def _nothing(event: ev.Event, _: DetailsOf) -> Iterator[Statement]:
    return iter(())


_ONLY_HAPPEN = (
    # Batches, approvals and undoing
    *(ev.BatchOpened, ev.BatchFinished, ev.BatchUndone, ev.ApprovalAsked, ev.ApprovalDecided),
    *(ev.ReferenceUndone, ev.MeterUndone, ev.MeterCardUndone, ev.ContractUndone, ev.PayerUndone, ev.MoneyUndone),
    # What a run concludes
    *(ev.ChargeWaived, ev.WaiverLowered, ev.BillReplaced, ev.WriteOffCarried, ev.LateChargeClosed),
    *(ev.LateChargeReopened, ev.LossSettled, ev.ContractCorrected, ev.RevisionsCorrected, ev.PricingDoubted),
    *(ev.SubMeterChanged, ev.UsageLowered, ev.MonthClosed),
    # Money that shows as a change of balance
    *(ev.PaymentConfirmed, ev.BankFeeBorne, ev.CreditRefunded, ev.CreditOffset, ev.DebtWrittenOff),
    *(ev.WriteOffRestated, ev.DebitFailed),
    # Letters, the crew and erasure
    *(ev.ReminderSent, ev.DebitNoticeIssued, ev.StopNoticeIssued, ev.LetterWithdrawn, ev.LettersAwaited),
    *(ev.ReceiptPrinted, ev.OutboxAdopted, ev.StatementMade, ev.StatementSent, ev.StopOrdered, ev.StopCalledOff),
    *(ev.DetailsForgotten, ev.PayerForgotten),
    # Calls and disputes
    *(ev.CallNoted, ev.CallNoteWithdrawn, ev.CallNotesErased),
    *(ev.DisputeOpened, ev.DisputeNoted, ev.CorrectionProposed, ev.CorrectionDeclined, ev.DisputeClosed),
)
"""The events that take the place of no earlier value. Their narrative says all that there is to say."""

STATEMENTS = Kinds[type[ev.Event], Callable[[Any, DetailsOf], Iterator[Statement]]](
    "STATEMENTS",
    {
        **dict.fromkeys((ev.ContractOpened, ev.ContractRevised), _opening),
        ev.DetailsMended: _details_mended,
        ev.ContactRecorded: _contact,
        **dict.fromkeys((ev.ContractChanged, ev.DeviceRemoved), _change),
        ev.MandateRecorded: _mandate,
        ev.VolumesAgreed: _volumes,
        ev.PayerRecorded: _payer,
        **dict.fromkeys((ev.MeterInstalled, ev.MeterWithdrawn), _installation),
        ev.Reading: _reading,
        ev.MeterExpiryRecorded: _expiry,
        ev.VacantMeterRead: _vacant_reading,
        **dict.fromkeys((ev.UsageAgreed, ev.UsageCarried, ev.PeriodReleased), _period),
        ev.MeterErrorFound: _meter_error,
        **dict.fromkeys((ev.ChargeIssued, ev.DeadlinesExtended, ev.LetterSent, ev.InvoiceCombined), _deadlines),
        ev.LatenessWaived: _lateness_waived,
        **dict.fromkeys((ev.ItemRecorded, ev.RecurringItemRecorded), _item),
        ev.InstalmentsAgreed: _instalments,
        ev.PaymentReceived: _payment,
        ev.PaymentReversed: _reversal,
        ev.Remitted: _remittance,
        ev.BalanceCarried: _carried_balance,
        **dict.fromkeys((ev.DebitRequested, ev.DebitRequestWithdrawn), _debit_request),
        **dict.fromkeys((ev.TariffRevised, ev.TariffVersionWithdrawn), _version),
        ev.PricesRecorded: _prices,
        ev.TradeStatisticRecorded: _trade,
        ev.TaxRateRecorded: _tax_rate,
        ev.HolidaysRecorded: _holidays,
        **dict.fromkeys((ev.RoundScheduled, ev.RoundWithdrawn), _round),
        ev.CollectorRecorded: _collector,
        ev.SettingsRecorded: _settings,
        **dict.fromkeys(_ONLY_HAPPEN, _nothing),
    },
)


def statements_of(event: ev.Event, details_of: DetailsOf) -> Iterator[Statement]:
    return iter(()) if event.undoes else STATEMENTS[type(event)](event, details_of)


def states_a_value(event: ev.Event) -> bool:
    """Tells whether an event has anything to show as old beside new."""
    return any(not each.is_routine for each in statements_of(event, lambda _: {}))
