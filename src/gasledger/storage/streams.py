"""Reads the events of contracts and of reference data, from the log alone."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import groupby
from operator import itemgetter

from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS, UnreadableEvent, decode, decode_all
from gasledger.domain.stream_kinds import BATCH, CALL_NOTES, CONTRACT, METER
from gasledger.storage.database import Database, Row
from gasledger.storage.log import head
from gasledger.storage.schema import BLOCK, BLOCK_VERSIONS, IS_REFERENCE
from gasledger_projections.event_kinds import EVENT_KINDS

History = list[ev.Recorded]
EVENTS_A_PAGE = 20_000

# A semicolon sorts just after the colon that ends a stream's prefix.
# Given `= 1`, SQLite would put the value into the block's expression too, and then read the whole index.
_OPENINGS = f"FROM stored_events WHERE {BLOCK} = 0 AND originator_version < 2 AND originator_id < 'contract;'"
_BY_POSITION, _STREAM = itemgetter(0), itemgetter(1)
_recorded = partial(tuple.__new__, ev.Recorded)
_END = 2**62
_PAGE_OF_THE_LOG = 1000
_FEWEST_BLOCKS_A_QUERY = 32
"""How far to read ahead when streams are few, since a query costs more than a look that finds nothing."""


def _select(db: Database, joined_to: str = "") -> str:
    return f"SELECT {db.position}, originator_id, originator_version, topic, state FROM {joined_to} stored_events"


def decoded(rows: Sequence[Row]) -> History:
    """Decodes rows of the log. It goes by columns, which needs no Python for each row, on the hottest read path."""
    if not rows:
        return []
    positions, streams, versions, topics, states = zip(*rows, strict=True)
    return list(map(_recorded, zip(positions, streams, versions, decode_all(topics, states), strict=True)))


def reference_mark(db: Database) -> bytes | None:
    """Reads the last reference event's digest. Unlike a count, it tells what was rolled back from what came after."""
    # Adding nothing keeps the planner from walking back through the whole log.
    last = f"SELECT max({db.position} + 0) FROM stored_events WHERE {IS_REFERENCE}"
    digest: bytes | None = db.value(f"SELECT digest FROM stored_events WHERE {db.position} = ({last})")
    return digest


def reference_history(db: Database) -> History:
    return decoded(sorted(db.query(f"{_select(db)} WHERE {IS_REFERENCE}")))


def stream_rows(db: Database, streams: Collection[str]) -> list[Row]:
    return rows_from_versions(db, dict.fromkeys(streams, 1))


def rows_from_versions(db: Database, firsts: Mapping[str, int]) -> list[Row]:
    """Reads each stream's rows from its version on, in no order. It goes block by block, while a stream fills them."""
    sql = f"""
        {_select(db, "{wanted} CROSS JOIN")} WHERE {BLOCK} = wanted_number / {BLOCK_VERSIONS}
        AND originator_id = wanted_name AND originator_version >= wanted_number"""
    rows: list[Row] = []
    while firsts:
        versions = BLOCK_VERSIONS * max(_FEWEST_BLOCKS_A_QUERY // len(firsts), 1)
        wanted, ends = list(firsts.items()), {}
        for stream, first in firsts.items():
            start = first - first % BLOCK_VERSIONS
            ends[stream] = start + versions
            wanted += [(stream, later) for later in range(start + BLOCK_VERSIONS, ends[stream], BLOCK_VERSIONS)]
        found = db.query_for(sql, wanted)
        rows += found
        counts = Counter(map(_STREAM, found))
        firsts = {stream: ends[stream] for stream, count in counts.items() if firsts[stream] + count >= ends[stream]}
    return rows


def by_stream(rows: Iterable[Row]) -> dict[str, list[Row]]:
    found: dict[str, list[Row]] = defaultdict(list)
    for stream, together in groupby(rows, _STREAM):
        found[stream] += together
    return found


def of_streams(db: Database, streams: Collection[str]) -> dict[str, History]:
    return from_versions(db, dict.fromkeys(streams, 1))


def from_versions(db: Database, firsts: Mapping[str, int]) -> dict[str, History]:
    """Reads each stream from its version on."""
    found = by_stream(rows_from_versions(db, firsts))
    return {stream: decoded(sorted(rows, key=_BY_POSITION)) for stream, rows in found.items()}


def own_histories(db: Database, contracts: Collection[str]) -> dict[str, History]:
    """Reads each contract's own stream, without its meters. An unknown contract is left out."""
    streams = of_streams(db, [CONTRACT.named(contract) for contract in contracts])
    return {CONTRACT.key_in(stream): history for stream, history in streams.items()}


def histories(db: Database, contracts: Collection[str]) -> dict[str, History]:
    """Reads each contract's events, with those of its meters and sub-meters while they served it, in log order."""
    found = own_histories(db, contracts)
    wanted: set[tuple[str, str, str]] = set()
    for contract, history in found.items():
        for _, _, _, event in history:
            if linked_meters := EVENT_KINDS[type(event)].linked_meters:
                wanted.update((contract, owner, meter) for owner, meter in linked_meters(event))
    seen = set(wanted)
    while wanted:
        streams, successors = of_streams(db, {METER.named(meter) for _, _, meter in wanted}), set()
        for contract, owner, meter in wanted:
            for recorded in streams.get(METER.named(meter), ()):
                if isinstance(event := recorded.event, ev.MeterEvent) and event.contract == owner:
                    found[contract].append(recorded)
                    if type(event) is ev.Reading and event.new_meter:
                        successors.add((contract, owner, event.new_meter))
        wanted = successors - seen
        seen |= wanted
    for history in found.values():
        history.sort(key=_BY_POSITION)
    return found


def contract_count(db: Database) -> int:
    return int(db.value(f"SELECT count(*) {_OPENINGS} AND originator_id > 'contract:'"))


def contracts_a_page(db: Database) -> int:
    """Sizes a page of whole histories, so that it holds about as many events however long they are."""
    return min(max(EVENTS_A_PAGE * contract_count(db) // max(head(db).position, 1), 1), 2000)


def contract_pages(db: Database, size: int | None = None) -> Iterator[list[str]]:
    """Yields every contract in the log, in order, a page at a time. By default a page suits whole histories."""
    size = size or contracts_a_page(db)
    after = CONTRACT.prefix
    sql = f"SELECT originator_id {_OPENINGS} AND originator_id > ? ORDER BY originator_id LIMIT ?"
    while page := [stream for (stream,) in db.query(sql, [after, size])]:
        after = page[-1]
        yield [CONTRACT.key_in(stream) for stream in page]


def contracts_after(db: Database, position: int) -> list[str]:
    """Lists the contracts with a later event, their own or a meter's. An unreadable event is passed over."""
    names, sql = set(), f"SELECT originator_id, topic, state FROM stored_events WHERE {db.position} > ?"
    for stream, topic, state in db.stream(sql, [position]):
        with suppress(UnreadableEvent):
            if stream.startswith(CONTRACT.prefix):
                names.add(CONTRACT.key_in(stream))
            elif stream.startswith(METER.prefix) and isinstance(event := decode(topic, state), ev.MeterEvent):
                names.add(event.contract)
    return sorted(names)


def has_more_than_notes_after(db: Database, position: int) -> bool:
    """Tells whether any later event can bear on a decision. Notes of calls, and the marks of batches, cannot."""
    others = " AND ".join(f"substr(originator_id, 1, {len(each.prefix)}) <> ?" for each in (BATCH, CALL_NOTES))
    sql = f"SELECT 1 FROM stored_events WHERE {db.position} > ? AND {others} ORDER BY {db.position} LIMIT 1"
    return bool(db.value(sql, [position, BATCH.prefix, CALL_NOTES.prefix]))


def contracts_refiled_after(db: Database, position: int) -> set[str]:
    """Finds the contracts with a later event that may have changed their route or use class on some day."""
    topics = [TOPICS[each] for each in (ev.ContractOpened, ev.ContractRevised, ev.ContractChanged, ev.ContractUndone)]
    sql = f"SELECT originator_id FROM stored_events WHERE {db.position} > ? AND topic IN (?, ?, ?, ?)"
    return {CONTRACT.key_in(stream) for (stream,) in db.stream(sql, [position, *topics])}


def between(db: Database, first: int, last: int | None, topics: Sequence[str], limit: int) -> list[Row]:
    """Reads the rows between two positions in log order, and only of those topics if any are given."""
    where = f"{db.position} >= ? AND {db.position} <= ?"
    if topics:
        where += f" AND topic IN ({','.join('?' * len(topics))})"
    sql = f"{_select(db)} WHERE {where} ORDER BY {db.position} LIMIT ?"
    return db.query(sql, [first, _END if last is None else last, *topics, limit])


def pages_after(db: Database, position: int, topics: Sequence[str], last: int | None = None) -> Iterator[History]:
    """Yields the later events of those topics in log order, a page at a time. Other queries may run between pages."""
    while page := decoded(between(db, position + 1, last, topics, _PAGE_OF_THE_LOG)):
        yield page
        position = page[-1].position


def at(db: Database, positions: Collection[int]) -> dict[int, ev.Event]:
    if not positions:
        return {}
    rows = db.query(f"{_select(db)} WHERE {db.position} IN ({','.join(f'{each:d}' for each in positions)})")
    return {recorded.position: recorded.event for recorded in decoded(rows)}


def versions_at(db: Database, positions: Collection[int]) -> dict[int, int]:
    """Finds the stream version of the event at each log position."""
    listed = ",".join(f"{each:d}" for each in positions)
    sql = f"SELECT {db.position}, originator_version FROM stored_events WHERE {db.position} IN ({listed})"
    return dict(db.query(sql)) if positions else {}


def positions_of(db: Database, wanted: Collection[tuple[str, int]]) -> dict[tuple[str, int], int]:
    """Finds the log position of each stream's event of that version."""
    sql = f"""
        SELECT originator_id, originator_version, {db.position} FROM {{wanted}} CROSS JOIN stored_events
        WHERE {BLOCK} = wanted_number / {BLOCK_VERSIONS}
        AND originator_id = wanted_name AND originator_version = wanted_number"""
    return {(stream, version): at for stream, version, at in db.query_for(sql, list(wanted))} if wanted else {}


def last_versions(db: Database, streams: Collection[str]) -> dict[str, int]:
    return {row[1]: row[2] for row in sorted(stream_rows(db, streams))}


def of_batch(db: Database, number: int, after: int, last: int) -> list[Row]:
    """Reads a batch's rows between those positions, without those that open and finish it."""
    return sorted(db.query(f"{_select(db)} WHERE {_in_batch(db)}", [after, last, *_batch_ending(number)]))


def count_in_batch(db: Database, number: int, after: int, last: int) -> int:
    sql = f"SELECT count(*) FROM stored_events WHERE {_in_batch(db)}"
    return int(db.value(sql, [after, last, *_batch_ending(number)]))


def _in_batch(db: Database) -> str:
    ends_with = "substr(state, length(state) - CAST(? AS INTEGER) + 1) = ?"
    return f"{db.position} > ? AND {db.position} <= ? AND {ends_with} AND substr(originator_id, 1, 6) <> 'batch:'"


def _batch_ending(number: int) -> tuple[int, bytes]:
    """Gives the length and bytes that a batch's events end with. `Stamp` puts the batch last, to spare decoding."""
    ending = b',"batch":%d}' % number
    return len(ending), ending
