"""What a bill's page and a dispute's say in each state, in Japanese. A month is 1,000 yen and 100 a m³."""

import pytest

from tests.desk_server import Clerk, serving, text_of
from tests.usage.house import correct, read, rows
from tests.usage.test_desk import set_up


@pytest.fixture
def desk(book_after):
    """Has billed 100 m³, an estimate of 100, and 70 across an exchange."""
    with serving(book := book_after(set_up)):
        yield book


def mend(book, *readings):
    book.load("readings", rows(*readings), "--revise --reason 誤検針")


def shown(clerk, bill):
    page = clerk.get("/bill", id=bill)
    assert "True" not in page.text
    return text_of(page)


def test_a_bill_says_which_figure_is_as_issued_and_which_still_waits(desk):
    clerk = Clerk(desk, "clerk")
    mend(desk, "05-09,60")
    # May and its copy, June's estimate, fall to 60 m³, which leaves 150 for July.
    july = shown(clerk, "C-0003")
    assert (
        "差額 +8,000円が未発行です。この請求について、お客さまにこれまで請求している額は 8,000円です。 理由： 誤検針"
        in july
    )
    assert "前回との差：+9,000円" in july
    assert "発行時の金額 11,000円 8,000円 未発行の差額 −4,000円 +8,000円 現在の金額 7,000円 16,000円" in july
    assert "高くなった理由 指示数・使用量の訂正 +12,000円 使用量（発行時の増減） −3,000円" in july
    correct(desk, "2025-07-20")
    assert "発行済みの差額 −4,000円 +8,000円 現在の金額 7,000円 16,000円" in shown(clerk, "C-0003")


def test_a_held_a_replaced_and_an_undone_bill_each_say_so(desk):
    clerk = Clerk(desk, "clerk")
    mend(desk, "M2 07-09,5000")
    assert "差額はまだ計算できません" in shown(clerk, "C-0003")
    mend(desk, "M2 07-09,,void", "M2 07-10,20")
    correct(desk, "2025-07-20")
    desk.bill("2025-07-20")
    assert "代わりの請求を開く" in shown(clerk, "C-0003")
    assert "前回との差：−3,000円" in shown(clerk, "C-0005")
    read(desk, "M2 08-08,50")
    desk.bill("2025-08-08")
    desk.run("undo bill --reason 誤り")
    undone = shown(clerk, "C-0006")
    assert [words for words in ("発行時の金額", "試算する", "異議を受け付ける") if words in undone] == ["発行時の金額"]


def test_an_approver_is_sent_to_the_correction_that_must_come_first(desk):
    desk.run("dispute open C-0003 高い --by clerk")
    desk.run("dispute propose C-D1 写真 --reading 10 --by clerk")
    mend(desk, "05-09,60")
    operator = Clerk(desk)
    page = operator.get("/dispute", id="C-D1")
    assert ("/correct?contract=C" in page.text, "承認して発行" in page.text) == (True, False)
    correct(desk, "2025-07-20")
    text = text_of(operator.get("/dispute", id="C-D1"))
    assert "指示数 20 10" in text
    assert (
        "残高の増減 −1,000円 このほか、10 m³ が次回の請求に回り、その分の料金は次回にかかります。 承認して発行" in text
    )
