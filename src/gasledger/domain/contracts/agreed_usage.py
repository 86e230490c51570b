"""The commands that agree a period's usage, withdraw that, and state an estimate."""

from datetime import date
from decimal import Decimal

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.adjustments import Agreement, told_upstream
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, Objection, objection, refusal
from gasledger.rules.period import Span


def agree(contract: Contract, span: Span, usage_m3: Decimal, found_m3: Decimal | None) -> Decision:
    """Agrees a period's usage. It supersedes what was agreed for most of those days before a reading moved."""
    known = [each for each in contract.own_agreements if each.end == span.end or each.is_mostly_in(span)]
    if any(each.is_for(span) and each.usage_m3 == usage_m3 and not each.is_overtaken_by(found_m3) for each in known):
        return ALREADY_RECORDED
    events = [_withdrawal(each) for each in known if each.end != span.end]
    events.append(
        ev.UsageAgreed(on=span.end, contract=contract.id, period_start=span.start, usage_m3=usage_m3, found_m3=found_m3)
    )
    return Decision(_with_upstream(contract, events), _agreed_otherwise(known[0]) if known else None)


def withdraw(contract: Contract, period_end: date) -> Decision:
    """Withdraws what was agreed through that day, if anything was. The day need no longer end a period."""
    if not (known := next((each for each in contract.own_agreements if each.end == period_end), None)):
        return ALREADY_RECORDED
    return Decision(_with_upstream(contract, [_withdrawal(known)]), _agreed_otherwise(known))


def state_estimate(contract: Contract, day: date, usage_m3: Decimal, meter: str | None, meters: Meters) -> Decision:
    """Supersedes the estimate of that day. The meter need not be named if only one was estimated."""
    reads = {each.id: contract.read_on(each, day) for each in contract.meters.values()}
    estimated = {name: read for name, read in reads.items() if read and read.kind == "estimated"}
    if not estimated:
        raise refusal("estimate", "usage.not_an_estimate", day=day)
    chosen = [name for name in estimated if meter in (None, name)]
    if len(chosen) != 1:
        raise refusal("meter", "usage.name_an_estimated_meter", day=day, meters=list(estimated))
    return contract.take_reading(contract.meters[chosen[0]], replace(estimated[chosen[0]], usage_m3=usage_m3), meters)


def require_whole_steps(usage_m3: Decimal, step_m3: Decimal, field: str) -> None:
    if usage_m3 % step_m3:
        raise refusal(field, "usage.between_steps", step=step_m3, usage=usage_m3)


def _withdrawal(known: Agreement) -> ev.UsageAgreed:
    return ev.UsageAgreed(on=known.end, contract=known.contract, period_start=known.start)


def _with_upstream(contract: Contract, events: list[ev.UsageAgreed]) -> list[ev.UsageEvent]:
    """Tells the contract above a sub-meter too. Among meters in parallel, nobody can say whose gas was agreed."""
    lines = contract.lines()
    return told_upstream(events, lines[0][0] if len(lines) == 1 else None)


def _agreed_otherwise(known: Agreement) -> Objection:
    return objection(
        "usage",
        "usage.agreed_otherwise",
        contract=known.contract,
        start=known.start,
        end=known.end,
        usage=known.usage_m3,
    )
