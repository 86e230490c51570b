"""A dispute over a bill: notes, a proposed correction, and a second person's approval."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date, datetime

from msgspec.structs import replace

from gasledger import clock
from gasledger.application.billing.runs import Item, item_of
from gasledger.application.disputes.what_if import other_reading
from gasledger.application.ledger_application import Session
from gasledger.application.work import Recording, recording
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, split_charge_id
from gasledger.domain.contract import Contract
from gasledger.errors import LedgerError, NotFound
from gasledger.files import cells
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.streams import History
from gasledger.wording.narrative import narrate
from gasledger.words import Words as W
from gasledger_projections.audit.replay import issued_charges
from gasledger_projections.billing import bill_run as decisions
from gasledger_projections.tariffs.pricing import Pricer

PROPOSABLE = ("reading", "meter", "payment", "paid_on", "waive_undercharges")


@dataclass
class Entry:
    at: datetime | None
    by: str
    what: Message
    text: str


@dataclass
class Dispute:
    id: str
    contract: str
    number: int
    bill: str
    status: str = "open"
    proposal: dict[str, str] | None = None
    proposed_by: str | None = None
    entries: list[Entry] = field(default_factory=list)


def disputes_in(session: Session, history: History) -> dict[int, Dispute]:
    events = [recorded for recorded in history if isinstance(recorded.event, ev.DisputeEvent)]
    texts, found = vault.read(session.db, list(vault.digests_in(events))), dict[int, Dispute]()
    for _, _, _, event in events:
        if isinstance(event, ev.DisputeOpened):
            found[event.dispute] = Dispute(
                dispute_id(event.contract, event.dispute),
                event.contract,
                event.dispute,
                charge_id(event.contract, event.bill),
            )
        if isinstance(event, ev.DisputeEvent):
            dispute = found[event.dispute]
            dispute.entries.append(
                Entry(event.at, event.by, narrate(event), texts.get(event.text or "", {}).get("text", ""))
            )
            if isinstance(event, ev.CorrectionProposed):
                dispute.status, dispute.proposal, dispute.proposed_by = "proposed", event.facts, event.by
            elif isinstance(event, ev.CorrectionDeclined | ev.DisputeClosed):
                dispute.status = event.outcome if isinstance(event, ev.DisputeClosed) else "open"
                dispute.proposal = dispute.proposal if dispute.status == "corrected" else None
    return found


def dispute_id(contract: str, number: int) -> str:
    return f"{contract}-D{number}"


def find(session: Session, identifier: str) -> Dispute:
    contract, number = split_charge_id("-".join(identifier.rsplit("-D", 1)))
    if not number or not (dispute := disputes_in(session, session.history(contract)).get(number)):
        raise NotFound(
            W(f"There is no dispute {identifier}. See `gasledger dispute list`.", f"異議 {identifier} は存在しません。")
        )
    return dispute


def unresolved(session: Session) -> list[tuple[str, str, str, str]]:
    """The id, contract, status and last date of each dispute that has not ended."""
    sql = """
        SELECT contract, dispute, status, date FROM disputes
        WHERE position IN (SELECT max(position) FROM disputes GROUP BY contract, dispute)
        AND status IN ('open', 'proposed') ORDER BY position"""
    return [
        (dispute_id(contract, number), contract, status, day) for contract, number, status, day in session.db.query(sql)
    ]


def open_dispute(session: Session, bill: str, text: str) -> str:
    with recording(session) as work:
        _, _, issued = session.charge(bill)
        contract, history = work.whole_contract(issued.contract)
        known, bill = disputes_in(session, history), charge_id(contract.id, issued.charge.number)
        if running := next((d for d in known.values() if d.bill == bill and d.status in ("open", "proposed")), None):
            raise LedgerError(
                W(f"{bill} is already disputed, in {running.id}.", f"{bill} には対応中の異議 {running.id} があります。")
            )
        number = len(known) + 1
        digest = _keep(work, contract, text)
        work.record(
            contract,
            ev.DisputeOpened(
                on=clock.today(), contract=contract.id, dispute=number, bill=issued.charge.number, text=digest
            ),
        )
        return dispute_id(contract.id, number)


def note(session: Session, identifier: str, text: str) -> None:
    with _acting(session, identifier, "open", "proposed") as (work, contract, dispute):
        work.record(
            contract,
            ev.DisputeNoted(
                on=clock.today(), contract=contract.id, dispute=dispute.number, text=_keep(work, contract, text)
            ),
        )


def propose(session: Session, identifier: str, facts: Mapping[str, str], text: str) -> None:
    """With no facts, it proposes the differences that facts already revised have caused."""
    with _acting(session, identifier, "open") as (work, contract, dispute):
        dispute.proposal = {name: facts[name].strip() for name in PROPOSABLE if facts.get(name, "").strip()}
        if not effect(session, dispute) and "payment" not in dispute.proposal:
            raise LedgerError(
                W(
                    "That would change no charge. Check the figures, or uphold the bill.",
                    "その内容では差額が生じません。",
                )
            )
        digest = _keep(work, contract, text)
        work.record(
            contract,
            ev.CorrectionProposed(
                on=clock.today(), contract=contract.id, dispute=dispute.number, facts=dispute.proposal, text=digest
            ),
        )


def effect(session: Session, dispute: Dispute) -> list[Item]:
    """What approving the proposal would issue today."""
    history = session.history(dispute.contract)
    contract, items = Contract.fold(dispute.contract, history), []
    for event in _correction(contract, history, session.pricer(), dispute, clock.today()):
        contract.apply(event, 0)
        items.append(item_of(event))
    return [item for item in items if item]


def approve(session: Session, identifier: str, on: date | None = None) -> list[Item]:
    with _acting(session, identifier, "proposed") as (work, contract, dispute):
        if (dispute.proposed_by or "").casefold() == session.actor.casefold():
            raise LedgerError(
                W(
                    "A second person must approve a correction, and you proposed this one.",
                    "訂正は申請者以外が承認する必要があります。",
                )
            )
        items, history, on = [], session.history(contract.id), on or clock.today()
        for event in _correction(contract, history, session.pricer(), dispute, on):
            work.record(contract, event, _meter_version(session, event))
            items.append(item_of(event))
            if isinstance(event, ev.Reading) and (upstream := contract.meters[event.meter].upstream_contract):
                above = work.contracts([upstream], whole=True)[upstream]
                work.record(
                    above,
                    ev.SubMeterChanged(
                        on=event.on, contract=upstream, sub_contract=contract.id, meters=contract.first_meters
                    ),
                )
        work.record(
            contract, ev.DisputeClosed(on=on, contract=contract.id, dispute=dispute.number, outcome="corrected")
        )
        return [item for item in items if item]


def decline(session: Session, identifier: str, text: str) -> None:
    with _acting(session, identifier, "proposed") as (work, contract, dispute):
        work.record(
            contract,
            ev.CorrectionDeclined(
                on=clock.today(), contract=contract.id, dispute=dispute.number, text=_keep(work, contract, text)
            ),
        )


def uphold(session: Session, identifier: str, text: str) -> None:
    with _acting(session, identifier, "open") as (work, contract, dispute):
        digest = _keep(work, contract, text)
        work.record(
            contract,
            ev.DisputeClosed(
                on=clock.today(), contract=contract.id, dispute=dispute.number, outcome="upheld", text=digest
            ),
        )


@contextmanager
def _acting(session: Session, identifier: str, *statuses: str) -> Iterator[tuple[Recording, Contract, Dispute]]:
    with recording(session) as work:
        dispute = find(session, identifier)
        if dispute.status not in statuses:
            raise LedgerError(
                W(
                    f"{identifier} is {dispute.status}, so that cannot be done now.",
                    f"{identifier} は現在その操作ができない状態です。",
                )
            )
        yield work, work.whole_contract(dispute.contract)[0], dispute


def _keep(work: Recording, contract: Contract, text: str) -> str:
    if not text.strip():
        raise LedgerError(W("Say why, in a few words.", "内容を入力してください。"))
    return work.keep_personal(contract.id, {"text": cells.free_text(text)})


def _meter_version(session: Session, event: ev.Event) -> int:
    """The Meter aggregate spans every contract that it has served."""
    if not isinstance(event, ev.MeterEvent):
        return 0
    from gasledger.storage.library import meter_aggregate

    return meter_aggregate(session.db, event.meter).version


def _correction(contract: Contract, history: History, pricer: Pricer, dispute: Dispute, on: date) -> Iterator[ev.Event]:
    """The revised facts, then their differences. The caller applies each event before asking for the next."""
    facts, reason = dispute.proposal or {}, f"dispute {dispute.id}, proposed by {dispute.proposed_by or 'staff'}"
    if "reading" in facts:
        bill = next(
            e.charge for _, e in issued_charges(history) if charge_id(contract.id, e.charge.number) == dispute.bill
        )
        reading = other_reading(contract, bill.period_end, cells.volume(facts["reading"]), facts.get("meter"))
        reading.reason = reason
        yield reading
    if "payment" in facts or "paid_on" in facts:
        yield from _redated_payment(contract, history, facts, reason)
    cause = "" if reason in contract.to_correct else reason
    yield from decisions.corrections(
        contract, pricer, on, None, cause, waive_undercharges="waive_undercharges" in facts
    )


def _redated_payment(contract: Contract, history: History, facts: Mapping[str, str], reason: str) -> Iterator[ev.Event]:
    standing = {money.reference for money in contract.receivables.money}
    payments = {
        r.event.reference: r.event
        for r in history
        if isinstance(r.event, ev.PaymentReceived) and r.event.reference in standing
    }
    if not (payment := payments.get(facts.get("payment", ""))) or "paid_on" not in facts:
        raise LedgerError(
            W(
                "Name one of this contract's payments, and the day it was really made.",
                "入金と、正しい入金日を指定してください。",
            )
        )
    name, yen = payment.reference, payment.amount_yen
    yield ev.PaymentReversed(
        on=payment.on,
        contract=contract.id,
        reference=name,
        amount_yen=yen,
        reverses=name,
        paid_on=payment.on,
        superseded=True,
        reason=reason,
    )
    yield replace(payment, on=cells.day(facts["paid_on"]), from_suspense=False, row=None, reason=reason)
