"""Puts messages into words, from the one `gettext` catalogue."""

import errno
import gettext
from collections.abc import Mapping
from copy import copy
from datetime import date, datetime
from functools import cache
from importlib import import_module
from pathlib import Path
from shlex import quote
from string import Formatter
from typing import Protocol, Self

from gasledger.clock import JAPAN
from gasledger.domain.money import references
from gasledger.messages import Message, Text
from gasledger.wording.tariff_keys import place_of

LOCALES = Path(__file__).parent / "locale"
_TO_BE_TYPED = ("collector.cancels_a_confirmed",)
"""The messages whose ids their reader must copy into a form."""
_DIGITS_UNMASKED = 3


class Names(Protocol):
    """Finds what people call a thing. It gives back an id that it does not know."""

    def tariff(self, identifier: str) -> Text: ...

    def collector(self, identifier: str) -> Text: ...

    def payer(self, identifier: str) -> Text: ...


@cache
def english_of(group: str) -> Mapping[str, str | tuple[str, str]]:
    table: Mapping[str, str | tuple[str, str]] = import_module(f"gasledger.wording.messages.{group}").ENGLISH
    return table


def is_defined(code: str) -> bool:
    return code in english_of(code.partition(".")[0])


class Wording(Formatter):
    """The words of one language. Besides Python's own formats, a placeholder may have one of these:

    - `date` or `month`, for one that is held as text
    - `bundled`, for text that may have shipped with the program
    - `shell`, for a part of a command
    - `setting`, for a key of a tariff file
    - `masked`, for an account's number
    - `@group`, for a value that `messages.word` names; `each@group` for several, separated by spaces
    - `or`, `and` or `;`, for how a list is joined; `or@group` also names each item

    An `OSError` is put into words by its code.
    """

    def __init__(self, language: str, at_desk: bool) -> None:
        """Loads a language. At the desk, a message that names a command gives way to its twin in `messages.desk`."""
        self.language, self._at_desk = language, at_desk
        self._names: Names | None = None
        self._catalogue = gettext.NullTranslations()
        if language != "en":
            self._catalogue = gettext.translation("gasledger", LOCALES, [language])

    def naming(self, names: Names) -> Self:
        """Gives these words with names in place of ids. A placeholder's own name tells what it is the id of."""
        words = copy(self)
        words._names = names
        return words

    def name_of(self, kind: str, identifier: object) -> object:
        """Gives the name that goes with the id in a placeholder or column. Any other value stays as it is."""
        if not self._names or not isinstance(identifier, str):
            return identifier
        match kind:
            case "tariff" | "general" | "general_tariff":
                return self._names.tariff(identifier)
            case "collector":
                return self._names.collector(identifier)
            case "payer" | "under":
                return self._names.payer(identifier)
            case "fuel" if is_defined(f"word.column.{identifier.lower()}"):
                return self.word("column", identifier.lower())
            case "reference":
                return references.in_words(identifier)
        return identifier

    def of(self, text: Text) -> str:
        if isinstance(text, str):
            return text
        values = text.values
        if self._names and text.code not in _TO_BE_TYPED:
            values = {name: self.name_of(name, value) for name, value in values.items()}
        return self.vformat(self.template(text.code, values.get("count")), (), values)

    def template(self, code: str, count: object = None) -> str:
        """Returns a message's text with its placeholders. `count` chooses between a singular and a plural."""
        if self._at_desk and is_defined(f"desk.{code}"):
            code = f"desk.{code}"
        english = english_of(code.partition(".")[0])[code]
        if isinstance(english, str):
            return self._catalogue.pgettext(code, english)
        return self._catalogue.npgettext(code, *english, 1 if count == 1 else 2)

    def word(self, group: str, value: object) -> str:
        code = f"word.{group}.{value}"
        return self.template(code) if is_defined(code) else str(value)

    # Pages and commands hold their own English, which is the key to its Japanese.

    def t(self, english: str, /, **values: object) -> str:
        return self.vformat(self._catalogue.gettext(english), (), values)

    def tn(self, singular: str, plural: str, /, count: int, **values: object) -> str:
        return self.vformat(self._catalogue.ngettext(singular, plural, count), (), values | {"count": count})

    def tc(self, context: str, english: str) -> str:
        """Translates English that has different Japanese in different contexts."""
        return self._catalogue.pgettext(context, english)

    def bundled(self, text: str) -> str:
        """Translates the text of a tariff or a price that ships with the program. Anyone else's stays as it is."""
        return self._catalogue.pgettext("tariff", text)

    def yen(self, amount: int, *, signed: bool = False) -> str:
        sign = "−" if amount < 0 else "+" if signed and amount else ""
        return f"{sign}{abs(amount):,}円" if self.language == "ja" else f"{sign}¥{abs(amount):,}"

    def moment(self, moment: datetime | None) -> str:
        """Writes a moment in Japan's time, to the second."""
        if not moment:
            return ""
        local = moment.astimezone(JAPAN)
        return f"{self.day(local.date())} {local:%H:%M:%S} JST"

    def day(self, day: date) -> str:
        return f"{day.year}年{day.month}月{day.day}日" if self.language == "ja" else day.isoformat()

    def month(self, month: str) -> str:
        return f"{month[:4]}年{int(month[5:])}月" if self.language == "ja" else month

    def format_field(self, value: object, format_spec: str) -> str:
        if isinstance(value, Message):
            return self.of(value)
        if isinstance(value, list | tuple):
            joining, _, group = format_spec.partition("@")
            separator = self.word("join", {"or": "or", "and": "and", ";": "clause"}.get(joining, "comma"))
            item_spec = group and f"@{group}"
            return separator.join(self.format_field(item, item_spec) for item in value)
        if isinstance(value, OSError):
            code = f"word.os_error.{errno.errorcode.get(value.errno or 0)}"
            return self.template(code) if is_defined(code) else value.strerror or str(value)
        if format_spec == "setting":
            return self.of(place_of(str(value)))
        if format_spec == "shell":
            return quote(str(value))
        if format_spec == "masked":
            return f"****{str(value)[-_DIGITS_UNMASKED:]}"
        if isinstance(value, datetime):
            return self.moment(value)
        if format_spec.startswith("each@"):
            return self.format_field(str(value).split(), format_spec.removeprefix("each"))
        if format_spec == "bundled":
            return self.bundled(str(value))
        if format_spec == "month":
            return self.month(str(value))
        if format_spec == "date" or type(value) is date:
            return self.day(date.fromisoformat(str(value)))
        if format_spec.startswith("@"):
            return self.word(format_spec[1:], value)
        return format(value, format_spec)


@cache
def wording_for(language: str, *, at_desk: bool = False) -> Wording:
    """Returns the words of a language. Any language but Japanese gets English."""
    return Wording("ja" if language == "ja" else "en", at_desk)


def in_english(message: Message) -> str:
    return wording_for("en").of(message)
