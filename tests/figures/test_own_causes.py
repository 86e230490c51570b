"""Each difference has its own cause, and a dispute issues only its own. A month is 1,000 yen and 100 a m³."""

import zipfile

import pytest

from tests.book import made_up_tariff
from tests.usage.house import agree, billed_m3, correct, read, revise, rows, set_up

APPROVE = "dispute approve C-D1 --on 2025-10-20 --by second"


def _set_up(book):
    """Bills 30 m³ in each month from May to September."""
    read(set_up(book), "05-09,30", "06-09,60", "07-09,90", "08-08,120", "09-09,150")
    book.bill("2025-09-09")


@pytest.fixture
def office(book_after):
    return book_after(_set_up)


def mend(book, reading, reason):
    book.load("readings", rows(reading), f"--revise --reason {reason}")


def propose(book, bill, options="", status=0):
    book.run(f"dispute open {bill} 'Too high' --by first")
    return book.run(f"dispute propose C-D1 Checked {options} --by first", status)


def caused(items):
    return [(item["period_end"][5:7], item["amount_yen"], item["cause"]) for item in items]


def corrected(book):
    return caused(book.json("correct --on 2025-10-20")["items"])


def test_two_mended_readings_each_cause_their_own_differences(office):
    mend(office, "05-09,20", "Blurred")
    mend(office, "08-08,125", "Swapped")
    office.tariff(made_up_tariff(effective="2025-09-01", basic=1100), "--override Late")
    assert corrected(office) == [
        ("05", -1000, "Blurred"),
        ("06", 1000, "Blurred"),
        ("08", 500, "Swapped"),
        ("09", -400, "Swapped; made-up from 2025-09-01"),
    ]


@pytest.mark.parametrize("also", ["", "meter_digits"])
def test_the_reason_for_mending_an_address_is_the_cause_of_nothing(office, also):
    columns = {"address": "架空市2"} | ({also: 5} if also else {})
    office.open("made-up", "2025-04-10", options="--revise --reason Address", **columns)
    mend(office, "09-09,140", "Blurred")
    assert corrected(office) == [("09", -1000, "Blurred")]


def test_each_months_revised_prices_cause_only_that_months_difference(book):
    book.flat_prices("tokyo", "2025-05", 2)
    book.open("tokyo-general", "2025-04-10")
    read(book, "05-09,30", "06-09,60")
    book.bill("2025-06-09")
    book.load("prices", "billing_month,subsidy\n2025-05,1\n2025-06,2", "--revise --reason Late")
    assert corrected(book) == [("05", -30, "prices for 2025-05: Late"), ("06", -60, "prices for 2025-06: Late")]


def test_a_dispute_leaves_another_bills_difference_for_correct(office):
    mend(office, "09-09,140", "Blurred")
    propose(office, "C-0001", "--reading 25")
    why = "dispute C-D1, proposed by first"
    assert caused(office.json(APPROVE)) == [("05", -500, why), ("06", 500, why)]
    assert corrected(office) == [("09", -1000, "Blurred")]
    assert corrected(office) == []


def test_a_dispute_waits_for_another_difference_in_a_bill_that_it_moves(office):
    mend(office, "06-09,70", "Blurred")
    propose(office, "C-0001", "--reading 25")
    assert "Its cause: Blurred." in office.run("dispute show C-D1").err
    assert "2025-06-09. Its cause: Blurred." in office.run(APPROVE, 1).err
    correct(office)
    assert [item["amount_yen"] for item in office.json(APPROVE)] == [-500, 500]
    assert billed_m3(office) == [25, 45, 20, 30, 30]


@pytest.mark.parametrize("mistake", [140, 900], ids=["waiting", "held"])
def test_a_dispute_takes_the_place_of_a_revision_of_the_same_reading(office, mistake):
    mend(office, f"09-09,{mistake}", "Blurred")
    propose(office, "C-0005", "--reading 145")
    assert caused(office.json(APPROVE)) == [("09", -500, "dispute C-D1, proposed by first")]
    assert corrected(office) == []


def test_with_no_facts_a_dispute_takes_up_what_is_behind_its_own_bill(office):
    mend(office, "05-09,20", "Blurred")
    mend(office, "09-09,140", "Swapped")
    propose(office, "C-0001")
    why = "Blurred; dispute C-D1, proposed by first"
    assert caused(office.json(APPROVE)) == [("05", -1000, why), ("06", 1000, why)]
    assert corrected(office) == [("09", -1000, "Swapped")]


def test_another_bills_difference_is_nothing_to_propose(office):
    mend(office, "09-09,140", "Blurred")
    assert "would change no charge" in propose(office, "C-0001", status=1).err


def test_a_payments_date_that_moves_nothing_does_not_take_up_the_bills_other_difference(office):
    office.pay("2025-05-20", 4000)
    mend(office, "05-09,20", "Blurred")
    propose(office, "C-0001", "--payment C/2025-05-20/4000 --paid-on 2025-05-19")
    assert office.json(APPROVE) == []
    assert corrected(office) == [("05", -1000, "Blurred"), ("06", 1000, "Blurred")]


def test_a_true_reading_that_is_still_high_is_released_by_the_approval(office):
    read(office, "10-09,1050")
    office.run("release C --period-end 2025-10-09 --reason Checked")
    office.bill("2025-10-09")
    tried = office.json("what-if bill C-0006 --reading 950")["if_recorded"]
    assert (tried["change_yen"], tried["released"], tried["unbilled_m3"]) == (-10000, ["2025-10-09"], "100")
    propose(office, "C-0006", "--reading 950")
    shown = office.run("dispute show C-D1").out
    assert "true reading 1,050 950" in " ".join(shown.split())
    assert "Approving confirms it" in shown
    office.run(APPROVE)
    assert (billed_m3(office)[-1], corrected(office)) == (800, [])


def test_a_proposal_that_makes_a_period_implausibly_high_needs_a_reason(office):
    assert "from 30 to 930 m³" in propose(office, "C-0005", "--reading 1050", 1).err
    office.run("dispute propose C-D1 Checked --reading 1050 --override 'We read it again' --by first")
    assert [item["amount_yen"] for item in office.json(APPROVE)] == [90000]


def test_what_if_starts_from_the_revised_facts_and_gives_what_correct_would_issue(office):
    revise(office, "05-09,20")
    tried = office.json("what-if bill C-0002 --reading 55")
    assert (tried["issued_yen"], tried["real"]["amount_yen"], tried["what_if"]["amount_yen"]) == (4000, 5000, 4500)
    differences = [(each["bill"], each["amount_yen"]) for each in tried["if_recorded"]["differences"]]
    assert differences == [("C-0002", -500), ("C-0003", 500)]


def test_what_if_says_when_the_next_period_could_not_be_measured(office):
    tried = office.json("what-if bill C-0001 --reading 70")
    assert (tried["difference_yen"], tried["if_recorded"]["differences"]) == (4000, [])
    assert "2025-06-09" in tried["if_recorded"]["hold"]


def test_what_if_goes_by_a_deadline_that_was_extended(office):
    office.run("extend C-0005 --due 2025-12-01 --reason Flood")
    assert office.json("what-if bill C-0005 --paid-on 2025-12-01")["difference_yen"] == 0


def test_a_disputes_result_is_all_that_it_issued_in_the_command_and_the_file(office):
    propose(office, "C-0002", "--reading 50 --waive-undercharges")
    office.run(APPROVE)
    result = office.json("dispute show C-D1")["result"]
    assert [(item["amount_yen"], item["waived"]) for item in result["items"]] == [(-1000, False), (1000, True)]
    assert result["change_yen"] == -1000
    office.run(f"dispute file C-0002 -o {office.folder}/file.zip")
    report = zipfile.ZipFile(office.folder / "file.zip").read("report.html").decode()
    assert "Waived, and not charged<" in report
    assert "Change in the balance<td><td><td>−¥1,000" in report


@pytest.mark.both_databases
def test_the_list_of_approvals_has_each_proposal_of_a_dispute(office):
    propose(office, "C-0005", "--reading 141")
    office.run("dispute decline C-D1 'It says 140' --by third")
    office.run("dispute propose C-D1 Again --reading 140 --by first")

    def listed():
        keys = "about", "asked_by", "approval_status", "decided_by", "amount_yen"
        return [tuple(map(row.get, keys)) for row in office.json("approval list")]

    declined = "C-D1", "first", "declined", "third", None
    assert listed() == [declined, ("C-D1", "first", "waiting", None, None)]
    office.run(APPROVE)
    assert listed() == [declined, ("C-D1", "first", "approved", "second", 1000)]


@pytest.mark.parametrize(
    ("mended", "status"),
    [(None, 0), ("09-09,141", 0), ("09-09,130", 1), ("05-09,25", 0)],
    ids=["alone", "little more", "more than the limit", "same bill, which the agreement sets"],
)
def test_an_agreed_usage_that_was_approved_is_not_approved_again_at_correct(office, mended, status):
    office.run("settings set second_person_yen=1000")
    office.run("agree-usage C --period-end 2025-05-09 --usage 10 --reason Leak --by first", 1)
    office.run("approval approve 1 --by second")
    if mended:
        mend(office, mended, "Leak")
    correct(office, status=status)
    assert billed_m3(office)[0] == (30 if status else 10)


def test_a_decrease_that_has_another_cause_too_is_approved_again(office):
    office.run("settings set second_person_yen=1000")
    office.run("agree-usage C --period-end 2025-09-09 --usage 10 --reason Leak --by first", 1)
    office.run("approval approve 1 --by second")
    office.tariff(made_up_tariff(effective="2025-09-01", basic=900), "--override Late --by first", 1)
    office.run("approval approve 2 --by second")
    assert office.json("correct --on 2025-10-20 --dry-run")["total_yen"] == -2100
    assert "second person" in correct(office, status=1).err


def test_agreed_usages_that_nobody_approved_still_count_at_correct(office):
    agree(office, "05-09", 10)
    office.run("settings set second_person_yen=1000")
    assert "second person" in correct(office, status=1).err
