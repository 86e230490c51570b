"""A sheet changes only what is typed into it, and a version's file is that version, whatever the tariff has."""

import re
import tomllib
from dataclasses import replace
from datetime import date
from decimal import Decimal

import pytest

from gasledger.files.source import Source
from gasledger.files.tariff_file import bundled, read_tariff
from gasledger.files.tariff_writing import toml_of
from gasledger.messages import Message
from gasledger.rules.tariff_check.findings import steps_of
from gasledger.web.forms.tariff_sheet import values
from gasledger.wording.catalogue import wording_for
from gasledger.wording.messages import desk_tariff
from tests.desk_server import Clerk, serving, text_of
from tests.project.test_docs import BLOCK, ROOT
from tests.revisions.sheets import record, send
from tests.tariffs.plans import plan

RARE_KEYS = plan(
    "usage_step_m3 = 0.1",
    'notes = ["一", "二"]',
    'transition = { clause = "付則", split_by_days = true }',
    "metering = { spike_times = 7 }",
    'fees = [{ name = "紙", when = "paper_bill", yen = 220, assumed = true }]',
    'discounts = [{ name = "一つだけ", yen = 55, first_bills = 2 }]',
    season='{ tables = [{ name = "A", up_to_m3 = 10, basic = 100, unit = 150.125, gap_yen = -1.25 },'
    ' { name = "B", basic = 600, unit = 100, per_quantity = { "契約量" = 12.5 } }] }',
).replace("due_days = 30", "due = { months = 1, day = 31 }, weekly_holidays = []")


def every_tariff():
    """The bundled ones, the recipes, and one with the keys that those lack. Each gets an id of its own."""
    heading, *recipes = (
        block for kind, block in BLOCK.findall((ROOT / "docs/recipes.md").read_text("utf-8")) if kind == "toml"
    )
    made_up = [each if "\nid = " in f"\n{each}" else heading + each for each in (*recipes, RARE_KEYS)]
    named = [re.sub(r'(?m)^id = ".*"', f'id = "recipe-{at}"', text) for at, text in enumerate(made_up)]
    return [*(source.data.decode() for source in bundled()), *named]


def version_in(text):
    return read_tariff(Source("tariff.toml", text.encode())).version


def test_a_version_is_written_as_a_file_that_gives_it_back():
    versions = [version_in(text) for text in every_tariff()]
    assert len(versions) > 20
    assert [version_in(toml_of(each)) for each in versions] == versions


def test_a_revision_carries_over_all_that_is_not_typed(lite):
    texts = every_tariff()
    for text in texts[7:]:
        lite.tariff(text)
    with serving(lite):
        clerk = Clerk(lite)
        clerk.language = None  # The made-up tariffs' own texts are English.
        for old in map(version_in, texts):
            unchanged = send(clerk, clerk.get("/tariff/mend", tariff=old.id), {"reason": "確認"})
            assert "記録するものはありません" in text_of(unchanged), old.id
            record(clerk, send(clerk, clerk.get("/tariff/revise", tariff=old.id), {"effective": "2026/12/1"}))
            file = clerk.client.get("/tariff/file", params={"id": old.id, "effective": "2026-12-01"})
            standing = old.transition if old.transition and old.transition.split_by_days else None
            assert version_in(file.text) == replace(
                old, effective=date(2026, 12, 1), source="", notes=(), transition=standing
            )
    assert f"{old.id}-2026-12-01.toml" in file.headers["content-disposition"]
    assert "Already recorded" in lite.tariff(lite.run(f"tariff show {old.id} --toml").out).out
    assert "examples" not in tomllib.loads(file.text)


@pytest.mark.parametrize(
    ("typed", "months"),
    [("12, 1, 2", (12, 1, 2)), ("１２月～３月", (12, 1, 2, 3)), ("7月8月、10 - 11", (7, 8, 10, 11)), ("5", (5,))],
)
def test_months_are_read_as_terms_print_them(typed, months):
    assert values.months(typed) == months


def test_a_price_in_sen_keeps_its_last_zero():
    assert [str(values.price(each)) for each in ("１，８６４．４０円", "186.4", "124.1570")] == [
        "1864.40",
        "186.4",
        "124.157",
    ]
    assert values.price("1,056") == Decimal(1056)


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_desk_names_no_key_of_the_file(language):
    words = wording_for(language, at_desk=True)
    checks = "".join(path.read_text("utf-8") for path in (ROOT / "src/gasledger/rules/tariff_check").glob("*.py"))
    codes = {*re.findall(r'"(tariff\.\w+)"', checks), *(code.removeprefix("desk.") for code in desk_tariff.ENGLISH)}
    # The first gives an example of a quantity's name.
    said = {code: re.sub(r"{.*?}|max_m3h", "", words.template(code)) for code in codes}
    assert [code for code, text in said.items() if re.search(r"[a-z]_[a-z]|\[\w|\[\[| = ", text)] == []
    key = "season[2].tables[B].per_quantity.max_m3h"
    assert steps_of(key)[:3] == ["season", "[2]", "tables"]
    assert "season" not in words.of(Message("tariff.finding", key=key, fault=""))
