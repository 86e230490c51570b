"""Derives an issued charge again from the events that came before it."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from msgspec.structs import asdict

from gasledger.domain import events as ev
from gasledger.domain.allocation import paid_of
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.reference import Reference
from gasledger.errors import LedgerError
from gasledger.rules import RULES_VERSION
from gasledger.rules.months import month_of
from gasledger.rules.trace import Step, Trace
from gasledger_projections.billing.compensations import ContractYear, agreed_volumes
from gasledger_projections.billing.differences import gas_difference, late_difference
from gasledger_projections.billing.gas_bills import gas_bill
from gasledger_projections.billing.late_charges import late_charge
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Replay:
    issued: ev.ChargeIssued
    position: int
    derived: ev.Charge | None
    steps: list[Step]
    faults: list[str]

    @property
    def matches(self) -> bool:
        return not self.faults


def issued_charges(history: Sequence[ev.Recorded]) -> list[tuple[int, ev.ChargeIssued]]:
    return [(recorded.position, recorded.event) for recorded in history if isinstance(recorded.event, ev.ChargeIssued)]


def replay(history: Sequence[ev.Recorded], reference: Reference, position: int, issued: ev.ChargeIssued) -> Replay:
    known = [recorded for recorded in history if recorded.position < position]
    pricer = Pricer(reference.before(position), Trace())
    derived, faults = check(Contract.fold(issued.contract, known), known, pricer, issued)
    return Replay(issued, position, derived, pricer.trace.steps, faults)


def check(
    contract: Contract, known: Sequence[ev.Recorded], pricer: Pricer, issued: ev.ChargeIssued
) -> tuple[ev.Charge | None, list[str]]:
    """The charge that the contract, as it stood just before, gives; and how the issued one differs from it."""
    if issued.rules > RULES_VERSION:
        return None, [f"it was priced by rules version {issued.rules}, which needs a newer gasledger"]
    try:
        derived = _derive(contract, known, pricer, issued)
    except LedgerError as error:
        return None, [f"it cannot be derived: {error.message}"]
    except (NeedsHistory, KeyError):
        return None, ["it refers to a bill or tariff that the events before it do not hold"]
    if derived is None:
        return None, ["the events before it call for no such charge"]
    derived.number = contract.charge_count + 1
    if derived == issued.charge:
        return derived, []
    was, now = asdict(issued.charge), asdict(derived)
    return derived, [
        f"{name} was issued as {was[name]} and derives as {now[name]}" for name in was if was[name] != now[name]
    ]


def _derive(
    contract: Contract, known: Sequence[ev.Recorded], pricer: Pricer, issued: ev.ChargeIssued
) -> ev.Charge | None:
    charge = issued.charge
    if charge.kind == "gas":
        periods = periods_after(contract, pricer, contract.billed_through)
        return gas_bill(contract, pricer, periods[0]) if periods else None
    if charge.kind == "compensation":
        year = ContractYear(contract, agreed_volumes(known), pricer, month_of(charge.period_end))
        return year.charge(charge.compensation or "", charge.amount_yen, issued.on)
    debt, bill = contract.receivables.debt(charge.about), contract.receivables.bill(charge.about)
    if charge.kind not in ev.LATE_KINDS:
        periods = periods_after(contract, pricer, bill.covers_after)
        return gas_difference(contract, pricer, periods, debt, charge.kind, issued.on)
    if bill.late is not None:
        return late_difference(contract, pricer, debt, issued.on)
    return late_charge(contract, pricer, paid_of(contract.receivables, debt.number), charge.billed_with, issued.on)


class PricersOverTime:
    """The reference data as known at any log position."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self._positions = [recorded.position for recorded in reference.history]
        self._first = lru_cache(maxsize=256)(lambda count: Pricer(Reference(reference.history[:count])))

    def before(self, position: int) -> Pricer:
        return self._first(bisect_left(self._positions, position))


pricers_over_time = lru_cache(maxsize=1)(PricersOverTime)
