"""The Japanese guide, as the desk shows it.

A comment under a section's heading names the pages that it is about, and other words to search for it by.
"""

import re
from functools import cache
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from markdown_it import MarkdownIt
from markupsafe import Markup

FOLDER = Path(__file__).parents[1] / "guide"
CHAPTERS = ("basics", "today", "counter", "billing", "collecting", "mistakes", "books", "audit", "tariffs", "setup")
_SECTION = re.compile(r"^## (.+)\n+(?:<!-- (.+) -->\n)?", re.MULTILINE)


class Section(NamedTuple):
    heading: str
    address: str
    paths: list[str]
    other_words: list[str]
    markdown: str


class Chapter(NamedTuple):
    title: str
    address: str
    opening: str
    sections: list[Section]


@cache
def chapters() -> dict[str, Chapter]:
    """Reads the chapters, by their files' names."""
    return {f"{name}.md": _chapter(f"{name}.md") for name in CHAPTERS}


def section_for(path: str) -> Section | None:
    return next((each for each in sections() if path in each.paths), None)


def sections() -> list[Section]:
    return [section for chapter in chapters().values() for section in chapter.sections]


@cache
def as_html(markdown: str) -> Markup:
    renderer = MarkdownIt("js-default")
    renderer.add_render_rule("softbreak", lambda *_: "")  # Japanese has no space between its sentences.
    return Markup(renderer.render(markdown))


def _chapter(name: str) -> Chapter:
    title, _, text = (FOLDER / name).read_text("utf-8").partition("\n")
    opening, *parts = _SECTION.split(text)
    sections = []
    for heading, comment, markdown in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        named = (comment or "").split()
        paths = [each for each in named if each.startswith("/")]
        other_words = [each for each in named if each not in paths]
        sections.append(Section(heading, f"/guide/{name}#{quote(heading)}", paths, other_words, markdown))
    return Chapter(title.removeprefix("# "), f"/guide/{name}", opening, sections)
