"""How each kind of value in a tariff is written in a box, and read back."""

import re
from collections.abc import Callable, Iterable
from datetime import date
from decimal import Decimal
from functools import cache
from typing import Any, Literal, get_args, get_origin, get_type_hints

from gasledger.files import cells
from gasledger.messages import Message
from gasledger.rules.tariff_check.findings import range_of
from gasledger.web.forms.fields import Field, check, select
from gasledger.wording.catalogue import wording_for

_MONTHS = re.compile(r"(\d\d?)(?:-(\d\d?))?", re.ASCII)
_types_of = cache(get_type_hints)


def field_for(section: type, key: str) -> Field:
    """Chooses the kind of box from the key's type in the model."""
    hint = _types_of(section)[key]
    kinds = (hint, *get_args(hint))
    if choices := next((get_args(each) for each in kinds if get_origin(each) is Literal), None):
        return select("choice", *choices)
    if hint == tuple[Decimal, ...]:
        return Field(percentages)
    if tuple[int, ...] in kinds:
        return Field(months)
    if bool in kinds:
        return check()
    if date in kinds:
        return Field(cells.day)
    if int in kinds:
        return Field(cells.whole(*range_of(key)))
    if Decimal in kinds:
        return Field(cells.signed_percent if key == "gap_yen" else cells.percent if "percent" in key else price)
    return Field(cells.month if key.endswith("month") else cells.free_text)


def written(value: Any) -> str:
    if isinstance(value, tuple):
        return ("\n" if value and isinstance(value[0], str) else ", ").join(map(written, value))
    if isinstance(value, bool):
        return "yes" if value else ""
    if isinstance(value, int | Decimal):
        return f"{Decimal(value):,f}"
    return "" if value is None else str(value)


def price(text: str) -> Decimal:
    """Reads a number and keeps a price in sen as one, so that a bill prints 186.40 as the terms do."""
    figure = cells.number(text)
    return figure.quantize(Decimal("0.01")) if re.search(r"\.\d\d(?!\d)", cells.normal(text)) else figure


def percentages(text: str) -> tuple[Decimal, ...]:
    return tuple(map(cells.percent, _items(text)))


def months(text: str) -> tuple[int, ...]:
    """Reads months such as `12, 1, 2` or `12月～2月`."""
    found: list[int] = []
    for item in _items(re.sub(r"\s*[-~〜ー]\s*", "-", re.sub(r"月(?=\d)", ",", cells.normal(text)).replace("月", ""))):
        if not (span := _MONTHS.fullmatch(item)) or not all(1 <= int(each) <= 12 for each in span.groups("1")):
            raise cells.BadValue(Message("revision.not_months"))
        first, last = int(span[1]), int(span[2] or span[1])
        found += [(first - 1 + later) % 12 + 1 for later in range((last - first) % 12 + 1)]
    if not found:
        raise cells.BadValue(Message("revision.not_months"))
    return tuple(found)


def untranslated(known: Iterable[str | None]) -> Callable[[str], str]:
    """Makes a parser that knows these texts when they come back in the Japanese in which the page showed them."""
    originals = {wording_for("ja").bundled(each): each for each in known if each}
    return lambda text: originals.get(text.strip()) or cells.free_text(text)


def lines(parse: Callable[[str], str]) -> Callable[[str], tuple[str, ...]]:
    return lambda text: tuple(parse(line) for line in text.splitlines() if line.strip())


def _items(text: str) -> list[str]:
    return [item for item in re.split(r"[\s,、・]+", cells.normal(text)) if item]
