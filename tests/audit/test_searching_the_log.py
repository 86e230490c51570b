"""The search that the law on electronic books asks for: by date, amount and counterparty, in ranges and together."""

from tests.book import made_up_tariff
from tests.desk_server import Clerk, serving, text_of


def test_a_charge_is_found_by_its_journals_day_its_amount_and_its_customer_number(lite):
    lite.tariff(made_up_tariff())
    lite.open("made-up", "2023-05-16", customer_number=7001)
    lite.open("made-up", "2023-05-16", "D")
    lite.read("2023-06-15,10")
    lite.read("2023-06-15,10", meter="MD")
    lite.bill("2023-08-01")
    assert {row["date"] for row in lite.rows("export journal")} == {"2023-06-15"}
    june = {"contract": "7001", "dated_from": "2023/6/1", "dated_to": "2023/6/30", "least_yen": "2000"}
    with serving(lite):
        auditor = Clerk(lite, "auditor", "en")
        found = text_of(auditor.send("/report/log", **june, most_yen="2000"))
        assert ("C-0001" in found, "D-0001" in found) == (True, False)
        for other in ({"least_yen": "2001"}, {"dated_to": "2023/6/14"}):
            assert "C-0001" not in text_of(auditor.send("/report/log", **june | other))
