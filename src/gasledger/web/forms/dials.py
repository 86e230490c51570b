"""A box for each dial of the contract that a form names."""

from contextlib import suppress
from dataclasses import replace
from decimal import Decimal
from typing import Any

from gasledger.application.contracts.search import contract_named
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.moving_out import THE_ONLY_METER, meters_in_place
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.web.forms.fields import Field

_READING = "reading"


def named_in(ledger: LedgerApplication, typed: dict[str, str]) -> Contract | None:
    """Finds the contract in the form's box, if that names one."""
    with suppress(LedgerError):
        name = contract_named(ledger, cells.identifier(typed.get("contract", "")))
        return ledger.repository.snapshots([name]).get(name)
    return None


def dial_boxes(contract: Contract | None, dial: Field) -> dict[str, Field]:
    meters = meters_in_place(contract) if contract else []
    if len(meters) < 2:
        return {_READING: dial}
    return {f"{_READING}:{meter.id}": replace(dial, about=meter.id) for meter in meters}


def dials_in(answers: dict[str, Any]) -> dict[str, Decimal]:
    """Gives what was typed into those boxes, by meter."""
    boxes = ((name.partition(":"), value) for name, value in answers.items())
    return {meter or THE_ONLY_METER: value for (box, _, meter), value in boxes if box == _READING}
