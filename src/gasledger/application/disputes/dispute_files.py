"""The dispute file: one charge with the events behind it, checkable with no database."""

import io
import zipfile
import zlib
from html import escape

import msgspec

from gasledger.application.audit.replays import Replayed, happening, replayed
from gasledger.application.ledger_application import Session
from gasledger.domain import events as ev
from gasledger.domain.codec import UnreadableEvent, decode
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.reference import STREAM_PREFIXES, Reference
from gasledger.errors import LedgerError
from gasledger.files.source import Source
from gasledger.storage import log
from gasledger.storage.streams import History
from gasledger.wording.catalogue import wording_for
from gasledger.words import Words, in_language

_LARGEST = 2**26
PROVES = Words(
    "This shows that the charge follows from these facts and tariffs, and that each event matches its digest. "
    "It does not show that the facts are true, that none was left out, or that the file came from the ledger: "
    "for that, compare it with the ledger (--against-ledger) and verify the ledger against a seal.",
    "この請求が添付の事実と料金表から導かれること、各イベントがダイジェストと一致することを示します。"
    "事実が正しいこと、漏れがないこと、台帳から出力されたことは示しません。それには台帳との照合と封印の検証が必要です。",
)


class StoredEvent(msgspec.Struct):
    position: int
    stream: str
    version: int
    topic: str
    state: str
    previous_digest: str
    digest: str


class Evidence(msgspec.Struct):
    gasledger_dispute_file: int
    events: list[StoredEvent]
    """In log order. The last is the charge."""


def dispute_file(session: Session, identifier: str, language: str = "en") -> bytes:
    with session.db.reading():
        history, position, issued = session.charge(identifier)
        reference, result = session.reference(), replayed(history, session.reference(), position, issued, language)
        chosen = _behind(history, reference, position, issued)
        events = [_stored(session, recorded.position) for recorded in chosen]
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("report.html", _report(result, chosen, language))
        archive.writestr("events.json", msgspec.json.format(msgspec.json.encode(Evidence(1, events))))
    return buffer.getvalue()


def check_dispute_file(source: Source, language: str = "en", ledger: Session | None = None) -> Replayed:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive, archive.open("events.json") as file:
            events = msgspec.json.decode(file.read(_LARGEST), type=Evidence).events
        recorded = [ev.Recorded(e.position, e.stream, e.version, decode(e.topic, e.state.encode())) for e in events]
        if not isinstance(issued := recorded[-1].event, ev.ChargeIssued):
            raise ValueError("it does not end with a charge")
        reference = Reference(r for r in recorded if r.stream.startswith(STREAM_PREFIXES))
        result = replayed(
            [r for r in recorded if not r.stream.startswith(STREAM_PREFIXES)],
            reference,
            recorded[-1].position,
            issued,
            language,
        )
        for e in events:
            if (
                log.link(
                    bytes.fromhex(e.previous_digest), e.position, e.stream, e.version, e.topic, e.state.encode()
                ).hex()
                != e.digest
            ):
                result.faults.append(f"event {e.position} does not match its digest")
    except (
        zipfile.BadZipFile,
        zlib.error,
        LookupError,
        ValueError,
        TypeError,
        RuntimeError,
        EOFError,
        UnreadableEvent,
        NeedsHistory,
        msgspec.DecodeError,
    ) as error:
        raise LedgerError(f"{source.name} is not a whole dispute file ({error}). Download it again.") from None
    if ledger:
        history, position, in_ledger = ledger.charge(result.id)
        if [_stored(ledger, r.position) for r in _behind(history, ledger.reference(), position, in_ledger)] != events:
            result.faults.append("the ledger holds other events for this charge")
    result.matches = not result.faults
    return result


def _behind(history: History, reference: Reference, position: int, issued: ev.ChargeIssued) -> History:
    """The contract's events up to the charge, the tariffs that it has been or could be on, and the public figures."""
    own = [
        r
        for r in history
        if r.position <= position and not isinstance(r.event, ev.DisputeEvent | ev.MandateRecorded | ev.DebitRequested)
    ]
    contract = Contract.fold(issued.contract, own)
    tariffs = {contract.tariff, *(c.value for c in contract.changes if c.change == "tariff")}
    tariffs |= {r.event.charge.tariff for r in own if isinstance(r.event, ev.ChargeIssued)}
    tariffs |= {
        v.general_tariff
        for name in tariffs
        if name in reference.tariffs
        for v in reference.tariffs[name].versions
        if v.general_tariff
    }
    streams = {"reference:prices", "reference:tax", "reference:holidays", *(f"tariff:{name}" for name in tariffs)}
    return sorted(
        [*own, *(r for r in reference.history if r.position < position and r.stream in streams)],
        key=lambda r: r.position,
    )


def _stored(session: Session, position: int) -> StoredEvent:
    column = session.db.position
    *before, row = session.db.query(
        f"SELECT * FROM stored_events WHERE {column} IN (?, ?) ORDER BY {column}", [position - 1, position]
    )
    return StoredEvent(
        row[0], row[1], row[2], row[3], row[4].decode(), (before[0][5] if before else log.GENESIS).hex(), row[5].hex()
    )


def _report(result: Replayed, events: History, language: str) -> str:
    def table(*rows: tuple[object, ...]) -> str:
        return (
            "<table>"
            + "".join("<tr>" + "".join(f"<td>{escape(str(cell or ''))}" for cell in row) for row in rows)
            + "</table>"
        )

    def words(en: str, ja: str) -> str:
        return ja if language == "ja" else en

    title = escape(f"{wording_for(language).word('kind', result.kind)} {result.id}")
    happenings = (happening(recorded, language) for recorded in events)
    return f"""<!doctype html><html lang="{language}"><meta charset="utf-8"><title>{title}</title>
<style>body{{font:15px/1.5 system-ui,sans-serif;max-width:60rem;margin:2rem auto}}
table{{border-collapse:collapse;width:100%}}
td{{border-top:1px solid #ccc;padding:.3rem .6rem;vertical-align:top}}</style>
<h1>{title}: ¥{result.issued_yen:,}</h1>
<p>{result.period_start} – {result.period_end}, {escape(result.tariff)} ({result.version})</p>
<h2>{words("The working", "計算の内訳")}</h2>
{table(*((s.title, s.working, s.rounding, s.result, s.clause) for s in result.steps))}
<h2>{words("The events behind it", "根拠となる記録")}</h2>
{table(*((h.position, h.date, h.what, h.reason) for h in happenings))}
<h2>{words("What this file proves", "このファイルが示すこと")}</h2>
<p><code>gasledger dispute check FILE</code>: {escape(in_language(PROVES, language))}</p></html>"""
