"""A write-off never turns into cash. The made-up tariff is 1,000 yen and 100 a m³, and the bill is 6,000."""

import pytest

from tests.book import made_up_tariff
from tests.books.test_books import assert_books_balance, totals

END = "2024-12-31"


@pytest.fixture
def gone(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,50,final")
    book.bill("2023-06-15")
    yield book
    assert_books_balance(book)


def write_off(book, options=""):
    book.run(f"write-off C --on 2023-12-01 --reason 'Moved away' {options}")


def reread(book, reading, on="2024-01-15"):
    book.revise("readings", f"meter,date,reading\nMC,2023-06-15,{reading}")
    book.run(f"correct --on {on}")


def bad_debt_and_recovered(book):
    accounts = totals(book.rows("export journal"), "account")
    return accounts["Expenses:BadDebt"], -accounts["Income:RecoveredBadDebt"]


@pytest.mark.parametrize(("paid", "recovered", "balance"), [(2500, 2500, 0), (6000, 6000, 0), (7031, 6000, -1031)])
def test_later_money_recovers_it_and_only_the_rest_can_be_refunded(gone, paid, recovered, balance):
    write_off(gone)
    gone.pay("2024-01-10", paid)
    assert (gone.balance(END), bad_debt_and_recovered(gone)) == (balance, (6000, recovered))
    gone.bill("2024-01-31")
    gone.run(f"refund C --on 2024-02-01 --amount {1 - balance}", 1)
    gone.run("refund C --on 2024-02-01", 0 if balance else 1)
    assert (gone.charges(), gone.balance(END)) == ([6000], 0)
    assert (
        sum(
            line["amount_yen"]
            for line in gone.json(f"statement C --as-of {END}")["charges"]
            if line["kind"] == "recovered"
        )
        == recovered
    )


def test_money_on_the_day_of_the_write_off_recovers_it_too(gone):
    write_off(gone)
    gone.pay("2023-12-01", 6000)
    gone.bill("2023-12-31")
    assert (gone.charges(), bad_debt_and_recovered(gone)) == ([6000], (6000, 6000))


def test_a_payment_found_late_means_that_less_was_lost(gone):
    write_off(gone)
    gone.pay("2023-07-01", 2000)
    assert (gone.balance(END), bad_debt_and_recovered(gone)) == (0, (4000, 0))


def test_a_recovery_that_bounces_is_lost_again(gone):
    write_off(gone)
    gone.pay("2024-01-10", 6000)
    gone.run("pay C 6000 --reference R --reverses C/2024-01-10/6000 --on 2024-01-20")
    assert (gone.balance(END), bad_debt_and_recovered(gone)) == (0, (6000, 0))


@pytest.mark.parametrize(
    ("paid", "options", "balance", "bad_debt"),
    [(0, "", 0, 4000), (5000, "", -1000, 0), (0, "--amount 2500", 3500, 500)],
)
def test_a_downward_correction_lowers_the_written_off_part_first(gone, paid, options, balance, bad_debt):
    if paid:
        gone.pay("2023-06-20", paid)
    write_off(gone, options)
    reread(gone, 30)
    assert (gone.balance(END), bad_debt_and_recovered(gone)) == (balance, (bad_debt, 0))


@pytest.mark.parametrize("mistake", [30, 70])
def test_a_mistaken_correction_and_its_repair_leave_the_write_off_as_it_was(gone, mistake):
    write_off(gone)
    reread(gone, mistake)
    reread(gone, 50, "2024-01-20")
    assert (gone.balance(END), bad_debt_and_recovered(gone)) == (0, (6000, 0))


def test_a_customer_who_is_still_supplied_pays_new_bills_before_anything_is_recovered(book):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,50")
    book.bill("2023-06-15")
    book.run("write-off C --on 2023-07-01 --reason goodwill")
    book.read("2023-07-14,70")
    book.pay("2023-07-18", 3500)
    book.bill("2023-07-20")
    assert (book.balance(END), bad_debt_and_recovered(book)) == (0, (6000, 500))


def test_a_mistaken_settlement_and_its_repair_leave_the_write_off_as_it_was(book):
    book.flat_prices("shizuoka", "2025-11")
    book.tariff(made_up_tariff("shizuoka-general", basic=500))  # 100 m³ cost 10,500, less than the optional tariff.
    book.open("shizuoka-cogeneration", "2025-10-16")
    book.read("2025-11-14,100")
    book.bill("2025-11-14")
    (billed,) = book.charges()
    book.run("write-off C --on 2026-03-01 --reason 'Moved away'")
    book.run("change C device_removed --on 2025-10-16 --notified 2026-03-05")
    book.bill("2026-03-10")
    assert (book.balance("2026-03-31"), bad_debt_and_recovered(book)) == (0, (10500, 0))
    assert "write_off_lowered" in [line["kind"] for line in book.json("statement C --as-of 2026-03-11")["charges"]]
    book.run("change C device_removed --on 2025-10-16 --withdraw --reason 'Another customer'")
    book.run("correct --on 2026-03-15")
    assert (book.balance("2026-03-31"), bad_debt_and_recovered(book)) == (0, (billed, 0))
    assert_books_balance(book)


def test_undoing_a_write_off_that_was_since_paid_leaves_a_ledger_that_verifies(book):
    """The recovery stays in the books, so the undo may not go on from a checkpoint that has dropped old bills."""
    book.tariff(made_up_tariff())
    for name in "CDE":  # Contracts take turns to leave checkpoints.
        book.open("made-up", "2025-04-10", name)
        book.read("2025-05-09,10", "2025-06-09,20", "2025-07-09,30", meter=f"M{name}")
        book.pay("2025-05-10", 4000, contract=name)
    for day in ("2025-05-09", "2025-06-09", "2025-07-09"):
        book.bill(day)
    for name in "CDE":
        book.run(f"write-off {name} --on 2025-07-15 --reason Mistaken")
        book.pay("2025-07-16", 2000, contract=name)
        book.run("undo write-off --reason 'They paid after all' --on 2025-07-17")
        assert book.balance("2025-07-17", name) == 0
    book.run("verify")
