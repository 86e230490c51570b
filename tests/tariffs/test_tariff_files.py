from importlib.resources import files

import pytest

from tests.book import made_up_tariff

TOKYO = files("gasledger").joinpath("tariffs/tokyo-cogeneration.toml").read_text(encoding="utf-8")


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
        ("unit = 120.01", "unit = nan", "finite"),
        ("unit = 120.01", "unit = 1e999", "out of range"),
        ("lpg = ", "coal = ", "coal"),
        ('"2022-10" =', '"2022-13" =', "not a month"),
        ('prices = "included"', 'prices = "excluded"', "rate_percent"),
        ("percent = 8", 'appliances = ["a"]', "percent_by_count"),
        ("effective = 2022-09-01", "effective = 2022-09-31", "not valid TOML"),
        ('fact = "rated_kw"', 'fact = "colour"', "needs a bound"),
    ],
)
def test_a_faulty_tariff_is_refused_with_its_cause(lite, old, new, said):
    assert old in TOKYO
    assert said in lite.run(f"tariff check {lite.write('t.toml', TOKYO.replace(old, new))}", 1).err


def test_tables_that_do_not_meet_draw_a_warning(lite):
    slip = lite.write("t.toml", TOKYO.replace("130.46", "130.64"))
    assert len(lite.json(f"tariff check {slip}")["warnings"]) == 2


def test_the_bundled_tariffs_draw_no_warning(lite):
    assert [
        lite.json(f"tariff check {path}")["warnings"] for path in files("gasledger").joinpath("tariffs").iterdir()
    ] == [[]] * 7


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932", "utf-16"])
def test_a_tariff_saved_on_windows_is_the_same_version(lite, encoding):
    assert "Already recorded" in lite.tariff(TOKYO.replace("\n", "\r\n").encode(encoding)).out


def test_a_version_is_superseded_only_with_a_reason(book):
    book.tariff(made_up_tariff(unit=10))
    assert "--revise" in book.tariff(made_up_tariff(), status=1).err
    assert "reason" in book.tariff(made_up_tariff(), "--revise", 1).err
    book.tariff(made_up_tariff(), "--revise --reason typo --dry-run")
    assert book.quote("made-up", 10, "2023-06-15")["amount_yen"] == 1100
    book.tariff(made_up_tariff(), "--revise --reason typo")
    assert book.quote("made-up", 10, "2023-06-15")["amount_yen"] == 2000


def test_show_lists_what_a_version_changed(lite):
    lite.tariff(TOKYO.replace("2022-09-01", "2024-01-01").replace("cap = 6286", "cap = 7000"))
    assert ["discount.cap", "6286", "7000"] in [
        line.split() for line in lite.run("tariff show tokyo-cogeneration").out.splitlines()
    ]
