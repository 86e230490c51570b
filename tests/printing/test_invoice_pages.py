"""What each kind of invoice says. The made-up tariff is 1,000 yen and 100 a m³, with interest after day 40."""

import pytest
from pypdf import PdfReader

from tests.bank_files import debit_result
from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, pages_of, print_one, printed

DEBITS = (
    "settings set debit_client_code=77 debit_client_name=ミホン debit_bank=0001 debit_branch=002 debit_account_type=1 "
    "debit_account=1 debit_day=27"
)
MANDATE = "contract,date,bank,bank_name,branch,account_type,account,holder\nC,2023-05-16,5,カクウ,123,1,7654321,ｶｸｳ"


@pytest.fixture
def office(lite):
    lite.run(ISSUER)
    lite.tariff(made_up_tariff())
    lite.open("made-up", "2023-05-16", customer="架空 花子", address="架空市1-2", customer_number=42)
    return lite


def bill(book, *readings):
    book.read(*readings)
    book.bill(readings[-1][:10])


def correct(book, reading, on):
    book.revise("readings", f"meter,date,reading\nMC,{reading}")
    book.run(f"correct --on {on}")


def test_the_bill_has_its_issuer_working_and_tax_with_its_font_embedded(book):
    book.load("prices", "billing_month,lng,lpg,subsidy\n2023-02,152010,96760,30")
    book.open("tokyo-cogeneration", "2023-01-16", customer="<b>架空</b> &amp; 髙")
    book.read("2023-02-15,100")
    book.bill("2023-02-28")
    assert "registration_number" in book.run(f"pdf C-0001 -o {book.folder / 'bill.pdf'}", 1).err
    assert "13 digits" in book.run("settings set registration_number=123", 1).err
    book.run(ISSUER)
    assert not lacking(
        printed(book, "C-0001"),
        *("<b>架空</b> &amp; 髙 様", "登録番号 T9000000000000", "お問い合わせ 03-0000-0000"),
        *("今回指示数 100", "原料費調整 +78.49", "政府支援 -30.00", "-1,429 円", "次回検針 2023年3月の予定"),
        *("10% 対象（税込） うち消費税等 1,494 円 16,444 円", "お支払期限 2023年3月17日", "お振込先 見本銀行"),
    )
    fonts = PdfReader(book.folder / "bill.pdf").pages[0]["/Resources"]["/Font"].values()
    assert all("/FontFile2" in font["/DescendantFonts"][0]["/FontDescriptor"] for font in fonts)


def test_a_reprint_is_the_same_file_after_names_settings_and_facts_change(office):
    office.run("change C succession 後継者 --on 2023-07-01")
    bill(office, "2023-06-15,100")
    first = print_one(office, "C-0001").read_bytes()
    office.open("made-up", "2023-05-16", customer="別人", address="別市", options="--revise --reason moved")
    office.run("settings set issuer_name=新見本ガス slip_issuer_code=912345 slip_biller_code=01234")
    office.load("mandates", MANDATE)
    office.pay("2023-06-15", 300)
    correct(office, "2023-06-15,45", "2023-07-03")
    assert print_one(office, "C-0001").read_bytes() == first
    assert "amended by C-0002" in office.said
    assert not lacking(
        printed(office, "C-0001", "--copy"), "再発行", "2023年7月3日付の請求番号 C-0002 で訂正", "後継者 様", "-005200-"
    )
    assert not lacking(printed(office, "C-0002"), "後継者 様", "別市", "新見本ガス")


@pytest.mark.parametrize(
    ("commands", "is_settled"),
    [
        ([], False),
        (["pay C 10999 --reference P --on 2023-07-15"], False),
        (["pay C 11000 --reference P --on 2023-07-15"], True),
        (["pay C 11000 --reference P --on 2023-07-15", "undo pay --reason wrong"], False),
    ],
)
def test_a_copy_of_a_paid_invoice_cannot_be_paid_again(office, commands, is_settled):
    office.run("settings set slip_issuer_code=912345 slip_biller_code=01234")
    bill(office, "2023-06-15,100")
    bill(office, "2023-07-14,110")
    for command in commands:
        office.run(command)
    copy = printed(office, "C-0001", "--copy")
    assert ("精算済み" in copy, "払込取扱票" in copy, "お振込先" in copy) == (
        is_settled,
        not is_settled,
        not is_settled,
    )
    assert "払込取扱票" in printed(office, "C-0001")
    assert "払込取扱票" in printed(office, "C-0002", "--copy")


def test_a_copy_neither_asks_for_what_was_written_off_nor_calls_it_paid(office):
    bill(office, "2023-06-15,100")
    office.run("write-off C --on 2023-07-16 --reason gone")
    assert lacking(printed(office, "C-0001", "--copy"), "お支払いは不要です", "精算済み") == ["精算済み"]


def test_forget_takes_the_name_off_a_reprint(office):
    bill(office, "2023-06-15,100,final")
    office.pay("2023-06-20", 11000)
    assert not lacking(printed(office, "C-0001"), "最終", "最後のガス料金", "次回検針 ご使用終了")
    office.run("forget C")
    assert lacking(printed(office, "C-0001"), "架空 花子", "架空市", "11,000 円") == ["架空 花子", "架空市"]


def test_a_customer_who_still_owes_after_a_correction_is_asked_for_it_and_promised_nothing(office):
    bill(office, "2023-06-15,100")
    office.pay("2023-06-20", 1000)
    correct(office, "2023-06-15,45", "2023-06-26")
    bill(office, "2023-07-20,55")
    assert not lacking(
        printed(office, "C-0002"),
        *("ガス料金の訂正のお知らせ", "ご使用量に誤りがありました", "対象 C-0001", "ご入金 2023年6月20日 -1,000 円"),
        *(
            "ご使用量 100 m³ → 45 m³",
            "金額 11,000 円 → 5,500 円",
            "-500 円（過去のご請求の修正）",
            "ご請求金額（税込） 4,500 円",
        ),
    )
    text = printed(office, "C-0003")
    assert not lacking(text, "ご請求金額（税込） 6,500 円", "繰越額 4,500 円", "うち 4,500 円は、お支払期限を過ぎ")
    assert lacking(text, "訂正", "返金", "mistyped") == ["訂正", "返金", "mistyped"]


def test_a_credit_is_shown_as_credit_and_is_not_titled_a_bill(office):
    bill(office, "2023-06-15,100")
    office.pay("2023-06-20", 11000)
    correct(office, "2023-06-15,45", "2023-06-26")
    bill(office, "2023-07-14,55")
    for invoice, yen in (("C-0002", "5,500"), ("C-0003", "3,500")):
        text = printed(office, invoice)
        assert not lacking(text, f"お預かり金額（お支払いは不要です） {yen} 円", "次回以降のガス料金に充てます")
        assert "請求書" not in PdfReader(office.folder / "bill.pdf").metadata.title
        assert "お振込先" not in text


def test_a_returned_payment_and_a_refund_show_and_a_mended_typo_does_not(office):
    office.pay("2023-06-01", 700)
    bill(office, "2023-06-15,0")
    office.run("pay C 700 --on 2023-06-20 --reference BACK --reverses C/2023-06-01/700")
    office.run("pay C 91000 --on 2023-06-21 --reference P")
    office.run("pay C 1900 --on 2023-06-21 --reference P --revise --reason typo")
    office.run("refund C --on 2023-06-30")
    bill(office, "2023-07-14,10")
    assert not lacking(
        printed(office, "C-0002"),
        "C-0001 300 円 ご入金の取消・訂正 2023年6月1日 700 円"
        " ご入金 2023年6月21日 -1,900 円 ご返金 2023年6月30日 900 円 繰越額 0 円",
    )


def test_the_paper_and_the_debit_request_give_one_figure_and_one_date(office):
    def request(day):
        result = office.json(f"debit-request {office.folder / day} --debit-date {day}")
        return result["debit_date"], result["total_yen"]

    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, "2023-06-15,100")
    text = printed(office, "C-0001")
    assert not lacking(text, "2023年6月27日に、ご指定の口座から 11,000 円を振り替えます", "ｶｸｳ 店番 123 普通 ****321")
    assert ("7654321" in text, request("2023-06-27")) == (False, ("2023-06-27", 11000))
    bill(office, "2023-07-14,110")
    assert not lacking(
        printed(office, "C-0002"),
        "うち 11,000 円は、2023年6月27日の口座振替の分",
        "7月27日に、ご指定の口座から 2,000 円",
    )
    assert request("2023-07-27") == ("2023-07-27", 2000)
    # July's request has gone, and 27 August is a Sunday.
    correct(office, "2023-07-14,115", "2023-07-20")
    assert not lacking(printed(office, "C-0003"), "2023年8月28日に、ご指定の口座から 500 円")
    office.run(
        f"import bank {office.write('result.txt', debit_result('0627', [(42, 11000, 2, '7654321')]))} --on 2023-06-28"
    )
    bill(office, "2023-08-15,120")
    assert lacking(printed(office, "C-0004"), "お振込先", "振り替えます") == ["振り替えます"]
    assert "day 27 of the month" in office.run(f"debit-request {office.folder / 'x.txt'} --debit-date 2023-09-05").err


def test_interest_has_its_days_and_rate_and_one_run_asks_to_be_paid_once(office):
    bill(office, "2023-06-15,100")
    office.pay("2023-08-07", 11000)
    bill(office, "2023-07-14,110", "2023-08-15,120")
    assert lacking(printed(office, "C-0002"), "請求番号 C-0003 にまとめています", "お振込先") == ["お振込先"]
    assert not lacking(
        printed(office, "C-0003"),
        "税抜 10,000 円 × 20 日 × 0.0274%",
        "不課税 延滞利息など 54 円",
        "今回の合計 2,054 円",
    )


def test_early_and_late_amounts_and_the_surcharge_that_follows(lite):
    lite.run(ISSUER)
    lite.flat_prices("furukawa", "2020-12", 2)
    lite.open("furukawa-hot-water", "2020-11-12")
    bill(lite, "2020-12-11,40")
    assert not lacking(
        printed(lite, "C-0001"), "7,566 円 早収期限 2021年1月4日", "遅収料金 7,793 円となり、差額 227 円"
    )
    lite.pay("2021-01-06", 7566)
    bill(lite, "2021-01-12,80")
    assert not lacking(printed(lite, "C-0002"), "早収期限 2021年1月4日を過ぎて、2021年1月6日にお支払い", "3% 増")
    correct(lite, "2020-12-11,35", "2021-01-20")
    lowered = printed(lite, "C-0004")
    assert ("遅収加算額の訂正" in lowered, "差額をご請求します" in lowered) == (True, False)


def test_a_released_period_an_estimate_and_last_years_usage_say_what_happened(office):
    bill(office, "2023-06-15,100")
    office.read("2023-07-14,95")
    office.run("release C --period-end 2023-07-14 --usage 30 --reason 'Dial stuck'")
    office.bill("2023-07-14")
    assert lacking(printed(office, "C-0002"), "当社で確認したご使用量です 30 m³", "-5 m³") == ["-5 m³"]
    bill(office, "2023-08-15,,estimated")
    assert not lacking(printed(office, "C-0003"), "検針できなかったため推定しました")
    bill(office, "2023-09-15,105")
    assert not lacking(printed(office, "C-0004"), "多すぎたとわかりました", "ご使用量 30 m³ → 5 m³")
    bill(office, "2024-06-14,200")
    assert not lacking(printed(office, "C-0006"), "前年同月のご使用量 100 m³", "273 日分の日割")


def test_a_wrong_fuel_price_and_a_removed_device_are_told_in_a_customers_words(lite):
    lite.run(ISSUER)
    lite.load("prices", "billing_month,lng,lpg,subsidy\n2023-06,75100,57250,0")
    lite.open("tokyo-cogeneration", "2023-05-16")
    bill(lite, "2023-06-15,30")
    lite.revise("prices", "billing_month,lng,lpg\n2023-06,57100,57250")
    lite.run("correct --on 2023-06-20")
    # The change was 17,000 yen a tonne, which adds 15.147 to 130.46.
    assert not lacking(printed(lite, "C-0002"), "原料費調整による単位料金に誤り", "単位料金 145.60 円 → 130.46 円")
    lite.run("change C device_removed --on 2023-05-16 --notified 2023-06-25")
    lite.bill("2023-06-25")
    assert not lacking(
        printed(lite, "C-0003"),
        "ガス料金の精算",
        "2023年5月16日から",
        "一般ガス供給約款で計算し直しました",
        "4,572 円 → 4,969 円",
    )


def test_a_compensation_names_its_kind_and_what_was_given_back(demo):
    assert not lacking(
        printed(demo, "YUGAWARA-INN-0013"), "契約年間引取量未達補償料", "から減額しています", "200,000 円"
    )
    volumes = "contract,first_month,take_m3,jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec\nYUGAWARA-INN,2024-04,"
    demo.revise("volumes", volumes + "10250" + ",1000" * 12)
    (given_back, *_) = demo.json("correct --on 2026-04-01")["items"]
    assert not lacking(
        printed(demo, given_back["id"]),
        "補償料の上限が下がりました",
        "金額 200,000 円 → 0 円",
        "対象 YUGAWARA-INN-0013",
    )


def test_a_debit_that_is_under_way_is_stated_in_full_after_its_bill_is_lowered(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, "2023-06-15,100")
    office.run(f"debit-request {office.folder / 'debits.txt'} --debit-date 2023-06-27")
    correct(office, "2023-06-15,10", "2023-06-20")
    assert not lacking(
        printed(office, "C-0002"), "うち 2,000 円は、2023年6月27日の", "口座振替は 11,000 円で手続き済み"
    )
    copy = printed(office, "C-0001", "--copy")
    assert ("この書面でのお支払いは不要です" in copy, "振り替えます" in copy) == (True, False)


def test_a_debit_that_will_overpay_is_said_to_come_off_the_next(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, "2023-06-15,100")
    office.run(f"debit-request {office.folder / 'july.txt'} --debit-date 2023-07-27")
    office.pay("2023-07-10", 11000)
    bill(office, "2023-07-14,110")
    assert not lacking(
        printed(office, "C-0002"),
        "11,000 円で手続き済み",
        "8月28日に、ご指定の口座から 2,000 円",
        "この振替額から差し引きます",
    )


@pytest.mark.parametrize("is_undone", [False, True])
def test_a_request_leaves_out_a_bill_until_its_printed_date(office, is_undone):
    request = f"debit-request {office.folder / 'debits.txt'} --debit-date 2023-07-27"
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, "2023-06-15,100")
    assert "left out" not in office.run(request).err
    bill(office, "2023-07-14,110")
    if is_undone:
        office.run("undo debit-request --reason early")
    assert not lacking(printed(office, "C-0002"), "8月28日に、ご指定の口座から 2,000 円")
    again = office.run(request)
    assert "2,000 yen is left out, because its invoice gives the debit date 2023-08-28" in again.err
    assert "11,000 yen" in again.text


def test_a_run_dated_before_a_payment_says_so_and_does_not_call_it_cancelled(office):
    bill(office, "2023-06-15,100")
    office.pay("2023-07-16", 11000)
    office.read("2023-07-14,110")
    warning = office.bill("2023-07-14").err
    assert "money dated after this run's day" in warning
    assert "does not ask for it again" in warning
    page = printed(office, "C-0002")
    assert ("発行日より後にご入金" in page, "取消" in page) == (True, False)


def test_a_bill_that_was_undone_after_a_later_invoice_counted_it_is_named_as_cancelled(office):
    for reading in ("2023-06-15,10", "2023-07-14,30", "2023-08-15,40"):
        bill(office, reading)
    correct(office, "2023-06-15,9", "2023-08-20")  # 100 yen move from June to July, and 7,000 are still owed.
    office.run("undo bill --reason slip --on 2023-08-21")
    office.bill("2023-08-22")
    page = printed(office, "C-0007")
    assert not lacking(page, "請求番号 C-0004 7,000 円", "ご請求の取消 前回の金額に含まれていた分です -2,000 円")
    assert "当社での調整" not in page


@pytest.mark.parametrize(("paid_yen", "asks"), [(2000, False), (1900, True)])
def test_an_undone_reduction_is_asked_for_only_if_something_is_owed(office, paid_yen, asks):
    bill(office, "2023-06-15,10")
    office.pay("2023-06-16", paid_yen)
    correct(office, "2023-06-15,9", "2023-06-20")
    office.run("undo correct --reason slip --on 2023-06-21")
    page = printed(office, "C-0003")
    assert ("減額を取り消します" in page, "お支払いをお願いします" in page) == (True, asks)


def test_a_reminder_says_that_a_later_bill_carries_its_sum(office):
    office.give_bills_at_the_reading()
    bill(office, "2023-06-15,100", "2023-07-14,110")
    office.run(f"dunning --as-of 2023-07-20 --remind --pdf {office.folder}")
    assert "繰越額にも含まれています" in pages_of(office.folder / "reminders-2023-07-20-00001.pdf")[0]


@pytest.mark.parametrize(
    ("name", "title"), [("株式会社架空", "御中"), ("架空 株式会社", "御中"), ("株式会社架空 架空 太郎", "様")]
)
def test_a_company_is_addressed_as_one(office, name, title):
    office.open("made-up", "2023-05-16", customer=name, options="--revise --reason renamed")
    bill(office, "2023-06-15,100")
    assert not lacking(printed(office, "C-0001"), f"{name} {title}")
