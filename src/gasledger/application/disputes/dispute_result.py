"""What a dispute proposes, beside what it replaces, and what its approval did. Every face takes them from here."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from itertools import takewhile
from typing import NamedTuple

from gasledger.application.billing.run_report import Item, item_of
from gasledger.application.disputes.other_usage import OtherUsage
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.disputes import Dispute
from gasledger.files import cells
from gasledger.messages import Message
from gasledger_projections.billing.coverage import periods_of
from gasledger_projections.billing.usage_changes import UsageWatch
from gasledger_projections.books.rows import yen_added_by
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Pricer

Figure = Decimal | date | str | Message | None


class ProposedFact(NamedTuple):
    fact: str
    of: str | None
    """The meter that it is about, if the proposal names one."""
    old: Figure
    new: Figure


@dataclass
class DisputeResult:
    """All that an approval issued or waived, over every bill that it moved."""

    items: list[Item]
    change_yen: int
    """What it added to the balance."""
    unbilled_m3: Decimal = ev.ZERO
    """What it added to usage that was still to be billed. Only `whole_result` works that out."""

    @property
    def written_off_yen(self) -> int:
        """Gives what it took off a write-off, or added to one, and so did not move the balance by."""
        return self.change_yen - sum(item.amount_yen for item in self.items if not item.waived)


def result_of(closed: ev.DisputeEvent, history: Sequence[ev.Recorded]) -> DisputeResult:
    """Gives the result of the step that ended a dispute."""
    events = [each.event for each in history if _came_with(closed, each.event)]
    return DisputeResult(list(filter(None, map(item_of, events))), sum(map(yen_added_by, events)))


def whole_result(dispute: Dispute, history: Sequence[ev.Recorded], pricer: Pricer) -> DisputeResult:
    """Gives the result of a dispute that has ended, with the usage that it left to the next bill."""
    closed = dispute.events[-1]
    contract, result = Contract.fold(dispute.contract, _before(closed, history)), result_of(closed, history)
    watch = UsageWatch(contract, pricer)
    contract.catch_up([each for each in history if _came_with(closed, each.event)])
    result.unbilled_m3 = OtherUsage.of(dispute.proposal or {}).unbilled_rise_m3(contract, watch.changes())
    return result


def disputed_period_end(contract: Contract, charge: ev.Charge, pricer: Pricer) -> date:
    """Finds the reading day of the bill that a charge is, or is about. The reading may have moved since."""
    number = charge.number if charge.kind == "gas" else charge.about
    bill = next((debt.bill for debt in contract.receivables.debts if debt.number == number), None)
    periods = list(periods_of(contract, bill, periods_after(contract, pricer, None))) if bill else []
    return periods[-1].span.end if periods and not periods[-1].hold else charge.period_end


def proposed_facts(dispute: Dispute, history: Sequence[ev.Recorded], pricer: Pricer) -> list[ProposedFact]:
    """Lists a proposal's facts beside those on record: now, or just before it was approved."""
    if not dispute.proposal:
        return []
    if not dispute.is_running:
        history = _before(dispute.events[-1], history)
    contract = Contract.fold(dispute.contract, history)
    charge = next(each.charge for _, each in ev.issued_charges(history) if each.charge.number == dispute.bill)
    return list(_facts(dispute.proposal, contract, charge, pricer))


def _facts(facts: dict[str, str], contract: Contract, charge: ev.Charge, pricer: Pricer) -> Iterator[ProposedFact]:
    end, meter = disputed_period_end(contract, charge, pricer), facts.get("meter")
    if "reading" in facts:
        reads = (contract.read_ending(each, end) for each in contract.meters.values() if meter in (None, each.id))
        old = next((read.reading for read in reads if read and read.kind != "exchange"), None)
        shown = Message("dispute.was_estimated") if old is None else old
        yield ProposedFact("reading", meter, shown, cells.volume(facts["reading"]))
    for name in filter(facts.get, ("agreed_usage", "estimate")):
        periods = (each for each in periods_after(contract, pricer, None) if each.span.end == end and not each.hold)
        yield ProposedFact(name, meter, next((each.usage_m3 for each in periods), None), cells.volume(facts[name]))
    if "meter_error" in facts:
        faulty = facts.get("faulty_meter")
        known = next((each.percent for each in contract.meter_errors if faulty in (None, each.meter)), None)
        yield ProposedFact("meter_error", faulty, known, cells.signed_percent(facts["meter_error"]))
    if "since" in facts:
        yield ProposedFact("since", None, None, cells.day(facts["since"]))
    if "paid_on" in facts:
        payment = contract.archive.payments.get(facts.get("payment", ""))
        recorded = Message("dispute.payment", day=payment.on, yen=payment.amount_yen) if payment else None
        yield ProposedFact("paid_on", None, recorded, cells.day(facts["paid_on"]))
    if "due" in facts:
        due = next((debt.due_date for debt in contract.receivables.debts if debt.number == charge.number), None)
        yield ProposedFact("due", None, due, cells.day(facts["due"]))
    for name in filter(facts.get, ("waive_lateness", "waive_undercharges")):
        yield ProposedFact(name, None, None, Message("dispute.granted"))


def _before(step: ev.Event, history: Sequence[ev.Recorded]) -> list[ev.Recorded]:
    return list(takewhile(lambda each: not _came_with(step, each.event), history))


def _came_with(step: ev.Event, event: ev.Event) -> bool:
    """Tells whether they were recorded together. Format 1 had no batches, and there the time tells."""
    return event.batch == step.batch and (step.batch is not None or event.at == step.at)
