"""The boxes of a sheet, in the same tree as the tariff's keys. A key that has no box keeps its value."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import MISSING, dataclass, field, fields, replace
from decimal import Decimal
from typing import Any

from gasledger.application.tariffs.drafts import Keys
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message, Text
from gasledger.web.forms.fields import Field, Option, check, select
from gasledger.web.forms.tariff_sheet import values
from gasledger.wording.catalogue import Wording
from gasledger.wording.tariff_keys import entry_of_a_mapping, joined, label_of

_MOST_ROWS = 40
CARRY, LEAVE_OUT = "carry", "leave_out"


@dataclass(frozen=True, kw_only=True)
class Cell(Field):
    name: str
    key: str
    title: Text
    place: Text
    """Its title after those of the parts that it is in."""
    opens: str = ""
    was: Any = None
    """Its value in the version that the sheet starts from."""

    def label_in(self, name: str, words: Wording) -> str:
        return words.of(self.place)

    def as_shown(self, text: str, words: Wording) -> str:
        return "\n".join(map(words.bundled, super().as_shown(text, words).splitlines()))

    def is_as_it_opened(self, text: str, words: Wording) -> bool:
        return text.split() == (self.as_shown(self.opens, words).split() if self.opens else [])

    def before(self, words: Wording, *, of_any_figure: bool) -> str:
        """Writes its earlier value if the box opened with another, or else only if it is a figure and that is asked."""
        was, is_a_figure = values.written(self.was), isinstance(self.was, Decimal) or type(self.was) is int
        helps = self.widget in ("text", "area") and was and (was != self.opens or (is_a_figure and of_any_figure))
        return self.as_shown(was, words) if helps else ""


@dataclass(kw_only=True)
class Part:
    """A section of the tariff, one entry of a list, or a mapping such as the fuels' weights."""

    typed: Mapping[str, Any]
    """What each box of the whole sheet holds, by its name: as text, or once it is parsed."""
    section: Any
    """Its class in the model. A mapping has none."""
    keys: Keys
    """What it holds before anything is typed."""
    was: Keys
    name: str = ""
    key: str = ""
    title: Text = ""
    titles: tuple[Text, ...] = ()
    is_optional: bool = False
    is_rare: bool = False
    cells: list[Cell] = field(default_factory=list)
    children: "list[Part | Rows]" = field(default_factory=list)
    fate: Cell | None = None
    """The box that says whether it is left out."""
    facts: Callable[[Wording], Sequence[str]] | None = None
    """Says what it carries that has no box."""

    # Laying it out

    def add(self, *keys: str, **more: Any) -> None:
        """Adds a box for each key. One that the model needs is required."""
        needed = {each.name for each in fields(self.section) if each.default is each.default_factory is MISSING}
        for key in keys:
            kind = values.field_for(self.section, key)
            is_required = key in needed and kind.widget != "check"
            self.add_as(key, kind, label_of(self.section, key), **{"is_required": is_required} | more)

    def add_as(self, key: str, kind: Field, title: Text, **more: Any) -> None:
        opens = values.written(self.keys.get(key))
        self.cells.append(self._cell(key, kind, title, opens=opens, was=self.was.get(key), **more))

    def add_prices(self, key: str, names: Sequence[str], **more: Any) -> None:
        """Adds a mapping of these names to figures."""
        mapping = self.add_part(key, None)
        for name in names:
            mapping.add_as(name, Field(values.price), entry_of_a_mapping(name), **more)

    def add_part(self, key: str, section: Any, **more: Any) -> "Part":
        title = label_of(self.section, key)
        part = self._within(self._named(key), section, self.keys.get(key), self.was.get(key), title, key=key, **more)
        self.children.append(part)
        return part

    def add_rows(self, key: str, section: Any, title: Text, at_least: int = 0, **more: Any) -> "Rows":
        """Adds a list with the entries that it has, those that were added on the page, and any just asked for."""
        name, keys, was = self._named(key), self.keys.get(key) or (), self.was.get(key) or ()
        numbers = (re.match(rf"{re.escape(name)}\.(\d{{1,2}})\.", each) for each in self.typed)
        count = max([at_least, len(keys), *(min(int(found[1]), _MOST_ROWS) for found in numbers if found)])
        is_added_to = self.typed.get("edit") == name and count < _MOST_ROWS
        rows = Rows(name=name, key=key, title=title, is_added_to=is_added_to, **more)
        count += is_added_to
        for at in range(count):
            own, before = (each[at] if at < len(each) else Keys() for each in (keys, was))
            title = rows.title_of(own, at + 1, count)
            entry = self._within(f"{name}.{at + 1}", section, own, before, title, is_optional=True)
            rows.entries.append(entry)
            if own:
                entry.offer_to_leave_out()
        self.children.append(rows)
        return rows

    def offer_to_leave_out(self) -> None:
        self.fate = self._cell("fate", replace(check(), parse=lambda _: LEAVE_OUT), Message("revision.remove"))

    def ask_whether_to_carry(self, opens: str = "") -> None:
        kind = replace(select("fate", CARRY, LEAVE_OUT), options=_fates, is_required=True)
        self.fate = self._cell("fate", kind, Message("revision.fate"), opens=opens)

    def _named(self, key: str) -> str:
        return f"{self.name}.{key}".lstrip(".")

    def _cell(self, key: str, kind: Field, title: Text, **more: Any) -> Cell:
        own: Keys = {"name": self._named(key), "key": key, "title": title, "place": joined(*self.titles, title)}
        return Cell(**vars(replace(kind, is_in_the_plan=True)) | own | more)

    def _within(self, name: str, section: Any, keys: Keys | None, was: Keys | None, title: Text, **more: Any) -> "Part":
        place: Keys = {"name": name, "title": title, "titles": (*self.titles, title)}
        return Part(typed=self.typed, section=section, keys=keys or {}, was=was or {}, **place | more)

    # Reading it

    @property
    def parts(self) -> "list[Part]":
        return [part for child in self.children for part in (child.entries if isinstance(child, Rows) else [child])]

    @property
    def all_cells(self) -> list[Cell]:
        """Lists its boxes and those of its parts, without those that say whether one is left out."""
        return [*self.cells, *(cell for part in self.parts for cell in part.all_cells)]

    @property
    def is_left_out(self) -> bool:
        """Tells whether it was removed, or is optional and wholly blank."""
        if self.fate and self.typed.get(self.fate.name, CARRY) not in (CARRY, ""):
            return True
        return self.is_optional and not any(str(self.typed.get(cell.name, "")).strip() for cell in self.all_cells)

    def boxes(self, *, is_read: bool = True) -> Iterator[Cell]:
        """Yields every box. Those of a part that is left out may hold anything, or nothing."""
        if self.fate:
            yield self.fate
        is_read = is_read and not self.is_left_out
        yield from (cell if is_read else replace(cell, is_required=False, parse=str) for cell in self.cells)
        for part in self.parts:
            yield from part.boxes(is_read=is_read)

    def value(self) -> Keys | None:
        """Gives its keys with what was typed, which must be parsed. A blank box leaves its key to the default."""
        if self.is_left_out:
            return None
        keys = self.keys | {child.key: child.value() for child in self.children}
        keys |= {cell.key: self.typed.get(cell.name, False if cell.widget == "check" else None) for cell in self.cells}
        return {key: value for key, value in keys.items() if value is not None}

    def cells_by_key(self, path: str = "") -> Iterator[tuple[str, Cell]]:
        """Yields the boxes that `value` read, each with the key that a check of those values would name."""
        yield from ((f"{path}{cell.key}", cell) for cell in self.cells)
        for child in self.children:
            if isinstance(child, Rows):
                for number, entry in enumerate(child.kept(), 1):
                    yield from entry.cells_by_key(f"{path}{child.key}[{number}].")
            elif not child.is_left_out:
                yield from child.cells_by_key(f"{path}{child.key}.")


@dataclass(kw_only=True)
class Rows:
    """A list whose entries can be added and removed."""

    name: str
    key: str
    title: Text
    adding: str = ""
    """The English of the button that adds an entry."""
    is_added_to: bool = False
    """Whether its last entry has only now been asked for."""
    is_a_table: bool = False
    is_rare: bool = False
    bound: str = ""
    """The key of the upper bound by which its entries rise."""
    entries: list[Part] = field(default_factory=list)

    @property
    def all_cells(self) -> list[Cell]:
        return [cell for entry in self.entries for cell in entry.all_cells]

    def title_of(self, keys: Keys, number: int, count: int) -> Text:
        if self.key == "tables":
            return Message("revision.row", row=number)
        if name := keys.get("name"):
            return Message("revision.named", of=self.title, name=name)
        return self.title if count == 1 else Message("revision.numbered", of=self.title, number=number)

    def kept(self) -> list[Part]:
        """Lists the entries that stay. A new one goes where its bound puts it, and the others keep their order."""
        kept: list[Part] = []
        for entry in (each for each in self.entries if not each.is_left_out):
            above = (at for at, each in enumerate(kept) if self._bound_of(each) > self._bound_of(entry))
            kept.insert(len(kept) if entry.keys else next(above, len(kept)), entry)
        return kept

    def _bound_of(self, entry: Part) -> Decimal:
        bound: Decimal = entry.typed.get(f"{entry.name}.{self.bound}", Decimal("Infinity"))
        return bound

    def value(self) -> tuple[Keys | None, ...]:
        return tuple(entry.value() for entry in self.kept())


def _fates(reference: ReferenceData, words: Wording) -> list[Option]:
    return [Option(CARRY, words.t("Carry it over, as below")), Option(LEAVE_OUT, words.t("Leave it out"))]
