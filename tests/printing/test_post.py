"""Printing for the post: names, windows, order, files, reminders and payment slips."""

from datetime import date
from pathlib import Path

import pytest
import reportlab

from gasledger.files.slip_code import SlipCode, check_digit
from tests.book import made_up_tariff
from tests.printing.pages import (
    ISSUER,
    SLIPS,
    bar_widths,
    barcodes,
    lacking,
    pages_of,
    print_one,
    printed,
    words_within,
)

OWN_FONT = Path(reportlab.__file__).parent / "fonts" / "Vera.ttf"
PAYMENTS = "reference,date,amount,"


def billed(book, *customers, usage=100):
    """Each is `contract,customer,address,postcode`. The made-up tariff is 1,000 yen and 100 a m³."""
    book.run(ISSUER)
    book.tariff(made_up_tariff())
    rows = [f"{customer},made-up,2023-05-16,M{at},0,yes,10" for at, customer in enumerate(customers)]
    header = "contract,customer,address,postcode,tariff,start_date,meter,start_reading,continuing,meter_capacity_m3h"
    book.load("contracts", "\n".join([header, *rows]), "--override neighbours")
    book.load("readings", "meter,date,reading\n" + "\n".join(f"M{at},2023-06-15,{usage}" for at in range(len(rows))))
    return book.json("bill --through 2023-06-15")["batch"]


def test_a_fall_back_font_prints_what_it_can_and_each_other_contract_is_named(lite):
    gaiji = [f"G{number:02d},\ue000田,市," for number in range(30)]
    billed(lite, "C,𠮷田 한국 Nguye\u0302\u0303n 张 \ufa19,市,", "V,葛\U000e0100城,市,", *gaiji)
    assert not lacking(printed(lite, "C-0001"), "𠮷田 한국 Nguyễn 张 \ufa19 様")
    assert lite.said == ""
    said = lite.run(f"pdf --month 2023-06 -o {lite.folder / 'all'}").err
    assert [f"G{number:02d}: no font has U+E000" in said for number in range(30)] == [True] * 30
    assert "V: a variant of 葛" in said
    assert not lacking("".join(pages_of(lite.folder / "all" / "2023-06-00001.pdf")), "葛城 様", "〓田 様")


def test_an_offices_own_font_is_tried_too(lite):
    billed(lite, "C,Doğan,市,")
    assert ("〓" in printed(lite, "C-0001"), "U+011F" in lite.said) == (True, True)
    assert ("Doğan様" in printed(lite, "C-0001", f"--font {OWN_FONT}"), lite.said) == (True, "")
    assert "TrueType" in lite.run(f"pdf C-0001 --font {lite.db} -o {lite.folder / 'x.pdf'}", 1).err


def test_only_the_wrapped_name_and_address_show_in_the_window(lite):
    address = "架空県架空郡とても長い町名一丁目二番三号\n架空グランドタワーレジデンスイーストウイング1234号室"
    name = "一般社団法人架空地域エネルギー高度利用推進協議会 総務部"
    billed(lite, f'C,{name},"{address}",〒１００ー０００１', f"LONG,名,{'長' * 400},")
    path = print_one(lite, "C-0001")
    wanted = "".join(f"〒100-0001{address}{name}様".split())
    assert words_within(path, 24, 18, 77, 32) == words_within(path, 0, 0, 110, 59) == wanted
    assert lite.said == ""
    assert "長" * 400 in printed(lite, "LONG-0001")
    assert "run past the envelope's window" in lite.said
    assert "seven digits" in lite.open("made-up", "2023-05-16", "Z", postcode="600001", status=1).err


def test_no_name_draws_a_warning_and_a_wrong_check_digit_is_refused(lite):
    billed(lite, "C,,,")
    assert "適格請求書" not in printed(lite, "C-0001")
    assert "not a qualified invoice" in lite.said
    assert "check digit" in lite.run("settings set registration_number=T1234567890123", 1).err
    # The National Tax Agency's own number.
    assert "check digit" not in lite.run("settings set registration_number=T7000012050002").err


@pytest.mark.both_databases
def test_a_run_or_a_month_prints_in_the_order_of_a_column(book):
    run = billed(book, "A,丙,町10番,300-0001", "B,甲,町9番,100-0001", "C,乙,町2番,")
    book.revise("readings", "meter,date,reading\nM0,2023-06-15,90")
    book.run("correct --on 2023-06-20")

    def order(options):
        book.run(f"pdf {options} -o {(folder := book.folder / options.replace(' ', ''))}")
        return [page.partition("請求番号")[2][:6] for path in folder.iterdir() for page in pages_of(path)]

    assert order("--month 2023-06") == ["A-0001", "A-0002", "B-0001", "C-0001"]
    assert order(f"--run {run} --order-by postcode") == ["B-0001", "A-0001", "C-0001"]
    assert order(f"--run {run} --order-by address") == ["C-0001", "B-0001", "A-0001"]
    assert order("--run last") == ["A-0002"]
    assert "issued no invoice" in book.run(f"pdf --run 1 -o {book.folder}", 1).err


def test_every_bill_gets_a_file_even_on_a_case_blind_disk(lite):
    billed(lite, "a1,名,市,", "A1,名,市,", "b1,名,市,", f"{'架' * 99}一,名,市,", f"一{'架' * 98}一,名,市,")
    lite.run(f"pdf --month 2023-06 --separate -o {lite.folder / 'all'}")
    names = {path.name.lower() for path in (lite.folder / "all").iterdir()}
    assert (len(names), "b1-0001.pdf" in names) == (5, True)


def test_printing_warns_of_cancelled_bills_left_in_the_folder(lite):
    def files_left_over():
        printing = lite.json(f"pdf --month 2023-06 --separate -o {lite.folder / 'post'}")
        return [each for each in printing["warnings"] if "not printed just now" in each]

    billed(lite, "A,名,市,", "B,名,市,")
    assert files_left_over() == files_left_over() == []
    lite.run("undo bill --reason wrong")
    lite.bill("2023-06-15")
    (warning,) = files_left_over()
    assert "just now: 2." in warning


@pytest.mark.both_databases
def test_a_whole_month_prints_with_workers(demo):
    printing = demo.json(f"pdf --month 2026-03 --workers 2 -o {demo.folder / 'run'}")
    assert (printing["bills"], printing["files"], printing["warnings"]) == (13, 1, [])
    assert sum("ガス検針票" in page[:200] for page in pages_of(demo.folder / "run" / "2026-03-00001.pdf")) >= 9


def test_the_check_digit_of_a_published_slip():
    assert check_digit("91" + "912345" + "012345678901234567890" + "1" + "010331" + "0" + "123000") == "3"


def test_a_slip_read_from_the_page_pays_its_contract(book):
    book.run(SLIPS)
    billed(book, "C,名,市,", "D,名,市,")
    book.run(f"pdf --month 2023-06 -o {book.folder}")
    first, second = barcodes(book.folder / "2023-06-00001.pdf")
    # Our codes; then not reissued, good until 28 July, the last day without interest, no stamp, and 11,000 yen.
    assert (len(first), first[:13], first[29:43]) == (44, "9191234501234", "02307280011000")
    book.load("payments", f"{PAYMENTS}barcode\nP1,2023-06-20,11000,{first}")
    book.load("payments", f"{PAYMENTS}contract\nP2,2023-06-20,11000,{second}")
    assert book.json(f"pay {second} 11000 --on 2023-06-20 --reference P2")["skipped"] == 1
    assert (book.balance("2023-06-30"), book.balance("2023-06-30", "D")) == (0, 0)


@pytest.mark.parametrize("dpi", [300, 600])
def test_bars_of_one_width_print_alike(lite, dpi):
    lite.run(SLIPS)
    billed(lite, "C,名,市,")
    widths, module = bar_widths(print_one(lite, "C-0001"), dpi), dpi // 150
    # A start, FNC1, 22 pairs of digits and a check, of 11 modules each; and a stop of 13.
    assert (set(widths), sum(widths)) == ({module, 2 * module, 3 * module, 4 * module}, 288 * module)


def test_a_barcode_that_is_mistyped_or_not_ours_is_refused_by_row(lite):
    lite.run(SLIPS)
    billed(lite, "C,名,市,", "D,名,市,")
    (ours,) = barcodes(print_one(lite, "C-0001"))
    position, day = int(ours[13:29]), date(2023, 7, 18)
    faults = {
        f"11000,{ours[:20]}1{ours[21:]},": "does not check",
        f"11000,,{ours[:20]}1{ours[21:]}": "does not check",
        "11000,9.19123E+43,": "44 digits",
        f"11000,{SlipCode('912345', '99999', position, 11000).digits(day, needs_stamp=False)},": "printed no slip",
        f"11000,{SlipCode('912345', '01234', 3, 11000).digits(day, needs_stamp=False)},": "printed no slip",
        f"1100,{ours},": "The slip is for 11,000 yen",
        f"11000,{ours},D": "a slip for C",
        "11000,,": "Give the contract, or",
    }
    rows = [f"P{at},2023-06-20,{cells}" for at, cells in enumerate(faults)]
    path = lite.write("slips.csv", "\n".join([f"{PAYMENTS}barcode,contract", *rows]))
    problems = lite.json(f"import payments {path}", 1)["problems"]
    assert [problem["row"] for problem in problems] == list(range(2, 10))
    assert [
        said for said, problem in zip(faults.values(), problems, strict=True) if said not in problem["message"]
    ] == []
    assert "column contract" in lite.load("payments", "reference,date,amount\nP,2023-06-20,1", status=1).err


@pytest.mark.parametrize(("usage", "stamps"), [(539, ["0"]), (540, ["1"]), (2990, ["1"]), (2991, [])])
def test_a_stamp_from_50000_yen_before_tax_and_no_slip_above_300000(lite, usage, stamps):
    lite.run(SLIPS)
    billed(lite, "C,名,市,", usage=usage)
    assert [digits[36] for digits in barcodes(print_one(lite, "C-0001"))] == stamps
    assert ("no payment slip" in lite.said) == (not stamps)


@pytest.mark.both_databases
def test_reminders_print_from_dunning_and_their_slips_pay(book):
    book.run(SLIPS)
    billed(book, "C,架空 花子,市,200-0001", "D,名,市,100-0001", "E,名,市,")
    book.pay("2023-07-01", 1000)
    book.pay("2023-07-01", 11000, contract="E")
    command = f"dunning --as-of 2023-08-02 --order-by postcode --pdf {book.folder}"
    assert "Add --remind" in book.run(command, 1).err
    book.run(f"{command} --remind")
    first = (path := book.folder / "reminders-2023-08-02-00001.pdf").read_bytes()
    _, page = pages_of(path)
    # Ten days on is a Saturday.
    assert not lacking(
        page, "督促状", "架空 花子 様", "10,000 円 2023年8月14日までに", "C-0001 お支払期限 2023年7月18日"
    )
    book.run(command)
    assert path.read_bytes() == first
    book.load("payments", f"{PAYMENTS}barcode\nP,2023-08-05,10000,{barcodes(path)[1]}")
    assert book.balance("2023-08-05") == 0
    assert "C: " in book.run(command).err
    assert ["架空花子" in page for page in pages_of(path)] == [False]


def test_a_slip_that_is_paid_twice_is_recorded_with_a_warning(lite):
    lite.run(SLIPS)
    billed(lite, "C,名,市,")
    (code,) = barcodes(print_one(lite, "C-0001"))
    said = [lite.run(f"pay {code} 11000 --reference P{day} --on 2023-06-{day}").err for day in (19, 20)]
    assert ["paid twice" in each for each in said] == [False, True]
    assert lite.balance("2023-06-20") == -11000
