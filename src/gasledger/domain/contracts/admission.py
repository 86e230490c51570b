"""The grounds on which a supplier may refuse an application. An operator can override each, with a reason."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.contracts.rate_plans import general_tariff_of, plan_for
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.contracts.terms import early_departures, is_mid_term, term_end_month, term_of
from gasledger.domain.decisions import Objection, objection
from gasledger.domain.money.allocation import allocate
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.rules.months import months_later

_MOST_GROUNDS = 3


class RelatedContracts(NamedTuple):
    """The other contracts that bear on an application."""

    at_the_premises: Sequence[str] = ()
    """The contracts that will still supply the same premises."""
    earlier_here: Sequence[ContractState] = ()
    """The same customer's contracts at the same place."""
    of_the_customer: Sequence[ContractState] = ()


def grounds_against_opening(
    reference: ReferenceData, tariff: str, start: date, related: RelatedContracts, place_field: str
) -> list[Objection]:
    grounds = [objection(place_field, "contract.premises_taken", other=other) for other in related.at_the_premises]
    for earlier in related.earlier_here:
        grounds += [Objection("start_date", ground) for ground in _reentry_bar(reference, earlier, tariff, start)]
    for ground in _arrears(reference, related.of_the_customer, tariff, start):
        grounds.append(Objection("customer_number", ground))
    return grounds[:_MOST_GROUNDS]


def grounds_against_plan(reference: ReferenceData, contract: ContractState, tariff: str, day: date) -> list[Objection]:
    """Lists the grounds against a new plan. Moving to a general tariff is a cancellation, which none may refuse."""
    current = plan_for(contract, reference, day, day).current_tariff
    if tariff == current or (current in reference.tariffs and tariff == general_tariff_of(reference, current, day)):
        return []
    grounds = []
    term = term_of(reference, current, day)
    if term and term.plan_change_clause and is_mid_term(contract, term, day):
        grounds.append(
            Message("contract.mid_term", month=term_end_month(contract, term, day), clause=term.plan_change_clause)
        )
    grounds += _reentry_bar(reference, contract, tariff, day)
    grounds += _arrears(reference, [contract], tariff, day)
    return [Objection("value", ground) for ground in grounds]


def cautions(contract: str, grounds: Sequence[Objection]) -> list[Objection]:
    return [objection(each.field, "contract.refusable", contract=contract, ground=each.message) for each in grounds]


def _reentry_bar(reference: ReferenceData, earlier: ContractState, tariff: str, start: date) -> Iterator[Message]:
    if not general_tariff_of(reference, tariff, start):
        return
    supplier = reference.tariffs[tariff].nearest(start).supplier
    for departure in early_departures(earlier, reference):
        left, clause = departure.on, departure.term.reentry_clause
        until = months_later(left, departure.term.reentry_bar_months)
        if clause and departure.supplier == supplier and left < start < until:
            yield Message("contract.reentry_barred", earlier=earlier.id, left=left, clause=clause, until=until)


def _arrears(reference: ReferenceData, debtors: Iterable[ContractState], tariff: str, day: date) -> Iterator[Message]:
    term = term_of(reference, tariff, day)
    if not term or not term.arrears_clause:
        return
    for contract in debtors:
        allocations = allocate(contract.receivables, day)
        if overdue := sum(allocation.open_yen for allocation in allocations if (allocation.debt.due_date or day) < day):
            yield Message("contract.in_arrears", contract=contract.id, yen=overdue, clause=term.arrears_clause)
