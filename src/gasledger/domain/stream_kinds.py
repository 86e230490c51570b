"""Each kind of stream. Recording, loading, undo, `verify` and the past all read this table."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date
from operator import attrgetter
from typing import Any, Generic, Literal, TypeVar

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate
from gasledger.domain.approvals import Approval
from gasledger.domain.batches import Batch
from gasledger.domain.call_notes import CallNotes
from gasledger.domain.collectors import Collectors
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.kinds import Kinds
from gasledger.domain.meter_cards import MeterCard
from gasledger.domain.meters import Meter
from gasledger.domain.money.remittances import CollectorAccount
from gasledger.domain.money.suspense import SuspenseItem
from gasledger.domain.office import Office
from gasledger.domain.payers import Payer
from gasledger.domain.schedule import Schedule
from gasledger.domain.tariffs.holidays import Holidays
from gasledger.domain.tariffs.prices import Prices
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.domain.tariffs.tax_rates import TaxRates

A = TypeVar("A", bound=Aggregate)


@dataclass(frozen=True)
class StreamKind(Generic[A]):
    prefix: str
    """The start of a stream's stored name, before its key. It ends in a colon, unless there is only one such stream."""
    aggregate: Callable[[str], A]
    """Makes an aggregate with no events from its key."""
    key_of: Callable[[Any], object]
    """Finds the key of the stream that an event belongs to."""
    mark: Callable[[Any, date], ev.Event] | None
    """Makes the event that says that an event's batch was undone on a day. None if the stream never needs one."""
    kept_in: Literal["log", "contracts", "reference"] = "log"
    """Where its state comes from: its own events, the contracts' snapshots, or the reference data that prices bills."""

    def named(self, key: object) -> str:
        return f"{self.prefix}{key}"

    def stream_of(self, event: ev.Event) -> str:
        return f"{self.prefix}{self.key_of(event)}"

    def key_in(self, stream: str) -> str:
        return stream.removeprefix(self.prefix)


def _contract_mark(undone: ev.ContractEvent, on: date) -> ev.Event:
    return ev.ContractUndone(on=on, undoes=undone.batch, contract=undone.contract)


def _meter_mark(undone: ev.MeterEvent, on: date) -> ev.Event:
    return ev.MeterUndone(on=on, undoes=undone.batch, contract=undone.contract, meter=undone.meter)


def _meter_card_mark(undone: ev.MeterCardEvent, on: date) -> ev.Event:
    return ev.MeterCardUndone(on=on, undoes=undone.batch, meter=undone.meter)


def _payer_mark(undone: ev.PayerEvent, on: date) -> ev.Event:
    return ev.PayerUndone(on=on, undoes=undone.batch, payer=undone.payer)


def _suspense_key(money: ev.MoneyEvent) -> str:
    """Finds the reference under which the money arrived."""
    return getattr(money, "reverses", None) or money.reference


def _tariff_key(event: ev.TariffRevised | ev.TariffVersionWithdrawn) -> str:
    return event.version.id if isinstance(event, ev.TariffRevised) else event.tariff


def _reference(
    prefix: str, aggregate: Callable[[str], A], key_of: Callable[[Any], str] = lambda _: ""
) -> StreamKind[A]:
    def mark(undone: ev.Event, on: date) -> ev.Event:
        return ev.ReferenceUndone(on=on, undoes=undone.batch, stream=prefix + key_of(undone))

    return StreamKind(prefix, aggregate, key_of, mark, "reference")


CONTRACT = StreamKind("contract:", Contract, attrgetter("contract"), _contract_mark, "contracts")
METER = StreamKind("meter:", Meter, attrgetter("meter"), _meter_mark, "contracts")
METER_CARD = StreamKind("meter-card:", MeterCard, attrgetter("meter"), _meter_card_mark)
PAYER = StreamKind("payer:", Payer, attrgetter("payer"), _payer_mark)
SUSPENSE = StreamKind("bank:", SuspenseItem, _suspense_key, None)  # Money is cancelled by a counter-entry.
COLLECTOR = StreamKind("collector:", CollectorAccount, attrgetter("channel.collector"), None)
BATCH = StreamKind("batch:", Batch, attrgetter("number"), None)
APPROVAL = StreamKind("approval:", Approval, attrgetter("number"), None)
CALL_NOTES = StreamKind("notes:", CallNotes, attrgetter("contract"), None)  # A note is withdrawn, never undone.
TARIFF = _reference("tariff:", Tariff, _tariff_key)
PRICES = _reference(Prices.id, lambda _: Prices())
TAX_RATES = _reference(TaxRates.id, lambda _: TaxRates())
HOLIDAYS = _reference(Holidays.id, lambda _: Holidays())
OFFICE = _reference(Office.id, lambda _: Office())
SCHEDULE = _reference(Schedule.id, lambda _: Schedule())
COLLECTORS = _reference(Collectors.id, lambda _: Collectors())

STREAM_KINDS = Kinds[str, StreamKind[Any]](
    "STREAM_KINDS", {kind.prefix: kind for kind in [*globals().values()] if isinstance(kind, StreamKind)}
)


def stream_kind(stream: str) -> StreamKind[Any]:
    return STREAM_KINDS.get(stream[: stream.find(":") + 1]) or STREAM_KINDS[stream]


def folded(stream: str, history: Sequence[ev.Recorded]) -> Any:
    """Folds a stream's aggregate, leaving out what was undone. A contract's history has its meters' events too."""
    kind = stream_kind(stream)
    aggregate = kind.aggregate(kind.key_in(stream))
    aggregate.catch_up(history)
    return aggregate
