"""Ageing in years. C's bill of 2,000 yen was due on 18 July 2018, and D brought 700 yen, due on 29 February 2016."""

import pytest

from tests.access.test_desk_access import signed_in
from tests.book import made_up_tariff
from tests.desk_server import serving

YEARS = ("over_90_days_yen", "over_1_year_yen", "over_2_years_yen", "over_5_years_yen", "over_5_years_debts")


@pytest.fixture
def office(book):
    book.tariff(made_up_tariff(effective="2015-01-01").replace("rate_percent = 10", "rate_percent = 8"))
    for contract in ("C", "CC", "D"):
        book.open("made-up", "2018-05-19", contract)
    book.read("2018-06-18,10")
    book.bill("2018-06-18")
    book.load("opening", "contract,date,amount,due_date\nD,2018-05-18,700,2016-02-29")
    return book


def aged(book, day, contract="C"):
    (row,) = (row for row in book.json(f"ageing --as-of {day}") if row["contract"] == contract)
    return tuple(row[name] for name in YEARS)


def test_a_debt_is_over_so_many_years_from_the_day_after_that_anniversary(office):
    assert aged(office, "2019-07-18") == (2000, 0, 0, 0, None)
    assert aged(office, "2019-07-19") == aged(office, "2020-07-18") == (2000, 2000, 0, 0, None)
    assert aged(office, "2020-07-19") == aged(office, "2023-07-18") == (2000, 2000, 2000, 0, None)
    assert aged(office, "2023-07-19") == (2000, 2000, 2000, 2000, "C-0001")
    assert aged(office, "2021-02-28", "D") == (700, 700, 700, 0, None)
    assert aged(office, "2021-03-01", "D") == (700, 700, 700, 700, "opening")


def test_only_what_is_open_is_named_and_the_earlier_columns_keep_their_places(office):
    office.read("2018-07-18,20")
    office.bill("2018-07-18")
    office.pay("2023-09-01", 2500)
    assert aged(office, "2023-08-31")[-2:] == (4000, "C-0001 C-0002")
    assert (
        office.run("ageing --as-of 2023-09-01 --excel").out.splitlines()[1]
        == "C,0,0,0,0,1500,1500,1500,1500,1500,C-0002"
    )
    assert office.balance("2025-12-31") == 1500


@pytest.mark.both_databases
def test_the_api_gives_the_same_rows_by_pages(office):
    with serving(office):
        client, _ = signed_in(office, "operator")
        first = client.get("/api/ageing?as_of=2023-07-19&limit=1").json()
        second = client.get(f"/api/ageing?as_of=2023-07-19&limit=1&after={first['next']}").json()
    assert (first["next"], second["next"]) == ("C", None)
    assert first["items"] + second["items"] == office.json("ageing --as-of 2023-07-19")
