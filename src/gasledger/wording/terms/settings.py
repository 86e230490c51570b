"""The keys of a section, each as a label and a value in words."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any, NamedTuple

from gasledger.rules.tariff import DueDay, Section, TariffVersion
from gasledger.wording.catalogue import Wording, is_defined
from gasledger.wording.explanation import show

_ON_EVERY_SECTION = ("clause", "assumed")


def label_of(section: str, key: str, words: Wording) -> str:
    """Returns the label of a tariff file's key. `section` names a class of `rules.tariff`."""
    codes = (f"key.{section}.{key}", f"key.TariffVersion.{key}" if section == "TariffDocument" else f"key.{key}")
    return words.template(next(code for code in codes if is_defined(code)))


def line_of(section: Any, key: str, words: Wording) -> str:
    label = label_of(type(section).__name__, key, words)
    return words.t("{label}: {value}", label=label, value=_in_words(getattr(section, key), key, words))


def lines_of(section: Section, words: Wording, *keys: str) -> Iterator[str]:
    """Yields a line for each of those keys, or else of all, that has a value. It leaves out nested sections."""
    for key in keys or [each.name for each in fields(section) if each.name not in _ON_EVERY_SECTION]:
        value = getattr(section, key)
        if value not in (None, ()) and not isinstance(value, Section):
            yield line_of(section, key, words)


def citation(section: Section, words: Wording) -> str:
    assumed = words.word("basis", "assumption") if section.assumed else None
    return " ".join(filter(None, [section.clause, assumed]))


def _in_words(value: object, key: str, words: Wording) -> str:
    if isinstance(value, tuple):
        return words.word("join", "comma").join(_in_words(each, key, words) for each in value)
    if isinstance(value, DueDay) and value.day == 31:
        return words.t("the last day of month {months} after", months=value.months)
    if isinstance(value, DueDay):
        return words.t("day {day} of month {months} after", day=value.day, months=value.months)
    if isinstance(value, bool):
        return words.word("choice", "yes" if value else "no")
    if key in ("source", "supplier", "notes"):
        return words.bundled(str(value))
    if key == "general_tariff":
        return words.format_field(words.name_of(key, value), "")
    if isinstance(value, str) and not key.endswith("clause"):
        return words.word("weekday" if key == "weekly_holidays" else "choice", value)
    return show(value, words.language)


class Changed(NamedTuple):
    label: str
    before: str
    after: str


def every_setting(value: Any, words: Wording, labels: tuple[str, ...] = (), key: str = "") -> dict[str, str]:
    """Returns each figure of a version or of a part of it, under the labels that lead to it."""
    parts: list[tuple[str, str, Any]]
    if is_dataclass(value):
        section = type(value).__name__
        parts = [(label_of(section, each.name, words), each.name, getattr(value, each.name)) for each in fields(value)]
    elif isinstance(value, dict):
        parts = [(words.word("fuel", words.word("quantity", name)), key, each) for name, each in value.items()]
    elif isinstance(value, tuple) and value and is_dataclass(value[0]):
        parts = [(words.bundled(getattr(each, "name", None) or str(at)), key, each) for at, each in enumerate(value, 1)]
    elif value in (None, ()) or (key == "assumed" and not value):
        return {}
    else:
        return {" › ".join(labels): _in_words(value, key, words)}
    found: dict[str, str] = {}
    for label, name, part in parts:
        found |= every_setting(part, words, (*labels, label), name)
    return found


def changes_between(before: TariffVersion, after: TariffVersion, words: Wording) -> list[Changed]:
    old, new = every_setting(before, words), every_setting(after, words)
    changed = (label for label in old | new if old.get(label) != new.get(label))
    return [Changed(label, old.get(label, ""), new.get(label, "")) for label in changed]


def changes_beside_the_tables(before: TariffVersion, after: TariffVersion, words: Wording) -> list[Changed]:
    """Lists the changes other than those to a table's name, bound and two prices."""
    blanks: dict[str, Any] = dict.fromkeys(("up_to_m3", "basic", "unit"))

    def without_prices(version: TariffVersion) -> TariffVersion:
        seasons = []
        for season in version.season:
            tables = [table for table in season.tables if table.per_quantity or table.gap_yen or table.clause]
            seasons.append(replace(season, tables=tuple(replace(table, **blanks) for table in tables)))
        return replace(version, season=tuple(seasons))

    return changes_between(without_prices(before), without_prices(after), words)
