"""Late charges, and the order in which money pays. The interest bill is 100,000 yen before tax: 27.4 a day."""

import pytest

from tests.book import made_up_tariff
from tests.given import refused


@pytest.fixture
def owing(given):
    """Read on 15 June 2023. Day 30 is a Saturday and the 17th is Marine Day, so it is due on 18 July."""
    given.tariff(made_up_tariff(basic=100000))
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,100,final")
    given.bill("2023-06-15")
    return given


@pytest.mark.parametrize(
    ("payments", "interest"),
    [
        ([("2023-07-28", 110000)], []),
        ([("2023-07-29", 110000)], [301]),
        ([("2023-07-28", 55000), ("2023-08-07", 55000)], [274]),
        # 150.7 and 232.9: floored once, not twice.
        ([("2023-07-29", 55000), ("2023-08-04", 55000)], [383]),
        ([("2023-07-01", 109999), ("2023-07-29", 1)], []),
        ([("2023-08-07", 109999)], []),
    ],
)
def test_interest_runs_from_the_due_date_after_ten_days_of_grace(owing, payments, interest):
    for payment in payments:
        owing.pay(*payment)
    owing.bill("2023-09-01")
    assert owing.charges("amount_yen", "tax_yen", "obligation_date", "due_date", kind="interest") == [
        (yen, 0, "2023-09-01", "2023-10-02") for yen in interest
    ]


def test_a_debit_that_the_supplier_delayed_bears_no_interest(owing):
    owing.pay("2023-08-07", 110000, supplier_delay=True)
    owing.bill("2023-09-01")
    assert owing.charges(kind="interest") == []


def test_a_statement_says_what_would_clear_the_account_that_day(owing):
    owing.pay("2023-07-01", 55000)
    owing.pay("2023-12-01", 1000)
    statement = owing.statement("2023-08-07")
    assert (statement.charges[0].open_yen, statement.to_clear_yen) == (55000, 55274)
    assert [part.amount_yen for part in statement.charges[0].paid_by] == [55000]
    assert owing.statement("2023-07-28").to_clear_yen == 55000


def test_shizuoka_interest_joins_the_first_bill_after_it_is_fixed(given):
    given.give_bills_at_the_reading()
    # 28,844 yen, 26,222 before tax, due on 10 March. 31 days at 0.0274% are 222.7.
    given.flat_prices("shizuoka", "2026-02", 4)
    given.open("shizuoka-cogeneration", "2026-01-09")
    given.read("2026-02-08,200", "2026-03-10,200", "2026-04-10,200", "2026-05-11,200")
    given.pay("2026-04-10", 28844)
    given.bill("2026-05-31")
    assert given.charges("period_end", "amount_yen", "obligation_date", "due_date", kind="interest") == [
        ("2026-02-08", 222, "2026-05-11", "2026-06-10")
    ]


@pytest.mark.parametrize(
    ("tariff", "start", "read_on", "usage", "early", "late", "bill", "surcharge"),
    [
        # Day 20 is Saturday 13 July 2013, and the 15th is a holiday. 7,257 → 7,474; tax 345 → 355.
        ("noda-cogeneration", "2013-05-24", "2013-06-23", 40, "2013-07-16", "2013-07-17", 7257, (217, 10)),
        # Day 20 is 31 December. 6,879 → 7,085 before tax; tax 687 → 708.
        ("furukawa-hot-water", "2020-11-12", "2020-12-11", 40, "2021-01-04", "2021-01-05", 7566, (227, 21)),
        # Day 20 stays on 31 December. 88,295 → 90,943; tax 8,026 → 8,267.
        ("yugawara-commercial", "2020-11-12", "2020-12-11", 500, "2020-12-31", "2021-01-01", 88295, (2648, 241)),
    ],
)
def test_each_suppliers_surcharge(given, tariff, start, read_on, usage, early, late, bill, surcharge):
    given.give_bills_at_the_reading()
    given.flat_prices(tariff.partition("-")[0], read_on[:7])
    for name, day in (("EARLY", early), ("LATE", late), ("DEBIT", late)):
        given.open(tariff, start, name)
        given.read(f"{read_on},{usage},final", meter=f"M{name}")
        given.pay(day, bill, name, supplier_delay=name == "DEBIT")
    given.bill(late)
    assert given.charges("amount_yen", "early_deadline", kind="gas") == [(bill, early)] * 3
    assert given.charges("contract", "amount_yen", "tax_yen", kind="surcharge") == [("LATE", *surcharge)]


def test_money_pays_the_gas_charge_before_a_late_charge_of_the_same_day(given):
    given.give_bills_at_the_reading()
    given.tariff(made_up_tariff(basic=110000))
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,0", "2023-07-14,0", "2023-08-15,0")
    given.pay("2023-08-07", 330100)
    given.bill("2023-08-15")
    lines = given.statement("2023-08-15").charges
    assert [(line.kind, line.open_yen) for line in lines] == [
        ("gas", 0),
        ("gas", 0),
        ("gas", 0),
        ("interest", 448),
    ]


def test_a_reversed_payment_counts_as_never_made(owing):
    owing.pay("2023-08-07", 110000)
    owing.bill("2023-08-10")
    owing.reverse("C/2023-08-07/110000", "2023-08-20", 110000)
    owing.correct("2023-08-21")
    assert owing.balance("2023-08-15") == 110000
    assert owing.statement("2023-08-27").accruing_yen == 1096
    owing.pay("2023-08-27", 110000)
    owing.bill("2023-08-31")
    assert owing.charges(kind="interest") == [548, -548, 1096]


def test_credit_is_refunded_only_as_far_as_it_goes(owing):
    owing.pay("2023-07-01", 115000)
    with refused("money.refund_exceeds_credit"):
        owing.refund("2023-07-02", 5001)
    owing.refund("2023-07-02", 2000)
    (rest,) = owing.refund("2023-07-03")
    assert rest.amount_yen == 3000
    assert [owing.balance(f"2023-07-0{day}") for day in (1, 2, 3)] == [-5000, -3000, 0]
    with refused("money.refund_exceeds_credit"):
        owing.refund("2023-07-01")


@pytest.mark.parametrize(
    ("payment", "on", "yen", "contract", "code"),
    [
        ("NONE", "2023-07-03", 10, "C", "money.no_such_payment"),
        ("BOUNCED", "2023-07-03", 10, "C", "money.already_reversed"),
        ("PAID", "2023-07-03", 10, "D", "money.others_payment"),
        ("PAID", "2023-07-03", 9, "C", "money.partial_reversal"),
        ("PAID", "2023-06-30", 10, "C", "money.reversal_too_early"),
    ],
)
def test_a_reversal_is_of_the_whole_of_a_standing_payment_of_its_own(owing, payment, on, yen, contract, code):
    owing.open("made-up", "2023-05-16", "D")
    for reference in ("PAID", "BOUNCED"):
        owing.pay("2023-07-01", 10, reference=reference)
    owing.reverse("BOUNCED", "2023-07-02", 10)
    with refused(code):
        owing.reverse(payment, on, yen, contract)


def test_a_write_off_is_of_no_more_than_is_owed_from_its_day_on(owing):
    owing.pay("2024-02-01", 10000)
    with refused("money.write_off_exceeds_debt"):
        owing.write_off("2024-01-01", 100001)
    (written_off,) = owing.write_off("2024-01-01")
    assert written_off.amount_yen == 100000


def clear(given, day):
    """Pays what the statement asks, and checks that this ends the matter. Returns the yen."""
    yen = given.statement(day).to_clear_yen
    given.pay(day, yen)
    given.bill(day)
    given.correct(day)
    given.bill(day)
    assert given.balance("2099-01-01") == 0
    return yen


def test_lateness_that_came_to_nothing_is_charged_if_that_payment_bounces(given):
    given.give_bills_at_the_reading()
    given.tariff(made_up_tariff(basic=220, unit=0))
    given.open("made-up", "2023-05-16")
    given.read("2023-06-15,0,final")
    given.pay("2023-07-29", 220)  # 200 × 11 × 0.0274% is under a yen.
    given.bill("2023-07-31")
    given.reverse("C/2023-07-29/220", "2023-08-01", 220)
    given.correct("2023-08-01")
    assert clear(given, "2023-10-26") == 220 + 5  # 100 days.
