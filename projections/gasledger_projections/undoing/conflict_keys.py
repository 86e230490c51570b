"""What each event is about. A later event about the same thing revises, reverses or answers an earlier one."""

from collections.abc import Hashable, Iterator

from gasledger.domain import events as ev
from gasledger.domain.money.references import debit_day_of


def conflict_keys(event: ev.Event) -> Iterator[Hashable]:
    """Within one contract's history, or within the reference data."""
    match event:
        case ev.Reading():
            yield "reading", event.meter, event.on
        case ev.MeterEvent():
            yield "meter", event.meter
        case ev.MoneyEvent():
            yield "money", event.reverses if isinstance(event, ev.PaymentReversed) else event.reference
            if day := debit_day_of(event.reference):
                yield "debit", day
        case ev.DebitRequested() | ev.DebitRequestWithdrawn():
            yield "debit", event.on
        case ev.ContractOpened():
            yield "opening"
        case ev.ContractChanged():
            yield event.change, event.on
        case ev.DisputeEvent():
            yield "dispute", event.dispute
        case ev.ItemRecorded():
            yield "item", event.reference
        case ev.LatenessWaived():
            yield "lateness", event.bill
        case ev.DeadlinesExtended():
            yield "lateness", event.charge
        case ev.UsageCarried() | ev.PeriodReleased() | ev.VolumesAgreed() | ev.MandateRecorded() | ev.TaxRateRecorded():
            yield type(event), event.on
        case ev.PricesRecorded():
            yield from ((name, event.on) for name in [*event.fuels, *["subsidy"] * (event.subsidy is not None)])
        case ev.TradeStatisticRecorded():
            yield "trade", event.fuel, event.on
        case ev.TariffRevised():
            yield "tariff", event.version.id, event.on
        case ev.TariffVersionWithdrawn():
            yield "tariff", event.tariff, event.on
        case ev.HolidaysRecorded():
            yield from (("holiday", event.supplier, day) for day in [*event.added, *event.removed])
        case ev.SettingsRecorded():
            yield from (("setting", key) for key in event.values)
