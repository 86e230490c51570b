"""The month reads as many events at any age. Events are counted, since a clock would make the test flaky."""

from contextlib import closing, contextmanager
from unittest import mock

import pytest

from benchmarks import city
from benchmarks.office import Office
from gasledger import memory
from gasledger.storage import streams
from gasledger.storage.connecting import open_ledger
from tests.bank_files import debit_result
from tests.book import made_up_tariff

CONTRACTS = 44


class CountingOffice(Office):
    """In place of a command's timing, it gives how many of the contracts' events the command read."""

    def run(self, *arguments, **options):
        self.is_seeding, self.events_read = True, 0
        super().run(*arguments, **options)
        return self.events_read


@contextmanager
def counting_office(db, folder, months):
    folder.mkdir()
    office, rows_from_versions = CountingOffice(db, folder, CONTRACTS).seeded(months), streams.rows_from_versions

    def counted(*arguments):
        rows = rows_from_versions(*arguments)
        office.events_read += len(rows)
        return rows

    with mock.patch.object(streams, "rows_from_versions", counted):
        yield office
    office.run("verify")


def ordinary_month(office):
    sealed = office.seal()
    counts = office.cycle() | office.print() | office.collect() | office.report()
    return counts | {"verify --since": office.run("verify", "--since", sealed)}


def whole_month(db, folder, months):
    with counting_office(db, folder, months) as office:
        return ordinary_month(office) | office.look_back() | office.correct() | office.close()


def test_no_command_of_the_month_reads_more_of_a_longer_history(new_place, tmp_path, monkeypatch):
    monkeypatch.setattr(city, "MISREAD_ONE_IN", 13)  # With a large user among them, who is checked for a spike.
    young, old = (whole_month(new_place(), tmp_path / str(months), months) for months in (12, 36))
    assert (
        min(young["pdf --month"], young["correct, for a price"], young["verify --since"], young["ageing --known-at"])
        > CONTRACTS
    )
    assert {name: (young[name], count) for name, count in old.items() if count > 1.3 * young[name] + CONTRACTS} == {}


@pytest.mark.parametrize("revised", ["prices", "readings"])
def test_the_month_after_every_bill_is_corrected_reads_no_more_than_the_one_before(
    new_place, tmp_path, monkeypatch, revised
):
    monkeypatch.setattr(city, "MISREAD_ONE_IN", 1)
    with counting_office(new_place(), tmp_path / "office", 7) as office:
        before = ordinary_month(office)
        file = office.city.revised_prices() if revised == "prices" else office.city.revised_readings()
        office.run("import", revised, file, "--revise", "--reason", "mistyped")
        assert office.run("correct", "--on", office.month_end) > 6 * CONTRACTS
        after = ordinary_month(office)
    assert {name: (before[name], count) for name, count in after.items() if count > before[name]} == {}


@pytest.mark.parametrize(("blocks_ahead", "queries"), [(1, 3), (32, 1)])
@pytest.mark.both_databases
def test_streams_at_different_versions_are_read_in_the_same_few_queries(book, monkeypatch, blocks_ahead, queries):
    """Each meter has its installation and 17 readings, so that versions 1 to 18 lie in three blocks."""
    book.tariff(made_up_tariff())
    firsts = dict(zip("ABCDEF", (1, 7, 8, 16, 18, 19), strict=True))
    for name in firsts:
        book.open("made-up", "2023-05-01", name)
        book.read(*(f"2023-06-{day:02d},{day}" for day in range(1, 18)), meter=f"M{name}")
    monkeypatch.setattr(streams, "_FEWEST_BLOCKS_A_QUERY", blocks_ahead)
    with closing(open_ledger(book.db)) as db, db.reading(), mock.patch.object(db, "query", wraps=db.query) as query:
        rows = streams.rows_from_versions(db, {f"meter:M{name}": first for name, first in firsts.items()})
    wanted = [(f"meter:M{name}", version) for name, first in firsts.items() for version in range(first, 19)]
    assert (sorted(row[1:3] for row in rows), query.call_count) == (wanted, queries)


@pytest.mark.parametrize("typed", ["C\nD", "C\0"])
@pytest.mark.both_databases
def test_a_name_that_no_contract_could_have_finds_nothing_and_hides_nothing(book, typed):
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-01")
    with closing(open_ledger(book.db)) as db:
        assert streams.histories(db, [typed]) == {}
        assert streams.histories(db, [typed, "C"]) == streams.histories(db, ["C"]) != {}


@pytest.mark.parametrize("length", [0, 2, 3, 7])
def test_a_packed_list_gives_back_what_it_was_given(length, monkeypatch):
    monkeypatch.setattr(memory, "_ITEMS_A_PACK", 3)
    items = [f"item {number}" for number in range(length)]
    packed = memory.PackedList(items)
    assert (list(packed), len(packed), packed[1:5], packed[:200]) == (items, length, items[1:5], items)
    assert [packed[at] for at in range(-length, length)] == items * 2
    assert (list(reversed(packed)), packed[::-2]) == (items[::-1], items[::-2])


def test_long_results_are_whole_though_they_are_packed(lite, monkeypatch):
    monkeypatch.setattr(memory, "_ITEMS_A_PACK", 2)
    lite.tariff(made_up_tariff())
    for number in range(1, 6):
        lite.open("made-up", "2023-05-16", f"C{number}", customer_number=number)
        lite.read("2023-06-15,10", meter=f"MC{number}")
    lite.bill("2023-06-15")
    lite.tariff(made_up_tariff(unit=90), "--revise --reason 'It was mistyped'")
    assert [item["amount_yen"] for item in lite.json("correct --on 2023-06-20 --dry-run")["items"]] == [-100] * 5
    assert lite.run("correct --on 2023-06-20").out.count(" -100 ") == 5
    results = debit_result("0627", [(number, 1900, 0) for number in (1, 2, 3, 4, 5, 1)])
    lite.run(f"import bank {lite.write('results.txt', results)} --on 2023-06-30")
    assert [lite.balance("2023-06-30", f"C{number}") for number in range(1, 6)] == [-1900, 0, 0, 0, 0]


def test_a_page_of_contracts_is_listed_without_reading_the_whole_log(lite):
    with closing(open_ledger(lite.db)) as db, mock.patch.object(db, "query", wraps=db.query) as query:
        list(streams.contract_pages(db, 100))
        sql, parameters = query.call_args.args
        ((*_, plan),) = db.query(f"EXPLAIN QUERY PLAN {sql}", parameters)
    assert plan.startswith("SEARCH stored_events USING COVERING INDEX events_by_stream")
