"""A tariff version's settings as a flat list, and how two versions differ."""

import re
from collections.abc import Iterator
from dataclasses import asdict
from decimal import Decimal
from typing import Any

from gasledger.messages import Message
from gasledger.rules.tariff import TariffVersion
from gasledger.rules.tariff_check.findings import Finding, looks_like_a_slipped_digit, steps_of

_PRICE = re.compile(r"\.(basic|unit|yen|percent|cap|base_price|yen_per_100|per_quantity\.[\w-]+)$")


def settings_of(version: TariffVersion) -> dict[str, str]:
    """Lists every key of a version that has a value, by its path."""
    return dict(_settings_under("", asdict(version), by_name=True))


def paths_of(version: TariffVersion) -> dict[str, str]:
    """Maps each of those paths to the same one with entries' numbers in place of their names."""
    named, numbered = (_settings_under("", asdict(version), by_name=each) for each in (True, False))
    return {name: key for (name, _), (key, _) in zip(named, numbered, strict=True)}


def _settings_under(path: str, value: Any, *, by_name: bool) -> Iterator[tuple[str, str]]:
    if isinstance(value, dict):
        for key, item in value.items():
            yield from _settings_under(f"{path}.{key}".lstrip("."), item, by_name=by_name)
    elif isinstance(value, tuple) and value and isinstance(value[0], dict):
        for at, item in enumerate(value, 1):
            yield from _settings_under(f"{path}[{(by_name and item.get('name')) or at}]", item, by_name=by_name)
    elif value is not None and (value or not path.endswith("assumed")) and not path.endswith("].name"):
        text = ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
        if text:
            yield path, text.lower() if isinstance(value, bool) else text


def key_by_name(version: TariffVersion, key: str) -> str:
    """Rewrites a key such as `season[1].tables[2]` with the names of those entries, where they have any."""
    value: Any = asdict(version)
    named = ""
    for step in steps_of(key):
        if step.startswith("["):
            value = value[int(step[1:-1]) - 1]
            named += f"[{value['name']}]" if value.get("name") else step
        else:
            value, named = value[step], f"{named}.{step}"
    return named.lstrip(".")


def version_differences(before: TariffVersion, after: TariffVersion) -> list[tuple[str, str, str]]:
    old, new = settings_of(before), settings_of(after)
    return [(key, old.get(key, ""), new.get(key, "")) for key in old | new if old.get(key) != new.get(key)]


def price_jumps(before: TariffVersion, after: TariffVersion) -> Iterator[Finding]:
    """Finds the prices that look mistyped beside those of the same name in the version before."""
    old, keys = settings_of(before), paths_of(after)
    for named, now in settings_of(after).items():
        key = keys[named]
        if (was := old.get(named)) and _PRICE.search(key) and looks_like_a_slipped_digit(Decimal(was), Decimal(now)):
            yield Finding(key, Message("tariff.figure_jump", key=named, was=was, now=now, effective=before.effective))
