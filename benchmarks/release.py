"""Times the cycle and `verify` beside an earlier release, and the cycle beside two references."""

import json
import subprocess
import sys

import psycopg

from benchmarks.office import CYCLE
from benchmarks.tables import heading, ratios_of, row, spread, total

STOCK_SAMPLE = 500


def against_a_release(place, ours, theirs, commit, repeats):
    """They take turns to go first. Both references are measured beside each month."""
    contracts, months, floors, stocks = ours.city.contracts, {ours: [], theirs: []}, [], []
    for turn in range(repeats):
        for office in (ours, theirs) if turn % 2 else (theirs, ours):
            months[office].append(office.cycle())
        floors.append(contracts / _reference(place, "floor", contracts))
        stocks.append(contracts / _reference(place, "stock", STOCK_SAMPLE))
        for office in (ours, theirs):
            office.collect()
    heading(f"{place.name}, {contracts:,} contracts", "Now", commit, "Ratio")
    for label, names, unit in (
        *((f"`{name}`", [name], "seconds") for name in CYCLE),
        ("Cycle", CYCLE, "seconds"),
        ("Cycle, processor time", CYCLE, "processor_seconds"),
    ):
        now, then = ([total(month, names, unit) for month in months[office]] for office in (ours, theirs))
        row(label, spread(now, " s"), spread(then, " s"), spread(ratios_of(now, then), "×"))
    cycles = [total(month, CYCLE) for month in months[ours]]
    row("Cycle over the floor", spread(ratios_of(cycles, floors), "×", 1), "", "")
    row("Stock over the cycle", spread(ratios_of(stocks, cycles), "×", 1), "", "")
    sizes = [_stored_bytes(place, office) / contracts / office.city.months for office in (ours, theirs)]
    row("Stored for a contract-month", *(f"{size:,.0f} bytes" for size in sizes), "")
    _verify_both(ours, theirs)


def _verify_both(ours, theirs):
    timings, events = [], []
    for office in (ours, theirs):
        timings.append(office.run("verify", "--json", output=office.folder / "verified.json"))
        events.append(json.loads((office.folder / "verified.json").read_text())["events"])
    row("Events", *(f"{count:,}" for count in events), "")
    for label, unit in (("`verify`, an event", "seconds"), ("The same, processor time", "processor_seconds")):
        now, then = (1e6 * getattr(timing, unit) / count for timing, count in zip(timings, events, strict=True))
        row(label, f"{now:.1f} µs", f"{then:.1f} µs", f"{then / now:.2f} times as fast")


def _reference(place, name, contracts):
    """Contracts a second."""
    command = [sys.executable, "-m", "benchmarks.references", name, place.new_ledger()[0], str(contracts)]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def _stored_bytes(place, office):
    if not place.server:
        return sum(path.stat().st_size for path in office.folder.glob("ledger.db*"))
    with psycopg.connect(office.db) as connection:
        return connection.execute("SELECT pg_database_size(current_database())").fetchone()[0]
