"""The keys of a section, each as a label and a value in words."""

from collections.abc import Iterator
from dataclasses import fields
from typing import Any

from gasledger.rules.tariff import Section
from gasledger.wording.catalogue import Wording, is_defined
from gasledger.wording.explanation import show

_ON_EVERY_SECTION = ("clause", "assumed")


def label_of(section: str, key: str, words: Wording) -> str:
    """`section` names a class of `rules.tariff`."""
    codes = (f"key.{section}.{key}", f"key.TariffVersion.{key}" if section == "TariffDocument" else f"key.{key}")
    return words.template(next(code for code in codes if is_defined(code)))


def line_of(section: Any, key: str, words: Wording) -> str:
    label = label_of(type(section).__name__, key, words)
    return words.t("{label}: {value}", label=label, value=_in_words(getattr(section, key), key, words))


def lines_of(section: Section, words: Wording, *keys: str) -> Iterator[str]:
    """Those keys, or else all, where they have a value. A section within it is left to the caller."""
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
    if isinstance(value, bool):
        return words.word("choice", "yes" if value else "no")
    if isinstance(value, str) and key not in ("source", "supplier", "general_tariff") and not key.endswith("clause"):
        return words.word("weekday" if key == "weekly_holidays" else "choice", value)
    return show(value, words.language)
