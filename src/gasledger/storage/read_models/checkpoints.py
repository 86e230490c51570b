"""The `checkpoints` read model, and the history windows that begin at one."""

from collections.abc import Callable, Collection, Container, Iterable, Iterator, Mapping
from operator import itemgetter
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import undone_in
from gasledger.domain.stream_kinds import CONTRACT, METER
from gasledger.storage import streams
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import accounts, batches
from gasledger.storage.streams import History
from gasledger_projections.books.rows import snapshot_of
from gasledger_projections.event_kinds import EVENT_KINDS
from gasledger_projections.receivables.checkpoints import checkpoints_in, most_charges_at, number_at

_MOST_TRIED = 12
_LINKING_TOPICS = {TOPICS[event] for event, kind in EVENT_KINDS.items() if kind.linked_meters}
_POSITION, _TOPIC = itemgetter(0), itemgetter(3)


class Start(NamedTuple):
    """A checkpoint at which a history window might begin."""

    position: int
    contract: Contract
    state: bytes


IsEarlyEnough = Callable[[Start], bool]


def correction_runs(db: Database) -> frozenset[int]:
    return frozenset(batches.newest_first(db, "correct"))


def row_of(contract: Contract, last: ev.Recorded) -> Row:
    """Makes the row of a contract that knows the events through that one. The contract becomes a snapshot."""
    state = snapshot_of(contract)
    return last.position, number_at(contract.id, contract.charge_count), contract.id, state, last.event.batch


def rows_in(window: HistoryWindow, correction_runs: Container[int]) -> list[Row]:
    return [row_of(*each) for each in checkpoints_in(window, correction_runs)]


def windows(db: Database, most_charges: Mapping[str, int], is_early_enough: IsEarlyEnough) -> Iterator[HistoryWindow]:
    """Yields a window from each contract's latest checkpoint that is early enough and has at most so many charges.

    A contract is left out if it needs its whole history. Each is decoded only in its turn.
    """
    starts = _latest(db, most_charges, is_early_enough)
    rows, began_at = _rows_since(db, starts.values()), batches.undone_from(db)
    for name, (position, contract, state) in starts.items():
        own, later = rows[CONTRACT.named(name)], []
        for meter in contract.meters:
            later += [each for each in streams.decoded(rows[METER.named(meter)]) if each.position > position]
        later = [each for each in later if ev.is_own(each.event, name)]
        history = sorted(streams.decoded(own) + later, key=_POSITION)
        is_spoilt = began_at and any(began_at.get(batch, position) < position for batch in undone_in(history))
        is_sound = history and history[0].position == position and not is_spoilt
        if is_sound and not contract.sub_contracts and not _brings_a_meter(own, later):
            yield HistoryWindow(name, history[1:], state, _without_the_note(db, history[0]), [contract])


def most_charges_known(db: Database, contracts: Collection[str]) -> dict[str, int]:
    """Finds how many charges each contract's last checkpoint may know, by bisection, where no snapshot tells."""
    sql = "SELECT contract FROM {wanted} CROSS JOIN checkpoints WHERE number = wanted_number AND contract = wanted_name"
    numbers = dict.fromkeys(contracts, 0)
    for power in reversed(range((db.value("SELECT max(number) FROM checkpoints") or 0).bit_length())):
        for (name,) in set(db.query_for(sql, [(name, number + 2**power) for name, number in numbers.items()])):
            numbers[name] += 2**power
    return {name: most_charges_at(name, number) for name, number in numbers.items()}


def _without_the_note(db: Database, last: ev.Recorded) -> ev.Recorded:
    """Steps back over the note with which `correct` ends a contract's part, to the invoice before it."""
    if type(last.event) is ev.ContractCorrected:
        for before in streams.decoded(streams.between(db, last.position - 1, last.position - 1, (), 1)):
            if before.stream == last.stream and before.event.batch == last.event.batch:
                return before
    return last


def _latest(db: Database, most_charges: Mapping[str, int], is_early_enough: IsEarlyEnough) -> dict[str, Start]:
    sql = f"""
        SELECT contract, state, position FROM {{wanted}} CROSS JOIN checkpoints
        WHERE number = wanted_number AND contract = wanted_name AND {batches.not_undone()}"""
    wanted, found = [(name, number_at(name, charges)) for name, charges in most_charges.items()], {}
    for _ in range(_MOST_TRIED):
        if not wanted:
            break
        # A correction's checkpoint may share its number with others.
        for name, state, position in sorted(db.query_for(sql, wanted), key=itemgetter(2), reverse=True):
            if name in found:
                continue
            start = Start(position, accounts.contract_from(name, state), state)
            if start.contract.charge_count <= most_charges[name] and is_early_enough(start):
                found[name] = start
        wanted = [(name, number - 1) for name, number in wanted if name not in found and number > 1]
    return found


def _rows_since(db: Database, starts: Iterable[Start]) -> dict[str, list[Row]]:
    """Reads the later rows by stream, undecoded. A contract's own begin with its checkpoint's last event."""
    firsts: dict[str, int] = {}
    for _, contract, _ in starts:
        firsts[CONTRACT.named(contract.id)] = contract.version
        for meter in contract.meters.values():
            stream, first = METER.named(meter.id), meter.version + 1
            firsts[stream] = min(first, firsts.get(stream, first))
    return streams.by_stream(streams.rows_from_versions(db, firsts))


def _brings_a_meter(own: Iterable[Row], of_meters: History) -> bool:
    """Tells whether the window would need a meter's events from before it."""
    is_exchanged = any(type(event) is ev.Reading and event.new_meter for _, _, _, event in of_meters)
    return is_exchanged or not _LINKING_TOPICS.isdisjoint(map(_TOPIC, own))
