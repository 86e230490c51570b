"""A certificate lists one holder's payments that stand."""

from datetime import date, timedelta

from tests.printing.pages import lacking, pages_of
from tests.receipts.counter import at_a_store, paper, pay, refusal

MAY = "--from 2025-05-01 --to 2025-05-31"


def test_it_adds_up_what_stands_in_those_days_less_refunds(office):
    pay(office, "EARLY", 111, "2025-04-30")
    pay(office, "FIRST", 900, "2025-05-01")
    pay(office, "FIRST", 9000, "2025-05-01", options="--revise --reason 桁の誤り")
    pay(office, "BOUNCES", 222)
    pay(office, "BOUNCED", 222, "2025-06-05", options="--reverses BOUNCES")
    office.run("refund C --amount 2000 --on 2025-05-10")
    at_a_store(office, "S1", 333)
    pay(office, "LAST", 50, "2025-05-31", "transfer")
    pay(office, "LATE", 444, "2025-06-01")
    seal, page = office.seal(), paper(office, f"certificate C {MAY}")
    wanted = (
        "支払証明書",
        "架空 花子",
        "お支払い 2件",
        "現金 9,000 円",
        "ご返金 -2,000 円",
        "合計 7,050 円",
        "確定前の1件",
    )
    assert lacking(page, *wanted, "111", "222", "333", "444") == ["111", "222", "333", "444"]
    assert office.seal() == seal


def test_a_payers_contract_has_only_its_own_part(office):
    pay(office, "HQ", 14000, contract="HEAD")
    assert lacking(paper(office, f"certificate B {MAY}"), "まとめてのお支払いから", "合計 8,500 円") == []


def test_a_successor_never_gets_the_predecessors_payments(office):
    pay(office, "P1", 3000)
    office.load("changes", "contract,date,change,value\nC,2025-05-21,succession,架空 次郎")
    pay(office, "P2", 4000, "2025-05-21")
    page = paper(office, f"certificate C {MAY}")
    assert lacking(page, "次郎", "2025年5月21日から", "合計 4,000 円", "花子", "3,000") == ["花子", "3,000"]
    assert "ends on 2025-05-20" in office.said
    page = paper(office, "certificate C --from 2025-05-01 --to 2025-05-20")
    assert lacking(page, "花子", "合計 3,000 円", "次郎") == ["次郎"]


def test_a_long_one_runs_over_several_pages(office):
    rows = "".join(f"P{n},C,{date(2025, 5, 1) + timedelta(n)},{1000 + n}\n" for n in range(120))
    office.load("payments", f"reference,contract,date,amount\n{rows}")
    text = paper(office, "certificate C --from 2025-01-01 --to 2025-12-31")
    assert lacking(text, *(f"{1000 + n:,} 円" for n in range(120)), "合計 127,140 円") == []
    assert ["次のページに続きます" in page for page in pages_of(office.folder / "paper.pdf")] == [True, True, False]


def test_days_with_no_payment_are_refused(office):
    assert "no confirmed payment" in refusal(office, f"certificate C {MAY}")
    assert "is before the first" in refusal(office, "certificate C --from 2025-06-01 --to 2025-05-01")
