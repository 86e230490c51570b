"""Reference data: tariffs, prices, tax rates, holidays, settings, schedule and collectors, at one log position."""

import difflib
from collections.abc import Collection, Iterable
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.collectors import Collectors
from gasledger.domain.effective import effective_events
from gasledger.domain.office import Office
from gasledger.domain.schedule import Schedule
from gasledger.domain.tariffs.holidays import Holidays
from gasledger.domain.tariffs.prices import Prices
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.domain.tariffs.tax_rates import TaxRates
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.rules.tariff import TariffVersion


class Asks(NamedTuple):
    """What a tariff needs to know of a customer, besides appliances and the number of meters."""

    quantities: frozenset[str]
    first_bills: int
    """The most bills for which it has a discount."""
    debit: bool
    fees: bool

    @staticmethod
    def of(versions: Collection[TariffVersion]) -> "Asks":
        discounts = [discount for version in versions for discount in version.all_discounts]
        return Asks(
            quantities=frozenset().union(*(version.quantities_in(*version.season) for version in versions)),
            first_bills=max((discount.first_bills or 0 for discount in discounts), default=0),
            debit=any(discount.direct_debit for discount in discounts),
            fees=any(version.fees for version in versions),
        )


class ReferenceData:
    """The aggregates of all the reference streams together."""

    def __init__(self, history: Iterable[ev.Recorded] = ()) -> None:
        self.history = list(history)
        """The events, with those that were undone."""
        self._fold()

    @property
    def position(self) -> int:
        return self.history[-1].position if self.history else 0

    @property
    def posts_from_outbox(self) -> bool:
        """Tells whether a debt awaits its letter: the outbox has been used, and readers do not hand the bill over."""
        has_used_it = any(type(each.event) is ev.OutboxAdopted for each in self.history)
        return has_used_it and not self.office.gives_bill_at_reading

    @property
    def debit_collectors(self) -> list[str | None]:
        """Lists those who can be asked for debits. None is the one in the settings."""
        of_the_settings = [None] if self.office.settings.get("debit_client_code") else []
        return [*of_the_settings, *(each.id for each in self.collectors.of_kind("debit", "card"))]

    def is_second_debit_date(self, routes: Iterable[str], day: date) -> bool:
        """Tells whether a round of one of these routes has its second debit on that bank day."""
        entered = (each.second_debit_date for route in routes for each in self.schedule.rounds.get(route, ()))
        return any(self.holidays.moves_to(each, day) for each in entered if each)

    def aggregate(self, stream: str) -> Tariff | Prices | TaxRates | Holidays | Office | Schedule | Collectors:
        """Gives a stream's aggregate. A tariff that is not known yet is added, with no versions."""
        kind, _, name = stream.partition(":")
        if kind == "tariff":
            return self.tariffs.setdefault(name, Tariff(name))
        others = self.prices, self.tax, self.holidays, self.office, self.schedule, self.collectors
        return {each.id: each for each in others}[stream]

    def append(self, stream: str, event: ev.Event) -> int:
        """Applies an event that is not in the log as the next of that stream, and returns its version."""
        self._versions[stream] = version = self._versions.get(stream, 0) + 1
        self.history.append(ev.Recorded(self.position + 1, stream, version, event))
        if event.undoes:
            self._fold()
        else:
            self.aggregate(stream).apply(event, version)
        return version

    def before(self, position: int) -> "ReferenceData":
        return ReferenceData(recorded for recorded in self.history if recorded.position < position)

    def settings_before(self, position: int | None) -> dict[str, str]:
        """Gives the settings as they were at that log position; with None, as they are now."""
        known = self if position is None else self.before(position)
        return dict(known.office.settings)

    def suppose(self, tariff: str, *events: ev.Event) -> "ReferenceData":
        """Gives a copy that also knows these events of that tariff, for a what-if."""
        copy = ReferenceData(self.history)
        for event in events:
            copy.append(f"tariff:{tariff}", event)
        return copy

    @property
    def suppliers(self) -> list[str]:
        return sorted({version.supplier for tariff in self.tariffs.values() for version in tariff.versions})

    def tariff_named(self, name: str) -> Tariff:
        if name not in self.tariffs:
            raise NotFound(self.unknown_tariff(name))
        return self.tariffs[name]

    def unknown_tariff(self, name: str) -> Message:
        if near := difflib.get_close_matches(name, self.tariffs, 1):
            return Message("tariff.unknown_but_near", tariff=name, nearest=near[0])
        return Message("tariff.unknown", tariff=name)

    def asked_by(self, *tariffs: str) -> Asks:
        """Gives what is asked by any of their versions, or by a general tariff that may price in their place."""
        generals = {version.general_tariff for version in self._versions_of(tariffs) if version.general_tariff}
        return Asks.of(self._versions_of({*tariffs, *generals}))

    @property
    def appliances(self) -> set[str]:
        """Gives the appliances that any tariff has a discount for."""
        return self._appliances_of(self.tariffs)

    def unknown_appliances(self, tariff: str, appliances: Collection[str]) -> Message | None:
        """Names any unknown appliance. A tariff with no such discount accepts any tariff's, as the plan may change."""
        if not appliances:
            return None
        known = self._appliances_of([tariff]) or self.appliances
        if not (unknown := sorted(set(appliances) - known)):
            return None
        return Message("tariff.unknown_appliance", unknown=unknown, known=sorted(known))

    def _fold(self) -> None:
        self.tariffs: dict[str, Tariff] = {}
        self.prices = Prices()
        self.tax = TaxRates()
        self.holidays = Holidays()
        self.office = Office()
        self.schedule = Schedule()
        self.collectors = Collectors()
        self._versions = {recorded.stream: recorded.version for recorded in self.history}
        for recorded in effective_events(self.history):
            self.aggregate(recorded.stream).apply(recorded.event, recorded.version)

    def _versions_of(self, tariffs: Iterable[str]) -> list[TariffVersion]:
        return [version for name in tariffs if name in self.tariffs for version in self.tariffs[name].versions]

    def _appliances_of(self, tariffs: Iterable[str]) -> set[str]:
        discounts = (discount for version in self._versions_of(tariffs) for discount in version.all_discounts)
        return {appliance for discount in discounts for appliance in discount.appliances_named}
