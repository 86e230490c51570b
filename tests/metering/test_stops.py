"""Stopping supply for arrears, and resuming it."""

import random
import re
from contextlib import closing
from datetime import date, timedelta

import pytest

from gasledger import LedgerApplication
from tests.book import made_up_tariff
from tests.metering.stopping import RESUME, STOP, TO_THE_STOP, UNNOTIFIED, bills, due, read, stopped, supplied
from tests.printing.pages import lacking, printed

HELD = 3


@pytest.fixture
def on(book_after):
    return book_after(supplied)


@pytest.fixture
def off(book_after):
    return book_after(stopped)


def corrected(book, day="2025-12-31"):
    book.run(f"correct --on {day}")
    return book.charges(kind="correction")


def last_batch(book):
    return max(each["batch"] for each in book.json("batches"))


def test_a_snapshot_knows_since_when_supply_is_stopped(on):
    read(on, "2025-07-01,70,供給停止", "2025-07-05,70,供給再開", "2025-07-09,71,", "2025-08-09,80,")
    on.bill("2025-08-09")
    with closing(LedgerApplication(env={"GASLEDGER_DB": on.db})) as ledger:
        contract = ledger.repository.snapshots(["C"])["C"]
    days = [date(2025, 6, 30), date(2025, 7, 1), date(2025, 7, 4), date(2025, 7, 5)]
    assert [contract.stopped_since(day) for day in days] == [None, date(2025, 7, 1), date(2025, 7, 1), None]


# Periods


@pytest.mark.parametrize(
    ("readings", "after"),
    [
        ([RESUME, "2025-12-09,76,"], [("2025-11-25", "2025-12-09", 500 + 600)]),
        (["2025-07-01,70,resume", "2025-07-09,73,"], [("2025-07-02", "2025-07-09", 266 + 300)]),
        (["2025-07-02,70,resume", "2025-07-09,73,"], [("2025-07-02", "2025-07-09", 266 + 300)]),
        # 29 days are short for an opening period, and 30 are not.
        (["2025-07-12,70,resume", "2025-08-09,73,"], [("2025-07-12", "2025-08-09", 966 + 300)]),
        (["2025-07-11,70,resume", "2025-08-09,73,"], [("2025-07-11", "2025-08-09", 1000 + 300)]),
        # The round of the resumption's day ends no period, and loses no gas.
        (["2025-07-09,70,resume", "2025-07-09,71,", "2025-08-09,73,"], [("2025-07-09", "2025-08-09", 1000 + 300)]),
        (["2025-07-09,70,resume", "2025-07-09,71,final"], [("2025-07-09", "2025-07-09", 33 + 100)]),
        (
            ["2025-07-09,70.4,", "2025-08-09,,estimated", "2025-09-09,70,", RESUME, "2025-12-09,76,"],
            [("2025-11-25", "2025-12-09", 1100)],
        ),
        (
            ["2025-07-03,70,resume", "2025-07-05,72,stop", "2025-08-04,72,resume", "2025-08-09,73,"],
            [("2025-07-03", "2025-07-05", 100 + 200), ("2025-08-04", "2025-08-09", 200 + 100)],
        ),
        # An estimate copies the stop's 10 m³, and the next period takes the rest.
        (
            [RESUME, "2025-12-09,,estimated", "2026-01-09,100,"],
            [("2025-11-25", "2025-12-09", 500 + 1000), ("2025-12-10", "2026-01-09", 1000 + 2000)],
        ),
    ],
)
@pytest.mark.parametrize("one_by_one", [False, True])
def test_the_next_period_opens_with_the_resumption(off, readings, after, one_by_one):
    for each in readings if one_by_one else ():
        read(off, each)
        off.bill(each[:10])
    read(off, *reversed(readings))
    off.bill("2026-01-31")
    assert bills(off) == [TO_THE_STOP, *after]
    assert corrected(off, "2026-01-31") == []


def test_a_stop_on_the_day_of_a_round_goes_by_the_stops_dial(on):
    read(on, "2025-07-07,70,")
    on.bill("2025-07-07")
    read(on, "2025-07-07,71,stop")
    # 28 days are a full month, but are prorated as a final period: 933 + 1,100 against 1,000 + 1,000.
    assert corrected(on) == [33]
    assert read(on, "2025-07-07,70,").status == 0
    assert due(on, "2025-12-31") == []


def test_the_stop_takes_what_an_estimate_left(on):
    read(on, "2025-07-09,,estimated")
    on.bill("2025-07-09")
    read(on, "2025-07-24,80,stop")
    on.bill("2025-07-24")
    # The estimate of 30 m³ was too high, so each period has half of 20.
    assert bills(on) == [("2025-06-10", "2025-07-09", 4000), ("2025-07-10", "2025-07-24", 500 + 1000)]
    assert on.charges(kind="correction") == [-2000]


def test_a_spike_after_a_resumption_is_judged_by_the_months_before_the_stop(off):
    read(off, RESUME, "2025-12-09,400,")
    assert "330" in off.bill("2025-12-09", HELD).text


def test_a_change_of_plan_waits_for_a_regular_reading(on):
    on.tariff(made_up_tariff("cheaper", basic=600, unit=50))
    on.load("changes", "contract,date,change,value\nC,2025-06-20,tariff,cheaper")
    for each in (STOP, RESUME, "2025-12-09,76,", "2026-01-09,86,"):
        read(on, each)
        on.bill(each[:10])
    assert [yen for *_, yen in bills(on)] == [1733, 1100, 600 + 500]


def test_the_first_bills_of_a_plan_count_the_stops_and_none_of_the_stopped_months(on):
    welcome = 'discount = { percent = 5, rounding = "down", first_bills = 4 }'
    on.tariff(made_up_tariff("welcome", extra=welcome))
    on.load("changes", "contract,date,change,value\nC,2025-06-20,tariff,welcome")
    first = [STOP, "2025-07-11,70,resume", "2025-08-09,80,", "2025-09-09,90,", "2025-10-09,100,stop"]
    later = ["2025-11-09,100,", "2025-12-10,100,resume", "2026-01-09,110,", "2026-02-09,120,", "2026-03-09,130,"]
    for each in first + later:
        read(on, each)
        on.bill(each[:10])
    assert [yen for *_, yen in bills(on)] == [1733, 2000, 1900, 1900, 1900, 1900, 2000]


def test_a_stop_is_not_the_customers_doing_so_its_basic_charge_is_prorated(book):
    book.tariff(made_up_tariff(extra="proration = { full_basic_when_customer_stops = true }"))
    book.open("made-up", "2025-06-10")
    read(book, "2025-07-01,10,stop", "2025-07-01,10,final")
    book.bill("2025-07-01")
    assert bills(book) == [TO_THE_STOP]


# Several meters


def in_parallel(book):
    rows = "".join(f"P,made-up,2025-06-10,{meter},0,yes\n" for meter in ("P1", "P2"))
    book.load("contracts", "contract,tariff,start_date,meter,start_reading,continuing\n" + rows)


def test_meters_in_parallel_are_each_read_at_the_stop_and_the_resumption(on):
    in_parallel(on)
    read(on, "2025-07-01,4,stop", meter="P1")
    assert "P2" in on.bill("2025-07-01", HELD).text
    assert ("P2", "2025-07-01") in due(on, "2025-07-01")
    assert "already stopped" in read(on, "2025-07-02,6,stop", meter="P2", status=1).text
    read(on, "2025-07-01,6,", meter="P2")
    read(on, "2025-11-25,4,resume", "2025-12-09,5,", meter="P1")
    assert "P2" in on.bill("2025-11-25", HELD).text
    read(on, "2025-11-25,6,resume", "2025-12-09,11,", meter="P2")
    on.bill("2025-12-09")
    assert bills(on, "P") == [TO_THE_STOP, ("2025-11-25", "2025-12-09", 1100)]


def test_a_stopped_sub_meter_needs_no_reading_for_the_contract_above(on):
    on.open("made-up", "2025-06-10", "S", upstream_meter="MC")
    read(on, "2025-07-01,10,stop", "2025-08-20,10,resume", "2025-09-09,15,", meter="MS")
    read(on, "2025-07-09,100,", "2025-08-09,120,", "2025-09-09,135,")
    on.bill("2025-09-09")
    assert [yen for *_, yen in bills(on)] == [1000 + 3000, 1000 + 2000, 1000 + 1000]
    assert [yen for *_, yen in bills(on, "S")] == [1733, 700 + 500]


def test_a_stop_above_a_sub_meter_takes_its_gas_off_once(on):
    on.open("made-up", "2025-06-10", "S", upstream_meter="MC")
    read(on, "2025-07-01,4,", "2025-07-09,5,", meter="MS")
    read(on, STOP, "2025-07-02,70,resume", "2025-07-09,74,")
    on.bill("2025-07-09")
    assert [yen for *_, yen in bills(on)] == [733 + 600, 266 + 300]


@pytest.mark.parametrize(("out", "resumed", "status"), [(70, 5, 0), (72, 5, HELD), (70, 6, HELD)])
def test_a_meter_is_exchanged_while_stopped(off, out, resumed, status):
    off.load("readings", f"meter,date,reading,kind,new_meter,new_reading\nMC,2025-09-01,{out},exchange,NEW,5")
    read(off, f"2025-11-25,{resumed},resume", "2025-12-09,11,", meter="NEW")
    off.bill("2025-12-09", status)
    assert bills(off) == [TO_THE_STOP] + [("2025-11-25", "2025-12-09", 1100)] * (not status)


@pytest.mark.parametrize("removal", ["exchange,NEW,0", "final,,"])
def test_a_meter_that_is_removed_while_stopped_has_its_last_three_periods_before_the_stop(off, removal):
    read(off, "2025-07-09,70,", "2025-08-09,70,")
    off.load("readings", f"meter,date,reading,kind,new_meter,new_reading\nMC,2025-09-01,70,{removal}")
    off.run("meter-error MC --percent 10 --reason Tested")
    assert corrected(off) == [-300, -300, -100]


def test_the_usage_of_a_period_after_a_resumption_is_agreed(off):
    read(off, RESUME, "2025-12-09,170,")
    off.run("agree-usage C --period-end 2025-12-09 --usage 6 --reason Leak")
    off.bill("2025-12-09")
    assert bills(off) == [TO_THE_STOP, ("2025-11-25", "2025-12-09", 1100)]


# The days between


def test_nothing_is_due_while_stopped_and_the_usual_day_comes_back(off):
    read(off, "2025-07-09,70,", "2025-08-09,70,")
    assert due(off, "2025-11-30") == []
    assert off.rows("export unbilled --month 2025-08") == []
    off.run("close --month 2025-08")
    read(off, RESUME)
    assert due(off, "2025-12-08") == []
    assert due(off, "2025-12-09") == [("MC", "2025-12-09")]
    # Six days at the stop's bill of 1,733 less 157 of tax, for 22 days.
    assert [(row["days"], row["estimate_yen"]) for row in off.rows("export unbilled --month 2025-11")] == [("6", "429")]


def test_the_next_round_is_due_however_soon_after_the_resumption(off):
    off.load("schedule", "route,reading_date\nR,2025-06-09\nR,2025-07-08\nR,2025-08-07")
    read(off, "2025-07-06,70,resume")
    assert due(off, "2025-07-31") == [("MC", "2025-07-08")]


def test_gas_that_passed_holds_until_the_forgotten_resumption_is_recorded(off):
    read(off, "2025-08-09,76,")
    held = off.bill("2025-08-09", HELD).text
    assert "read 70 when supply was stopped on 2025-07-01, and 76 on 2025-08-09" in held
    assert "release C --period-end 2025-08-09" in off.run("holds").text
    read(off, "2025-07-26,70,resume")
    off.bill("2025-08-09")
    assert bills(off) == [TO_THE_STOP, ("2025-07-26", "2025-08-09", 1100)]


@pytest.mark.parametrize("day", ["2025-07-01", "2025-11-25"])
@pytest.mark.parametrize(("usage", "added"), [(0, []), (3, [300])])
def test_gas_that_passed_is_released_with_the_usage_to_bill(off, day, usage, added):
    read(off, f"{day},73,resume", "2025-12-09,79,")
    off.bill("2025-12-09", HELD)
    assert "how much" in off.run(f"release C --period-end {day} --reason Opened", 1).text
    off.run(f"release C --period-end {day} --usage {usage} --reason Opened")
    off.bill("2025-12-09")
    assert off.charges("usage_m3", kind="gas")[-1] == "6"
    assert corrected(off) == added


def test_a_release_covers_only_the_gas_that_was_seen(off):
    read(off, "2025-08-09,73,")
    off.run("release C --period-end 2025-08-09 --usage 3 --reason Opened")
    assert corrected(off, "2025-08-09") == [300]
    assert "Gas while stopped" in off.run("replay C-0004").text
    read(off, "2025-09-09,73,")
    off.bill("2025-09-09")
    read(off, "2025-10-09,75,")
    off.bill("2025-10-09", HELD)
    read(off, "2025-08-09,70,", "2025-09-09,70,", "2025-10-09,70,", revise=True)
    assert corrected(off) == [300, -300]
    off.bill("2025-12-31")


# Refusals and repairs


@pytest.mark.parametrize(
    ("readings", "says"),
    [
        ([RESUME], "not recorded as stopped"),
        ([STOP, "2025-06-20,65,resume"], "not recorded as stopped"),
        ([STOP, "2025-07-05,70,stop"], "already stopped, since 2025-07-01"),
        ([STOP, "2025-06-25,68,stop"], "no resumption between"),
        ([STOP, RESUME, "2025-11-26,70,resume"], "was resumed on 2025-11-25"),
        ([STOP, RESUME, "2025-11-25,70,stop"], "again that day"),
        (["2025-07-01,,stop"], "give its dial"),
        (["2025-06-30,70,final", STOP], "only until 2025-06-30"),
    ],
)
def test_a_stop_or_resumption_out_of_turn_is_refused(on, readings, says):
    assert says in read(on, *readings, status=1).text


def test_a_stop_that_is_recorded_late_is_put_right(on):
    read(on, "2025-07-09,70,", "2025-08-09,70,", "2025-09-09,76,")
    on.bill("2025-09-09")
    read(on, STOP, "2025-08-26,70,resume")
    assert corrected(on) == [1733 - 2000, -1000, 1100 - 1600]


def test_a_stop_is_moved_in_one_file_and_never_leaves_its_resumption_alone(off):
    read(off, RESUME, "2025-12-09,76,")
    off.bill("2025-12-09")
    assert "no stop before it" in read(off, "2025-07-01,,void", revise=True, status=1).text
    read(off, "2025-06-24,70,stop", "2025-07-01,,void", revise=True)
    assert corrected(off) == [1500 - 1733]


def test_a_voided_stop_gives_its_days_to_the_next_bill(off):
    read(off, "2025-07-09,75,")
    read(off, "2025-07-01,,void", revise=True)
    corrected(off, "2025-07-09")
    off.bill("2025-07-09")
    assert sum(off.charges()) == 8000 + 2500


def test_a_revision_with_no_kind_mends_the_stop(off):
    assert "give its kind" in read(off, "2025-07-01,72,", revise=True, status=1).text
    off.revise("readings", "meter,date,reading\nMC,2025-07-01,72")
    assert corrected(off) == [200]
    assert due(off, "2025-12-31") == []


def test_a_void_says_that_it_takes_the_whole_day(off):
    read(off, "2025-07-01,70,resume")
    assert "stop, resumption" in read(off, "2025-07-01,,void", revise=True).text
    assert due(off, "2025-07-31") == [("MC", "2025-07-09")]


def test_a_stop_is_undone_only_after_its_resumption(on):
    read(on, STOP)
    stop = last_batch(on)
    read(on, "2025-07-01,70,resume")
    on.run(f"undo {stop} --reason Wrong", 1)
    on.run(f"undo {stop + 1} --reason Wrong")
    assert due(on, "2025-07-31") == []
    on.run(f"undo {stop} --reason Wrong")
    assert due(on, "2025-07-31") == [("MC", "2025-07-09")]


def test_what_if_mends_the_dial_of_a_stop(off):
    assert "1,933" in off.run("what-if bill C-0003 --reading 72").text


def test_a_stop_goes_with_its_meter_to_the_right_contract(book):
    book.tariff(made_up_tariff())
    rows = "contract,meter,start_reading,start_date,tariff,continuing\nA,{},0,2025-06-10,made-up,yes\n"
    rows += "B,{},0,2025-06-10,made-up,yes"
    book.load("contracts", rows.format("M1", "M2"))
    read(book, "2025-07-01,10,stop", "2025-07-01,10,resume", "2025-07-09,13,", meter="M1")
    read(book, "2025-07-09,20,", meter="M2")
    book.revise("contracts", rows.format("M2", "M1"))
    book.bill("2025-07-09")
    assert bills(book, "A") == [("2025-06-10", "2025-07-09", 3000)]
    assert bills(book, "B") == [TO_THE_STOP, ("2025-07-02", "2025-07-09", 566)]


# Ending it


@pytest.mark.parametrize("day", ["2025-07-01", "2025-09-30"])
@pytest.mark.parametrize("is_billed", [False, True])
def test_a_stopped_contract_ends_as_of_its_stop(on, day, is_billed):
    read(on, STOP, "2025-07-09,70,", "2025-08-09,,estimated")
    if is_billed:
        on.bill("2025-07-01")
    assert "as of its stop on 2025-07-01" in on.run(f"move-out C --on {day} --reading 70").text
    on.open("made-up", "2025-10-10", "NEXT", meter="MC", start_reading=70)
    read(on, "2025-07-09,70,", "2025-11-09,80,")
    on.bill("2025-11-09")
    assert (bills(on), bills(on, "NEXT")) == ([TO_THE_STOP], [("2025-10-10", "2025-11-09", 2000)])
    assert corrected(on) == []


def test_a_final_reading_shows_gas_that_passed(off):
    read(off, "2025-09-30,72,final")
    off.bill("2025-09-30", HELD)
    off.run("release C --period-end 2025-09-30 --usage 2 --reason Opened")
    assert corrected(off) == [200]


def test_a_notice_to_end_a_stopped_contract_asks_for_its_final_reading(on):
    read(on, STOP)
    on.load("changes", "contract,date,change,value\nC,2025-07-01,terminated,supplier")
    assert due(on, "2025-07-01") == [("MC", "2025-07-01")]
    read(on, "2025-07-01,70,final")
    on.bill("2025-07-01")
    assert bills(on) == [TO_THE_STOP]


@pytest.mark.parametrize("readings", [[RESUME, "2025-12-09,76,"], ["2025-07-01,70,final"]])
def test_a_late_charge_comes_with_the_next_bill_or_alone_once_it_has_ended(off, readings):
    off.pay("2025-09-17", 4000)
    off.bill("2025-09-30")
    assert off.charges(kind="interest") == []
    read(off, *readings)
    off.bill("2025-12-09")
    assert off.charges(kind="interest") == [99]  # 3,637 × 100 days × 0.0274%


# Explaining it


def test_the_bills_say_why_their_periods_are_short(off):
    read(off, RESUME, "2025-12-09,76,")
    off.bill("2025-12-09")
    off.run("settings set issuer_name=見本ガス registration_number=T9000000000000 issuer_phone=03-0000-0000")
    off.run("settings set transfer_account=見本銀行")
    stop, resumed = (printed(off, name) for name in ("C-0003", "C-0004"))
    assert lacking(stop, "供給を停止した2025年7月1日まで", "22 日分の日割", "供給再開後", "最終") == ["最終"]
    assert lacking(resumed, "供給を再開した2025年11月25日から", "15 日分の日割") == []
    assert "prorated as a final one" in off.run("replay C-0003").text
    assert "after the stop of 2025-07-01" in off.run("replay C-0004").text
    assert re.search("Supply stopped.*Supply resumed", off.run("history C").text, re.DOTALL)


# Any order


def made_up_year(rng):
    """Gives a year's readings with several stops, and what its periods cost by the rules."""
    first = date(2025, 4, 10)
    rows, yen, dial, start, billed_dial, is_opening, is_off = [], 0, 0, first, 0, False, False

    def cost(end, short):
        days = (end - start).days + 1
        return (1000 * days // 30 if days <= short or days >= 36 else 1000) + 100 * (dial - billed_dial)

    for day in (first + timedelta(n) for n in range(244)):
        odds = 0.25 if day.day == 9 else 0.02
        dial += not is_off
        rows += [f"{day},{dial},"] * (day.day == 9 and (not is_off or rng.random() < 0.5))
        stops = not is_off and rng.random() < odds
        if stops or (day.day == 9 and not is_off):
            yen += cost(day, 29 if stops or is_opening else 24)
            start, billed_dial, is_opening, is_off = day + timedelta(1), dial, False, stops
            rows += [f"{day},{dial},stop"] * stops
        if is_off and rng.random() < (0.3 if stops else odds):
            rows.append(f"{day},{dial},resume")
            start, is_opening, is_off = max(start, day), True, False
    return rows, yen


@pytest.mark.parametrize("seed", range(8))
def test_the_order_in_which_the_facts_arrive_changes_no_total(book, seed):
    rng = random.Random(seed)
    rows, yen = made_up_year(rng)
    book.tariff(made_up_tariff())
    book.open("made-up", "2025-04-10")
    late = []
    for row in rows:
        if rng.random() < 0.2 or read(book, row, status=None).status:
            late.append(row)
        elif rng.random() < 0.7:
            book.bill(row[:10], None)
        if late and rng.random() < 0.3 and not read(book, *late, status=None).status:
            late = []
            book.run(f"correct --on {row[:10]}", None)
    book.load("readings", "meter,date,reading,kind\n" + "".join(f"MC,{row}\n" for row in rows), UNNOTIFIED)
    corrected(book)
    book.bill("2025-12-31")
    assert sum(book.charges()) == yen
