"""What each collector took, what it remitted and what it still holds."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.events import CollectorFigures
from gasledger.domain.money.kinds import money_kind


class CollectorSums(NamedTuple):
    """The sum over a collector's movements of one kind and place."""

    collector: str
    kind: str
    place: str
    provisional: int
    amount_yen: int

    @staticmethod
    def of(event: ev.MoneyEvent) -> "CollectorSums | None":
        if not event.channel or not event.channel.collector:
            return None
        where = event.channel.collector, money_kind(event).name, event.channel.place
        return CollectorSums(*where, event.provisional, event.amount_yen)


def rolled_forward(
    before: Mapping[str, CollectorFigures], sums: Iterable[CollectorSums]
) -> dict[str, CollectorFigures]:
    """Adds up the figures of the time that follows another. It leaves out a collector with nothing to show."""
    figures = {
        name: CollectorFigures(opening_yen=each.closing_yen, provisional_yen=each.provisional_yen)
        for name, each in before.items()
    }
    for each in sums:
        _add(figures.setdefault(each.collector, CollectorFigures()), each)
    return {name: each for name, each in sorted(figures.items()) if each != CollectorFigures()}


def _add(figures: CollectorFigures, sums: CollectorSums) -> None:
    yen = sums.amount_yen
    match sums.kind:
        case "payment":
            figures.taken_yen += yen
        case "superseded":
            yen = -yen
            figures.taken_yen += yen
        case "reversal":
            figures.returned_yen += yen
            yen = -yen
        case "remittance":
            figures.remitted_yen += yen
        case "collector_fee":
            figures.fees_yen += yen
        case "confirmation":
            figures.provisional_yen -= yen
    if sums.kind in ("payment", "superseded", "reversal"):
        figures.provisional_yen += yen if sums.provisional else 0
        figures.remitted_yen += 0 if sums.place == "transit" else yen  # A bank has put it straight into our account.
