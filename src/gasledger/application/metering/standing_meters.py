"""Where meters stand on a day, and the order in which a reader walks past them."""

from collections.abc import Collection, Iterable, Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple, Protocol, TypeVar

from gasledger.application.route_names import NaturalKey, natural_key
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.meters import Meter
from gasledger.memory import pages_of
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, meter_cards
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import meters as installed

_PAGE = 1000


class OnARound(Protocol):
    @property
    def route(self) -> str | None: ...
    @property
    def walk_order(self) -> str | None: ...
    @property
    def address(self) -> str | None: ...
    @property
    def meter(self) -> str: ...


R = TypeVar("R", bound=OnARound)


class StandingMeter(NamedTuple):
    placed: Meter
    last_contract: Contract
    """The contract that it serves, or the one that left it in an empty flat."""
    route: str | None
    walk_order: str | None
    address: str | None
    customer: str | None
    """None for an empty flat."""
    is_vacant: bool
    last_date: date
    last_reading: Decimal
    """Its last reading that was really taken, which may be of the empty flat."""

    @property
    def meter(self) -> str:
        return self.placed.id

    @property
    def contract(self) -> str | None:
        return None if self.is_vacant else self.last_contract.id


def meters_of(db: Database, contracts: Iterable[str]) -> list[str]:
    return [
        meter for page in accounts.pages_among(db, contracts, _PAGE) for each in page.values() for meter in each.meters
    ]


def standing(db: Database, meters: Collection[str], day: date) -> Iterator[StandingMeter]:
    """Yields those of these meters that serve a contract on that day, or stand in an empty flat."""
    for page in pages_of(meters, _PAGE):
        register, read_while_vacant = _register_of(db, page), meter_cards.vacant_readings(db, page)
        placements = [
            found for meter in page if (found := register.in_place(meter, day) or register.left_behind(meter, day))
        ]
        listed = {row.contract: row for row in directory.named(db, {contract.id for contract, _ in placements})}
        for contract, placed in placements:
            if placed.successor and placed.removed_on == day:
                continue
            last_supplied = contract.end_date or date.max
            since = [each for each in read_while_vacant.get(placed.id, {}).items() if last_supplied < each[0] <= day]
            last_date, last_reading = max([placed.last_actual, *since])
            yield StandingMeter(
                placed=placed,
                last_contract=contract,
                route=contract.route_on(day),
                walk_order=contract.walk_order_on(day),
                address=listed[contract.id].address,
                customer=None if last_supplied < day else listed[contract.id].customer,
                is_vacant=last_supplied < day,
                last_date=last_date,
                last_reading=last_reading,
            )


def in_walking_order(rows: Iterable[R]) -> list[R]:
    """Sorts by route, and then by `walk_order`. Those that have none come last on their route, by address."""
    return sorted(
        rows, key=lambda row: [_blanks_last(each) for each in (row.route, row.walk_order, row.address, row.meter)]
    )


def _blanks_last(text: str | None) -> tuple[bool, NaturalKey]:
    return not text, natural_key(text or "")


def _register_of(db: Database, meters: Collection[str]) -> Meters:
    pairs, register = installed.contracts_served(db, meters), Meters()
    contracts = accounts.named(db, {name for _, name in pairs})
    for meter, name in pairs:
        register.served.setdefault(meter, []).append(contracts[name])
    return register
