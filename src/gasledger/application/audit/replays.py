"""Questions about one contract or charge. None reads another contract's events."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date, datetime
from itertools import takewhile

from gasledger.application.ledger_application import Session
from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS, charge_id
from gasledger.domain.reference import Reference
from gasledger.errors import NotFound
from gasledger.storage.streams import History
from gasledger.wording.explanation import Explained, explain
from gasledger.wording.narrative import narrate
from gasledger.words import Words, in_language
from gasledger_projections.audit import replay as derivation
from gasledger_projections.receivables import statement as statements
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Replayed:
    """`amount_yen` is what the events give now, and None if they give nothing."""

    id: str
    contract: str
    kind: str
    period_start: date
    period_end: date
    tariff: str
    version: date
    about: str | None
    cause: str | None
    issued_at: datetime | None
    issued_by: str
    position: int
    issued_yen: int
    amount_yen: int | None
    tax_yen: int | None
    matches: bool
    faults: list[str]
    steps: list[Explained]
    compared: list[dict[str, object]]


@dataclass
class Happening:
    position: int
    date: date
    event: str
    what: str
    reason: str | None
    recorded_at: datetime | None
    by: str
    source: str | None


def replay(session: Session, identifier: str, language: str = "en") -> Replayed:
    with session.db.reading():
        history, position, issued = session.charge(identifier)
        return replayed(history, session.reference(), position, issued, language)


def replayed(
    history: Sequence[ev.Recorded], reference: Reference, position: int, issued: ev.ChargeIssued, language: str
) -> Replayed:
    result, charge = derivation.replay(history, reference, position, issued), issued.charge
    return Replayed(
        id=charge_id(issued.contract, charge.number),
        contract=issued.contract,
        kind=charge.kind,
        period_start=charge.period_start,
        period_end=charge.period_end,
        tariff=charge.tariff,
        version=charge.version,
        about=charge_id(issued.contract, charge.about) if charge.about else None,
        cause=issued.reason,
        issued_at=issued.at,
        issued_by=issued.by,
        position=position,
        issued_yen=charge.amount_yen,
        amount_yen=result.derived.amount_yen if result.derived else None,
        tax_yen=result.derived.tax_yen if result.derived else None,
        matches=result.matches,
        faults=result.faults,
        steps=explain(result.steps, language),
        compared=[step.inputs | {"amount": step.result} for step in result.steps if step.key == "amount"],
    )


def known_by(history: Sequence[ev.Recorded], moment: datetime | None) -> History:
    """A prefix of the log, so that a clock that stepped back cannot show an effect without its cause."""
    return list(takewhile(lambda recorded: not moment or not recorded.event.at or recorded.event.at <= moment, history))


def statement(session: Session, contract: str, as_of: date, known_at: datetime | None = None) -> statements.Statement:
    with session.db.reading():
        history, pricer = known_by(session.history(contract), known_at), session.pricer()
    if not history:
        raise NotFound(
            Words(
                f"The ledger did not yet know {contract} at {known_at}.",
                f"{known_at} の時点で {contract} は未登録です。",
            )
        )
    if known_at:
        pricer = Pricer(Reference(known_by(pricer.reference.history, known_at)))
    return statements.statement(contract, history, pricer, as_of)


def happening(recorded: ev.Recorded, language: str = "en") -> Happening:
    event = recorded.event
    source = f"{event.file}:{event.row}" if event.file and event.row else event.file
    override = getattr(event, "override", None)
    reason = "; ".join(filter(None, [event.reason, override and f"accepted by override: {override}"])) or None
    name, what = TOPICS[type(event)].partition(":")[2], in_language(narrate(event), language)
    return Happening(recorded.position, event.on, name, what, reason, event.at, event.by, source)
