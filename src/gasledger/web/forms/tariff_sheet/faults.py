"""Puts what a check found beside the box that it is about, with what it would cost."""

import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import reduce
from itertools import pairwise
from typing import Any

from gasledger.application.tariffs.version_change import VersionChange
from gasledger.errors import LedgerError, Problem
from gasledger.messages import Message
from gasledger.rules.tariff_check.findings import Finding
from gasledger.rules.trace import Step
from gasledger.web.forms.tariff_sheet.parts import Cell, Part

_TABLE = re.compile(r"season\[(\d+)]\.tables\[(\d+)]")
_STANDS_IN = {r"^discount\b": "discounts[1]", r"fuel_prices$": "average_fuel_price", r"^season\.": "season[1]."}


class SheetRefused(LedgerError):
    """The refusal of what was typed. Each fault's column is the name of its box."""

    def __init__(self, problems: Sequence[Problem], steps: Sequence[Step] | None, needs_a_reason: bool) -> None:
        super().__init__(Message("revision.check_figures"), problems)
        self.args = (problems, steps, needs_a_reason)
        self.steps = steps
        """The working of a published example that the prices miss."""
        self.needs_a_reason = needs_a_reason
        """Whether an override would let it be recorded as it is."""


def beside_their_boxes(sheet: Part, findings: Sequence[Finding]) -> list[Problem]:
    by_key, said = dict(sheet.cells_by_key()), dict[str | None, list[Message]]()
    for finding in findings:
        cell = _cell_for(finding, by_key, sheet.typed)
        said.setdefault(cell.name if cell else None, []).append(finding.message)
    return [Problem("", None, name, None, _in_turn(*messages)) for name, messages in said.items()]


def with_costs(change: VersionChange) -> list[Finding]:
    """Gives the doubts, each with what it would cost. A slipped digit also parts its tables, which is not said too."""
    slipped = [key for key, message in change.doubts if message.code == "tariff.figure_jump"]
    doubts = [each for each in change.doubts if not any(key.startswith(f"{each.key}[") for key in slipped)]
    return [Finding(each.key, _in_turn(_without_its_place(each.message), *_cost_of(each, change))) for each in doubts]


def _without_its_place(message: Message) -> Message:
    if message.code != "tariff.figure_jump":
        return message
    return Message("revision.jump", was=Decimal(str(message.values["was"])), now=Decimal(str(message.values["now"])))


def _cost_of(doubt: Finding, change: VersionChange) -> list[Message]:
    if doubt.key == "effective":
        return [change.effect.of_issued_bills()] if change.effect else []
    if doubt.message.code == "tariff.tables_do_not_meet":
        return []  # It gives its own yen.
    bills = change.samples.bills
    if found := _TABLE.match(doubt.key):
        season = change.after.season[int(found[1]) - 1]
        table = season.tables[int(found[2]) - 1].name
        bills = [
            bill for pair in change.samples.seasons if pair.new == season for bill in pair.bills if bill.table == table
        ]
    costs = [
        Message("revision.sample_cost", usage=bill.usage_m3, new=bill.new_yen, old=bill.old_yen)
        if bill.difference_yen
        else Message("revision.sample_price", usage=bill.usage_m3, new=bill.new_yen)
        for bill in bills
        if bill.difference_yen or (bill.new_yen and not change.before)
    ]
    year = change.effect.of_the_year() if change.effect else None
    return costs[:1] + ([year] if year else [])


def _in_turn(*sentences: Message) -> Message:
    return reduce(lambda first, second: Message("revision.sentences", first=first, second=second), sentences)


def _cell_for(finding: Finding, by_key: Mapping[str, Cell], typed: Mapping[str, Any]) -> Cell | None:
    """Finds the key's own box, or else the most telling one of the nearest part that has any."""
    key = finding.key
    for pattern, other in _STANDS_IN.items():
        key = re.sub(pattern, other, key)
    while key and key not in by_key:
        if within := [cell for name, cell in by_key.items() if name.startswith((f"{key}.", f"{key}["))]:
            return _row_at_fault(finding.message, within, typed) or min(within, key=lambda cell: cell.is_rare)
        key = key.rpartition(".")[0]
    return by_key.get(key)


def _row_at_fault(fault: Message, within: list[Cell], typed: Mapping[str, Any]) -> Cell | None:
    bounds = [cell for cell in within if cell.key.startswith("up_to")]
    match fault.code:
        case "tariff.last_band_bounded":
            return bounds[-1]
        case "tariff.band_unbounded":
            return next(cell for cell in bounds if cell.name not in typed)
        case "tariff.bounds_unordered":
            given = [cell for cell in bounds if cell.name in typed]
            return next((upper for lower, upper in pairwise(given) if typed[upper.name] <= typed[lower.name]), None)
        case "tariff.tables_do_not_meet":
            units = (cell for cell in within if cell.key == "unit")
            return next(
                cell for cell in units if typed[cell.name.removesuffix("unit") + "name"] == fault.values["upper"]
            )
    return None
