"""A receipt says what was received, from whom, and whether there has been one before."""

import pytest

from tests.bank_files import transfer_notice
from tests.printing.pages import lacking
from tests.receipts.counter import at_a_store, confirm, paper, pay, refusal, unmatched


@pytest.mark.both_databases
def test_a_whole_bill_has_its_tax_and_the_second_print_says_so(office):
    pay(office, "P1", 7000)
    first = paper(office, "receipt P1")
    wanted = (
        "領収書",
        "架空 花子 様",
        "7,000 円",
        "2025年5月20日",
        "現金",
        "C-0001",
        "T9000000000000",
        "うち消費税等 636 円",
    )
    assert lacking(first, *wanted, "再発行", "収入印紙") == ["再発行", "収入印紙"]
    assert lacking(paper(office, "receipt P1"), *wanted, "再発行", "に代わるものです") == []
    assert "was printed again" in office.run("history C").out


@pytest.mark.parametrize(("yen", "line"), [(3000, "7,000 円のうち"), (8000, "その他のお預かり金 1,000 円")])
def test_no_tax_is_made_up_for_a_part_of_a_bill_or_for_credit(office, yen, line):
    pay(office, "P1", yen)
    assert lacking(paper(office, "receipt P1"), f"{yen:,} 円", line, "うち消費税等") == ["うち消費税等"]


def test_a_fee_outside_the_tax_is_shown_apart(office):
    pay(office, "P1", 7000)
    office.run("charge C --amount 300 --description 立替金 --tax none --on 2025-05-21 --reference F1")
    office.read("2025-06-02,50")
    office.bill("2025-06-02")
    pay(office, "P2", 2800, "2025-06-03")
    assert lacking(paper(office, "receipt P2"), "立替金", "2,500 円 うち消費税等 227 円", "消費税の対象外 300 円") == []


@pytest.mark.parametrize(
    ("m3", "yen", "method", "has_stamp"),
    [
        (359, 54850, "cash", False),  # 49,864 before its tax of 4,986
        (360, 55000, "cash", True),  # Just 50,000
        (360, 55000, "カード", False),
        (360, 50000, "transfer", True),  # No tax is stated, so none comes off.
        (360, 49999, "cash", False),
    ],
)
def test_the_revenue_stamp(office, m3, yen, method, has_stamp):
    pay(office, "P1", 7000)
    office.read(f"2025-06-02,{40 + m3}")
    office.run("release C --period-end 2025-06-02 --reason 確認済み")
    office.bill("2025-06-02")
    pay(office, "P2", yen, "2025-06-03", method)
    page = paper(office, "receipt P2")
    assert (page.endswith("収入印紙"), "revenue stamp" in office.said) == (has_stamp, has_stamp)
    assert ("クレジットカードでのお支払いのため" in page) == (method == "カード")


def test_a_payers_money_has_one_receipt_whichever_contract_is_named(office):
    pay(office, "HQ", 14000, contract="HEAD")
    wanted = "架空商事", "14,000 円", "A-0001", "B-0001", "うち消費税等 1,272 円"  # 500 and 772
    assert lacking(paper(office, "receipt HQ"), *wanted, "再発行") == ["再発行"]
    assert lacking(paper(office, "receipt HQ --contract B"), *wanted, "再発行") == []


def test_money_from_suspense_has_a_receipt_for_each_customers_share(office):
    reference = unmatched(office, 21000)
    assert "Assign it first" in refusal(office, f"receipt {reference}")
    office.run(f"suspense assign {reference} C --amount 7000")
    assert (
        lacking(paper(office, f"receipt {reference}"), "架空 花子", "領収金額（税込）7,000 円", "21,000 円のうち") == []
    )
    office.run(f"suspense assign {reference} HEAD")
    assert "C, HEAD" in refusal(office, f"receipt {reference}")
    page = paper(office, f"receipt {reference} --contract HEAD")
    assert lacking(page, "領収金額（税込）14,000 円", "花子", "再発行") == ["花子", "再発行"]


def test_money_that_does_not_stand_has_no_receipt(office):
    pay(office, "UNDONE", 100)
    office.run("undo pay --reason 誤り")
    pay(office, "BOUNCES", 200)
    pay(office, "BOUNCED", 200, options="--reverses BOUNCES")
    pay(office, "P1", 7000)
    for reference in ("UNDONE", "BOUNCES"):
        assert "reversed, replaced or undone" in refusal(office, f"receipt {reference}")
    for reference in ("BOUNCED", "NOTHING", "p1"):
        assert "No payment has" in refusal(office, f"receipt {reference}")
    assert "was paid for C" in refusal(office, "receipt P1 --contract A")


def test_a_stores_payment_has_none_until_it_is_confirmed(office):
    at_a_store(office, "S1", 7000)
    assert "yet to confirm" in refusal(office, "receipt S1")
    confirm(office, "S1", 7000)
    assert lacking(paper(office, "receipt S1"), "コンビニエンスストア", "店頭でお受け取りの領収書と同じ") == []


def test_a_mended_payment_asks_for_the_receipt_back_and_the_next_replaces_it(office):
    pay(office, "P1", 700)
    paper(office, "receipt P1")
    assert "Ask for it back" in pay(office, "P1", 7000, options="--revise --reason 桁の誤り").text
    assert lacking(paper(office, "receipt P1"), "領収金額（税込）7,000 円", "再発行", "領収書（700 円）に代わる") == []


def test_a_payment_that_is_moved_to_its_right_customer_has_a_first_receipt_there(office):
    pay(office, "P1", 7000, contract="A")
    paper(office, "receipt P1")
    pay(office, "P1", 7000, options="--revise --reason 契約の誤り")
    assert lacking(paper(office, "receipt P1"), "架空 花子", "再発行") == ["再発行"]


def test_the_banks_record_of_a_typed_payment_does_not_earn_a_second_original(office):
    pay(office, "TYPED", 7000, method="transfer")
    paper(office, "receipt TYPED")
    assert "Ask for it back" not in office.load("bank", transfer_notice([(1, "070520", 7000, 3, False)])).text
    (row,) = office.rows("export payments")
    assert "再発行" in paper(office, f"receipt {row['reference']}")
    assert "replaced" in refusal(office, "receipt TYPED")


def test_a_second_payment_like_the_first_has_its_own_original(office):
    pay(office, "P1", 3500)
    pay(office, "P2", 3500, options="--override 2回に分けて")
    assert "再発行" not in paper(office, "receipt P1") + paper(office, "receipt P2")


def test_a_payment_cannot_be_undone_until_its_receipt_is_and_paper_is_never_forgotten(office):
    pay(office, "P1", 7000)
    paper(office, "receipt P1")
    pay(office, "P2", 100)
    office.run("undo pay --reason 別の入金")
    assert "receipt" in office.run("undo pay --reason 誤り", 1).err
    office.run("undo receipt --reason 回収した")
    office.run("undo pay --reason 誤り")
    pay(office, "P1", 7000)
    assert "再発行" in paper(office, "receipt P1")


def test_a_print_that_gave_no_file_is_not_recorded(office):
    pay(office, "P1", 7000)
    seal, path = office.seal(), office.folder / "dry.pdf"
    office.run(f"receipt P1 -o {office.folder}/no/such/folder.pdf", 1)
    office.run(f"receipt P1 -o {office.db}", 1)
    office.run(f"receipt P1 -o {path} --dry-run")
    assert (office.seal(), path.exists()) == (seal, False)
    assert "再発行" not in paper(office, "receipt P1")


def test_it_is_made_out_to_whoever_held_the_contract_that_day(office):
    pay(office, "P1", 3000)
    office.load("contacts", "contract,date,mail_to,mail_address\nC,2025-05-01,架空 後見人,別市9")
    office.load("changes", "contract,date,change,value\nC,2025-05-21,succession,架空 次郎")
    pay(office, "P2", 4000, "2025-05-21")
    assert lacking(paper(office, "receipt P1"), "花子", "次郎", "後見人") == ["次郎", "後見人"]
    assert lacking(paper(office, "receipt P2"), "花子", "次郎") == ["花子"]


def test_nothing_is_made_out_to_an_erased_name(office):
    office.run("move-out C --on 2025-05-09 --reading 40 --billed-on 2025-05-09")
    pay(office, "P1", office.balance("2025-05-20"))
    office.run("forget C")
    assert "erased" in refusal(office, "receipt P1")
    assert "erased" in refusal(office, "certificate C --from 2025-01-01 --to 2025-12-31")


def test_it_needs_the_issuer(book):
    assert "issuer_name" in refusal(book, "receipt P1")
