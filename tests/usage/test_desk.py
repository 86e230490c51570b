"""The three at the desk, in Japanese."""

import pytest

from tests.book import made_up_tariff
from tests.desk_server import Clerk, hidden, serving, text_of
from tests.usage.house import billed_m3, correct, read

_TARIFF = made_up_tariff().replace("Made up for a test", "架空").replace("Made-up Gas", "架空ガス")


def set_up(book):
    """Bills 100 m³, an estimate of 100, and 50 on the old meter with 20 on the new."""
    book.tariff(_TARIFF.replace("Made up", "架空プラン"))
    book.open("made-up", "2025-04-10", customer="架空 花子", address="架空市1")
    read(book, "05-09,100", "06-09,,estimated", "06-30,250,exchange,M2,0", "M2 07-09,20")
    book.bill("2025-07-09")


@pytest.fixture
def desk(book_after):
    book = book_after(set_up)
    with serving(book):
        yield book


def test_agreeing_shows_old_beside_new_and_is_withdrawn_from_the_account(desk):
    clerk, period = Clerk(desk), {"contract": "C", "period_end": "2025/7/9"}
    plan = clerk.record("/usage/agree", **period, usage="40", reason="漏えい")
    assert "70 m³ 8,000円 40 m³ 5,000円 −3,000円" in plan
    assert "40 m³ で協定 協定前は 70 m³ 漏えい" in text_of(clerk.get("/account", id="C"))
    clerk.record("/correct", on="2025/7/20")
    assert "70 m³ に代えて協定" in text_of(clerk.get("/bill", id="C-0004"))
    assert "+3,000円" in clerk.record("/usage/withdraw", **period, reason="誤り")
    assert "協定前は" not in text_of(clerk.get("/account", id="C"))


def test_a_file_of_agreed_usage_needs_its_reason(desk):
    clerk, file = Clerk(desk), desk.write("協定.csv", "契約番号,検針日,使用量\nC,2025/7/9,40")
    assert "理由を入力してください" in text_of(clerk.send("/import", file, kind="agreed-usage"))
    assert "−3,000円" in clerk.record("/import", file, kind="agreed-usage", reason="漏えい")


def test_a_slow_meter_is_recorded_and_withdrawn(desk):
    clerk = Clerk(desk)
    assert "+500円" in clerk.record("/meter/error", meter="MC", pace="slow", percent="１０％", reason="検査")
    assert "10% の遅動" in text_of(clerk.get("/account", id="C"))
    correct(desk)
    assert billed_m3(desk) == [110, 110, 75]
    assert "−500円" in clerk.record("/meter/error/withdraw", meter="MC", reason="誤り")


def test_a_typed_usage_needs_an_estimate_and_a_lowered_one_a_second_person(desk):
    clerk = Clerk(desk)
    refused = clerk.send("/reading", meter="M2", date="2025/8/8", reading="50", usage="5")
    assert "推定の場合だけです" in text_of(refused)
    desk.run("settings set second_person_yen=1000")
    plan = clerk.send("/reading", meter="MC", date="2025/6/9", kind="estimated", usage="0", reason="不在")
    assert "−10,000円" in text_of(plan)
    clerk.confirm(plan)
    assert [each["amount_yen"] for each in desk.json("approval list")] == [10000]


def test_an_agreement_whose_reading_has_moved_is_mended_from_the_holds(desk):
    clerk = Clerk(desk)
    clerk.record("/usage/agree", contract="C", period_end="2025/7/9", usage="40", reason="漏えい")
    desk.load("readings", "meter,date,reading,kind\nM2,2025-07-09,,void\nM2,2025-07-10,20,", "--revise --reason 誤り")
    page = clerk.get("/holds").text
    assert "/usage/agree?contract=C&amp;period_end=2025-07-10" in page
    assert "/usage/withdraw?contract=C&amp;period_end=2025-07-09" in page


def test_what_was_tried_on_a_bill_goes_on_to_its_proposal(desk):
    clerk, checker = Clerk(desk, "clerk"), Clerk(desk, "checker")
    tried = clerk.get("/bill", id="C-0003", meter_error="10")
    assert "−500円" in text_of(tried)
    opened = clerk.send("/dispute/open", id="C-0003", complaint="高い", meter_error=hidden(tried, "meter_error"))
    assert opened.url.params["meter_error"] == "10"
    clerk.send("/dispute/propose", id="C-D1", meter_error="10", grounds="検査の結果")
    shown = checker.get("/dispute", id="C-D1")
    assert "70 m³ 8,000円 65 m³ 7,500円 −500円" in text_of(shown)
    checker.send("/dispute/approve", id="C-D1", plan=hidden(shown, "plan"))
    assert billed_m3(desk) == [90, 90, 65]
