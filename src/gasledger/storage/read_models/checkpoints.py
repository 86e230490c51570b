"""The `checkpoints` read model, and the stretches of history that begin at one."""

from collections import defaultdict
from collections.abc import Collection, Mapping
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import contract_stream, meter_stream
from gasledger.domain.contract import Contract
from gasledger.domain.undoing import undone_in
from gasledger.storage import streams
from gasledger.storage.database import Database, Row, unseen
from gasledger.storage.read_models import accounts, batches
from gasledger.storage.streams import History
from gasledger_projections.books.rows import account_row
from gasledger_projections.receivables.checkpoints import checkpoints_in, latest_number

_MOST_TRIED = 8
# With one of these, the stretch would need a meter's events from before it.
_BRINGS_A_METER = frozenset({ev.ContractOpened, ev.ContractRevised, ev.SubMeterChanged})


class Stretch(NamedTuple):
    contract: Contract
    """Compact, as it stood before the events."""
    history: History


def folded(histories: Mapping[str, History]) -> list[Row]:
    return [
        (each.position, each.number, name, account_row(each.contract)[-1], each.batch)
        for name, history in histories.items()
        for each in checkpoints_in(name, history)
    ]


def stretches(db: Database, names: Collection[str], position: int) -> dict[str, Stretch]:
    """Each from before that log position to the present. A contract is left out if it needs its whole history."""
    starts = _latest_before(db, names, position)
    known: dict[str, int] = {}
    for name, (_, contract) in starts.items():
        known[contract_stream(name)] = contract.version
        for meter in contract.meters.values():
            stream = meter_stream(meter.id)
            known[stream] = min(meter.version, known.get(stream, meter.version))
    later, began_at, found = streams.after_versions(db, known), batches.undone_from(db), {}
    for name, (start, contract) in starts.items():
        history = later.get(contract_stream(name), [])
        for stream in map(meter_stream, contract.meters):
            history += [each for each in later.get(stream, ()) if _is_ours(each, name, start)]
        history.sort()
        is_spoilt = any(began_at.get(batch, position) < start for batch in undone_in(history))
        if not is_spoilt and not contract.sub_meters and not any(map(_brings_a_meter, history)):
            found[name] = Stretch(contract, history)
    return found


def _latest_before(db: Database, names: Collection[str], position: int) -> dict[str, tuple[int, Contract]]:
    """Each with its log position."""
    wanted: dict[int, list[str]] = defaultdict(list)
    for name, contract in accounts.named(db, names).items():
        wanted[latest_number(contract)].append(name)
    found: dict[str, tuple[int, Contract]] = {}
    for latest, left in wanted.items():
        for number in range(latest, max(latest - _MOST_TRIED, 0), -1):
            where = (
                f"number = {unseen(number)} AND position + 0 < {position} AND {batches.stands()} AND contract {{in}}"
            )
            rows = db.query_in(f"SELECT contract, state, position FROM checkpoints WHERE {where}", left)
            contracts = accounts.decoded([row[:2] for row in rows])
            found |= {name: (start, contracts[name]) for name, _, start in rows}
            if not (left := [name for name in left if name not in contracts]):
                break
    return found


def _is_ours(recorded: ev.Recorded, name: str, start: int) -> bool:
    return recorded.position > start and isinstance(recorded.event, ev.MeterEvent) and recorded.event.contract == name


def _brings_a_meter(recorded: ev.Recorded) -> bool:
    event = recorded.event
    return bool(event.new_meter) if type(event) is ev.Reading else type(event) in _BRINGS_A_METER
