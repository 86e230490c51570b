"""Where a user is among the desk's areas, and what they may go on to."""

from typing import NamedTuple

from gasledger.application.access.users import User
from gasledger.web.forms.menu import AREAS, Area, Entry
from gasledger.web.rendering import link
from gasledger.wording.catalogue import Wording


class Surroundings(NamedTuple):
    areas: dict[str, Area]
    """The top bar, by each link's address."""
    area: Area | None
    shortcuts: list[Entry]


def surroundings(user: User, path: str, area_name: str = "") -> Surroundings:
    """Places a page in the first of the user's areas that has it. A menu gives its area's name instead."""
    areas = [area for area in AREAS if user.may(*area.roles)]
    here = next((area for area in areas if area.name == area_name or path in _paths_in(area)), None)
    links = {area.home or link("/menu", area=area.name): area for area in areas}
    return Surroundings(links, here, _allowed(user, here.shortcuts) if here else [])


def groups_for(user: User, area: Area) -> dict[str, list[Entry]]:
    return {heading: allowed for heading, entries in area.groups.items() if (allowed := _allowed(user, entries))}


def pages_named(user: User, words: Wording, text: str) -> list[Entry]:
    """Finds the listed pages whose titles have that text, so that the search box reaches every task."""
    wanted = text.strip().casefold()
    listed = {entry.path: entry for area in AREAS for entries in groups_for(user, area).values() for entry in entries}
    return [entry for entry in listed.values() if len(wanted) > 1 and wanted in words.t(entry.title).casefold()]


def _allowed(user: User, entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if user.may(*entry.roles)]


def _paths_in(area: Area) -> set[str]:
    return {each if isinstance(each, str) else each.path for each in area.pages()}
