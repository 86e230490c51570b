"""An old bill that reaches the payer late takes no money from a debt that is due before it."""

from tests.letters.post_room import MANDATE
from tests.payers.head_office import balances, bill


def test_credit_that_paid_a_correction_is_not_offset_by_way_of_a_late_bill(shops):
    shops.load("readings", "meter,date,reading\nMA,2025-05-02,30\nMC,2025-05-02,40")
    bill(shops, "2025-05-02")
    shops.pay("2025-05-10", 7500, contract="A")
    shops.revise("readings", "meter,date,reading\nMA,2025-05-02,40")
    shops.run("correct --on 2025-06-10")  # 1,500 yen, due on 30 July.
    shops.run("combine --on 2025-06-10")
    shops.load("changes", "contract,date,change,value\nC,2025-07-01,payer,HEAD")
    shops.read("2025-06-03,70", meter="MA")
    bill(shops, "2025-08-01")
    assert balances(shops) == (5500, 0, 7000 - 500)
    assert [row["to_remind_yen"] for row in shops.json("dunning --as-of 2025-08-02")] == [0, 6500]


def test_money_pays_a_debt_that_was_asked_for_sooner_than_an_older_one(shops):
    shops.read("2025-05-02,30", meter="MA")
    shops.bill("2025-05-02")
    shops.read("2025-05-03,40", meter="MC")
    shops.bill("2025-05-03")  # Due early by 23 May.
    shops.load("changes", "contract,date,change,value\nC,2025-05-10,payer,HEAD")
    shops.run("combine --on 2025-05-20")  # A's bill is now due early by 9 June.
    shops.pay("2025-05-23", 7000, contract="HEAD")
    assert balances(shops) == (5500, 0, 0)


def test_a_correction_is_not_paid_again_because_a_late_bill_that_awaits_a_debit_took_its_money(shops):
    shops.load("readings", "meter,date,reading\nMA,2025-05-02,30\nMB,2025-05-16,50")
    bill(shops, "2025-05-16")
    shops.pay("2025-05-20", 14000, contract="HEAD")
    shops.revise("readings", "meter,date,reading\nMA,2025-05-02,40")
    shops.run("correct --on 2025-06-10")
    shops.run("combine --on 2025-06-10")
    shops.pay("2025-06-15", 1500, contract="HEAD")
    shops.load("mandates", MANDATE.replace("2024-01-01", "2025-06-16"))
    shops.load("readings", "meter,date,reading\nMA,2025-06-03,70\nMB,2025-06-17,100")
    bill(shops, "2025-08-01")
    shops.pay("2025-08-05", 8500, contract="HEAD")
    assert balances(shops) == (5500, 0, 0)


def test_an_extended_debt_is_paid_before_one_that_is_due_later(shops):
    shops.read("2025-05-02,30", meter="MA")
    bill(shops, "2025-05-02")
    shops.run("extend A-0001 --due 2025-06-30 --reason Flood --on 2025-05-10")
    shops.read("2025-05-16,50", meter="MB")
    bill(shops, "2025-06-12")  # Due early by 2 July.
    shops.read("2025-06-03,40", meter="MA")
    shops.bill("2025-06-13")  # Due early by 23 June, but on no statement yet.
    shops.pay("2025-06-30", 5500, contract="HEAD")
    assert balances(shops) == (2500, 8500, 0)
