"""What an import leaves that will hold a bill, or may price it otherwise than was meant."""

from collections.abc import Iterator
from datetime import date
from functools import cache

from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.customers import quantities_for, size_of_meters
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.decisions import Objection, objection
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.rules.customer import quantities_in
from gasledger.rules.months import DAY
from gasledger.rules.period import Span
from gasledger.rules.tariff import METER_SIZE
from gasledger.rules.tariff_check.findings import looks_like_a_slipped_digit

_NAMED = 5


class PricingGaps:
    def __init__(self, reference: ReferenceData) -> None:
        self._reference, self._asked_by = reference, cache(reference.asked_by)
        self._known = {METER_SIZE, *reference.asked_by(*reference.tariffs).quantities}
        self._missing: dict[str, list[str]] = {}
        self._unknown: dict[str, list[str]] = {}
        self._not_new: list[str] = []
        self._in_mid_period: list[Message] = []

    def look_at(self, contract: Contract, start: date) -> None:
        """Looks at a contract as it is for a period that starts then. A later look takes the place of an earlier."""
        asks = self._asked_by(plan_for(contract, self._reference, start, start).tariff)
        if asks.quantities or contract.quantities or contract.changes:
            given = quantities_for(contract, Span(start, start)).keys()
            self._missing[contract.id] = sorted(asks.quantities - given)
            self._unknown[contract.id] = sorted(given - self._known)
        if asks.first_bills and contract.continuing and start == contract.start_date and not contract.earlier_m3():
            self._not_new.append(contract.id)

    def look_at_change(self, contract: Contract, day: date) -> Iterator[Objection]:
        """Looks at a change of quantities on a contract that has its whole history, and gives any cautions."""
        start = max((end + DAY for end in contract.period_ends() if end < day), default=contract.start_date)
        if start < day:
            self._in_mid_period.append(Message("contract.period_from", contract=contract.id, start=start))
        before, after = (quantities_for(contract, Span(each, day)) for each in (day - DAY, day))
        for name, was in sorted(before.items()):
            if looks_like_a_slipped_digit(was, now := after[name]):
                yield objection("value", "contract.quantity_jump", contract=contract.id, name=name, was=was, now=now)
        # A misspelt name would leave the old figure in force.
        for name in sorted(after.keys() - before.keys() - self._known):
            yield objection(
                "value", "contract.quantity_unknown", name=name, contracts=[contract.id], used=sorted(self._known)
            )
        self._unknown.pop(contract.id, None)

    def notes(self) -> Iterator[Message]:
        for name, contracts in _by_name(self._missing).items():
            yield Message("contract.quantity_missing", name=name, count=len(contracts), contracts=contracts[:_NAMED])
        used = sorted(self._known)
        for name, contracts in _by_name(self._unknown).items():
            yield Message("contract.quantity_unknown", name=name, contracts=contracts[:_NAMED], used=used)
        if self._in_mid_period:
            yield Message("contract.quantities_wait", periods=self._in_mid_period[:_NAMED])
        if self._not_new:
            yield Message("contract.first_bills_again", contracts=self._not_new[:_NAMED])


def cautions_over_opening(contract: Contract) -> Iterator[Objection]:
    if contract.quantities:
        size, stated = size_of_meters(contract, contract.start_date), quantities_in(contract.quantities).get(METER_SIZE)
        if size and stated and size != stated:
            yield objection("quantities", "contract.two_meter_sizes", contract=contract.id, size=size, stated=stated)


def _by_name(names_by_contract: dict[str, list[str]]) -> dict[str, list[str]]:
    contracts: dict[str, list[str]] = {}
    for contract, names in names_by_contract.items():
        for name in names:
            contracts.setdefault(name, []).append(contract)
    return contracts
