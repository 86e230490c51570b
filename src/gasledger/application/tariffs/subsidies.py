"""Notices where a published subsidy has been left out."""

from collections.abc import Iterable, Iterator

from gasledger.domain.prices import Prices
from gasledger.files.published import published
from gasledger.messages import Message


def unstated_subsidies(prices: Prices) -> set[str]:
    """The months for which a subsidy was published, and the ledger has no figure, not even 0."""
    return published().subsidies.keys() - prices.subsidies.keys()


def subsidy_warnings(prices: Prices, months: Iterable[str]) -> Iterator[Message]:
    if unstated := sorted(unstated_subsidies(prices).intersection(months)):
        figures = [Message("tariff.subsidy_of", month=month, yen=published().subsidies[month]) for month in unstated]
        yield Message("tariff.subsidy_unstated", figures=figures)
