"""The JSON Schema and `tariff show`, on every bundled tariff and every recipe."""

import json
import re
import tomllib
from dataclasses import fields, is_dataclass
from importlib.resources import files
from pathlib import Path

import pytest
from jsonschema import Draft7Validator

from gasledger.rules import tariff
from gasledger.wording.catalogue import english_of
from tests.tariffs.plans import plan

HEADING, *RECIPES = re.findall(
    r"```toml\n(.*?)```", (Path(__file__).parents[2] / "docs/recipes.md").read_text("utf-8"), re.S
)
FILES = [
    *(path.read_text("utf-8") for path in files("gasledger").joinpath("tariffs").iterdir()),
    *(recipe if recipe.startswith("id = ") else HEADING + recipe for recipe in RECIPES),
]


def as_an_editor_reads(text):
    return json.loads(json.dumps(tomllib.loads(text), default=str))


def figures_in(value):
    if isinstance(value, dict):
        return figures_in([each for key, each in value.items() if key not in ("examples", "gap_yen")])
    if isinstance(value, list):
        return {figure for each in value for figure in figures_in(each)}
    return {value} if type(value) in (int, float) else set()


@pytest.fixture
def schema(lite):
    document = lite.json("tariff schema")
    Draft7Validator.check_schema(document)
    return Draft7Validator(document)


def test_the_schema_accepts_every_good_file(schema):
    assert [error.message for text in FILES for error in schema.iter_errors(as_an_editor_reads(text))] == []


@pytest.mark.parametrize(
    "keys",
    [
        "colour = 1",
        'discount = { percent = 101, rounding = "up" }',
        'discount = { percent = 1, rounding = "nearest" }',
        "fuel = { base_price = 1, yen_per_100 = 1, weights = { coal = 1 } }",
        "fuel = { base_price = 1, weights = { lng = 1 } }",
        'examples = [{ month = "2021-13", usage_m3 = 1 }]',
    ],
)
def test_the_schema_refuses_a_wrong_key_type_or_range(schema, keys):
    assert len(list(schema.iter_errors(as_an_editor_reads(plan(keys))))) == 1


def test_each_key_has_its_words_and_no_others_have(lite):
    sections = [each for each in vars(tariff).values() if is_dataclass(each) and each is not tariff.Section]
    own = {
        f"key.{each.__name__}.{field.name}"
        for each in sections
        for field in fields(each)
        if field.name in each.__annotations__
    }
    assert set(english_of("key")) == own - {"key.Table.clause"} | {"key.clause", "key.assumed"}
    assert lite.json("tariff schema --lang ja")["properties"]["effective"]["description"] == "実施日"


@pytest.mark.parametrize("language", ["en", "ja"])
def test_the_printed_terms_have_every_figure_of_the_file(lite, language):
    for text in FILES:
        shown = lite.run(f"tariff check {lite.write('t.toml', text)} --terms --lang {language}").out
        printed = {float(figure.replace(",", "")) for figure in re.findall(r"\d[\d,]*(?:\.\d+)?", shown)}
        assert figures_in(tomllib.loads(text)) - printed == set(), shown


def test_tables_read_as_the_terms_print_them_and_kept_sections_are_shown(lite):
    lines = [line.split() for line in lite.run("tariff show tokyo-cogeneration --lang ja").out.splitlines()]
    assert ["B", "20", "をこえ", "80", "まで", "1,265.00", "120.01"] in lines
    lite.tariff(plan(name="tokyo-cogeneration", effective="2024-01-01"), "--override flat")
    assert "at least 0.5, at most 3" in lite.run("tariff show tokyo-cogeneration").out
    assert "tax.prices" in lite.run("tariff show tokyo-cogeneration --keys").out
