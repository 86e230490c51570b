"""Groups the differences from another system's bills by their likely common cause."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.messages import Message
from gasledger.rules.rounding import HALF_UP_SEN, ratio
from gasledger.rules.trace import Step

# A trait explains differences if this share of the bills that have it differ. A few escape, as at zero usage.
_TELLING_PERCENT = 80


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
    """Ours less theirs."""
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
    tariff: str | None = None
    month: str | None = None
    table: str | None = None


def grouped(differences: Sequence[Difference], agreeing: Mapping[Traits, int]) -> list[Group]:
    """Puts each difference in one group, and gives it that group's number."""
    groups: list[Group] = []
    left = list(differences)

    def take(cause: _Cause, belongs: Callable[[Difference], bool]) -> None:
        if members := [each for each in left if belongs(each)]:
            for each in members:
                each.group = len(groups) + 1
            explanation, yen = Message(f"moving.cause_{cause.code}", **cause._asdict()), _total(members)
            groups.append(Group(len(groups) + 1, cause.code, explanation, _pattern(members), len(members), yen))
            left[:] = [each for each in left if not each.group]

    take(_Cause("usage"), lambda each: each.their_usage_m3 not in (None, each.usage_m3))
    take(_Cause("one_yen"), lambda each: abs(each.difference_yen) == 1)
    while telling := _most_telling(Counter(each.traits for each in left), agreeing):
        take(telling, lambda each: telling in _causes_of(each.traits))  # It is used at once.
    for yen, count in Counter(each.difference_yen for each in left).most_common(10):
        if count > 1:
            take(_Cause("same_yen"), lambda each: each.difference_yen == yen)  # noqa: B023
    take(_Cause("none"), lambda each: True)
    return groups


def _causes_of(traits: Traits) -> Iterator[_Cause]:
    """Where several explain the same differences, the first is named."""
    if traits.is_prorated:
        yield _Cause("proration")
    yield _Cause("tariff_and_month", traits.tariff, traits.month)
    yield _Cause("tariff", traits.tariff)
    yield _Cause("month", month=traits.month)
    yield _Cause("table", traits.tariff, table=traits.table)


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
