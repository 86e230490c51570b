"""A contract that has left its payer ends its account by paying its own debts."""

import pytest

from tests.money.early_plan import DEBITS
from tests.payers.head_office import bill
from tests.printing.pages import ISSUER, lacking, printed


@pytest.fixture
def left(shops):
    """A has left HEAD, which is yet to be asked for its 5,500 yen of May. A itself owes June's 2,500."""
    shops.read("2025-05-02,30", meter="MA")
    shops.bill("2025-05-02")
    shops.load("changes", "contract,date,change,value\nA,2025-05-10,payer,")
    shops.read("2025-06-03,40", meter="MA")
    shops.bill("2025-06-03")
    return shops


@pytest.fixture
def ended(left):
    """A also owes a final 566 yen, by 10 July."""
    left.read("2025-06-20,40,final", meter="MA")
    left.bill("2025-06-20")
    return left


@pytest.mark.parametrize(("paid_on", "surcharges"), [("2025-07-10", []), ("2025-07-11", [75, 16])])
def test_a_former_payers_open_debt_does_not_make_the_customers_own_bills_late(ended, paid_on, surcharges):
    ended.pay(paid_on, 3066, contract="A")
    ended.bill("2025-07-20")
    assert ended.charges(kind="surcharge") == surcharges


def test_a_former_payer_who_pays_late_bears_its_own_surcharge(ended):
    ended.pay("2025-07-10", 3066, contract="A")
    bill(ended, "2025-07-20")
    ended.pay("2025-08-20", 5500, contract="HEAD")
    ended.bill("2025-08-21")
    assert ended.charges(kind="surcharge") == [165]


def test_a_debt_from_before_the_payer_is_the_customers_own_again_afterwards(shops):
    shops.read("2025-05-02,40", meter="MC")
    shops.bill("2025-05-02")
    shops.load("changes", "contract,date,change,value\nC,2025-05-10,payer,HEAD\nC,2025-05-20,payer,")
    shops.read("2025-06-03,50", meter="MC")
    shops.bill("2025-06-03")
    shops.pay("2025-06-10", 7000)
    assert [line["open_yen"] for line in shops.json("statement C --as-of 2025-06-10")["charges"]] == [0, 2500]


def test_a_credit_that_the_customer_is_given_pays_their_own_bill(left):
    left.run("charge A --amount=-550 --description 値引 --reference G --on 2025-06-10")
    left.read("2025-07-03,50", meter="MA")
    left.bill("2025-07-03")
    lines = left.json("statement A --as-of 2025-07-03")["charges"]
    assert [line["open_yen"] for line in lines if line["kind"] == "gas"] == [5500, 2500 - 550, 2500]


def test_a_new_mandate_does_not_take_what_the_former_payer_has_been_asked_for(shops):
    for settings in (ISSUER, DEBITS):
        shops.run(settings)
    shops.read("2025-05-02,30", meter="MA")
    bill(shops, "2025-05-02")
    shops.load("changes", "contract,date,change,value\nA,2025-05-10,payer,")
    shops.load("mandates", "contract,date,bank,branch,account_type,account,holder\nA,2025-05-10,5,123,1,1,ｶｸｳ")
    shops.read("2025-05-20,30", meter="MA")
    shops.bill("2025-05-20")
    for options in ("", "--copy --on 2025-05-21"):  # 18 days of a basic charge of 1,000 yen.
        assert not lacking(printed(shops, "A-0002", options), "うち 5,500 円は、以前のお支払者", "口座から 600 円")
