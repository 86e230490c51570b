"""A customer's year, or the whole book, under another tariff. Nothing is recorded."""

import heapq
from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter
from typing import NamedTuple

from msgspec import structs

from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import RatePlan
from gasledger.domain.contracts.state import Change as ContractChange
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import Hold
from gasledger.messages import Text
from gasledger.rules.months import months_later
from gasledger.rules.tariff import TariffVersion
from gasledger.storage import streams
from gasledger.storage.read_models import accounts
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

_LONG_AGO = date(1950, 1, 1)


class Change(NamedTuple):
    label: str
    real_yen: int
    what_if_yen: int
    difference_yen: int


@dataclass
class BookComparison:
    contracts: int = 0
    real_yen: int = 0
    what_if_yen: int = 0
    difference_yen: int = 0
    gain_most: list[Change] = field(default_factory=list)
    lose_most: list[Change] = field(default_factory=list)
    not_priced: Counter[Text] = field(default_factory=Counter)
    """The number of contracts that were left out for each reason."""


def only_version(reference: ReferenceData, version: TariffVersion) -> ReferenceData:
    """Gives the reference data as if that version had always been in force."""
    known = reference.tariffs[version.id].versions if version.id in reference.tariffs else []
    withdrawals = (ev.TariffVersionWithdrawn(on=old.effective, tariff=old.id) for old in known)
    return reference.suppose(version.id, *withdrawals, since_long_ago(version))


def since_long_ago(version: TariffVersion) -> ev.TariffRevised:
    return ev.TariffRevised(on=_LONG_AGO, version=replace(version, effective=_LONG_AGO, transition=None))


def with_quantities(contract: Contract, quantities: str) -> Contract:
    """Makes a copy of a contract that has had these quantities all along, and is fit only for pricing."""
    supposed = ContractChange(contract.start_date, "quantities", quantities, contract.start_date)
    return structs.replace(contract, changes=[*contract.changes, supposed])


def under(period: Period, tariff: str) -> Period:
    return structs.replace(period, plan=RatePlan(tariff, period.plan.appliances))


def last_year(contract: Contract, pricer: Pricer) -> list[Period]:
    if not (through := contract.billed_through):
        return []
    since = months_later(through, -12).replace(day=28)
    periods = periods_after(contract, pricer, None)
    return [each for each in periods if each.span.end.replace(day=1) > since and each.span.end <= through]


def last_year_under(ledger: LedgerApplication, identifier: str, tariff: str, quantities: str = "") -> list[Change]:
    """Prices each billed period of the last twelve months under another tariff, and then gives their total."""
    contract, pricer = ledger.repository.contract(identifier), ledger.repository.pricer()
    pricer.reference.tariff_named(tariff)
    changes, supposed = [], with_quantities(contract, quantities)
    for period in last_year(contract, pricer):
        real = price_period(contract, pricer, period).amount_yen
        other = price_period(supposed, pricer, under(period, tariff)).amount_yen
        changes.append(Change(period.span.end.isoformat(), real, other, other - real))
    real, other = sum(c.real_yen for c in changes), sum(c.what_if_yen for c in changes)
    return [*changes, Change("total", real, other, other - real)]


def book_under(
    ledger: LedgerApplication, draft: TariffVersion, replaces: str | None = None, listed: int = 10
) -> BookComparison:
    """Prices each contract's last twelve billed months on that tariff as if the draft had been in force."""
    with ledger.db.reading():
        pricer = ledger.repository.pricer()
        target = pricer.reference.tariff_named(replaces or draft.id).id
        trial = YearTrial(pricer, replace(draft, id=target), listed)
        for contracts in whole_book(ledger):
            trial.add(contracts)
    return trial.result


def whole_book(ledger: LedgerApplication) -> Iterator[Mapping[str, Contract]]:
    """Yields every contract with its whole history, a page at a time, and reports its progress."""
    with ledger.observer.progress("pricing", accounts.count(ledger.db)) as advance:
        for names in streams.contract_pages(ledger.db):
            yield ledger.repository.whole_contracts(names)
            advance(len(names))


class YearTrial:
    """Adds up contracts' last twelve billed months, as they are and under a draft of their tariff."""

    def __init__(self, pricer: Pricer, draft: TariffVersion, listed: int) -> None:
        self.result = BookComparison()
        self._pricer, self._drafted = pricer, Pricer(only_version(pricer.reference, draft))
        self._tariff, self._listed = draft.id, listed

    def add(self, contracts: Mapping[str, Contract]) -> None:
        result = self.result
        changes = _changes(contracts, self._tariff, self._pricer, self._drafted, result.not_priced)
        result.contracts += len(changes)
        result.real_yen += sum(change.real_yen for change in changes)
        result.what_if_yen += sum(change.what_if_yen for change in changes)
        result.difference_yen = result.what_if_yen - result.real_yen
        gaining = result.gain_most + [each for each in changes if each.difference_yen < 0]
        losing = result.lose_most + [each for each in changes if each.difference_yen > 0]
        result.gain_most = heapq.nsmallest(self._listed, gaining, attrgetter("difference_yen"))
        result.lose_most = heapq.nlargest(self._listed, losing, attrgetter("difference_yen"))


def _changes(
    contracts: Mapping[str, Contract], tariff: str, pricer: Pricer, drafted: Pricer, not_priced: Counter[Text]
) -> list[Change]:
    changes = []
    for name, contract in sorted(contracts.items()):
        year = last_year(contract, pricer)
        periods = [period for period in year if tariff in (period.plan.tariff, period.plan.current_tariff)]
        try:
            real = sum(price_period(contract, pricer, period).amount_yen for period in periods)
            other = sum(price_period(contract, drafted, period).amount_yen for period in periods)
        except Hold as hold:
            not_priced[hold.text] += 1
        else:
            changes += [Change(name, real, other, other - real)] if periods else []
    return changes
