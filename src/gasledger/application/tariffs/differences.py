"""A tariff version's settings as a flat list, and how two versions differ."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from gasledger.messages import Message
from gasledger.rules.tariff import TariffVersion
from gasledger.rules.tariff_check.findings import looks_like_a_slipped_digit

_PRICE = re.compile(r"\.(basic|unit|yen|percent|base_price|yen_per_100|per_quantity\.[\w-]+)$")


def settings_of(version: TariffVersion) -> dict[str, str]:
    """Lists every key of a version that has a value, by its path."""
    return dict(_settings_under("", asdict(version)))


def _settings_under(path: str, value: Any) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _settings_under(f"{path}.{key}".lstrip("."), item)
    elif isinstance(value, tuple) and value and isinstance(value[0], dict):
        for at, item in enumerate(value, 1):
            yield from _settings_under(f"{path}[{item.get('name') or at}]", item)
    elif value is not None and (value or not path.endswith("assumed")) and not path.endswith("].name"):
        text = ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
        if text:
            yield path, text.lower() if isinstance(value, bool) else text


def version_differences(before: TariffVersion, after: TariffVersion) -> list[tuple[str, str, str]]:
    old, new = settings_of(before), settings_of(after)
    return [(key, old.get(key, ""), new.get(key, "")) for key in old | new if old.get(key) != new.get(key)]


def price_jumps(before: TariffVersion, after: TariffVersion) -> Iterator[Message]:
    for key, was, now in version_differences(before, after):
        if was and now and _PRICE.search(key) and looks_like_a_slipped_digit(Decimal(was), Decimal(now)):
            yield Message("tariff.figure_jump", key=key, was=was, now=now, effective=before.effective)
