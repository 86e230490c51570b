"""Events in plain words: a contract's, and a tariff's."""

from collections import defaultdict
from collections.abc import Container, Hashable, Mapping
from dataclasses import dataclass
from datetime import date, datetime

from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain import events as ev
from gasledger.domain.effective import undone_in
from gasledger.domain.stream_kinds import TARIFF
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.wording.narrative import narrate, narrate_together
from gasledger_projections.event_kinds import EVENT_KINDS, conflict_keys


@dataclass
class HistoryEntry:
    position: int
    date: date
    event: str
    what: Message
    reason: Message | None
    recorded_at: datetime | None
    by: str
    source: str | None
    batch: int | None
    stream: str
    is_undone: bool = False
    amount_yen: int | None = None
    replaces: Message | None = None
    """What the record said before."""
    contract: str | None = None


def history_entry(recorded: ev.Recorded) -> HistoryEntry:
    event, causes = recorded.event, list(recorded.event.why)
    if override := getattr(event, "override", None):
        causes.append(ev.cause("cause.override", reason=override))
    return HistoryEntry(
        position=recorded.position,
        date=event.on,
        event=type(event).__name__,
        what=narrate(event),
        reason=ev.text_of(causes),
        recorded_at=event.at,
        by=event.by,
        source=f"{event.file}:{event.row}" if event.file and event.row else event.file,
        batch=event.batch,
        stream=recorded.stream,
        amount_yen=yen_in(event),
        contract=getattr(event, "contract", None),
    )


def yen_in(event: ev.Event) -> int | None:
    yen: int | None = getattr(getattr(event, "charge", None), "amount_yen", getattr(event, "amount_yen", None))
    return yen


def replaced_in(history: streams.History) -> dict[int, Message]:
    """Maps the position of each event that supersedes a fact to that fact, as it was at the time."""
    earlier: dict[Hashable, list[ev.Event]] = defaultdict(list)
    undone, replaced = set[int | None](), {}
    for position, _, _, event in history:
        if event.undoes:
            undone.add(event.undoes)
        elif EVENT_KINDS[type(event)].is_revisable:
            old: list[Message] = []
            for key in conflict_keys(event):
                old += [narrate(each) for each in earlier[key] if each.batch not in undone][-1:]
                earlier[key].append(event)
            if old:
                replaced[position] = Message("cause.all", causes=list(dict.fromkeys(old)))
    return replaced


def described(history: streams.History, replaced: Mapping[int, Message], undone: Container[int]) -> list[HistoryEntry]:
    """Gives each event's entry, with the fact that it replaced and whether its batch was undone."""
    entries = list(map(history_entry, history))
    for each, (_, what) in zip(entries, narrate_together([each.event for each in history]), strict=True):
        each.what, each.replaces = what, replaced.get(each.position)
        if each.batch in undone:
            each.is_undone, each.what = True, Message("event.since_undone", what=each.what)
    return entries


def history_entries(history: streams.History) -> list[HistoryEntry]:
    return described(history, replaced_in(history), undone_in(history))


def contract_history(ledger: LedgerApplication, contract: str) -> list[HistoryEntry]:
    return history_entries(ledger.repository.history(contract))


def tariff_history(ledger: LedgerApplication, tariff: str) -> list[HistoryEntry]:
    history = ledger.repository.reference().history
    return history_entries([each for each in history if each.stream == TARIFF.named(tariff)])
