"""Credit counts once, for the debt that the customer was told it pays."""

from tests.money.early_plan import bill, give_mandate, request, set_up


def test_credit_that_pays_a_debt_at_the_bank_comes_off_the_next_request(book):
    give_mandate(set_up(book))
    bill(book, 5)
    assert request(book, "2025-05-27")["total_yen"] == 7000
    book.run("charge C --amount=-600 --description 値引 --reference G --on 2025-05-28")
    bill(book, 6)
    assert request(book, "2025-06-27")["total_yen"] == 7000 - 600


def test_a_debt_that_credit_had_paid_is_not_demanded_when_a_late_bill_takes_that_credit(book):
    bill(set_up(book), 5)
    book.pay("2025-05-20", 9000)
    book.revise("readings", "meter,date,reading\nMC,2025-05-02,50")
    book.run("correct --on 2025-06-10")  # 1,500 yen, due on 30 July.
    book.read("2025-06-02,90")
    book.bill("2025-07-25")  # 7,000 yen, due on 16 September.
    demanded = [book.json(f"dunning --as-of {day}")[0]["to_remind_yen"] for day in ("2025-07-31", "2025-09-17")]
    assert demanded == [0, 7000 + 7000 + 1500 - 9000]
