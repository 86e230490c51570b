"""A payer's pages, in Japanese."""

from tests.bank_files import transfer_notice
from tests.desk_server import Clerk, hidden, serving, text_of
from tests.letters.post_room import post
from tests.payers.head_office import balances, bill_may
from tests.printing.pages import ISSUER, SLIPS


def test_a_clerk_adds_a_payer_gives_it_a_contract_and_takes_its_money(shops):
    bill_may(shops).load("bank", transfer_notice([(1, "070520", 20000, 0, False, "ｶ)ｶｸｳｼﾖｳｼﾞ")]), "--on 2025-05-31")
    reference = shops.json("suspense list")[0]["reference"]
    with serving(shops):
        clerk = Clerk(shops)
        clerk.record("/payer/add", payer="P2", name="架空物産", phone="03-0000-0000", customer_number="901")
        opened = clerk.get("/payer/change", payer="P2")
        assert 'value="03-0000-0000"' in opened.text
        changed = {"name": "架空産業", "customer_number": "901", "opened_with": hidden(opened, "opened_with")}
        clerk.record("/payer/change", payer="P2", **changed, reason="社名変更")
        clerk.record("/contract/change", contract="C", change="payer", payer="P2", date="2025/5/1")
        clerk.record("/payment", contract="0901", amount="3000", date="2025/5/20", reference="1")
        assert "架空産業" in text_of(Clerk(shops, language="en").get("/account", id="C"))
        assert "4,000" in text_of(clerk.get("/payers"))
        assert "架空商事" in text_of(clerk.get("/search", q="かくうしょうじ"))
        assert "架空商事" in text_of(clerk.get("/suspense/assign", reference=reference))
        clerk.record("/suspense/assign", reference=reference, contract="HEAD", amount="14000")
        assert "A 5,500円 B 8,500円" in text_of(clerk.get("/account", id="HEAD"))
        assert "14,000" in text_of(clerk.get("/payer", id="HEAD", as_of="2025-05-19"))
    assert balances(shops) == (0, 0, 4000)
    assert shops.json("payer P2")["details"]["phone"] is None


def test_the_payment_form_takes_the_barcode_of_a_statement(shops):
    for settings in (ISSUER, SLIPS):
        shops.run(settings)
    (page,) = [each for each in post(bill_may(shops), "2025-05-16") if "-014000-" in each]
    with serving(shops):
        barcode = page[page.index("(91)") :][:51]
        Clerk(shops).record("/payment", contract=barcode, amount="14000", date="2025/5/20", reference="1")
    assert balances(shops) == (0, 0, 7000)
