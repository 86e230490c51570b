"""Every letter waits until one print sends it, and nobody is late for a bill that they did not have."""

from datetime import date
from pathlib import Path

import pytest

from gasledger import clock
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.printing import print_jobs
from gasledger.application.printing.posting import SendLetters
from gasledger.files.saving import StagedFiles
from tests.book import made_up_tariff
from tests.letters.post_room import DEBITS, MANDATE, bill, outbox, overdue, post
from tests.printing.pages import lacking, pages_of, printed


@pytest.mark.both_databases
def test_one_print_has_all_that_waits_in_postal_order_and_the_next_has_none_of_it(office):
    bill(office)
    before = clock.now().isoformat()
    assert outbox(office) == {"A-0001": "waiting", "B-0001": "waiting"}
    assert outbox(office, "--as-of 2025-05-01") == {}
    first, second = post(office, "2025-05-02")
    assert ("二郎" in first, "一郎" in second) == (True, True)
    assert (outbox(office), post(office, "2025-05-02")) == ({}, [])
    assert outbox(office, f"--as-of 2025-05-02 --known-at {before}") == {"A-0001": "waiting", "B-0001": "waiting"}
    batch = office.json("batches")[-1]["batch"]
    assert post(office, "2025-05-30", f"--run {batch} --order-by post") == [first, second]
    office.run("undo print --reason jam")
    assert outbox(office) == {"A-0001": "waiting", "B-0001": "waiting"}


def test_a_month_asks_each_customer_once_however_far_apart_their_invoices_are(office, monkeypatch):
    for module in ("outbox", "posting"):
        monkeypatch.setattr(f"gasledger.application.printing.{module}._PAGE", 2)
    bill(office)
    post(office, "2025-05-02")
    bill(office, "2025-06-02", 60)
    bill(office, "2025-06-30", 90)
    pages = post(office, "2025-06-30", "--month 2025-06")
    assert ["払込取扱票" in page for page in pages] == [False, True, False, True]
    assert [printed(office, invoice) for invoice in ("A-0002", "A-0003", "B-0002", "B-0003")] == pages


def test_two_prints_into_one_folder_keep_both(office):
    bill(office)
    for route in ("R1", "R2"):
        office.run(f"pdf --outbox --route {route} --on 2025-05-02 -o {office.folder / 'post'}")
    assert [len(pages_of(path)) for path in (office.folder / "post").iterdir()] == [1, 1]


@pytest.mark.parametrize(
    ("sent_on", "deadlines", "surcharges"),
    [
        ("2025-05-14", "早収期限 2025年5月22日 お支払期限 2025年6月23日", [165]),
        ("2025-05-15", "早収期限 2025年6月4日 お支払期限 2025年7月4日", []),
    ],
)
def test_deadlines_count_from_the_sending_once_a_week_or_less_is_left(office, sent_on, deadlines, surcharges):
    bill(office, meters=["MA"])
    (page,) = post(office, sent_on)
    assert not lacking(page, deadlines)
    office.pay("2025-05-28", 5500, contract="A")
    office.run("change A route R2 --on 2025-05-29")
    bill(office, "2025-06-03", 60, ["MA"])
    assert office.charges(kind="surcharge") == surcharges
    assert printed(office, "A-0001") == page


def test_deadlines_stay_where_readers_hand_the_bill_over(office):
    office.give_bills_at_the_reading()
    bill(office)
    assert not lacking(post(office, "2025-05-20", "--outbox --route R1")[0], "早収期限 2025年5月22日")
    assert overdue(office, "2025-06-30") == ["A", "B"]


def test_an_unsent_invoice_is_late_only_in_a_ledger_that_has_never_used_the_outbox(office):
    bill(office)
    assert overdue(office, "2025-06-30") == ["A", "B"]
    post(office, "2025-05-02", "--outbox --route R2")
    assert overdue(office, "2025-06-30") == ["B"]
    office.run("undo print --reason jam")
    assert overdue(office, "2025-06-30") == []
    office.pay("2025-06-01", 5500, contract="A")
    bill(office, "2025-06-03", 60)
    assert (office.charges(kind="surcharge"), overdue(office, "2025-08-30")) == ([], [])


def test_printing_a_run_records_its_letters_and_leaves_their_deadlines(office):
    bill(office)
    pages = post(office, "2025-06-30", "--run last")
    assert not lacking(pages[0], "早収期限 2025年5月22日")
    bill(office, "2025-06-03", 60)
    assert (list(outbox(office)), overdue(office, "2025-06-30")) == (["A-0002", "B-0002"], ["A", "B"])


def test_of_invoices_that_go_out_together_only_the_last_asks_for_money(office):
    bill(office, meters=["MA"])
    bill(office, "2025-06-03", 60, ["MA"])
    may, june = post(office, "2025-06-03")
    assert (lacking(may, "同時にお送りした請求番号 A-0002", "払込取扱票"), lacking(june, "-011000-")) == (
        ["払込取扱票"],
        [],
    )
    assert "過ぎています" not in june


def test_post_goes_to_the_contact_of_the_day_of_printing_and_a_reprint_stays_so(office):
    bill(office, meters=["MA"])
    office.run("contact A --on 2025-05-03 --mail-address 別市9")
    (page,) = post(office, "2025-05-07")
    office.run("contact A --on 2025-05-04 --mail-address 別市10")
    assert ("別市9" in page, printed(office, "A-0001")) == (True, page)


def test_an_invoice_that_is_about_to_be_lowered_is_held_with_those_that_bring_it_forward(office):
    bill(office)
    bill(office, "2025-06-03", 60, ["MA"])
    office.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    assert outbox(office) == {"A-0001": "held", "A-0002": "held", "B-0001": "waiting"}
    assert len(post(office, "2025-06-03")) == 1
    office.run("correct --on 2025-06-04")
    assert (len(post(office, "2025-06-04")), outbox(office)) == (3, {})


def test_an_invoice_that_is_cancelled_unsent_is_withdrawn_with_its_notice(office):
    bill(office)
    post(office, "2025-05-02", "--outbox --route R2")
    office.run("undo bill --reason wrong --on 2025-05-03")
    assert outbox(office) == {"B-0002": "waiting"}
    office.run("undo print --reason 'It was never posted'")
    assert outbox(office) == {}


def test_a_customer_who_takes_no_paper_gets_reminders_but_no_invoice(office):
    office.run("change A paperless yes --on 2025-04-03")
    bill(office)
    assert (len(post(office, "2025-05-02")), office.json("invoice A-0001")["balance_yen"]) == (1, 5500)
    office.run("dunning --as-of 2025-06-30 --remind --contract A")
    assert outbox(office) == {"A-2025-06-30": "waiting"}


def test_where_paper_has_a_fee_it_goes_only_to_those_who_asked_or_need_a_slip(book):
    book.tariff(made_up_tariff(extra='fees = [{ name = "書面発行手数料", when = "paper_bill", yen = 110 }]'))
    for number, (name, asked) in enumerate([("A", "no"), ("ASKED", "yes"), ("SLIP", "no")], 1):
        book.open("made-up", "2025-04-03", name, customer_number=number, paper_bill=asked)
    book.load("mandates", f"{MANDATE}\nASKED,2024-01-01,0001,001,1,2,MIHON")
    bill(book, meters=["MA", "MASKED", "MSLIP"])
    assert list(outbox(book)) == ["ASKED-0001", "SLIP-0001"]


def test_old_unsent_invoices_are_found_counted_at_the_close_and_can_be_recorded_as_sent(office):
    office.load("prices", "billing_month,subsidy\n2025-08,0\n2025-09,0\n2025-10,0", "--override none")
    for month in range(5, 11):
        bill(office, f"2025-{month:02d}-02", 30 * (month - 4), ["MA"])
    assert len(outbox(office)) == 6
    assert "have not been sent: 6" in office.run("close --month 2025-10").text
    assert office.json("outbox sent --through 2025-08-31")["sent"] == 4
    assert office.json("outbox sent A-0005 A-0001")["sent"] == 1
    assert (outbox(office), overdue(office, "2025-12-01")) == ({"A-0006": "waiting"}, ["A"])


def test_a_print_that_fails_has_sent_nothing_and_leaves_no_file(office, monkeypatch):
    bill(office)
    moved, replace = [], Path.replace

    def only_once(path, target):
        if moved:
            raise OSError(28, "No space left on device")
        moved.append(replace(path, target))

    monkeypatch.setattr(Path, "replace", only_once)
    office.run(f"pdf --outbox --separate --on 2025-05-02 -o {office.folder / 'post'}", 1)
    assert (len(moved), list((office.folder / "post").iterdir()), len(outbox(office))) == (1, [], 2)


def test_a_letter_that_changes_while_it_is_printed_is_printed_again_and_a_new_one_waits(office, monkeypatch):
    office.give_bills_at_the_reading()
    bill(office, meters=["MA"])
    meanwhile = ["contact A --on 2025-05-02 --mail-address 別市9", "move-out B --on 2025-05-02 --reading 30"]
    stage = print_jobs._stage

    def interrupted(*arguments):
        staged = stage(*arguments)
        office.run(meanwhile.pop(0))
        return staged

    monkeypatch.setattr(print_jobs, "_stage", interrupted)
    with LedgerApplication.open(office.db) as ledger:
        to = print_jobs.Destination(office.folder / "post")
        print_jobs.print_for_post(ledger, SendLetters(date(2025, 5, 2)), to, print_jobs.Printing())
    ((page,),) = map(pages_of, to.folder.iterdir())
    assert ("別市9" in page, outbox(office)) == (True, {"B-0001": "waiting"})


def test_a_copy_asks_for_what_is_left_by_slip_once_the_debit_has_failed(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    bill(office, meters=["MA"])
    post(office, "2025-05-02")
    assert lacking(printed(office, "A-0001", "--copy --on 2025-05-07"), "5月13日", "払込取扱票") == ["払込取扱票"]
    office.load("mandates", "contract,date,ended\nA,2025-05-08,yes")
    office.pay("2025-05-20", 2000, contract="A")
    copy = printed(office, "A-0001", "--copy --on 2025-07-01")
    assert not lacking(copy, "未払いの金額（税込） 3,500 円", "2025年6月23日（過ぎています）", "250711-0-003500-")


def test_a_copy_of_an_unsent_invoice_gives_time_and_a_slip_with_new_codes_is_taken(office):
    bill(office)
    post(office, "2025-05-02", "--outbox --route R2")
    office.run("settings set slip_issuer_code=999999")
    copy = printed(office, "A-0001", "--copy --on 2025-07-01")
    assert not lacking(copy, "早収期限 2025年7月22日")
    barcode = copy[copy.index("(91)") :][:51]
    office.run(f"pay '{barcode}' 5500 --on 2025-07-02 --reference P")
    assert office.balance("2025-07-02", "A") == 0


def test_an_invoice_asks_for_its_own_balance_if_the_last_of_its_run_is_held(office):
    office.load("readings", "meter,date,reading\nMA,2025-05-02,30\nMA,2025-06-03,60")
    office.bill("2025-06-03")
    office.revise("readings", "meter,date,reading\nMA,2025-06-03,50")
    (page,) = post(office, "2025-06-03")
    assert lacking(page, "払込票で、5,500 円", "にまとめています") == ["にまとめています"]


def test_letters_that_went_out_before_the_outbox_keep_their_address(office):
    bill(office)
    page = printed(office, "A-0001")
    office.run("contact A --on 2025-05-10 --mail-address 別市9")
    office.run("outbox sent --through 2025-05-31 --on 2025-05-31")
    assert printed(office, "A-0001") == page


def test_an_unsent_bill_takes_no_money_that_was_sent_for_an_extended_one(office):
    bill(office)
    post(office, "2025-05-02")
    office.run("extend A-0001 --due 2025-07-31 --on 2025-05-10 --reason flood")
    office.pay("2025-05-20", 5500, contract="A")
    bill(office, "2025-06-03", 60)
    assert overdue(office, "2025-08-01") == ["B"]


def test_giving_billed_contracts_their_routes_asks_for_no_correction(office):
    bill(office)
    said = office.revise(
        "contracts", "contract,tariff,start_date,meter,start_reading,route\nA,plan,2025-04-03,MA,0,R2"
    ).text
    assert ("correct" in said, office.sql("SELECT sum(to_correct) FROM accounts")) == (False, [(0,)])
    assert list(outbox(office, "--route R2")) == ["A-0001", "B-0001"]


def test_a_notice_after_the_final_invoice_repeats_the_day_that_keeps_an_earlier_bill_in_time(office):
    bill(office)
    office.run("move-out A --on 2025-05-20 --reading 40")
    office.revise("readings", "meter,date,reading,kind\nMA,2025-05-20,45,final")
    office.run("correct --on 2025-05-28")
    assert not lacking(printed(office, "A-0003"), "2025年6月9日までに全額をお支払いいただければ")


def test_a_killed_prints_files_are_removed_unless_it_was_recorded(office, monkeypatch):
    bill(office)
    folder = office.folder / "post"
    with monkeypatch.context() as killed:
        killed.setattr(StagedFiles, "close", lambda _: None)
        office.run(f"pdf --outbox --route R1 --on 2025-05-02 -o {folder}")
    office.run(f"pdf --outbox --route R2 --on 2025-05-02 -o {folder}")
    recorded = set(folder.iterdir())
    staged = StagedFiles(folder)
    staged.add("1", b"never recorded")
    with staged.published(["post-99-00001.pdf"], "another plan"):
        pass
    office.run(f"pdf --outbox --on 2025-05-02 -o {folder}")
    assert (len(recorded), set(folder.iterdir())) == (2, recorded)


def lower_before_posting(office):
    """Lowers A's bill from 5,500 yen to 4,000."""
    bill(office, meters=["MA"])
    office.revise("readings", "meter,date,reading\nMA,2025-05-02,20")
    office.run("correct --on 2025-05-02")


def test_a_bill_that_goes_out_with_its_correction_still_gives_its_deadlines(office):
    office.run(DEBITS)
    office.load("mandates", MANDATE)
    lower_before_posting(office)
    first, _ = post(office, "2025-05-02")
    assert not lacking(first, "できなかった場合、このガス料金の早収期限は 2025年5月22日、お支払期限は 2025年6月23日")


def test_a_copy_of_a_lowered_bill_gives_the_surcharge_on_what_it_now_is(office):
    lower_before_posting(office)
    post(office, "2025-05-02")
    assert not lacking(printed(office, "A-0001", "--copy --on 2025-05-07"), "遅収料金 4,120 円", "差額 120 円")
