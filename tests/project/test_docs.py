"""The docs' examples run, and what they name exists."""

import re
import shutil
from dataclasses import fields, is_dataclass
from pathlib import Path

import pytest

from gasledger.files.columns import columns_of
from gasledger.files.kinds import KINDS
from gasledger.rules import tariff
from gasledger.web import guide
from tests.book import Book

ROOT = Path(__file__).parents[2]
PAGES = {path.name: path for path in [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]}
PAGES |= {f"guide/{path.name}": path for path in sorted(guide.FOLDER.glob("*.md"))}
BLOCK = re.compile(r"^```(console|python|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def text_of(name):
    return PAGES[name].read_text(encoding="utf-8")


@pytest.mark.parametrize("name", [name for name in PAGES if BLOCK.search(text_of(name))])
def test_examples_run_and_print_what_is_shown(name, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    book, heading = Book("gasledger.db", tmp_path), ""
    for language, block in BLOCK.findall(text_of(name)):
        if language == "python":
            exec(block, {})
        elif language == "toml":
            # A block of top-level keys alone is the heading of the recipes that follow it.
            heading = block if "\n[" not in block and "\nid = " in f"\n{block}" else heading
            if block != heading:
                whole = book.write("example.toml", block if "\nid = " in f"\n{block}" else heading + block)
                checked = book.json(f"tariff check {whole}")
                assert (checked["warnings"], checked["examples"]) == ([], block.count("[[examples]]"))
        for example in block.split("$ gasledger ")[1:] if language == "console" else ():
            command, *shown = example.splitlines()
            command, is_refused, _ = command.partition("  # exits with 1")
            result = book.run(command, None)
            assert result.status in ((1,) if is_refused else (0, 3)), result.text
            assert [line for line in shown if line != "..." and line not in result.text.splitlines()] == [], result.text


def links_of(name):
    """Lists the file and the section that each link or picture leads to, unless it is on another site."""
    links = re.findall(r'(?:\]\(|<img src=")([^)"]+)', text_of(name))
    parts = [link.partition("#") for link in links if "://" not in link]
    return [(PAGES[name].parent / file if file else PAGES[name], section) for file, _, section in parts]


def sections_of(path):
    """Lists a page's headings as GitHub spells them in a link."""
    headings = re.findall(r"^#+ (.+)", path.read_text(encoding="utf-8"), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("name", PAGES)
def test_links_and_named_tests_exist(name):
    source = "".join(path.read_text(encoding="utf-8") for path in (ROOT / "tests").rglob("test_*.py"))
    assert [test for test in re.findall(r"`(test_\w+)`", text_of(name)) if f"def {test}(" not in source] == []
    links = links_of(name)
    assert [path for path, _ in links if not path.exists()] == []
    assert [(path, section) for path, section in links if section and section not in sections_of(path)] == []


def test_the_readme_leads_to_every_page():
    assert set((ROOT / "docs").glob("*.md")) - {path for path, _ in links_of("README.md")} == set()


def test_every_column_and_tariff_key_is_documented():
    for kind, row in KINDS.items():
        columns = ", ".join(f"**{name}**" if required else name for name, (_, required) in columns_of(row).items())
        assert f"| `{kind}` | {columns} |" in text_of("input-files.md")
    keys = {field.name for section in vars(tariff).values() if is_dataclass(section) for field in fields(section)}
    assert keys - set(re.findall(r"\w+", text_of("tariffs.md"))) == set()
