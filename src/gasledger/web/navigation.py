"""Where a user is among the desk's areas, and what they may go on to."""

import re
from typing import NamedTuple

from gasledger.application.access.users import User
from gasledger.web import guide
from gasledger.web.forms.menu import AREAS, Area, Entry
from gasledger.web.rendering import link
from gasledger.wording.catalogue import Wording

_SHORTEST_SOUGHT = 2


class Found(NamedTuple):
    pages: list[Entry]
    sections: list[guide.Section]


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


def pages_named(user: User, words: Wording, text: str) -> Found:
    """Finds pages by their titles, and sections of the guide by theirs, so that the search box reaches every task."""
    wanted = _bare(text)
    if len(wanted) < _SHORTEST_SOUGHT:
        return Found([], [])
    listed = {entry.path: entry for area in AREAS for entries in groups_for(user, area).values() for entry in entries}
    pages = [entry for entry in listed.values() if wanted in _bare(words.t(entry.title))]
    sections = [each for each in guide.sections() if wanted in _bare(" ".join([each.heading, *each.other_words]))]
    return Found(pages or [listed[path] for each in sections for path in each.paths if path in listed], sections)


def _bare(text: str) -> str:
    """Drops the particles that a title has and a search may lack: 料金を改定 is found as 料金改定."""
    return re.sub("[のを]", "", text.strip().casefold())


def _allowed(user: User, entries: list[Entry]) -> list[Entry]:
    return [entry for entry in entries if user.may(*entry.roles)]


def _paths_in(area: Area) -> set[str]:
    return {each if isinstance(each, str) else each.path for each in area.pages()}
