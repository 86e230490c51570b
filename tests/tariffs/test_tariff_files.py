import re
from importlib.resources import files

import pytest

from tests.book import made_up_tariff
from tests.tariffs.plans import TABLE, plan

FUEL = "base_price = 60000, yen_per_100 = 0.08, weights = { lng = 1 }"
TOKYO = files("gasledger").joinpath("tariffs/tokyo-cogeneration.toml").read_text(encoding="utf-8")
BUNDLED = list(files("gasledger").joinpath("tariffs").iterdir())


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('{ name = "F", basic', '{ name = "F", up_to_m3 = 900, basic', "gap"),
        ("up_to_m3 = 200", "up_to_m3 = 70", "not in order"),
        ('name = "D", up_to_m3 = 500,', 'name = "D",', "Only the last"),
        ('name = "other"', 'name = "other"\nmonths = [5, 6, 7]', "[8, 9, 10, 11]"),
        ('name = "other"', 'name = "other"\nmonths = [4, 5, 6, 7, 8, 9, 10, 11]', "[4] are given twice"),
        ("months = [12, 1, 2, 3, 4]", "months = [13]", "not months"),
        ("months = [12, 1, 2, 3, 4]", "", "several seasons"),
        ("base_price", "base_prise", "nearest known one is base_price"),
        ("unit = 120.01", "unit = -120.01", "out of range"),
        ("unit = 120.01", "unit = nan", "NaN is not valid. Write a number"),
        ("unit = 120.01", "unit = 1e999", "out of range"),
        ("lpg = ", "coal = ", "coal"),
        ('"2022-10" =', '"2022-13" =', "not a month"),
        ('prices = "included"', 'prices = "excluded"', "rate_percent"),
        ("percent = 8", 'appliances = ["a"]', "percent_by_count"),
        ("effective = 2022-09-01", "effective = 2022-09-31", "not valid TOML"),
        ('fact = "rated_kw"', 'fact = "colour"', "needs a bound"),
        ("percent = 8", "percent = ８", "８ where the half-width 8"),
        ("percent = 8", "percent\u3000= 8", "full-width or non-breaking space"),
        ('name = "other"', "name = “other”", 'half-width "'),
        ('name = "other"', "name = その他期", 'as "その他期"'),
        ('name = "other"', "name = other", 'as "other"'),
        ("percent = 8", "percent = 8%", "write 8% as 8,"),
        ("base_price = 57250", "base_price = 57,250", "write 57,250 as 57250,"),
        ("percent = 8", "percent = 8\npercent = 9", "repeats a key"),
        ("percent = 8", 'percent = 8\ndirect_debit = "はい"', "Write true or false"),
        ("percent = 8", "percent = 8\nusage_step_m3 = 1", "Move it to the top"),
    ],
)
def test_a_faulty_tariff_is_refused_with_its_cause(lite, old, new, said):
    assert old in TOKYO
    assert said in lite.run(f"tariff check {lite.write('t.toml', TOKYO.replace(old, new))}", 1).err


def test_tables_that_are_far_apart_are_refused_until_the_gap_is_stated(lite):
    def tables(gap):
        lower = f'{{ name = "A", up_to_m3 = 20, basic = 700, unit = 150{gap} }}'
        return plan(season=f'{{ tables = [{lower}, {{ name = "B", basic = 1000, unit = 1350 }}] }}')

    # 700 + 20 × 150 against 1,000 + 20 × 1,350. The second price should have been 135.
    said = lite.tariff(tables(""), status=1).err
    assert "do not meet at 20 m³: 3700 yen against 28000" in said
    assert "gap_yen = 24300" in said
    assert lite.tariff(tables(", gap_yen = 24300")).err == ""


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (plan(f"fuel = {{ {FUEL}, cap = 9600 }}"), "fuel.cap: is below base_price"),
        (
            re.sub(
                "interest = {.*?}", "surcharge = { percent = 3, early_days = 50, extend_past_holidays = true }", plan()
            ),
            "early_days: is after due_days",
        ),
    ],
    ids=["cap", "early deadline"],
)
def test_figures_that_disagree_with_each_other_are_refused(lite, text, said):
    seal = lite.seal()
    assert said in lite.tariff(text, status=1).err
    assert lite.seal() == seal


def test_a_percentage_written_as_a_fraction_draws_a_warning(lite):
    slip = lite.write("t.toml", plan('discount = { percent = 0.03, rounding = "up" }'))
    assert "write 3 and not 0.03" in lite.run(f"tariff check {slip}").err


def test_what_real_terms_can_have_draws_only_a_warning(lite):
    tables = '{ name = "A", up_to_m3 = 20, basic = 700, unit = 150 }, { name = "B", basic = 1000, unit = 138 }'
    sets = '[{ has = ["a"], percent = 5 }, { has = ["a", "b"], percent = 1 }]'
    discount = f'discount = {{ rounding = "up", by_appliances = {sets} }}'
    said = lite.tariff(plan(discount, season=f"{{ tables = [{tables}] }}")).err
    assert "3700 yen against 3760" in said
    assert "never applies" in said


def test_a_version_is_compared_with_what_the_ledger_has(lite):
    assert "Did you mean tokyo-general?" in lite.tariff(plan('general_tariff = "tokyo-genral"')).err
    tenfold = plan(effective="2021-01-01", season='{ tables = [{ name = "A", basic = 1100, unit = 1500 }] }')
    assert "tables[A].unit is 1500, and was 150 in the version of 2020-01-01" in lite.tariff(tenfold, status=1).err


def test_the_bundled_tariffs_draw_no_warning(lite):
    assert [lite.json(f"tariff check {path}")["warnings"] for path in BUNDLED] == [[]] * 7


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_a_tariff_saved_on_windows_is_the_same_version(lite, encoding):
    assert "Already recorded" in lite.tariff(TOKYO.replace("\n", "\r\n").encode(encoding)).out


def test_a_version_is_superseded_only_with_a_reason(book):
    book.tariff(made_up_tariff(unit=70))
    assert "--revise" in book.tariff(made_up_tariff(), status=1).err
    assert "reason" in book.tariff(made_up_tariff(), "--revise", 1).err
    book.tariff(made_up_tariff(), "--revise --reason typo --dry-run")
    assert book.quote("made-up", 10, "2023-06-15")["amount_yen"] == 1700
    book.tariff(made_up_tariff(), "--revise --reason typo")
    assert book.quote("made-up", 10, "2023-06-15")["amount_yen"] == 2000


def test_show_lists_what_a_version_changed(lite):
    lite.tariff(TOKYO.replace("2022-09-01", "2024-01-01").replace("cap = 6286", "cap = 7000"))
    assert ["discount.cap", "6286", "7000"] in [
        line.split() for line in lite.run("tariff show tokyo-cogeneration").out.splitlines()
    ]


PERCENT = 'percent = 5, rounding = "down"'
EXAMPLE = 'month = "2021-01", usage_m3 = 30'


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        (f"discount = {{ {PERCENT}, by_usage = [{{ percent = 1 }}] }}", "percent and by_usage contradict"),
        ('discount = { rounding = "down" }', "needs one of"),
        ("discount = { percent = 5 }", 'Add rounding = "down"'),
        ('discount = { yen = 55, of = "volumetric" }', "fixed sum"),
        (f'discount = {{ {PERCENT}, of = "total" }}', "Give charge or before_fuel or"),
        (f"discount = {{ {PERCENT}, first_bills = 0 }}", "from 1 to 120"),
        ('discount = { rounding = "up", by_usage = [{ up_to_m3 = 5, percent = 1 }] }', "Drop the last up_to_m3"),
        ('discount = { rounding = "up", by_usage = [{ percent = 101 }] }', "from 0 to 100"),
        ('discount = { rounding = "up", by_appliances = [{ has = ["Hob"], percent = 1 }] }', "lower-case"),
        ('discount = { percent = 60, of = "before_fuel", rounding = "up" }', "could exceed the charge"),
        ("discount = { yen = 1076 }", "1,076 yen on a charge as low as 1,075"),
        ("discount = { yen = 1001, at_zero_usage = true }", "at 0 m³"),
        (f"discount = [{{ {PERCENT} }}]", "[[discounts]]"),
        (f"discounts = [{{ {PERCENT} }}]\ndiscount = {{ {PERCENT} }}", "cannot stand beside"),
        (f"discounts = [{{ {PERCENT} }}, {{ yen = 5 }}]", "must be given and differ"),
        (f'discounts = [{{ name = "a", {PERCENT} }}, {{ name = "b", percent = 96, rounding = "up" }}]', "could exceed"),
        (f"fuel = {{ {FUEL}, unit_step = 0.05 }}", "must be 1, 0.1"),
        (f"fuel = {{ {FUEL}, cap = 90000, soft_cap = {{ above = 90000, percent = 50 }} }}", "could never apply"),
        ("charge = { basic_per_meter = true, by_meter_size = [{ basic = 1 }] }", "contradicts by_meter_size"),
        ('charge = { per_quantity = { "max m3h" = 1 } }', "cannot be a name"),
        ("proration = { final_long_days = 29 }", "every final period"),
        ('fees = { name = "a", when = "paper_bill", yen = 1 }', "[[fees]]"),
        (f"examples = [{{ {EXAMPLE} }}]", "no printed figure"),
        (f"examples = [{{ {EXAMPLE}, total_yen = 1 }}]\nfuel = {{ {FUEL} }}", "lacks lng"),
        (f"examples = [{{ {EXAMPLE}, total_yen = 1 }}]\ncharge = {{ per_quantity = {{ a = 1 }} }}", "figure for a"),
        ('examples = [{ month = "2021-13", usage_m3 = 1, total_yen = 1 }]', "not a month"),
    ],
)
def test_keys_that_contradict_each_other_are_refused_with_their_line(lite, keys, said):
    error = lite.run(f"tariff check {lite.write('t.toml', plan(keys))}", 1).err
    assert (error.startswith("t.toml, line 9: "), said in error) == (True, True), error


@pytest.mark.parametrize(
    ("season", "said"),
    [
        ("{ general = true }", "every month"),
        (f"{{ months = [1], tables = [{TABLE}] }}, {{ general = true }}", "needs general_tariff"),
        (f"{{ months = [1], tables = [{TABLE}] }}, {{ general = true, tables = [{TABLE}] }}", "can have no tables"),
        ("{ months = [1] }, { general = true }", "at least one table"),
    ],
)
def test_a_season_has_tables_or_the_general_tariff(lite, season, said):
    assert said in lite.tariff(plan(season=season), status=1).err


@pytest.mark.parametrize(
    "keys",
    [
        'discount = { percent = 100, rounding = "up" }',
        'discount = { percent = 60, of = "before_fuel", rounding = "up", cap = 1000 }',
        f'discounts = [{{name = "a", {PERCENT}}}, {{name = "b", percent = 100, of = "remainder", rounding = "up"}}]',
    ],
)
def test_a_discount_that_can_only_reach_the_charge_is_accepted(lite, keys):
    assert lite.json(f"tariff check {lite.write('t.toml', plan(keys))}")["warnings"] == []


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("unit = 124.96", "unit = -1"),
        ("at_most = 3 ", "at_mots = 3 "),
        ("cap = 6286", "cap = -1"),
        ("= 10 }", "= -1 }"),
    ],
)
def test_a_fault_is_on_the_line_where_it_was_typed(lite, old, new):
    text = TOKYO.replace("notes = [", 'notes = [\n"""two\n[tax]\nlines""",').replace(old, new)
    line = next(number for number, each in enumerate(text.splitlines(), 1) if new in each)
    assert [problem["row"] for problem in lite.json(f"tariff check {lite.write('t.toml', text)}", 1)["problems"]] == [
        line
    ]


@pytest.mark.parametrize("command", ["check", "add"])
def test_a_file_that_misses_its_example_is_refused_with_the_working(lite, command):
    seal, slip = lite.seal(), lite.write("t.toml", TOKYO.replace("percent = 8", "percent = 7"))
    error = lite.run(f"tariff {command} {slip}", 1).err
    assert "examples[1].discount_yen: is printed as 1,429, but this file gives 1,251" in error
    assert "Discount: 17,873 × 7% = 1,251.11" in error
    assert "\n  9. 料金: 2,233 + 156.40 × 100" in lite.run(f"tariff {command} {slip} --lang ja", 1).err
    assert lite.seal() == seal


def test_every_bundled_tariff_has_examples_and_they_are_no_part_of_its_version(lite):
    assert all(lite.json(f"tariff check {path}")["examples"] for path in BUNDLED)
    assert "Already recorded" in lite.tariff(TOKYO.partition("[[examples]]")[0]).out


def test_a_base_price_finer_than_the_step_is_refused(lite):
    fine = plan(f"fuel = {{ {FUEL} }}", season='{ tables = [{ name = "A", basic = 1, unit = 124.157 }] }')
    assert "unit_step = 0.0001" in lite.tariff(fine, status=1).err
