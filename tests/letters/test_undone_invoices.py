"""Undoing an invoice costs nothing to a customer who goes by the pages that they were sent."""

from tests.letters.post_room import bill, outbox, post
from tests.printing.pages import lacking


def to_remind(book, day):
    return sum(row["to_remind_yen"] for row in book.json(f"dunning --as-of {day}"))


def test_the_time_that_a_final_invoice_gave_lasts_while_it_is_undone_and_issued_again(office):
    bill(office, meters=["MA"])
    post(office, "2025-05-02")
    office.read("2025-06-05,40,final", meter="MA")
    office.bill("2025-06-05")
    assert not lacking(post(office, "2025-06-05")[0], "2025年6月25日までに全額をお支払いいただければ")
    office.run("undo bill --reason wrong --on 2025-06-10")
    assert to_remind(office, "2025-06-24") == 0
    office.bill("2025-06-25")
    assert not lacking(post(office, "2025-06-25")[-1], "2025年7月15日までに全額をお支払いいただければ")
    assert (to_remind(office, "2025-07-15"), to_remind(office, "2025-07-16")) == (0, 5500)


def correct_after_an_unsent_bill(book):
    """Leaves July's bill of 5,500 yen unsent, and after it a correction that moves 1,500 yen from May to June."""
    bill(book, meters=["MA"])
    bill(book, "2025-06-03", 60, ["MA"])
    post(book, "2025-06-03")
    book.pay("2025-06-10", 11000, contract="A")
    bill(book, "2025-07-03", 90, ["MA"])
    book.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    book.run("correct --on 2025-07-04")


def test_an_unsent_bill_is_not_undone_under_an_invoice_that_brings_it_forward(office):
    correct_after_an_unsent_bill(office)
    correction = office.json("batches")[-1]["batch"]
    assert f"undo {correction}" in office.run("undo bill --reason wrong --on 2025-07-05", 1).err
    office.run(f"undo {correction} --reason wrong --on 2025-07-05")
    office.run("undo bill --reason wrong --on 2025-07-05")
    assert outbox(office) == {}


def test_a_notice_of_cancellation_goes_with_an_invoice_that_brings_the_cancelled_bill_forward(office):
    correct_after_an_unsent_bill(office)
    post(office, "2025-07-04")
    office.run("undo bill --reason wrong --on 2025-07-05")
    office.run("undo print --reason 'It was never posted'")
    correction, notice = post(office, "2025-07-05")
    assert not lacking(correction, "この書面でのお支払いは不要です")
    assert not lacking(notice, "ご請求の取消のお知らせ", "今回のお支払いはありません")
