"""Usage that is agreed for a period. The readings stay as they were read."""

import pytest

from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, printed
from tests.usage.house import agree, billed_m3, correct, leak, read, revise, set_up, steps, with_sub_meter

WITHDRAW = "agree-usage C --period-end 2025-06-09 --withdraw --reason 'No leak was found'"


@pytest.fixture
def leaked(book_after):
    return book_after(leak)


@pytest.mark.both_databases
def test_a_billed_period_is_corrected_and_its_neighbours_stand(leaked):
    assert "-16,000" in agree(leaked, "06-09", 40).out
    correct(leaked)
    assert leaked.charges("period_end", "amount_yen", kind="correction") == [("2025-06-09", -16000)]
    shown = steps(leaked, "C-0004")
    assert (shown["meter"]["result"], shown["agreed"]["result"]) == ("200 m³", "40 m³")
    assert "Pipe burst" in shown["agreed"]["working"]
    assert shown["agreed"]["basis"] == "general"
    assert "agreed" not in steps(leaked, "C-0002")


def test_it_frees_a_spike_and_a_later_estimate_copies_the_agreed_figure(book):
    read(set_up(book), "05-09,30", "06-09,930")
    book.bill("2025-06-09", 3)
    agree(book, "06-09", 40)
    book.bill("2025-06-09")
    read(book, "07-09,,estimated")
    book.bill("2025-07-09")
    read(book, "08-08,1000")
    book.bill("2025-08-08")
    assert billed_m3(book) == [30, 40, 40, 30]


def test_a_leak_that_goes_on_is_held_again(book):
    read(set_up(book), "05-09,30", "06-09,930", "07-09,1830")
    agree(book, "06-09", 40)
    assert "highest of 40" in book.bill("2025-07-09", 3).text


def test_an_estimate_that_had_copied_the_leak_follows_it_down(book):
    read(set_up(book), "05-09,30", "06-09,230", "07-09,,estimated")
    book.bill("2025-07-09")
    agree(book, "06-09", 40)
    correct(book)
    assert billed_m3(book) == [30, 40, 40]
    book.run(ISSUER)
    assert not lacking(printed(book, "C-0004"), "お客さまとの協議により", "前の期間のご使用量を見直した")


def test_it_frees_a_meter_that_ran_backwards_and_the_next_period_starts_from_the_dial(book):
    read(set_up(book), "05-09,30", "06-09,10", "07-09,45")
    assert "earlier period is held" in agree(book, "07-09", 1, status=1).err
    agree(book, "06-09", 28)
    book.bill("2025-07-09")
    assert billed_m3(book) == [30, 28, 35]
    assert "agreed_unmeasured" in steps(book, "C-0002")


def test_the_period_after_an_agreed_estimate_takes_the_rest(book):
    read(set_up(book), "05-09,30", "06-09,,estimated", "07-09,80")
    agree(book, "06-09", 10)
    book.bill("2025-07-09")
    assert billed_m3(book) == [30, 10, 40]


def test_an_agreed_estimate_is_never_shared_away(book):
    read(set_up(book), "05-09,30", "06-09,,estimated", "07-09,35")
    agree(book, "06-09", 25)
    assert "-20 m³" in book.bill("2025-07-09", 3).text
    agree(book, "07-09", 27)
    book.bill("2025-07-09")
    assert billed_m3(book) == [30, 25, 27]


def test_agreeing_the_period_after_an_overestimate_leaves_the_estimates_share(book):
    read(set_up(book), "05-09,30", "06-09,,estimated")
    book.bill("2025-06-09")
    read(book, "07-09,50")
    agree(book, "07-09", 4)
    book.bill("2025-07-09")
    assert billed_m3(book) == [30, 10, 4]


def test_another_figure_needs_a_revision_and_the_same_one_is_skipped(leaked):
    agree(leaked, "06-09", 40)
    assert "1 already recorded" in agree(leaked, "06-09", 40).out
    assert "is agreed at 40" in agree(leaked, "06-09", 50, status=1).err
    agree(leaked, "06-09", 50, "--revise")
    correct(leaked)
    assert billed_m3(leaked) == [30, 50, 30]
    assert "agreed at 40" in leaked.json("history C")[-3]["replaces"]


@pytest.mark.parametrize("by_file", [False, True])
def test_withdrawing_it_goes_back_to_the_readings(leaked, by_file):
    agree(leaked, "06-09", 40)
    correct(leaked)
    if by_file:
        file = "契約番号,検針日,取消\nC,2025/6/9,はい"
        leaked.load("agreed-usage", file, "--reason Mistake", 1)
        leaked.revise("agreed-usage", file)
    else:
        leaked.run(WITHDRAW)
    correct(leaked)
    assert billed_m3(leaked) == [30, 200, 30]
    leaked.run(ISSUER)
    assert not lacking(printed(leaked, "C-0005"), "協議により定めたご使用量を取りやめ")


def test_it_is_undone_and_what_it_rests_on_is_not(book):
    read(set_up(book), "05-09,30", "06-09,130")
    agree(book, "06-09", 40)
    assert "agreed-usage" in book.run("undo readings --reason Slip", 1).err
    book.run("undo agreed-usage --reason Slip")
    book.bill("2025-06-09")
    assert billed_m3(book) == [30, 100]


@pytest.mark.parametrize(
    ("row", "options", "words"),
    [
        ("C,2025-06-09,40,", "", "needs a reason"),
        ("C,2025-06-10,40,", "--reason Leak", "2025-05-09, 2025-06-09, 2025-07-09"),
        ("C,2025-06-10,,yes", "--revise --reason Leak", "No period of C ends on 2025-06-10"),
        ("C,2025-06-09,40.5,", "--reason Leak", "steps of 1 m³"),
        ("C,2025-06-09,-1,", "--reason Leak", "negative"),
        ("C,2025-06-09,,", "--reason Leak", "empty"),
        ("C,2025-06-09,40,yes", "--revise --reason Leak", "has no usage"),
        ("C,2025-06-09,4000,", "--reason Leak", "far above"),
        ("D,2025-06-09,40,", "--reason Leak", "D"),
    ],
)
def test_bad_input_is_refused(leaked, row, options, words):
    before = leaked.seal()
    assert words in leaked.load("agreed-usage", f"contract,period_end,usage,withdrawn\n{row}", options, 1).err
    assert leaked.seal() == before


def test_a_tariff_that_bills_tenths_takes_them(book):
    book.tariff(made_up_tariff(extra="usage_step_m3 = 0.1"))
    book.open("made-up", "2025-04-10")
    read(book, "05-09,130.2")
    book.load("agreed-usage", "契約番号,検針日,協定使用量\nC,令和7年5月9日,４０．５", "--reason 漏えい")
    book.bill("2025-05-09")
    assert book.charges() == [5050]


def test_it_stands_when_its_reading_is_mended(leaked):
    agree(leaked, "06-09", 40)
    revise(leaked, "06-09,220")
    correct(leaked)
    assert billed_m3(leaked) == [30, 40, 40]


def test_it_is_held_once_mended_readings_give_less_than_it(leaked):
    agree(leaked, "06-09", 40)
    revise(leaked, "06-09,55")
    assert "give only 25" in correct(leaked, status=3).text
    agree(leaked, "06-09", 40, status=1)
    leaked.run(WITHDRAW)
    correct(leaked)
    assert billed_m3(leaked) == [30, 25, 205]


@pytest.mark.parametrize("day", ["06-08", "06-10"])
def test_a_moved_reading_never_brings_the_leak_back(book, day):
    read(set_up(book), "05-09,30", "06-09,230", "07-09,260")
    agree(book, "06-09", 40)
    revise(book, "06-09,,void", f"{day},230")
    assert "a reading has moved" in book.bill("2025-07-09", 3).text
    assert "agreed" in book.run(f"release C --period-end 2025-{day} --reason Fine", 1).err
    agree(book, day, 40, "--revise")
    book.bill("2025-07-09")
    assert billed_m3(book) == [30, 40, 30]


def test_meters_in_parallel_are_agreed_as_one_but_each_must_be_read(book):
    book.tariff(made_up_tariff())
    both = "".join(f"C,made-up,2025-04-10,{meter},0,yes\n" for meter in ("MC", "M2"))
    book.load("contracts", f"contract,tariff,start_date,meter,start_reading,continuing\n{both}")
    read(book, "05-09,100")
    assert "M2 has no reading" in agree(book, "05-09", 40, status=1).err
    read(book, "M2 05-09,10")
    agree(book, "05-09", 40)
    book.bill("2025-05-09")
    assert billed_m3(book) == [40]


@pytest.mark.parametrize(
    ("dial", "above"), [(110, 20), (10, 95), (4, 95)], ids=["it leaked", "it stuck", "it ran backwards"]
)
def test_the_contract_above_a_sub_meter_pays_for_none_of_its_gas(book, dial, above):
    with_sub_meter(book)
    read(book, "05-09,30", "MS 05-09,10", "06-09,150", f"MS 06-09,{dial}")
    book.bill("2025-06-09", None)
    agree(book, "06-09", 25, contract="S")
    correct(book, "2025-06-10")
    book.bill("2025-06-10")
    assert (billed_m3(book), billed_m3(book, "S")) == ([20, above], [10, 25])


def test_a_subsidy_is_given_on_the_agreed_usage(book):
    book.tariff(made_up_tariff(charge=""))
    book.open("made-up", "2025-04-10")
    book.load("prices", "billing_month,subsidy\n2025-04,0\n2025-05,10")
    read(book, "05-09,200")
    agree(book, "05-09", 40)
    book.bill("2025-05-09")
    assert book.charges() == [1000 + 40 * 90]


def test_the_paper_has_the_true_dials_and_never_the_reason(leaked):
    leaked.run(ISSUER)
    first = printed(leaked, "C-0002")
    agree(leaked, "06-09", 40)
    correct(leaked, "2025-07-10")
    read(leaked, "08-08,460")
    agree(leaked, "08-08", 35)
    leaked.bill("2025-08-08")
    letter, bill = printed(leaked, "C-0004"), printed(leaked, "C-0005")
    assert not lacking(letter, "お客さまとの協議により", "前回指示数 30 今回指示数 230", "200 m³ → 40 m³")
    assert not lacking(bill, "協議により定めたご使用量", "今回指示数 460 前回指示数 260", "200 m³", "35 m³")
    assert "Pipe" not in letter + bill
    assert printed(leaked, "C-0002") == first
