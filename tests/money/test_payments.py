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


def test_a_write_off_needs_a_reason_and_bears_no_late_charge(owing):
    owing.pay("2023-09-01", 10000)
    owing.run("write-off C --on 2024-01-01", 2)
    owing.run("write-off C --on 2024-01-01 --amount 100001 --reason gone", 1)
    owing.run("write-off C --on 2024-01-01 --reason gone")
    owing.bill("2024-02-01")
    assert (owing.charges(), owing.json("statement C --as-of 2024-02-01")["to_clear_yen"]) == ([110000], 0)


@pytest.mark.both_databases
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


@pytest.mark.both_databases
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
