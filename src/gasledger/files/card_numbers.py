"""Tells a card's number from other digits, so that it is never kept and never repeated."""

import re
from typing import Any, TypeVar, cast

from gasledger.files.cells import BadValue, identifier, normal
from gasledger.messages import Message

T = TypeVar("T")
# Payment cards start with 22 to 27 or with 3 to 6, and are often typed in groups.
_LIKE_A_CARD = re.compile(r"(?<!\d)(?:[3-6３-６]|[2２](?=[2-7２-７]))(?:[ 　‐−ー－-]?\d){12,18}(?!\d)")
_HIDDEN = "****"


def has_card_number(text: str) -> bool:
    return any(_passes_luhn(found[0]) for found in _LIKE_A_CARD.finditer(text))


def member_code(text: str) -> str:
    """Reads a card company's code for its member. A file for the company must be able to hold it as it is."""
    if has_card_number(text):
        raise BadValue(Message("input.card_number"))
    if not re.fullmatch(r"[A-Za-z0-9][!-~]*", code := identifier(text)):
        raise BadValue(Message("input.not_a_member_code"))
    return code


def hidden(value: T) -> T:
    """Gives a text, message or list with stars for whatever is like a card's number, even a mistyped one."""
    found: Any = value
    if isinstance(value, str):
        found = _LIKE_A_CARD.sub(_HIDDEN, value)
    elif isinstance(value, Message):
        found = Message(value.code, **{name: hidden(each) for name, each in value.values.items()})
    elif isinstance(value, list):
        found = list(map(hidden, value))
    return cast(T, found)


def _passes_luhn(text: str) -> bool:
    digits = [int(each) for each in reversed(normal(text)) if each.isdigit()]
    doubled = (sum(divmod(2 * digit, 10)) for digit in digits[1::2])
    return (sum(digits[::2]) + sum(doubled)) % 10 == 0
