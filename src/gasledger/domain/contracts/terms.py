"""Where a contract stands in its term, for the grounds on which a supplier may refuse an application."""

from datetime import date
from typing import NamedTuple

from gasledger.domain.contracts.rate_plans import general_tariff_of, plan_for
from gasledger.domain.contracts.state import LOSSES, ContractState
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.months import DAY, add_months, month_of, months_between
from gasledger.rules.tariff import Term


class Departure(NamedTuple):
    """An optional tariff left before its term was up."""

    on: date
    supplier: str
    term: Term


def reading_month(contract: ContractState, day: date) -> str:
    """Gives the month of the first reading on or after that day, judged by the usual reading day until it is in."""
    days = [end for end in contract.period_ends() if not contract.is_only_a_stop(end)]
    if later := [read for read in days if read >= day]:
        return month_of(later[0])
    usual = days[-1] if days else contract.start_date - DAY
    return add_months(month_of(day), 1 if day.day > usual.day else 0)


def term_of(reference: ReferenceData, tariff: str, day: date) -> Term | None:
    known = reference.tariffs.get(tariff)
    return known.section_on(day, lambda version: version.term) if known else None


def term_end_month(contract: ContractState, term: Term, day: date) -> str | None:
    """Gives the month whose reading ends the term that contains that day, or None once a minimum period has passed."""
    chosen = [change.on for change in contract.changes if change.change == "tariff" and change.on < day]
    if chosen:
        anchor = reading_month(contract, chosen[-1])
    elif contract.continuing:
        anchor = month_of(contract.start_date - DAY)
    elif term.counted_from == "first_reading":
        anchor = reading_month(contract, contract.start_date + DAY)
    else:
        anchor = month_of(contract.start_date)
    terms_begun = max(-(-months_between(anchor, reading_month(contract, day)) // term.months), 1)
    return add_months(anchor, terms_begun * term.months) if term.renews or terms_begun == 1 else None


def is_mid_term(contract: ContractState, term: Term, day: date) -> bool:
    return term_end_month(contract, term, day) not in (None, reading_month(contract, day))


def early_departures(contract: ContractState, reference: ReferenceData) -> list[Departure]:
    """Lists the times it left a plan mid-term. A pause to rebuild or refit is none, nor is the supplier's own act."""
    if contract.is_annulled:
        return []
    days = [
        change.on
        for change in contract.changes
        if change.change in LOSSES
        or (change.change == "tariff" and not general_tariff_of(reference, change.value, change.on))
    ]
    termination = contract.latest_change("terminated")
    if contract.end_date and not (termination and termination.value in ("temporary", "supplier")):
        days.append(contract.end_date)
    departures = []
    for day in days:
        tariff = plan_for(contract, reference, day, day - DAY).current_tariff
        if (term := term_of(reference, tariff, day)) and is_mid_term(contract, term, day):
            departures.append(Departure(day, reference.tariffs[tariff].nearest(day).supplier, term))
    return departures
