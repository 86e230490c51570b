"""A statement asks for what the payer owes as a whole on the day that it goes out."""

from tests.bank_files import debit_result
from tests.letters.post_room import MANDATE, post
from tests.money.early_plan import DEBITS, request
from tests.payers.head_office import balances, bill
from tests.printing.pages import ISSUER, SLIPS, lacking


def test_a_statement_takes_off_credit_that_has_come_since_it_was_made(shops):
    for settings in (ISSUER, SLIPS, DEBITS):
        shops.run(settings)
    shops.load("mandates", MANDATE.replace("0001,001,1,1,", "5,123,1,1234567,"))
    shops.read("2025-05-02,30", meter="MA")
    bill(shops, "2025-05-02")
    post(shops, "2025-05-02")
    assert request(shops, "2025-05-27")["total_yen"] == 5500
    shops.read("2025-05-16,50", meter="MB")
    bill(shops, "2025-05-16")
    shops.load("bank", debit_result("0527", [(1, 6100, 0)]), "--on 2025-05-27")
    assert not lacking(post(shops, "2025-05-27")[0], "払込票で、7,900 円")
    shops.read("2025-06-03,60", meter="MA")
    shops.bill("2025-06-03")
    shops.pay("2025-06-05", 7900, contract="HEAD")
    assert balances(shops) == (5500, 0, 0)


def test_a_statement_tells_of_a_whole_request_whose_debt_was_lowered(shops):
    for settings in (ISSUER, SLIPS, DEBITS):
        shops.run(settings)
    shops.load("mandates", MANDATE)
    shops.read("2025-05-02,30", meter="MA")
    bill(shops, "2025-05-02")
    post(shops, "2025-05-02")
    assert request(shops, "2025-05-27")["total_yen"] == 5500
    shops.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    shops.run("correct --on 2025-05-16")  # 1,500 yen less.
    shops.read("2025-05-16,50", meter="MB")
    bill(shops, "2025-05-16")
    says = "うち 4,000 円は、2025年5月27日以降", "未払いの額を 1,500 円上回ります", "払込票で、8,500 円"
    assert not lacking(post(shops, "2025-05-16")[0], *says)
