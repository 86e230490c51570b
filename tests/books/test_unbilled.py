import pytest

from gasledger.rules.months import add_months
from gasledger.storage import streams
from tests.book import made_up_tariff


@pytest.fixture
def office(book):
    """C's bill for the 30 days to 9 May is 5,500 yen, or 5,000 before tax. Each m³ more adds 100 to that."""
    book.tariff(made_up_tariff(basic=2200, unit=110))
    book.give_bills_at_the_reading()
    book.open("made-up", "2025-04-10")
    book.read("2025-05-09,30")
    book.bill("2025-05-09")
    return book


def unbilled(book, month="2025-05", options=""):
    return [tuple(row.values()) for row in book.json(f"export unbilled --month {month} {options}")]


def test_it_is_the_last_bill_by_the_day_and_books_nothing(office):
    seal = office.seal()
    result = office.run("export unbilled --month 2025-05")
    assert (result.out, result.err) == ("contract,days,estimate_yen\nC,22,3666\n", "")
    assert office.seal() == seal


def test_later_bills_are_left_out(office):
    office.read("2025-06-09,72", "2025-07-09,100", "2025-08-08,130")
    office.bill("2025-08-08")
    # June's bill is 6,200 for 31 days.
    assert unbilled(office) + unbilled(office, "2025-06") == [("C", 22, 3666), ("C", 21, 4200)]


def test_a_bill_to_the_last_day_leaves_nothing(office):
    office.open("made-up", "2025-05-01", "D")
    office.read("2025-05-31,10", meter="MD")
    office.bill("2025-05-31")
    assert unbilled(office)[1] == ("D", 0, 0)


def test_with_no_bill_there_is_no_estimate_and_it_says_so(office):
    office.open("made-up", "2025-05-22", "NEW")
    office.open("made-up", "2025-06-01", "LATER")
    office.open("made-up", "2025-05-01", "NEVER")
    office.run("change NEVER annulled --on 2025-05-01")
    result = office.run("export unbilled --month 2025-05")
    assert result.out.splitlines()[1:] == ["C,22,3666", "NEW,10,"]
    assert "no bill to estimate from: 1." in result.err


def test_an_ended_contract_counts_until_its_final_bill_is_issued(office):
    office.read("2025-05-21,40,final")
    assert unbilled(office) == [("C", 12, 2000)]
    office.bill("2025-05-21")
    assert unbilled(office) == []
    assert unbilled(office, "2025-04") == [("C", 21, None)]


def test_a_prorated_bill_is_divided_by_its_own_days(office):
    office.open("made-up", "2025-05-01", "D", continuing="no")
    office.read("2025-05-15,5", meter="MD")
    office.bill("2025-05-15")
    # Half the basic charge and 5 m³ are 1,500 for 15 days.
    assert unbilled(office)[1] == ("D", 16, 1600)


def test_days_of_suspension_do_not_count(office):
    office.run("change C suspended customer --on 2025-05-15")
    assert unbilled(office) == [("C", 6, 1000)]
    office.run("change C resumed --on 2025-05-28")
    assert unbilled(office) == [("C", 9, 1500)]


def test_a_bill_counts_as_corrected(office):
    office.revise("readings", "meter,date,reading\nMC,2025-05-09,40")
    assert unbilled(office) == [("C", 22, 3666)]
    office.run("correct --on 2025-06-03")
    assert unbilled(office) == [("C", 22, 4400)]


def test_an_undone_bill_does_not_count(office):
    office.read("2025-06-09,72")
    run = office.json("bill --through 2025-06-09")["batch"]
    office.run(f"undo {run} --reason Mistaken")
    assert unbilled(office, "2025-06") == [("C", 52, 8666)]


def test_a_bill_that_took_over_a_cancelled_one_has_its_days_too(office):
    office.read("2025-06-08,60", "2025-07-08,90")
    office.bill("2025-07-08")
    office.revise("readings", "meter,date,reading,kind\nMC,2025-06-08,,void")
    office.run("correct --on 2025-07-10")
    assert unbilled(office, "2025-06") == [("C", 52, 8666)]
    # Two months' basic charge and 60 m³ are 10,000 for 60 days.
    assert unbilled(office, "2025-07") == [("C", 23, 3833)]


@pytest.mark.both_databases
def test_a_held_contract_runs_on_from_its_last_bill_and_a_closed_month_stays(office):
    office.read("2025-06-09,20")
    office.run("close --month 2025-06", status=3)
    before = office.json("history C")[-1]["recorded_at"]
    assert unbilled(office, "2025-06") == [("C", 52, 8666)]
    office.revise("readings", "meter,date,reading\nMC,2025-06-09,72")
    office.bill("2025-07-02")
    office.open("made-up", "2025-06-20", "LATE")
    # June's bill is booked in July, so June's books still lack those days.
    assert unbilled(office, "2025-06") == [("C", 52, 8666)]
    assert unbilled(office, "2025-07") == [("C", 52, 10400), ("LATE", 42, None)]
    assert unbilled(office, "2025-07", f"--known-at {before}") == [("C", 83, 13833)]


def test_a_recent_month_needs_no_whole_history(office, monkeypatch):
    for later in range(1, 13):
        day = f"{add_months('2025-05', later)}-09"
        office.read(f"{day},{30 + 30 * later}")
        office.bill(day)
        office.pay(day, 5500)
        if later == 11:
            office.run("close --month 2026-03")
    with monkeypatch.context() as patched:
        patched.delattr(streams, "histories")
        found = [unbilled(office, month) for month in ("2026-03", "2026-04", "2026-05")]
    # Their bills are for 28, 31 and 30 days.
    assert found == [[("C", 22, 3928)], [("C", 21, 3387)], [("C", 22, 3666)]]
