"""Compensations and forecasts for commercial contracts."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.mailing import mailing_of
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision
from gasledger.errors import Hold, LedgerError
from gasledger.memory import pages_of
from gasledger.messages import Message, Text
from gasledger.rules.months import add_months, last_day, month_of
from gasledger.rules.trace import Step, Trace
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.billing.compensations import KINDS, ContractYear, Forecast, current_year_ending
from gasledger_projections.billing.invoicing import invoiced
from gasledger_projections.tariffs.pricing import Pricer

_CONTRACTS_AT_ONCE = 200


@dataclass
class Limits:
    """The most that each compensation can be. A limit is None while the year is still running."""

    contract: str
    year_ending: str
    load_factor_yen: int | None
    take_shortfall_yen: int | None
    cancellation_yen: int | None
    main_pipe_yen: int | None
    decided: dict[str, Message]
    forecast: Forecast | None
    steps: list[Step]


class Outlook(NamedTuple):
    """The forecast of a running year. A held contract has no figures, and its hold as the warning."""

    contract: str
    year_ending: str
    months_read: int | None = None
    actual_m3: Decimal | None = None
    expected_m3: Decimal | None = None
    take_m3: Decimal | None = None
    load_factor_percent: int | None = None
    warnings: Text = ""


def limits(ledger: LedgerApplication, identifier: str, ending: str) -> Limits:
    contract, pricer = ledger.repository.contract(identifier), Pricer(ledger.repository.reference(), Trace())
    year = ContractYear(contract, pricer, ending)
    load_factor, take_shortfall, cancellation, main_pipe = (year.limit_yen(kind) for kind in KINDS)
    forecast = None if year.complete or year.cancelled else year.forecast()
    steps = [step for at, step in enumerate(pricer.trace.steps) if step not in pricer.trace.steps[:at]]
    of_the_year = (each for each in contract.archive.compensations if each.year_end == last_day(ending))
    decided = {each.kind: contract.outcome_of(each) for each in of_the_year}
    return Limits(identifier, ending, load_factor, take_shortfall, cancellation, main_pipe, decided, forecast, steps)


@dataclass(frozen=True)
class DecideCompensation(Request[int]):
    """Issues a compensation at or below its limit, or waives it. The result is the yen that are given up."""

    contract: str
    year_ending: str
    kind: str
    on: date
    amount_yen: int | None = None
    waive: bool = False
    reason: str | None = None

    may_need_second_person = True

    def outgoing_yen(self, result: int) -> int:
        return result

    def earlier_yen(self, work: BatchWork, result: int) -> int:
        return recent.conceded_yen(work, self.contract)

    def header(self) -> BatchHeader:
        return BatchHeader("compensation", self.on, self.reason)

    def decide(self, work: BatchWork) -> int:
        contract = work.contracts.whole(self.contract)
        year = ContractYear(contract, work.repository.pricer(), self.year_ending)
        charge = year.charge(self.kind, self.amount_yen, self.on)
        if year.periods and self.on < (last_read := year.periods[-1].span.end):
            raise LedgerError(
                Message("billing.compensation_too_early", contract=contract.id, read=last_read, day=self.on)
            )
        decided = contract.decide_compensation(charge, self.on, waive=self.waive, reason=self.reason)
        work.accept(Decision(invoiced(work.repository.contract(contract.id), [decided], mailing_of(work.repository))))
        return (charge.limit_yen or 0) - (0 if self.waive else charge.amount_yen)


def forecasts(ledger: LedgerApplication) -> Iterator[Outlook]:
    pricer = ledger.repository.pricer()
    tariffs = [
        name for name, tariff in pricer.reference.tariffs.items() if any(v.compensation for v in tariff.versions)
    ]
    names = directory.possibly_on(ledger.db, tariffs)
    for page in pages_of(names, _CONTRACTS_AT_ONCE):
        contracts = ledger.repository.whole_contracts(page)
        yield from filter(None, (_outlook(contracts[name], pricer) for name in sorted(contracts)))


def _outlook(contract: Contract, pricer: Pricer) -> Outlook | None:
    volumes, billed_through = contract.archive.volumes, contract.billed_through
    next_month = add_months(month_of(billed_through), 1) if billed_through else month_of(contract.start_date)
    ending = current_year_ending(volumes, max(next_month, min(volumes, default="")))
    if contract.end_date or not ending:
        return None
    try:
        year = ContractYear(contract, pricer, ending)
    except Hold as hold:
        return Outlook(contract.id, ending, warnings=hold.text)
    except LedgerError:
        return None  # It has left the commercial tariff.
    if year.cancelled or year.complete:
        return None
    found = year.forecast()
    warnings = Message("billing.warnings", warnings=found.warnings)
    return Outlook(
        contract.id,
        ending,
        found.months_read,
        found.actual_m3,
        found.expected_m3,
        found.take_m3,
        found.load_factor_percent,
        warnings,
    )
