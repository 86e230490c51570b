"""A dispute over a bill: notes, a proposed correction, and a second person's approval."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec.structs import replace

from gasledger import clock
from gasledger.application.access.independence import require_independent
from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.concessions import forgone_yen, with_what_it_cost
from gasledger.application.billing.run_report import Item, item_of
from gasledger.application.disputes import other_usage
from gasledger.application.disputes.dispute_result import disputed_period_end
from gasledger.application.disputes.dispute_view import contract_of, dispute_in
from gasledger.application.disputes.high_usage import high_usage_releases
from gasledger.application.disputes.own_differences import OwnDifferences
from gasledger.application.mailing import mailing_of
from gasledger.application.plans import BatchHeader
from gasledger.application.request import R, Request
from gasledger.domain import events as ev
from gasledger.domain.billing import concessions
from gasledger.domain.codec import charge_id, dispute_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision, Objection, objection
from gasledger.domain.disputes import GOODWILL, Dispute
from gasledger.domain.effective import require_effective
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.files.card_numbers import has_card_number
from gasledger.messages import Message
from gasledger_projections.billing.invoicing import invoiced
from gasledger_projections.billing.issuing import Occasion
from gasledger_projections.billing.usage_changes import UsageChange, UsageWatch

PROPOSABLE = (
    "reading",
    "meter",
    *other_usage.FACTS,
    "payment",
    "paid_on",
    "waive_undercharges",
    "waive_lateness",
    "due",
)
_CONCESSIONS = (ev.LatenessWaived, ev.DeadlinesExtended)


class _Step(Request[R]):
    """A step of a dispute that revises nothing, and so is dated today."""

    def header(self) -> BatchHeader:
        return BatchHeader("dispute", clock.today())


@dataclass(frozen=True)
class OpenDispute(_Step[str]):
    """Opens a dispute over a bill. The result is its id."""

    bill: str
    text: str

    def decide(self, work: BatchWork) -> str:
        history, _, issued = work.repository.charge(self.bill)
        require_effective(issued, history, self.bill)
        contract = work.contracts.whole(issued.contract)
        opened = contract.open_dispute(issued.charge.number, _kept(work, contract.id, self.text), clock.today())
        work.record(opened)
        return dispute_id(contract.id, opened.dispute)


@dataclass(frozen=True)
class Answer(_Step[None]):
    """A step that needs only words: a note, sending a proposal back, or upholding the bill."""

    dispute: str
    step: Literal["note", "decline", "uphold"]
    text: str

    def decide(self, work: BatchWork) -> None:
        dispute = dispute_in(work.contracts.whole(contract_of(self.dispute)), self.dispute)
        command = {"note": dispute.note, "decline": dispute.decline, "uphold": dispute.uphold}[self.step]
        work.record(command(_kept(work, dispute.contract, self.text), clock.today()))


@dataclass(frozen=True)
class Propose(_Step[None]):
    """Proposes a correction. With no facts, it proposes the differences that revised facts have caused in its bill."""

    dispute: str
    facts: Mapping[str, str]
    text: str

    def decide(self, work: BatchWork) -> None:
        dispute = dispute_in(work.contracts.whole(contract_of(self.dispute)), self.dispute)
        dispute.require_status("open")
        facts = {name: self.facts[name].strip() for name in PROPOSABLE if self.facts.get(name, "").strip()}
        decisions = _correction(work, dispute, facts, clock.today(), is_proposal=True)
        events = (event for decision in decisions for event in decision.events)
        changes_something = "payment" in facts or any(
            item_of(each) or isinstance(each, _CONCESSIONS) for each in events
        )
        text = _kept(work, dispute.contract, self.text)
        work.record(dispute.propose(facts, text, clock.today(), changes_something=changes_something))


@dataclass
class Approved:
    items: list[Item] = field(default_factory=list)
    released: list[date] = field(default_factory=list)
    """The ends of the periods whose usage it confirms, though the check for spikes doubts it."""
    forgone_yen: int = 0
    """The late charges that goodwill alone gives up as of that day, issued yet or not."""
    unbilled_m3: Decimal = ev.ZERO
    """What it adds to usage that is still to be billed."""


@dataclass(frozen=True)
class Approve(Request[Approved]):
    """Revises the facts, issues the differences and ends the dispute. Anyone may see its plan."""

    dispute: str
    on: date

    def header(self) -> BatchHeader:
        return BatchHeader("approve", self.on)

    def decide(self, work: BatchWork) -> Approved:
        contract = work.contracts.whole(contract_of(self.dispute))
        dispute = dispute_in(contract, self.dispute)
        closed = dispute.approve(work.actor if work.is_saving else None, self.on)
        if work.is_saving and dispute.proposed_by:
            require_independent(work.db, work.actor, dispute.proposed_by)
        decisions, result = _correction(work, dispute, dispute.proposal or {}, self.on), Approved()
        if closed.outcome == "waived":
            history, pricer = work.repository.history(contract.id), work.repository.pricer()
            result.forgone_yen = forgone_yen(contract.id, history, decisions[-1].events, pricer, self.on)
        watch = UsageWatch(contract, work.repository.pricer())
        for decision in decisions:
            work.accept(decision)
            result.items += filter(None, map(item_of, decision.events))
            result.released += [event.on for event in decision.events if isinstance(event, ev.PeriodReleased)]
        result.unbilled_m3 = other_usage.OtherUsage.of(dispute.proposal or {}).unbilled_rise_m3(
            contract, watch.changes()
        )
        work.record(closed)
        return result


def _kept(work: BatchWork, contract: str, text: str) -> str:
    if not text.strip():
        raise LedgerError(Message("input.say_why"))
    if has_card_number(text):
        raise LedgerError(Message("call.card_number"))
    return work.personal.offer(contract, {"text": cells.free_text(text)})


def _revised(
    work: BatchWork, copy: Contract, facts: Mapping[str, str], period_end: date, why: ev.Cause, *, is_proposal: bool
) -> list[Decision]:
    """Decides the revised facts, and applies them to that copy of the contract. Only the proposer is cautioned."""
    usage, pricer = other_usage.OtherUsage.of(facts), work.repository.pricer()
    usage.require_one(has_reading="reading" in facts)
    watch, decisions = UsageWatch(copy, pricer), list[Decision]()

    def take(decision: Decision) -> None:
        for caution in decision.cautions if is_proposal else ():
            work.caution(caution)
        for event in decision.events:
            event.causes = (why,)
            if getattr(event, "contract", None) == copy.id:
                copy.apply(event, 0)
        decisions.append(replace(decision, cautions=()))

    if "reading" in facts:
        reading, meters = cells.volume(facts["reading"]), work.contracts.meters(copy.meters)
        take(copy.amend_reading(period_end, reading, facts.get("meter"), meters))
    if "payment" in facts or "paid_on" in facts:
        take(copy.redate_payment(facts.get("payment"), cells.day(facts["paid_on"]) if "paid_on" in facts else None))
    if usage.is_given:
        mended = UsageWatch(copy, pricer)
        take(usage.proposed(work, copy, period_end, facts.get("meter")))
        if yen := sum(change.forgone_yen for change in mended.changes()):
            take(Decision([ev.UsageLowered(on=period_end, contract=copy.id, forgone_yen=yen)]))
    changes = watch.changes()
    stated = [period_end] if "reading" in facts else []
    releases = high_usage_releases(copy, pricer, [*stated, *(change.period_end for change in changes)])
    take(Decision(releases, cautions=_risen_so_high(changes, {each.on for each in releases})))
    if not is_proposal:
        work.plan_builder.note_usage(changes)
    return decisions


def _risen_so_high(changes: Sequence[UsageChange], released: Collection[date]) -> list[Objection]:
    """Doubts a figure that makes a period implausibly high. One that only leaves it so has been billed already."""
    return [
        objection("reading", "dispute.rises_far", end=change.period_end, old=change.old_m3, new=change.new_m3)
        for change in changes
        if change.period_end in released and (change.new_m3 or 0) > (change.old_m3 or 0)
    ]


def _correction(
    work: BatchWork, dispute: Dispute, facts: Mapping[str, str], on: date, *, is_proposal: bool = False
) -> list[Decision]:
    """Decides the revised facts, then their own differences and any goodwill, on a copy of the contract."""
    contract, pricer = work.repository.contract(dispute.contract), work.repository.pricer()
    why = ev.cause("cause.dispute", dispute=dispute.id, by=dispute.proposed_by or work.actor)
    charge = work.repository.charge(charge_id(contract.id, dispute.bill)).issued.charge
    period_end = disputed_period_end(contract, charge, pricer)
    revisions = _revised(work, contract, facts, period_end, why, is_proposal=is_proposal)
    events = [event for each in revisions for event in each.events if getattr(event, "contract", None) == contract.id]

    def consequences() -> Iterator[ev.Event]:
        if not facts or not facts.keys() <= GOODWILL:
            bill = charge.for_bill or charge.about or charge.number
            own = OwnDifferences(work.repository, contract.id, bill, events, on)
            if not is_proposal:
                own.require_alone()
            yield from own.issued(contract, Occasion(on, [why], "waive_undercharges" in facts))
        if "due" in facts:
            due = cells.day(facts["due"])
            extended = concessions.extend_deadlines(contract, charge, due, None, on, pricer.reference)
            for caution in extended.cautions if is_proposal else ():
                work.caution(caution)
            yield from with_what_it_cost(contract, charge, extended, pricer, on, why)
        if "waive_lateness" in facts:
            waived = concessions.waive_lateness(contract, charge, on)
            yield from with_what_it_cost(contract, charge, waived, pricer, on, why)

    return [*revisions, Decision(invoiced(contract, consequences(), mailing_of(work.repository)))]
