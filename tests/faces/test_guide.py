"""The Japanese guide covers every page in the desk's own words, and each page leads to its section."""

import re
from html import unescape
from urllib.parse import unquote, urljoin

import pytest

from gasledger.web import guide
from gasledger.web.app import ROUTERS
from gasledger.web.forms.menu import FORMS
from gasledger.wording.catalogue import wording_for
from tests.desk_server import Clerk, serving
from tests.project.test_docs import ROOT

# Those that give a file, or show another page's outcome, or come before a log-in.
NOT_A_TASK = r"/(|health|login|job|answer|guide.*|api/.*|job/file|bill/(pdf|file)|import/template|tariff/file)"


def test_every_page_has_one_section():
    paths = {route.path for router in ROUTERS for route in router.routes if "GET" in route.methods}
    covered = sorted(path for section in guide.sections() for path in section.paths)
    assert covered == sorted(path for path in paths if not re.fullmatch(NOT_A_TASK, path))


def test_a_forms_section_names_it():
    words = wording_for("ja", at_desk=True)
    titles = {path: words.t(form.title) for path, form in FORMS.items()}
    assert [title for path, title in titles.items() if f"**{title}**" not in guide.section_for(path).markdown] == []


def test_it_names_menus_and_buttons_as_the_desk_does():
    catalogue = (ROOT / "src/gasledger/wording/locale/ja/LC_MESSAGES/gasledger.po").read_text(encoding="utf-8")
    text = "".join(path.read_text("utf-8") for path in guide.FOLDER.glob("*.md"))
    names = set(re.findall(r"\*\*(.+?)\*\*", text)) - {"太字"}
    assert len(names) > 100
    assert {name for name in names if f'msgstr "{name}"' not in catalogue} == set()


@pytest.mark.only_on("sqlite")
def test_the_desk_shows_it_with_every_link_and_picture(lite):
    with serving(lite):
        client = Clerk(lite).client
        refund = re.search(r'class="help" href="(.*?)"', client.get("/refund").text)[1]
        assert unquote(refund) == "/guide/counter.md#窓口での入金と証明"
        pages = {chapter.address: client.get(chapter.address).text for chapter in guide.chapters().values()}
        for address, page in pages.items():
            article = re.search(r"<article.*</article>", page, re.DOTALL)[0]
            assert "**" not in article, address
            for link in re.findall(r'(?:href|src)="(.*?)"', article):
                target, _, section = unquote(urljoin(address, unescape(link))).partition("#")
                assert client.get(target).status_code == 200, link
                assert not section or f'<section id="{section}">' in pages[target], link


@pytest.mark.only_on("sqlite")
def test_the_search_box_finds_a_task_by_a_clerks_own_words(lite):
    with serving(lite):
        clerk = Clerk(lite)
        for typed, path in {"料金改定": "/tariff/revise", "値上げ": "/tariff/revise", "振込先": "/settings"}.items():
            found = re.search(r'id="pages".*?</p>', clerk.get("/search", q=typed).text, re.DOTALL)[0]
            assert f'href="{path}"' in found
