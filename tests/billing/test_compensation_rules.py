"""The limits of Yugawara's compensations. The agreed year is 800 m³ a month, and 1,200 from January to March."""

import pytest

from gasledger.rules.months import add_months
from tests.book import made_up_tariff
from tests.given import held, refused

# Nine months of 300 m³ and two of 1,070 make 4,840.
ELEVEN_MONTHS = [300] * 9 + [1070] * 2


@pytest.fixture
def inn(given):
    given.flat_prices("yugawara", "2020-04", 24)
    given.open("yugawara-commercial", "2020-03-16")
    given.agree_volumes("2020-04", 9000, [1200] * 3 + [800] * 9)
    return given


def use(given, *monthly_m3):
    for month in range(len(monthly_m3)):
        given.read(f"{add_months('2020-04', month)}-15,{sum(monthly_m3[: month + 1])}")


@pytest.mark.parametrize(("general_unit", "load_factor_yen"), [(300, 270_104), (200, 174_375), (150, 0)])
def test_load_factor_and_take_shortfall_with_the_general_tariff_limit(inn, general_unit, load_factor_yen):
    # Average unit price: (7,200 × 154.59 + 3,600 × 142.49) / 10,800 = 150.5566… → 150.56.
    # Used: 9 × 300 + 3 × 1,070 = 5,910, a load factor of 46. (1,070 × 7.2 − 5,910) × 150.56 = 270,104.64.
    use(inn, *[300] * 9, *[1070] * 3)
    with held("missing_tariff", "yugawara-general"):
        inn.compensation_limits("2021-03", "load_factor")
    inn.tariff(made_up_tariff("yugawara-general", basic=0, unit=general_unit))
    # Charged: 9 × 57,377 + 3 × 175,564 = 1,043,085. At 200 a m³ the ceiling is 1.03 × 1,182,000 = 1,217,460.
    limits = inn.compensation_limits("2021-03", "load_factor", "take_shortfall", "cancellation")
    assert limits == [load_factor_yen, 930_460, 0]


@pytest.mark.parametrize(
    ("march", "take_shortfall", "cancellation"),
    [
        (["2021-03-15,5910", "2021-03-25,6810,final"], 930_460, 0),  # 3,090 × 150.56 × 2
        (["2021-03-15,5910,final"], 930_460, 0),
        (["2021-03-14,5910,final"], 0, 440_294),  # 3,090 × 142.49
    ],
    ids=["ends in the next year", "ends on the day before its anniversary", "ends a day short"],
)
def test_a_contract_year_ends_with_the_regular_reading_of_its_twelfth_month(inn, march, take_shortfall, cancellation):
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    use(inn, *ELEVEN_MONTHS)
    inn.read(*march)
    assert inn.compensation_limits("2021-03", "take_shortfall", "cancellation") == [take_shortfall, cancellation]
    if len(march) == 2:
        # A cancellation is not prorated, so its 900 m³ pick the first table: 8,100 × 154.59.
        assert inn.compensation_limits("2022-03", "cancellation") == [1_252_179]


def test_a_year_with_a_month_missing_or_still_estimated_is_held(inn):
    inn.tariff(made_up_tariff("yugawara-general", unit=300))
    use(inn, *ELEVEN_MONTHS)
    inn.read("2021-03-15,,estimated")
    with held("missing_reading", "still an estimate"):
        inn.compensation_limits("2021-03", "take_shortfall")
    inn.read("2021-04-15,6500")
    assert inn.compensation_limits("2021-03", "take_shortfall") == [930_460]
    inn.reread("2020-11-15,,void")
    with held("missing_reading", "no reading in 2020-11"):
        inn.compensation_limits("2021-03", "take_shortfall")


@pytest.mark.parametrize(
    ("take_m3", "monthly_m3", "clause"),
    [(4000, [416] * 12, "§4(1)"), (9599, [1000] * 12, "§4(2)"), (9000, [1500] * 3 + [699] * 9, "§4(3)")],
)
def test_volumes_must_meet_the_conditions(inn, take_m3, monthly_m3, clause):
    with refused("contract.volumes_not_eligible", clause):
        inn.agree_volumes("2021-04", take_m3, monthly_m3)
