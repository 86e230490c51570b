"""Yugawara's compensations. The agreed year is 800 m³ a month, and 1,200 from January to March."""

import pytest

from gasledger.rules.months import add_months
from tests.book import made_up_tariff
from tests.metering.stopping import read

HEADER = "contract,first_month,take_m3,jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec\n"
YEAR = "compensation C --year-ending 2021-03"


@pytest.fixture
def inn(book):
    book.flat_prices("yugawara", "2020-04", 24)
    book.open("yugawara-commercial", "2020-03-16")
    book.load("volumes", HEADER + "C,2020-04,9000" + ",1200" * 3 + ",800" * 9)
    return book


def use(book, *monthly):
    book.read(*(f"{add_months('2020-04', n)}-15,{sum(monthly[: n + 1])}" for n in range(len(monthly))))


@pytest.mark.both_databases
def test_a_load_factor_of_exactly_sixty_owes_nothing_and_the_year_renews(inn):
    use(inn, *[700] * 9, *[1500] * 3, *[700] * 12)
    assert (inn.json(YEAR)["load_factor_yen"], inn.json(YEAR)["take_shortfall_yen"]) == (0, 0)
    assert inn.json("compensation C --year-ending 2022-03")["take_shortfall_yen"] == 180_672  # 600 × 150.56 × 2
    inn.bill("2022-03-31")
    assert [(row["year_ending"], row["months_read"]) for row in inn.json("forecast")] == [("2023-03", 0)]
    assert "2021-03" in inn.run("compensation C --year-ending 2021-06", 1).err


def test_each_compensation_is_issued_lowered_or_waived_once(inn):
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    use(inn, *[300] * 9, *[1070] * 3)
    inn.run(f"{YEAR} --issue take_shortfall --amount 930461 --reason x", 1)
    inn.run(f"{YEAR} --issue take_shortfall --amount 110000", 1)
    inn.run(f"{YEAR} --issue take_shortfall --amount 110000 --reason 'Closed for repairs' --on 2021-04-01")
    inn.run(f"{YEAR} --waive load_factor --reason 'Closed for repairs'")
    for kind in ("take_shortfall", "load_factor", "cancellation"):
        inn.run(f"{YEAR} --issue {kind}", 1)
    assert inn.charges("kind", "amount_yen", "tax_yen", "due_date") == [("compensation", 110000, 10000, "2021-05-21")]


@pytest.mark.parametrize(
    ("cause", "works", "cancellation", "main_pipe"),
    [("customer", "2019-05-16", 1_068_675, 400000), ("supplier", "2019-05-15", 0, 0)],
)
def test_cancelling_in_mid_term_and_the_main_pipe_cost(inn, cause, works, cancellation, main_pipe):
    inn.load("prices", "billing_month,subsidy\n2020-05,30")
    inn.read("2020-04-15,400", "2020-05-15,1500,final")
    inn.load(
        "changes", f"contract,date,change,value\nC,2020-05-15,terminated,{cause}\nC,{works},main_pipe_works,400000"
    )
    limits = inn.json(YEAR)  # 7,500 × 142.49: the last month's table, before its subsidy.
    assert (limits["cancellation_yen"], limits["main_pipe_yen"], limits["take_shortfall_yen"]) == (
        cancellation,
        main_pipe,
        0,
    )


def test_a_year_with_stopped_months_is_complete_without_their_readings(inn):
    read(inn, "2020-04-15,700,", "2020-05-01,1000,stop", "2021-03-01,1000,resume")
    assert inn.json(YEAR)["take_shortfall_yen"] is None
    inn.read("2021-03-15,1400")
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    assert inn.json(YEAR)["take_shortfall_yen"] == 2_288_512  # 7,600 × 150.56 × 2


def test_a_year_that_ends_in_a_stop_is_complete_once_supply_is_resumed(inn):
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    read(inn, "2020-04-15,700,", "2020-05-01,1400,stop", "2021-04-02,1400,resume")
    assert inn.json(YEAR)["take_shortfall_yen"] == 2_288_512


def test_a_contract_that_ends_while_stopped_is_cancelled_as_of_its_stop(inn):
    read(inn, "2020-04-15,400,", "2020-05-15,1500,stop")
    assert inn.json(YEAR)["cancellation_yen"] == 0
    inn.read("2020-08-01,1500,final")
    assert inn.json(YEAR)["cancellation_yen"] == 1_068_675  # 7,500 × 142.49


def test_the_forecast_warns_before_the_year_falls_short(inn):
    use(inn, 600, 600, 600)
    assert inn.json(YEAR)["take_shortfall_yen"] is None
    (row,) = inn.json("forecast")
    assert (row["expected_m3"], "900 short" in row["warnings"]) == ("8100", True)  # Three quarters of 10,800.


# Nine months of 300 m³ and two of 1,070 make 4,840.
ELEVEN_MONTHS = [300] * 9 + [1070] * 2


@pytest.fixture
def compensated(inn):
    """The year's gas, 1,043,085 yen, is paid in advance, and the take compensation is 930,460."""
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    use(inn, *ELEVEN_MONTHS, 1070)
    inn.pay("2020-04-01", 1_043_085)
    inn.bill("2021-03-15")
    inn.run(f"{YEAR} --issue take_shortfall --on 2021-03-22")
    return inn


def test_a_compensation_gets_money_only_after_every_other_debt(compensated):
    compensated.read("2021-04-15,6210", "2021-05-15,6510")
    compensated.bill("2021-04-15")
    compensated.pay("2021-04-20", 57_377)
    compensated.pay("2021-05-10", 930_460)
    compensated.bill("2021-05-15")
    assert (compensated.charges(kind="surcharge"), compensated.balance("2021-05-15")) == ([], 57_377)


def test_correct_gives_back_what_is_above_a_lowered_limit_and_never_raises_one(compensated):
    for reading in (7000, 5910):
        compensated.revise("readings", f"meter,date,reading\nMC,2021-03-15,{reading}")
        compensated.run("correct --on 2021-05-20")
    # 2,000 × 150.56 × 2 = 602,240, which contains tax of 54,749.
    assert compensated.charges("amount_yen", "tax_yen", kind="compensation") == [(930_460, 84_587), (-328_220, -29_838)]
    assert "328,220 was given back" in compensated.run(YEAR).out


@pytest.mark.both_databases
def test_revised_volumes_lower_a_compensation_too(compensated):
    compensated.revise("volumes", HEADER + "C,2020-04,8910" + ",1200" * 3 + ",800" * 9)
    compensated.run("correct --on 2021-05-20")
    assert compensated.charges(kind="compensation") == [930_460, 903_360 - 930_460]


def test_a_compensation_cannot_be_dated_before_the_reading_that_it_rests_on(inn):
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    use(inn, *[300] * 9, *[1070] * 3)
    assert "2021-03-15" in inn.run(f"{YEAR} --issue take_shortfall --on 2021-03-14", 1).err
    inn.run(f"{YEAR} --issue take_shortfall --on 2021-03-15")
    assert inn.charges() == [930_460]


def test_volumes_that_break_a_condition_and_a_year_that_is_held_are_refused_with_the_reason(inn):
    assert "§4(1)" in inn.load("volumes", HEADER + "C,2021-04,4000" + ",416" * 12, status=1).err
    use(inn, *ELEVEN_MONTHS, 1070)
    assert "yugawara-general" in inn.run(YEAR, 1).err
