"""The dispute file: one charge and its invoice, with the events behind them, checkable with no database."""

import io
import zipfile
import zlib

import msgspec

from gasledger.application.audit.history import history_entry
from gasledger.application.audit.replays import Replayed, replayed
from gasledger.application.billing.invoices import find_invoice, view_of
from gasledger.application.disputes.dispute_report import report_html
from gasledger.application.disputes.dispute_result import result_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import FoundCharge
from gasledger.domain import events as ev
from gasledger.domain.codec import INCOHERENT, decode, dispute_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import effective_events
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import HOLIDAYS, PRICES, TARIFF, TAX_RATES, stream_kind
from gasledger.errors import LedgerError, detail_of
from gasledger.files.source import Source
from gasledger.messages import Message
from gasledger.storage import log
from gasledger.storage.database import Database
from gasledger.storage.streams import History
from gasledger.wording.documents import to_json
from gasledger_projections.audit.replay import Replayer
from gasledger_projections.books.invoices import Invoice, grouped, replay_invoice

_LARGEST = 2**26
_DAMAGED = (*INCOHERENT, zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, msgspec.DecodeError)
_VERSION = 3
"""Version 2 added the invoice. Version 3 added mandates and debits, on which a discount or a deadline may rest."""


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
    """The events in log order, through the invoice. In version 1 the last is the charge."""
    charge: int | None = None
    """The charge's log position."""
    disputes: list[StoredEvent] = []
    """The steps of each dispute over it, or that issued it. What staff wrote is left out."""


def dispute_file(ledger: LedgerApplication, identifier: str, language: str = "en") -> bytes:
    with ledger.db.reading():
        found, reference = ledger.repository.charge(identifier), ledger.repository.reference()
        invoice = find_invoice(ledger.repository, identifier).invoice
        chosen = _behind(found, invoice.known_through, reference)
        steps = _dispute_steps(found)
        evidence = Evidence(_VERSION, _as_stored(ledger.db, chosen), found.position, _as_stored(ledger.db, steps))
    behind, disputed = list(map(history_entry, chosen)), list(map(history_entry, steps))
    ends = (each.event for each in effective_events(found.history) if each in steps)
    results = {
        dispute_id(end.contract, end.dispute): result_of(end, found.history)
        for end in ends
        if isinstance(end, ev.DisputeClosed)
    }
    report = report_html(replayed(found, reference), view_of(invoice), behind, disputed, results, language)
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("report.html", report)
        archive.writestr("events.json", msgspec.json.format(msgspec.json.encode(evidence)))
        archive.writestr("invoice.json", msgspec.json.format(msgspec.json.encode(to_json(view_of(invoice)))))
    return buffer.getvalue()


def check_dispute_file(source: Source, ledger: LedgerApplication | None = None) -> Replayed:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            evidence = msgspec.json.decode(_member(archive, "events.json"), type=Evidence)
            has_invoice = evidence.gasledger_dispute_file > 1
            result = _derived(evidence, msgspec.json.decode(_member(archive, "invoice.json")) if has_invoice else None)
    except _DAMAGED as error:
        raise LedgerError(Message("dispute.bad_file", file=source.name, detail=detail_of(error))) from None
    if ledger:
        found = ledger.repository.charge(result.id)
        through = find_invoice(ledger.repository, result.id).invoice.known_through if has_invoice else found.position
        chosen = _behind(found, through, ledger.repository.reference(), evidence.gasledger_dispute_file)
        behind = _as_stored(ledger.db, chosen)
        # A dispute may have gone on since the file was made.
        steps = _as_stored(ledger.db, _dispute_steps(found))
        if behind != evidence.events or any(step not in steps for step in evidence.disputes):
            result.faults.append(Message("dispute.ledger_differs"))
    result.matches = not result.faults
    return result


def _member(archive: zipfile.ZipFile, name: str) -> bytes:
    if name not in archive.namelist():
        raise ValueError(Message("dispute.lacks_a_part", name=name))
    with archive.open(name) as file:
        return file.read(_LARGEST)


def _derived(evidence: Evidence, stated_invoice: object) -> Replayed:
    events = evidence.events
    recorded = [ev.Recorded(e.position, e.stream, e.version, decode(e.topic, e.state.encode())) for e in events]
    history = [each for each in recorded if stream_kind(each.stream).kept_in == "contracts"]
    position = evidence.charge or recorded[-1].position
    if not (issued := dict(ev.issued_charges(history)).get(position)):
        raise ValueError(Message("dispute.no_charge"))
    reference = ReferenceData(each for each in recorded if stream_kind(each.stream).kept_in == "reference")
    result = replayed(FoundCharge(history, position, issued), reference)
    if evidence.gasledger_dispute_file > 1:
        group = next(each for each in grouped(history) if each.position >= position)
        record, fault = replay_invoice(group, Replayer(HistoryWindow(issued.contract, history)))
        result.faults += [fault] if fault else []
        if to_json(view_of(Invoice(**vars(group), record=record))) != stated_invoice:
            result.faults.append(Message("dispute.invoice_edited"))
    for event in (*events, *evidence.disputes):
        if not event.matches_its_digest():
            result.faults.append(Message("dispute.bad_digest", position=event.position))
    return result


def _behind(found: FoundCharge, through: int, reference: ReferenceData, file_version: int = _VERSION) -> History:
    """Picks the contract's events through that position, the tariffs that it was or could be on, and public figures."""
    left_out = (ev.DisputeEvent,) if file_version >= 3 else (ev.DisputeEvent, ev.MandateRecorded, ev.DebitRequested)
    own = [each for each in found.history if each.position <= through and not isinstance(each.event, left_out)]
    linked = {each.event.sub_contract for each in own if isinstance(each.event, ev.SubMeterChanged)}
    linked.add(found.issued.contract)
    own = [each for each in own if not isinstance(each.event, ev.MeterEvent) or each.event.contract in linked]
    contract = Contract.fold(found.issued.contract, own)
    tariffs = {contract.tariff, *(change.value for change in contract.changes if change.change == "tariff")}
    tariffs |= {issued.charge.tariff for _, issued in ev.issued_charges(own)}
    versions = [version for name in tariffs & reference.tariffs.keys() for version in reference.tariffs[name].versions]
    tariffs |= {version.general_tariff for version in versions if version.general_tariff}
    streams = {PRICES.prefix, TAX_RATES.prefix, HOLIDAYS.prefix, *map(TARIFF.named, tariffs)}
    public = [each for each in reference.history if each.position < found.position and each.stream in streams]
    return sorted([*own, *public], key=lambda each: each.position)


def _dispute_steps(found: FoundCharge) -> History:
    charge, batch = found.issued.charge, found.issued.batch
    steps = [(each, each.event) for each in found.history if isinstance(each.event, ev.DisputeEvent)]
    numbers = {
        event.dispute
        for _, event in steps
        if (isinstance(event, ev.DisputeOpened) and event.bill in (charge.number, charge.about))
        or (batch and event.batch == batch)
    }
    return [each for each, event in steps if event.dispute in numbers]


def _as_stored(db: Database, history: History) -> list[StoredEvent]:
    events = []
    for recorded in history:
        (position, stream, version, topic, state, digest), previous = log.with_previous_digest(db, recorded.position)
        events.append(StoredEvent(position, stream, version, topic, state.decode(), previous.hex(), digest.hex()))
    return events
