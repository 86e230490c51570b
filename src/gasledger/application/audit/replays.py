"""A charge derived again from what was known when it was issued."""

from dataclasses import dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import FoundCharge
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message
from gasledger.rules.trace import Step
from gasledger_projections.audit import replay as derivation


class Rated(NamedTuple):
    """One pass through a tariff. A settlement has two, to show side by side."""

    tariff: str
    table: str
    basic: Decimal
    unit: Decimal
    usage: Decimal
    discount: int
    tax: int
    amount: int


@dataclass
class Replayed:
    """A replayed charge. `amount_yen` is what the events give now, and None if they give nothing."""

    id: str
    contract: str
    kind: str
    period_start: date
    period_end: date
    tariff: str
    version: date
    about: str | None
    cause: Message | None
    issued_at: datetime | None
    issued_by: str
    position: int
    issued_yen: int
    amount_yen: int | None
    tax_yen: int | None
    matches: bool
    faults: list[Message]
    steps: list[Step]
    compared: list[Rated]


def replay(ledger: LedgerApplication, identifier: str) -> Replayed:
    with ledger.db.reading():
        return replayed(ledger.repository.charge(identifier), ledger.repository.reference())


def replayed(found: FoundCharge, reference: ReferenceData) -> Replayed:
    history, position, issued = found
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
        cause=ev.text_of(issued.why),
        issued_at=issued.at,
        issued_by=issued.by,
        position=position,
        issued_yen=charge.amount_yen,
        amount_yen=result.derived.amount_yen if result.derived else None,
        tax_yen=result.derived.tax_yen if result.derived else None,
        matches=not result.faults,
        faults=result.faults,
        steps=result.steps,
        compared=[_rated(step) for step in result.steps if step.key == "amount"],
    )


def _rated(step: Step) -> Rated:
    figures = step.inputs | {"amount": step.result}
    return Rated._make(figures[name] for name in Rated._fields)
