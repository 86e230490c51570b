"""One article of the terms: sentences, then a table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from decimal import Decimal

from gasledger.wording.catalogue import Wording
from gasledger.wording.explanation import show


@dataclass
class Article:
    title: str
    clause: str
    lines: list[str] = field(default_factory=list)
    columns: Sequence[str] = ()
    rows: Sequence[Sequence[str | Decimal]] = ()


def ranges(upper_bounds: Sequence[Decimal | None], words: Wording) -> Iterator[str]:
    """Yields each band's range as terms write it: over the last bound, and up to and including this one."""
    for lower, upper in zip([None, *upper_bounds], upper_bounds, strict=False):
        if lower is None:
            yield words.t("any") if upper is None else words.t("0 up to {upper}", upper=show(upper))
        elif upper is None:
            yield words.t("over {lower}", lower=show(lower))
        else:
            yield words.t("over {lower} up to {upper}", lower=show(lower), upper=show(upper))
