"""A dispute over a bill: notes, a proposed correction, and a second person's approval."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Literal

from msgspec.structs import replace

from gasledger import clock
from gasledger.application.access.independence import require_independent
from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.concessions import forgone_yen, with_what_it_cost
from gasledger.application.billing.run_report import Item, item_of
from gasledger.application.disputes import other_usage
from gasledger.application.disputes.dispute_view import contract_of, dispute_in
from gasledger.application.mailing import mailing_of
from gasledger.application.plans import BatchHeader
from gasledger.application.request import R, Request
from gasledger.domain import events as ev
from gasledger.domain.billing import concessions
from gasledger.domain.codec import charge_id, dispute_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision
from gasledger.domain.disputes import GOODWILL, Dispute
from gasledger.domain.effective import require_effective
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.messages import Message
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.billing.invoicing import invoiced
from gasledger_projections.billing.usage_changes import UsageWatch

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
    """Proposes a correction. With no facts, it proposes the differences that facts already revised have caused."""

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
    forgone_yen: int = 0
    """The late charges that goodwill alone gives up as of that day, issued yet or not."""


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
        for decision in decisions:
            work.accept(decision)
            result.items += filter(None, map(item_of, decision.events))
        work.record(closed)
        return result


def _kept(work: BatchWork, contract: str, text: str) -> str:
    if not text.strip():
        raise LedgerError(Message("input.say_why"))
    return work.personal.offer(contract, {"text": cells.free_text(text)})


def _other_usage(
    work: BatchWork, contract: Contract, facts: Mapping[str, str], period_end: date, why: ev.Cause, *, is_proposal: bool
) -> list[Decision]:
    """Decides any agreed usage, stated estimate or meter's error, and applies it to that copy of the contract."""
    usage = other_usage.OtherUsage.of(facts)
    usage.require_one(has_reading="reading" in facts)
    if not usage.is_given:
        return []
    watch = UsageWatch(contract, work.repository.pricer())
    decision = usage.proposed(work, contract, period_end, facts.get("meter"))
    for caution in decision.cautions if is_proposal else ():
        work.caution(caution)
    events = list(decision.events)
    for event in events:
        event.causes = (why,)
        if getattr(event, "contract", None) == contract.id:
            contract.apply(event, 0)
    changes = watch.changes()
    if not is_proposal:
        work.plan_builder.note_usage(changes)
    if yen := sum(change.forgone_yen for change in changes):
        events.append(ev.UsageLowered(on=period_end, contract=contract.id, forgone_yen=yen, causes=(why,)))
    return [replace(decision, events=events, cautions=())]


def _correction(
    work: BatchWork, dispute: Dispute, facts: Mapping[str, str], on: date, *, is_proposal: bool = False
) -> list[Decision]:
    """Decides the revised facts, then their differences and any goodwill, on a copy of the contract."""
    contract = work.repository.contract(dispute.contract)
    why = ev.cause("cause.dispute", dispute=dispute.id, by=dispute.proposed_by or work.actor)
    charge, revisions = work.repository.charge(charge_id(contract.id, dispute.bill)).issued.charge, []
    if "reading" in facts:
        reading, meters = cells.volume(facts["reading"]), work.contracts.meters(contract.meters)
        revisions.append(contract.amend_reading(charge.period_end, reading, facts.get("meter"), meters))
    if "payment" in facts or "paid_on" in facts:
        paid_on = cells.day(facts["paid_on"]) if "paid_on" in facts else None
        revisions.append(contract.redate_payment(facts.get("payment"), paid_on))
    for revision in revisions:
        for event in revision.events:
            event.causes = (why,)
            contract.apply(event, 0)
    pricer = work.repository.pricer()
    revisions += _other_usage(work, contract, facts, charge.period_end, why, is_proposal=is_proposal)

    def consequences() -> Iterator[ev.Event]:
        if not facts or not facts.keys() <= GOODWILL:
            yield from corrections(contract, pricer, on, None, [why], waive_undercharges="waive_undercharges" in facts)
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
