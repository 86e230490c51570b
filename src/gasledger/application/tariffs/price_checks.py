"""Looks over new prices for a jump from the months beside them, and for a published subsidy that is left out."""

from collections.abc import Iterable, Iterator, Mapping
from decimal import Decimal
from typing import Any

from gasledger.application.importing import Importer
from gasledger.domain.decisions import Objection
from gasledger.domain.tariffs.prices import Prices
from gasledger.messages import Message
from gasledger.published import published


def look_for_jumps(importer: Importer[Any], rows: Mapping[tuple[str, str], int | None]) -> None:
    """Warns of jumps in new prices, given each one's row by month and fuel. Call it once the whole file is in."""
    prices = importer.work.reference.prices
    jumps = {jump: row for (month, fuel), row in rows.items() for jump in prices.jumps(month, fuel)}
    for jump, row in jumps.items():
        if jump.is_implausible:
            importer.work.caution(Objection(jump.fuel, jump.message), row)
        else:
            importer.report.notes.append(jump.message)


def compare_with_published(importer: Importer[Any], month: str, subsidy: Decimal) -> None:
    """Asks about a subsidy that is neither the published one nor none. A region may add its own."""
    if subsidy and subsidy != (theirs := published().subsidies.get(month, subsidy)):
        importer.work.cautions.ask(Message("caution.other_subsidy", month=month, yen=subsidy, published=theirs))


def subsidy_warnings(prices: Prices, months: Iterable[str]) -> Iterator[Message]:
    """Warns of those months for which a subsidy was published, and the ledger has no figure, not even 0."""
    if unstated := sorted((published().subsidies.keys() - prices.subsidies.keys()).intersection(months)):
        figures = [Message("tariff.subsidy_of", month=month, yen=published().subsidies[month]) for month in unstated]
        yield Message("tariff.subsidy_unstated", figures=figures)
