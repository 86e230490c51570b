"""What a change of a tariff would do to the whole book. It reads every contract, so no write waits for it."""

from dataclasses import replace
from datetime import date
from typing import Any

from gasledger.application.cautions import NeedsOverride
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import Plan
from gasledger.application.request import Request
from gasledger.application.tariffs.comparisons import YearTrial, whole_book
from gasledger.application.tariffs.version_change import BookEffect, VersionChange
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.errors import Hold
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.billing.gas_bills import price_period
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

_CONTRACTS_NAMED = 3


def preview_with_effect(ledger: LedgerApplication, request: Request[Any], override: str | None) -> Plan[Any]:
    """Previews any request. The plan of a change of tariff also gets its effect on the book, even if it is stopped."""
    try:
        return _with_effect(ledger, ledger.preview(request, override=override))
    except NeedsOverride as stopped:
        stopped.unsaved = stopped.unsaved and _with_effect(ledger, stopped.unsaved)
        raise


def _with_effect(ledger: LedgerApplication, plan: Plan[Any]) -> Plan[Any]:
    change = plan.result
    if not isinstance(change, VersionChange) or not plan.event_count:
        return plan
    with ledger.db.reading():
        now, effect = ledger.repository.pricer(), BookEffect()
        then = Pricer(now.reference.suppose(change.after.id, *plan.first_events))
        trial = YearTrial(now, change.after, _CONTRACTS_NAMED) if change.before and not change.is_withdrawal else None
        for contracts in whole_book(ledger):
            for contract in contracts.values():
                _add(effect, contract, change, now, then)
            if trial:
                trial.add({name: each for name, each in contracts.items() if _will_pay_it(each, change, now)})
        if trial:
            effect.year = year = trial.result
            effect.names = directory.customers(ledger.db, [each.label for each in year.gain_most + year.lose_most])
    return replace(plan, result=replace(change, effect=effect))


def _will_pay_it(contract: Contract, change: VersionChange, now: Pricer) -> bool:
    """Tells whether a contract is supplied on the version's day and on its tariff."""
    day = max(change.effective, contract.start_date)
    if (contract.end_date or date.max) < day:
        return False
    return plan_for(contract, now.reference, day, day).current_tariff == change.after.id


def _add(effect: BookEffect, contract: Contract, change: VersionChange, now: Pricer, then: Pricer) -> None:
    differences, freed, holds = [], [], []
    for period in periods_after(contract, now, None):
        is_billed = contract.is_billed_on(period.span.end)
        if is_billed and period.span.end < change.effective and not period.plan.lost:
            continue
        old, new = _priced(contract, now, period), _priced(contract, then, period)
        if isinstance(new, Hold):
            is_ours = isinstance(new.text, Message) and new.text.values.get("tariff") == change.after.id
            holds += [new.text] if is_ours or not isinstance(old, Hold) else []
        elif isinstance(old, Hold):
            freed.append(new)
        elif is_billed and new != old:
            differences.append(new - old)
    effect.rebilled.add_contract(differences)
    effect.freed.add_contract(freed)
    effect.held.update(holds[:1])


def _priced(contract: Contract, pricer: Pricer, period: Period) -> int | Hold:
    try:
        return price_period(contract, pricer, period).amount_yen
    except Hold as hold:
        return hold
