"""The dispute file: one charge with the events behind it, checkable with no database."""

import io
import zipfile
import zlib

import msgspec

from gasledger.application.audit.history import happening
from gasledger.application.audit.replays import Replayed, replayed
from gasledger.application.disputes.dispute_report import report_html
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import FoundCharge
from gasledger.domain import events as ev
from gasledger.domain.codec import INCOHERENT, decode, is_reference_stream
from gasledger.domain.contract import Contract
from gasledger.domain.reference import Reference
from gasledger.errors import LedgerError, detail_of
from gasledger.files.source import Source
from gasledger.messages import Message
from gasledger.storage import log
from gasledger.storage.database import Database
from gasledger.storage.streams import History

_LARGEST = 2**26
_DAMAGED = (*INCOHERENT, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, msgspec.DecodeError)
_PRIVATE = ev.DisputeEvent | ev.MandateRecorded | ev.DebitRequested


class StoredEvent(msgspec.Struct):
    position: int
    stream: str
    version: int
    topic: str
    state: str
    previous_digest: str
    digest: str

    def matches_its_digest(self) -> bool:
        content = self.position, self.stream, self.version, self.topic, self.state.encode()
        return log.link(bytes.fromhex(self.previous_digest), *content).hex() == self.digest


class Evidence(msgspec.Struct):
    gasledger_dispute_file: int
    events: list[StoredEvent]
    """In log order. The last is the charge."""


def dispute_file(ledger: LedgerApplication, identifier: str, language: str = "en") -> bytes:
    with ledger.db.reading():
        found, reference = ledger.repository.charge(identifier), ledger.repository.reference()
        chosen = _behind(found, reference)
        evidence = Evidence(1, _as_stored(ledger.db, chosen))
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("report.html", report_html(replayed(found, reference), list(map(happening, chosen)), language))
        archive.writestr("events.json", msgspec.json.format(msgspec.json.encode(evidence)))
    return buffer.getvalue()


def check_dispute_file(source: Source, ledger: LedgerApplication | None = None) -> Replayed:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, archive.open("events.json") as file:
            events = msgspec.json.decode(file.read(_LARGEST), type=Evidence).events
        result = _derived(events)
    except _DAMAGED as error:
        raise LedgerError(Message("dispute.bad_file", file=source.name, detail=detail_of(error))) from None
    if ledger:
        in_ledger = _behind(ledger.repository.charge(result.id), ledger.repository.reference())
        if _as_stored(ledger.db, in_ledger) != events:
            result.faults.append(Message("dispute.ledger_differs"))
    result.matches = not result.faults
    return result


def _derived(events: list[StoredEvent]) -> Replayed:
    recorded = [ev.Recorded(e.position, e.stream, e.version, decode(e.topic, e.state.encode())) for e in events]
    if not isinstance(issued := recorded[-1].event, ev.ChargeIssued):
        raise ValueError(Message("dispute.no_charge"))
    history = [each for each in recorded if not is_reference_stream(each.stream)]
    reference = Reference(each for each in recorded if is_reference_stream(each.stream))
    result = replayed(FoundCharge(history, recorded[-1].position, issued), reference)
    for event in events:
        if not event.matches_its_digest():
            result.faults.append(Message("dispute.bad_digest", position=event.position))
    return result


def _behind(found: FoundCharge, reference: Reference) -> History:
    """The contract's events up to the charge, the tariffs that it has been or could be on, and the public figures."""
    own = [each for each in found.history if each.position <= found.position and not isinstance(each.event, _PRIVATE)]
    contract = Contract.fold(found.issued.contract, own)
    tariffs = {contract.tariff, *(change.value for change in contract.changes if change.change == "tariff")}
    tariffs |= {issued.charge.tariff for _, issued in ev.issued_charges(own)}
    versions = [version for name in tariffs & reference.tariffs.keys() for version in reference.tariffs[name].versions]
    tariffs |= {version.general_tariff for version in versions if version.general_tariff}
    streams = {"reference:prices", "reference:tax", "reference:holidays", *(f"tariff:{name}" for name in tariffs)}
    public = [each for each in reference.history if each.position < found.position and each.stream in streams]
    return sorted([*own, *public], key=lambda each: each.position)


def _as_stored(db: Database, history: History) -> list[StoredEvent]:
    events = []
    for recorded in history:
        (position, stream, version, topic, state, digest), previous = log.with_previous_digest(db, recorded.position)
        events.append(StoredEvent(position, stream, version, topic, state.decode(), previous.hex(), digest.hex()))
    return events
