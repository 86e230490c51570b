"""A key of a tariff file, such as `season[2].tables[B].unit`, as the labels that lead a clerk to it."""

from dataclasses import is_dataclass
from functools import cache
from typing import Any, get_args, get_type_hints

from gasledger.messages import Message, Text
from gasledger.rules.tariff import FUELS, Season, Table, TariffDocument
from gasledger.rules.tariff_check.findings import steps_of

# Their own descriptions are sentences, which read badly on the way to something else.
_SHORT_LABELS = {
    (TariffDocument, "discounts"): Message("revision.discounts"),
    (TariffDocument, "examples"): Message("revision.example"),
    (TariffDocument, "id"): Message("revision.id"),
    (Season, "months"): Message("revision.months"),
    (Season, "tables"): Message("revision.bands"),
    (Table, "up_to_m3"): Message("revision.up_to"),
}


def place_of(key: str) -> Text:
    """Names the place of a key. A key that the model lacks stays as its file has it."""
    labels: list[Text] = []
    section: Any = TariffDocument
    for step in steps_of(key):
        if step.startswith("[") and labels:
            labels[-1] = _entry(section, labels[-1], step[1:-1])
        elif step in _keys_of(section):
            labels.append(label_of(section, step))
            section = _keys_of(section)[step]
        else:
            labels.append(entry_of_a_mapping(step) if labels and section is None else step)
    return joined(*labels)


def joined(*labels: Text) -> Text:
    return Message("revision.within", outer=joined(*labels[:-1]), inner=labels[-1]) if len(labels) > 1 else labels[0]


def label_of(section: type, key: str) -> Message:
    if key in ("clause", "assumed"):
        return Message(f"key.{key}")
    owner = "TariffVersion" if section is TariffDocument else section.__name__
    return _SHORT_LABELS.get((section, key)) or Message(f"key.{owner}.{key}")


def entry_of_a_mapping(name: str) -> Message:
    return Message("revision.fuel", fuel=name) if name in FUELS else Message("revision.quantity", quantity=name)


def _entry(section: type | None, of: Text, name: str) -> Text:
    if not name.isdigit():
        return Message("revision.table", name=name) if section is Table else Message("revision.named", of=of, name=name)
    return Message("revision.row", row=name) if section is Table else Message("revision.numbered", of=of, number=name)


@cache
def _keys_of(section: type | None) -> dict[str, type | None]:
    """Maps each key of a section to the section that it holds, if it holds any."""
    hints = get_type_hints(section) if section else {}
    return {
        key: next((each for each in (hint, *get_args(hint)) if isinstance(each, type) and is_dataclass(each)), None)
        for key, hint in hints.items()
        if not key.startswith("_")
    }
