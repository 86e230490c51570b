"""A plan: what a request would record, with a digest that binds whoever saves it to what they were shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from hashlib import sha256
from typing import Any, Generic, NamedTuple, TypeVar

from gasledger.application.batch_kinds import BATCH_KINDS, BatchKind
from gasledger.domain.codec import TOPICS, decode
from gasledger.domain.contracts.contacts import DetailChange
from gasledger.domain.events import Event
from gasledger.errors import LedgerError, Problem
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.pending import PendingEvents
from gasledger_projections.billing.usage_changes import UsageChange

R = TypeVar("R")
EVENTS_SHOWN = 20
_DETAILS_SHOWN = 100
_DIGEST_CHARACTERS = 20
_TOPIC_BYTES = {topic: topic.encode() for topic in TOPICS.values()}


class BatchHeader(NamedTuple):
    """What a batch is, and why."""

    kind: str
    """The kind of batch, which is one of `BATCH_KINDS`."""
    on: date
    reason: str | None = None
    file: str | None = None
    override: str | None = None
    """The reason for going on in spite of any cautions."""
    asked_by: str | None = None
    """Who asked for it, when a second person approves it."""
    scope: str | None = None
    """What a run is limited to, such as `contract:A1`."""

    @property
    def traits(self) -> BatchKind:
        return BATCH_KINDS[self.kind]


class Revision(NamedTuple):
    old: Message
    new: Event | None


@dataclass(frozen=True)
class Plan(Generic[R]):
    result: R
    """The request's own summary."""
    digest: str
    event_count: int
    first_events: list[Event]
    change_yen: int
    """What it adds to the customers' balances."""
    superseded: list[Revision]
    """The first few recorded facts that it replaces."""
    changed_details: Sequence[DetailChange] = ()
    """The first few of people's details that it changes. They are not in the result, which the API stores."""
    changed_usage: Sequence[UsageChange] = ()
    """The first few periods whose usage it changes, other than by a reading."""
    revising: Sequence[Event] = ()
    """The events of the first few decisions that replace a fact, wherever they come."""
    details: Mapping[str, vault.Details] = field(default_factory=dict)
    """The people's details that those and the first events refer to, by digest."""
    kind: str = ""
    file: str | None = None
    """These two are its batch's."""
    cautions: Sequence[Problem] = ()
    """The first of the points that need an override, or an answer."""
    override: str | None = None
    is_saved: bool = False
    batch: int | None = None
    """The number of its batch. It is None until it is saved, and if there was nothing to record."""
    needs_second_person: bool = False
    """Whether saving it would only put it before a second person."""
    outgoing_yen: int = 0
    """What it pays out or gives up, if it is of a kind that may need a second person."""
    earlier_yen: int = 0
    """Recent money of its kind that counts towards the limit with it."""


class StalePlan(LedgerError):
    """The refusal of a plan whose facts have moved. Nothing was recorded, and `plan` is what would be now."""

    def __init__(self, plan: Plan[Any]) -> None:
        super().__init__(Message("ledger.stale_plan"))
        self.args = (plan,)
        self.plan = plan


class AlreadySaved(LedgerError):
    """The refusal of a plan that has already gone through, as when someone presses twice."""

    def __init__(self, batch: int) -> None:
        super().__init__(Message("ledger.already_saved", batch=batch))
        self.args = (batch,)
        self.batch = batch


class PlanBuilder:
    """Sums up a plan as it is decided, in constant memory.

    The digest leaves out who decided and when, so that a second person arrives at the same one.
    """

    def __init__(self, header: BatchHeader) -> None:
        self._header = header
        self._hash = sha256(repr((header.kind, header.reason)).encode())
        self._superseded = sha256()
        self._count = self.change_yen = 0
        self._first: list[Event] = []
        self._first_superseded: list[Revision] = []
        self._first_details: list[DetailChange] = []
        self._first_usage: list[UsageChange] = []
        self._revising: list[Event] = []
        self._kept: dict[str, vault.Details] = {}

    def add(self, pending: PendingEvents, stand_ins: dict[int, bytes] | None = None) -> None:
        """Adds events to the plan. `stand_ins` are hashed in place of those whose own bytes hold a random salt."""
        parts = [_TOPIC_BYTES[topic] + state for _, _, topic, state in pending.events]
        for index, stand_in in (stand_ins or {}).items():
            parts[index] = _TOPIC_BYTES[pending.events[index][2]] + stand_in
        self._hash.update(b"".join(parts))
        self._first += [
            decode(topic, state) for _, _, topic, state in pending.events[: EVENTS_SHOWN - len(self._first)]
        ]
        self._count += len(pending)
        self.change_yen += pending.change_yen

    def note_superseded(self, recorded: Message, new: Event | None, events: Sequence[Event] = ()) -> None:
        """Notes a fact that is replaced. Replacing another figure makes another plan, even with the same events."""
        self._superseded.update(repr(recorded).encode())
        if len(self._first_superseded) < EVENTS_SHOWN:
            self._first_superseded.append(Revision(recorded, new))
            self._revising += events

    def note_kept(self, row: vault.Kept) -> None:
        """Notes details that are about to be kept, if an event that the plan shows may refer to them."""
        if len(self._kept) < EVENTS_SHOWN or row.digest in map(vault.digest_in, self._revising[-EVENTS_SHOWN:]):
            self._kept[row.digest] = row.details

    def note_details(self, changes: Sequence[DetailChange]) -> None:
        """Notes people's details that change. Changing them from anything else makes another plan."""
        self._superseded.update("".join(map(repr, changes)).encode())
        self._first_details += changes[: _DETAILS_SHOWN - len(self._first_details)]

    def note_usage(self, changes: Sequence[UsageChange]) -> None:
        """Notes periods whose usage changes. Other figures or yen make another plan."""
        self._superseded.update("".join(map(repr, changes)).encode())
        self._first_usage += changes[: _DETAILS_SHOWN - len(self._first_usage)]

    def plan(self, result: R, was_saved: Callable[[str], object]) -> Plan[R]:
        """Builds the plan. A digest is good once, so the same events again, as in a second like note, get another."""
        digest = _short(self._hash.digest() + self._superseded.digest())
        while was_saved(digest):
            digest = _short(digest.encode())
        return Plan(
            result,
            digest,
            self._count,
            self._first,
            self.change_yen,
            self._first_superseded,
            self._first_details,
            self._first_usage,
            self._revising,
            self._kept,
            self._header.kind,
            self._header.file,
        )


def _short(data: bytes) -> str:
    return sha256(data).hexdigest()[:_DIGEST_CHARACTERS]
