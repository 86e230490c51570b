"""The pages that Today leads to. A bill is 1,000 yen and 150 a m³."""

import re
from html import unescape

import pytest

from tests.bank_files import transfer_notice
from tests.days import on_day
from tests.desk_server import Clerk, serving, text_of
from tests.letters.post_room import outbox
from tests.today.office import set_up


@pytest.fixture
def billed(book_after):
    book = book_after(set_up)
    with on_day("2025-05-09"):
        book.load("prices", "billing_month,subsidy\n2025-06,0")
        book.load("readings", "meter,date,reading\nMA,2025-05-02,40\nMB,2025-05-02,30\nMC,2025-05-09,20")
        book.bill("2025-05-09")
    return book


def follow(clerk, page, path):
    return clerk.get(unescape(re.search(rf'href="({re.escape(path)}[^"]*)"', page.text)[1]))


@pytest.mark.both_databases
def test_a_plan_compares_with_the_corrected_bill_and_with_its_own_route(billed):
    with on_day("2025-06-02"), serving(billed):
        billed.revise("readings", "meter,date,reading\nMA,2025-05-02,25")
        billed.run("correct --on 2025-06-02")
        clerk = Clerk(billed)
        assert "4,750円 25 m³" in clerk.record("/reading", meter="MA", date="2025/6/2", reading="55")
        assert "12,500円" in text_of(clerk.send("/run", through="2025/6/2", route="R1"))
        assert "16,500円" in text_of(clerk.send("/run", through="2025/6/2"))


def test_a_spike_shows_both_readings_and_its_form_asks_for_the_reason(billed):
    with on_day("2025-06-02"), serving(billed):
        billed.load("readings", "meter,date,reading\nMA,2025-06-02,800")
        clerk = Clerk(billed)
        holds = clerk.get("/holds")
        form = follow(clerk, holds, "/reading?")
        for page in (holds, form):
            assert "2025年6月2日の 800、前回は2025年5月2日の 40" in text_of(page)
        assert 'name="reason"' in form.text.split("<details")[0]
        assert 'name="reason"' not in clerk.get("/reading", meter="MB").text.split("<details")[0]


def test_the_overdue_count_opens_a_list_of_just_those(billed):
    with on_day("2025-07-10"), serving(billed):
        billed.run("change C route R1 --on 2025-07-01")
        billed.run("dunning --contract B --remind")
        clerk = Clerk(billed)
        assert "架空 二郎" in text_of(clerk.get("/report/dunning", route="R1", go=1))
        listed = text_of(follow(clerk, clerk.get("/today"), "/report/dunning"))
        assert re.findall("架空 .郎", listed) == ["架空 三郎"]


def test_closing_leads_to_printing_the_unsent_letters(billed):
    with on_day("2025-06-01"), serving(billed):
        clerk = Clerk(billed)
        form = follow(clerk, clerk.send("/close", month="2025-05"), "/outbox/print")
        clerk.confirm(clerk.send(form.url.path, on="2025/6/1"))
        assert outbox(billed) == {}
        assert "/outbox/print" not in clerk.send("/close", month="2025-05").text


def test_a_transfer_with_no_number_and_its_parts_are_told_plainly(billed):
    with on_day("2025-05-16"), serving(billed):
        clerk = Clerk(billed)
        plan = clerk.record(
            "/import", billed.write("notice.txt", transfer_notice([(1, "070516", 9000, 0, False)])), kind="bank"
        )
        assert "お客さま番号のない方 からの9,000円は契約を特定できないため、仮受金にしました。" in plan
        assert "transfer-" not in plan
        reference = billed.json("suspense list")[0]["reference"]
        plan = clerk.record("/suspense/assign", reference=reference, contract="B", amount="5500")
        assert "入金 5,500円（9,000円の入金の一部）" in plan


def test_the_reading_sheet_is_named_for_its_route_and_day(billed):
    with serving(billed):
        page = Clerk(billed).get("/report/unread", route="R3", through="2025/5/16", format="xlsx", go=1)
        assert "未検針の一覧-R3-20250516.xlsx" in text_of(page)
