"""Which routes there are, and how their names sort."""

import difflib
import re
import unicodedata
from collections.abc import Collection

from gasledger.application.look_alikes import with_hint
from gasledger.domain.schedule import Schedule
from gasledger.likeness import likeness_key
from gasledger.messages import Message
from gasledger.storage.database import Database
from gasledger.storage.read_models import contracts as directory

NaturalKey = tuple[tuple[str, int], ...]

_CHOME = re.compile(r"([二三四五六七八九]?十)?([一二三四五六七八九]?)(?<=[一二三四五六七八九十])丁目")
_NUMERALS = "〇一二三四五六七八九"
# What only parts the numbers of an address, so that 1丁目2番3号 sorts beside 1-2-3.
_AFTER_A_NUMBER = re.compile(r"(?<=\d)(?:丁目|番地の?|番|号室?|の|[-‐‑–—―−ー.\s])+")


def route_names(db: Database, schedule: Schedule) -> list[str]:
    """Lists the routes that the schedule or any contract has, in order."""
    return sorted({*schedule.rounds, *directory.routes(db)}, key=natural_key)


def unknown_route(route: str, known: Collection[str]) -> Message:
    return with_hint(Message("route.unknown", route=route), nearest(route, known))


def nearest(route: str, known: Collection[str]) -> list[str]:
    alike = [each for each in known if likeness_key(each) == likeness_key(route)]
    return alike or difflib.get_close_matches(route, known, 1, cutoff=0.5)


def natural_key(text: str) -> NaturalKey:
    """Sorts names and addresses as people count: R2 before R10, and 二丁目 before 三丁目."""
    plain = _CHOME.sub(_in_digits, unicodedata.normalize("NFKC", text).casefold())
    parts = re.findall(r"(\D*)(\d*)", _AFTER_A_NUMBER.sub(" ", plain))
    return tuple((words.strip(), int(digits or -1)) for words, digits in parts if words.strip() or digits)


def _in_digits(chome: re.Match[str]) -> str:
    tens = max(_NUMERALS.find(chome[1][0]), 1) if chome[1] else 0
    return f"{tens * 10 + _NUMERALS.find(chome[2])}丁目"
