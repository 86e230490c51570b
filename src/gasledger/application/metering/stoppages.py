"""Readings that meet a stop or a resumption."""

from datetime import date

from gasledger.application.batch_work import BatchWork
from gasledger.application.metering.standing_meters import standing
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.moving_out import Readings, dial_of_each
from gasledger.domain.contracts.stopping import rounds_after_the_end
from gasledger.domain.decisions import refusal
from gasledger.domain.events import ReadingKind
from gasledger.domain.meters import Meter, Read, in_place_on
from gasledger.domain.stream_kinds import METER_CARD
from gasledger.messages import Message
from gasledger.storage.database import Database


def kind_to_mend(meter: Meter, read: Read, known: Read | None, *, kind_is_stated: bool) -> ReadingKind:
    """Tells which of a day's readings a revision is about, if it looks regular and supply was switched that day."""
    switches = meter.switches_on(read.on)
    if not switches or (known and (kind_is_stated or known.reading == read.reading)):
        return read.kind
    if not known and not kind_is_stated and len(switches) == 1:
        return switches[0].kind
    if not known and all(each.reading == read.reading for each in switches):
        return read.kind
    raise refusal("kind", "stoppage.say_which", meter=meter.id, day=read.on)


def leave_rounds_to_the_empty_flat(work: BatchWork, contract: Contract, end: date) -> list[Message]:
    """Lets a stopped contract end on that day. What the rounds have read since goes on its meters' cards."""
    later = rounds_after_the_end(contract, end)
    for meter, read in later:
        void = Read(read.on, None, "void", None, supplier_delay=False)
        work.accept(contract.take_reading(meter, void, work.contracts.meters([meter.id])))
        if read.reading is not None:
            work.accept(work.load(METER_CARD, meter.id).take_vacant_reading(read.on, read.reading))
    return [Message("stoppage.rounds_left", contract=contract.id, end=end)] if later else []


def switch_rows(contract: Contract, on: date, readings: Readings, kind: str) -> list[dict[str, str]]:
    """Makes the rows of readings that stop or resume all of a contract's meters, as those stood on that day."""
    contract.require_not_annulled()
    dials = dial_of_each(contract, readings)
    return [
        {"meter": in_place_on(line, on).id, "date": str(on), "reading": str(dials[line[-1].id]), "kind": kind}
        for line in contract.lines()
    ]


def contract_at(db: Database, meter: str, day: date) -> str | None:
    return next((each.last_contract.id for each in standing(db, [meter], day)), None)
