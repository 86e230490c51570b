"""Groups the differences from another system's bills by their likely common cause."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.messages import Message
from gasledger.rules.rounding import HALF_UP_SEN, ratio
from gasledger.rules.trace import Step

# A trait explains differences if this share of the bills that have it differ. A few escape, as at zero usage.
_TELLING_PERCENT = 80
_MOST_GROUPS_BY_AMOUNT = 10


class Traits(NamedTuple):
    tariff: str
    month: str
    table: str
    is_prorated: bool


@dataclass
class Difference:
    row: int | None
    contract: str
    period_end: date
    traits: Traits
    usage_m3: Decimal
    their_usage_m3: Decimal | None
    ours_yen: int
    theirs_yen: int
    difference_yen: int
    """Our amount less theirs."""
    group: int = 0
    steps: Sequence[Step] = ()


class Group(NamedTuple):
    number: int
    cause: str
    explanation: Message
    pattern: Message | None
    bills: int
    difference_yen: int


class _Cause(NamedTuple):
    code: str
    explanation: Message


def grouped(differences: Sequence[Difference], agreeing: Mapping[Traits, int]) -> list[Group]:
    """Puts each difference in one group, and gives it that group's number."""
    groups: list[Group] = []
    left = list(differences)

    def take(cause: _Cause, members: list[Difference]) -> None:
        if members:
            number = len(groups) + 1
            for each in members:
                each.group = number
            groups.append(Group(number, *cause, _pattern(members), len(members), _total(members)))
            left[:] = [each for each in left if not each.group]

    other_usage = [each for each in left if each.their_usage_m3 not in (None, each.usage_m3)]
    take(_Cause("usage", Message("moving.cause_usage")), other_usage)
    take(_Cause("one_yen", Message("moving.cause_one_yen")), [each for each in left if abs(each.difference_yen) == 1])
    while telling := _most_telling(Counter(each.traits for each in left), agreeing):
        take(telling, [each for each in left if telling in _causes_of(each.traits)])
    for yen, count in Counter(each.difference_yen for each in left).most_common(_MOST_GROUPS_BY_AMOUNT):
        if count > 1:
            same = [each for each in left if each.difference_yen == yen]
            take(_Cause("same_yen", Message("moving.cause_same_yen")), same)
    take(_Cause("none", Message("moving.cause_none")), left[:])
    return groups


def _causes_of(traits: Traits) -> Iterator[_Cause]:
    """Yields the causes that such a bill could have. Where several explain as much, the first is named."""
    tariff, month, table, is_prorated = traits
    if is_prorated:
        yield _Cause("proration", Message("moving.cause_proration"))
    yield _Cause("tariff_and_month", Message("moving.cause_tariff_and_month", tariff=tariff, month=month))
    yield _Cause("tariff", Message("moving.cause_tariff", tariff=tariff))
    yield _Cause("month", Message("moving.cause_month", month=month))
    yield _Cause("table", Message("moving.cause_table", tariff=tariff, table=table))


def _most_telling(differing: Mapping[Traits, int], agreeing: Mapping[Traits, int]) -> _Cause | None:
    wrong, right = _by_cause(differing), _by_cause(agreeing)
    telling = [
        cause
        for cause, count in wrong.items()
        if count > 1 and count * 100 >= (count + right[cause]) * _TELLING_PERCENT
    ]
    return max(telling, key=lambda cause: wrong[cause], default=None)


def _by_cause(counts: Mapping[Traits, int]) -> dict[_Cause, int]:
    totals: dict[_Cause, int] = defaultdict(int)
    for traits, count in counts.items():
        for cause in _causes_of(traits):
            totals[cause] += count
    return totals


def _pattern(members: Sequence[Difference]) -> Message | None:
    if len(members) < 2:
        return None
    if len({each.difference_yen for each in members}) == 1:
        return Message("moving.pattern_same_yen", yen=members[0].difference_yen)
    if not (usage_m3 := sum(each.usage_m3 for each in members)):
        return None
    per_m3 = HALF_UP_SEN(ratio(_total(members), usage_m3))
    # Each amount was floored, and the price for each m³ is known only to the sen.
    if per_m3 and all(abs(each.difference_yen - per_m3 * each.usage_m3) <= 1 + each.usage_m3 / 100 for each in members):
        return Message("moving.pattern_per_m3", yen=per_m3)
    return None


def _total(members: Sequence[Difference]) -> int:
    return sum(each.difference_yen for each in members)
