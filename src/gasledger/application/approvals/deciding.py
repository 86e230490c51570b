"""Lists what waits for a second person, shows its plan as it is now, and approves or declines it."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, NamedTuple, get_type_hints

import msgspec

from gasledger import clock
from gasledger.application.access.independence import require_independent
from gasledger.application.approvals.subjects import wider_subject
from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.compensations import DecideCompensation
from gasledger.application.billing.concessions import Extend, Waive
from gasledger.application.billing.recurring_items import EndRecurringItem
from gasledger.application.billing.runs import Correct
from gasledger.application.imports import EnterAgreedUsage, EnterEstimate, EnterItem, EnterPayment, EnterRecurringItem
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.held_readings import Release
from gasledger.application.metering.meter_errors import RecordMeterError
from gasledger.application.money.refunds import Refund
from gasledger.application.money.suspense import SendBack
from gasledger.application.money.write_offs import WriteOff
from gasledger.application.plans import BatchHeader, Plan
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.tariffs.effects import preview_with_effect
from gasledger.application.tariffs.versions import EnterVersion, WithdrawVersion
from gasledger.application.undoing.undo import Undo
from gasledger.domain import events as ev
from gasledger.domain.approvals import Approval
from gasledger.domain.stream_kinds import APPROVAL
from gasledger.errors import NotFound
from gasledger.messages import Message, Text
from gasledger.storage.read_models import approvals

# Their names and fields are stored, so neither may change.
KEPT_REQUESTS: dict[str, Any] = {
    kind.__name__: kind
    for kind in (
        Refund,
        WriteOff,
        SendBack,
        Waive,
        Extend,
        Correct,
        DecideCompensation,
        EnterItem,
        EnterRecurringItem,
        EndRecurringItem,
        EnterPayment,
        EnterAgreedUsage,
        EnterEstimate,
        RecordMeterError,
        Release,
        Undo,
        ChangeSettings,
        EnterVersion,
        WithdrawVersion,
    )
}


class ApprovalRow(NamedTuple):
    approval: int
    batch_kind: str
    about: Text | None
    """The contract, charges, batch or tariff that it names."""
    amount_yen: int
    reason: Text | None
    asked_by: str
    asked_at: datetime | None
    approval_status: str
    decided_by: str | None
    batch: int | None


class Asked(NamedTuple):
    row: ApprovalRow
    plan: str
    """The digest of what the asker saw."""
    objection: str | None
    """Why it was sent back."""


def request_numbered(ledger: LedgerApplication, number: int) -> Asked:
    approval = find(ledger.repository, number)
    return Asked(row_of(approval), approval.asked.plan, approval.decided.reason if approval.decided else None)


def find(repository: LedgerRepository, number: int) -> Approval:
    if not 0 < number < approvals.next_number(repository.db):
        raise NotFound(Message("approval.unknown", number=number))
    found: Approval = repository.get(APPROVAL.named(number))
    return found


def waiting_count(ledger: LedgerApplication) -> int:
    return len(approvals.waiting(ledger.db))


def listed(ledger: LedgerApplication, decided: int | None = None) -> list[ApprovalRow]:
    """Lists the requests that wait, and then the latest so many of the others, or all of them."""
    with ledger.db.reading():
        waiting = approvals.waiting(ledger.db)
        others = [each for each in range(approvals.next_number(ledger.db) - 1, 0, -1) if each not in waiting]
        return [row_of(find(ledger.repository, number)) for number in waiting + others[:decided]]


def row_of(approval: Approval) -> ApprovalRow:
    asked, decided = approval.asked, approval.decided
    arguments = msgspec.json.decode(asked.arguments)
    named = [arguments.get(name) for name in ("contract", "only", "reference", "meter")]
    named += [Message("access.of_run", batch=arguments["batch"])] if "batch" in arguments else []
    named += [*_version_in(arguments), wider_subject(asked, arguments)]
    return ApprovalRow(
        approval=asked.number,
        batch_kind=asked.kind,
        about=next(filter(None, named), None) or " ".join(arguments.get("charges", ())[:3]) or None,
        amount_yen=asked.amount_yen,
        reason=ev.text_of(asked.causes) or asked.reason,
        asked_by=asked.by,
        asked_at=asked.at,
        approval_status=approval.status,
        decided_by=decided.by if decided else None,
        batch=decided.recorded_as if decided else None,
    )


def _version_in(arguments: dict[str, Any]) -> list[Message]:
    if document := arguments.get("document"):
        return [Message("revision.version", name=document["name"], effective=document["effective"])]
    if "tariff" in arguments:
        return [Message("revision.version_of", tariff=arguments["tariff"], effective=arguments["effective"])]
    return []


def request_of(approval: Approval) -> Request[Any]:
    kind, arguments = KEPT_REQUESTS[approval.asked.request], msgspec.json.decode(approval.asked.arguments)
    types = get_type_hints(kind) | {"charges": list[str]}  # What is kept holds ids, and never a file.
    request: Request[Any] = kind(**{name: msgspec.convert(value, types[name]) for name, value in arguments.items()})
    return request


def preview(ledger: LedgerApplication, number: int) -> Plan[Any]:
    approval = find(ledger.repository, number)
    approval.require_waiting()
    return preview_with_effect(ledger, request_of(approval), approval.asked.override or None)


def approve(ledger: LedgerApplication, number: int, plan: str | None = None) -> Plan[Any]:
    """Records the plan that the approver was shown; or without one, only the very plan that was asked for."""
    with ledger.db.turn, ledger.db.writing():
        approval = find(ledger.repository, number)
        approval.require_second_person(ledger.actor)
        asked = approval.asked
        require_independent(ledger.db, ledger.actor, asked.by)
        saved = ledger.execute(
            request_of(approval),
            plan=asked.plan if plan is None else plan,
            override=asked.override or None,
            asked_by=asked.by,
        )
        ledger.execute(_NoteApproved(number, saved.batch))
        return saved


@dataclass(frozen=True)
class _NoteApproved(Request[None]):
    """The note of an approval. It is a batch of its own, so that it stays if what was approved is undone."""

    number: int
    batch: int | None

    def header(self) -> BatchHeader:
        return BatchHeader("answer", clock.today())

    def decide(self, work: BatchWork) -> None:
        approved = find(work.repository, self.number).approve(work.actor, clock.today(), self.batch)
        work.record(approved)


@dataclass(frozen=True)
class Decline(Request[None]):
    number: int
    reason: str

    def header(self) -> BatchHeader:
        return BatchHeader("answer", clock.today(), self.reason)

    def decide(self, work: BatchWork) -> None:
        work.record(find(work.repository, self.number).decline(clock.today()))
