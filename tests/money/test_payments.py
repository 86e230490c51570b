"""Late charges and receivables. The interest bill is 110,000 yen, 100,000 before tax: 27.4 yen a day."""

import pytest

from tests.book import made_up_tariff


@pytest.fixture
def owing(book):
    """Read on 15 June 2023. Day 30 is a Saturday and the 17th is Marine Day, so it is due on 18 July."""
    book.tariff(made_up_tariff(basic=100000))
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,100,final")
    book.bill("2023-06-15")
    return book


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
        ([("2023-08-07", 110000, "--supplier-delay")], []),
    ],
)
def test_interest_runs_from_the_due_date_after_ten_days_of_grace(owing, payments, interest):
    for payment in payments:
        owing.pay(*payment)
    owing.bill("2023-09-01")
    assert owing.charges("amount_yen", "tax_yen", "obligation_date", "due_date", kind="interest") == [
        (yen, 0, "2023-09-01", "2023-10-02") for yen in interest
    ]


def test_interest_does_not_vanish_once_the_principal_is_paid(owing):
    owing.pay("2023-08-07", 110000)
    statement = owing.json("statement C --as-of 2023-12-01")
    assert (statement["balance_yen"], statement["accruing_yen"], statement["to_clear_yen"]) == (0, 548, 548)
    owing.bill("2023-08-06")
    assert owing.charges(kind="interest") == []
    owing.bill("2023-08-07")
    owing.pay("2024-08-07", 548)
    owing.bill("2025-01-01")
    assert owing.charges() == [110000, 548]  # A late charge bears none itself.
    steps = owing.run("replay C-0002").out
    assert all(words in steps for words in ("海の日", "20 days", "C/2023-08-07/110000"))


def test_a_statement_says_what_would_clear_the_account_that_day(owing):
    owing.pay("2023-07-01", 55000)
    owing.pay("2023-12-01", 1000)
    statement = owing.json("statement C --as-of 2023-08-07")
    assert (statement["charges"][0]["open_yen"], statement["to_clear_yen"]) == (55000, 55274)
    assert [part["amount_yen"] for part in statement["charges"][0]["paid_by"]] == [55000]
    assert owing.json("statement C --as-of 2023-07-28")["to_clear_yen"] == 55000


def test_shizuoka_interest_joins_the_first_bill_after_it_is_fixed(book):
    book.give_bills_at_the_reading()
    # 28,844 yen, 26,222 before tax, due on 10 March. 31 days at 0.0274% are 222.7.
    book.flat_prices("shizuoka", "2026-02", 4)
    book.open("shizuoka-cogeneration", "2026-01-09")
    book.read("2026-02-08,200", "2026-03-10,200", "2026-04-10,200", "2026-05-11,200")
    book.pay("2026-04-10", 28844)
    book.bill("2026-05-31")
    assert book.charges("period_end", "amount_yen", "obligation_date", "due_date", kind="interest") == [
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
def test_each_suppliers_surcharge(book, tariff, start, read_on, usage, early, late, bill, surcharge):
    book.give_bills_at_the_reading()
    book.flat_prices(tariff.partition("-")[0], read_on[:7])
    for name, day, options in (("EARLY", early, ""), ("LATE", late, ""), ("DEBIT", late, "--supplier-delay")):
        book.open(tariff, start, name)
        book.read(f"{read_on},{usage},final", meter=f"M{name}")
        book.pay(day, bill, options, name)
    book.bill(late)
    assert book.charges("amount_yen", "early_deadline", kind="gas") == [(bill, early)] * 3
    assert book.charges("contract", "amount_yen", "tax_yen", kind="surcharge") == [("LATE", *surcharge)]


def test_money_pays_the_gas_charge_before_a_late_charge_of_the_same_day(book):
    book.give_bills_at_the_reading()
    book.tariff(made_up_tariff(basic=110000))
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,0", "2023-07-14,0", "2023-08-15,0")
    book.pay("2023-08-07", 330100)
    book.bill("2023-08-15")
    lines = book.json("statement C --as-of 2023-08-15")["charges"]
    assert [(line["kind"], line["open_yen"]) for line in lines] == [
        ("gas", 0),
        ("gas", 0),
        ("gas", 0),
        ("interest", 448),
    ]


def test_a_reversed_payment_counts_as_never_made(owing):
    owing.pay("2023-08-07", 110000)
    owing.bill("2023-08-10")
    owing.run("pay C 110000 --on 2023-08-20 --reference R --reverses C/2023-08-07/110000")
    owing.run("correct --on 2023-08-21")
    assert owing.balance("2023-08-15") == 110000
    assert owing.json("statement C --as-of 2023-08-27")["accruing_yen"] == 1096
    owing.pay("2023-08-27", 110000)
    owing.bill("2023-08-31")
    assert owing.charges(kind="interest") == [548, -548, 1096]


def test_two_real_payments_of_one_amount_are_two_and_one_file_twice_is_one(owing):
    rows = "reference,contract,date,amount\nA,C,2023-07-01,5000\nB,C,2023-07-01,5000"
    owing.load("payments", rows)
    assert "2 already recorded" in owing.load("payments", rows).out
    assert owing.balance("2023-07-01") == 100000


def test_every_bad_payment_is_named_and_none_is_recorded(owing):
    owing.load(
        "payments",
        "reference,contract,date,amount,reverses\nR,C,2023-07-02,10,P\nP,C,2023-07-01,10,\nQ,C,2023-07-01,10,",
    )
    bad = [
        "1,C,2023-07-01,0,",
        "2,C,2023-07-01,-5,",
        "3,C,2023-07-01,1.5,",
        "4,X,2023-07-01,5,",
        "5,C,2023-07-01,5,NONE",
        "6,C,2023-07-03,10,P",
        "7,C,2023-07-03,9,Q",
        "8,C,2023-06-03,10,Q",
        "Q,C,2023-07-01,11,",
    ]
    before = owing.seal()
    path = owing.write("p.csv", "\n".join(["reference,contract,date,amount,reverses", *bad, "GOOD,C,2023-07-01,5,"]))
    problems = owing.json(f"import payments {path}", 1)["problems"]
    assert [(p["row"], p["column"]) for p in problems] == list(
        enumerate(["amount"] * 3 + ["contract", "reverses", "reverses", "amount", "date", "reference"], 2)
    )
    assert owing.seal() == before


def test_credit_is_refunded_only_as_far_as_it_goes(owing):
    owing.pay("2023-07-01", 115000)
    owing.run("refund C --amount 5001 --on 2023-07-02", 1)
    owing.run("refund C --amount 2000 --on 2023-07-02")
    owing.run("refund C --on 2023-07-03")
    assert [owing.balance(f"2023-07-0{day}") for day in (1, 2, 3)] == [-5000, -3000, 0]
    owing.run("refund C --on 2023-07-01", 1)


def test_a_write_off_needs_a_reason_and_bears_no_late_charge(owing):
    owing.pay("2023-09-01", 10000)
    owing.run("write-off C --on 2024-01-01", 2)
    owing.run("write-off C --on 2024-01-01 --amount 100001 --reason gone", 1)
    owing.run("write-off C --on 2024-01-01 --reason gone")
    owing.bill("2024-02-01")
    assert (owing.charges(), owing.json("statement C --as-of 2024-02-01")["to_clear_yen"]) == ([110000], 0)


def test_ageing_and_dunning_with_reminders_and_a_pause_for_disputes(owing):
    assert owing.json("dunning --as-of 2023-07-18") == []
    assert [
        owing.json(f"ageing --as-of {day}")[0]["days_1_30_yen"]
        for day in ("2023-07-18", "2023-07-19", "2023-08-17", "2023-08-18")
    ] == [0, 110000, 110000, 0]
    for _ in range(2):
        (row,) = owing.json("dunning --as-of 2023-07-21 --remind")
    assert (row["past"], row["days"], row["overdue_yen"], row["reminders"]) == ("due_date", 3, 110000, 1)
    owing.run("dispute open C-0001 'Too high'")
    (row,) = owing.json("dunning --as-of 2023-08-21 --remind")
    assert (row["paused"], row["reminders"]) == ("dispute", 1)


def test_dunning_starts_at_the_early_deadline(book):
    book.flat_prices("noda", "2013-06")
    book.open("noda-cogeneration", "2013-05-24")
    book.read("2013-06-23,40")
    book.bill("2013-06-23")
    assert [(row["past"], row["overdue_yen"]) for row in book.json("dunning --as-of 2013-07-17")] == [
        ("early_deadline", 7257)
    ]


def test_long_arrears_are_still_paid_oldest_first(book):
    book.tariff(made_up_tariff(basic=110000))
    book.open("made-up", "2022-12-16")
    for month in range(1, 11):
        book.read(f"2023-{month:02d}-15,0")
        book.bill(f"2023-{month:02d}-15")
    assert book.json("ageing --as-of 2023-10-15")[0]["total_yen"] == 1100000
    book.pay("2023-10-22", 110000)
    book.read("2023-11-15,0")
    book.bill("2023-11-15")
    assert book.charges("period_end", "amount_yen", kind="interest") == [
        ("2023-01-15", 6850)
    ]  # 250 days after 14 February.


def test_a_payment_typed_twice_or_in_the_wrong_era_needs_an_override(book):
    book.open("tokyo-general", "2023-05-16")
    assert "Warning" not in book.run("pay C 1000 --on R5.6.1 --reference P1").text
    assert "1,000 yen on 2023-06-01, as P1" in book.run("pay C 1000 --on R5.6.1 --reference P2", 1).err
    assert "Check the year and the era" in book.run("pay C 1000 --on H5.6.1 --reference P3", 1).err
    assert book.balance("2023-06-01") == -1000
    book.run("pay C 1000 --on R5.6.1 --reference P2 --override 'Paid at two counters'")
    assert book.balance("2023-06-01") == -2000
