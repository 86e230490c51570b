"""The parts of the benchmark. Each prints tables in Markdown."""

import statistics
import subprocess
import sys
from collections import defaultdict
from contextlib import contextmanager

import psycopg

from benchmarks.desk import desk_latencies
from benchmarks.office import CYCLE

STOCK_SAMPLE = 1000
WORKERS = 2
SHARED_OUT = ("bill", "pdf --month", "verify --since")


def by_age(place, young, old, repeats):
    """The two ledgers take turns, so that a noisy machine slows both alike. Each repeat is the next month."""
    ages, runs = (young.city.months, old.city.months), defaultdict(list)
    for _ in range(repeats):
        seals = {office: office.seal() for office in (young, old)}
        for part in ("cycle", "print", "collect", "report", "correct", "close"):
            of_young, of_old = getattr(young, part)(), getattr(old, part)()
            for name in of_young:
                runs[name].append((of_young[name].processor_seconds, of_old[name].processor_seconds))
    title = f"{place.name}, {old.city.contracts:,} contracts, processor time"
    heading(title, *(f"{months} months" for months in ages), "Ratio")
    for name, pairs in runs.items():
        by_ledger = (spread([pair[at] for pair in pairs], " s", with_range=False) for at in (0, 1))
        row(f"`{name}`", *by_ledger, spread([then / first for first, then in pairs], "×"))
    verifying = {
        "`verify --since`, a month later": seals,
        "`verify --since`, with nothing new": {office: office.seal() for office in seals},
    }
    for name, since in verifying.items():
        first, then = (each.run("verify", "--workers", 1, "--since", since[each]).processor_seconds for each in seals)
        row(name, spread([first], " s"), spread([then], " s"), spread([then / first], "×"))
    months = list(zip(*(runs[name] for name in ("pdf --month", *CYCLE)), strict=True))
    ratios = ([printing[at] / (reading[at] + bill[at]) for printing, reading, bill in months] for at in (0, 1))
    row("Printing over the cycle", *(spread(each, "×", 1) for each in ratios), "")


def against_a_release(place, ours, theirs, commit, repeats):
    """They take turns to go first. Both references are measured beside each month."""
    contracts, months, floors, stocks = ours.city.contracts, {ours: [], theirs: []}, [], []
    for turn in range(repeats):
        for office in (ours, theirs) if turn % 2 else (theirs, ours):
            months[office].append(office.cycle())
        floors.append(contracts / reference(place, "floor", contracts))
        stocks.append(contracts / reference(place, "stock", STOCK_SAMPLE))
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
    cycles = [total(month, CYCLE, "seconds") for month in months[ours]]
    row("Cycle over the floor", spread(ratios_of(cycles, floors), "×", 1), "", "")
    row("Stock over the cycle", spread(ratios_of(stocks, cycles), "×", 1), "", "")
    sizes = [stored_bytes(place, office) / contracts / office.city.months for office in (ours, theirs)]
    row("Stored for a contract-month", *(f"{size:,.0f} bytes" for size in sizes), "")


def at_full_size(place, office):
    way_back(place, office)
    whole_month_once(place, office)
    heading(f"{place.name}, {office.city.contracts:,} contracts, the month after", "Time", "Peak memory")
    timings = office.cycle() | office.print()
    for command in (("verify",), ("rebuild",), ("replay", "C00000007-0006"), ("statement", "C00000007")):
        timings[command[0]] = office.run(*command)
    for name, timing in timings.items():
        timed(name, timing)
    printing_over_the_cycle(timings)


def by_route(place, office):
    """One route's day beside the rest of the book's, and then the desk."""
    office.run("outbox", "sent", "--through", office.month_end)
    office.read()
    office.days_work("--route", "R01")  # A ledger's first print from the outbox goes through the whole book.
    one, rest = office.days_work("--route", "R02"), office.days_work()
    heading(f"{place.name}, {office.city.contracts:,} contracts on 20 routes", "One route", "The other 18")
    for name in one:
        row(f"`{name}`", f"{one[name].seconds:.1f} s", f"{rest[name].seconds:.1f} s")
    heading(f"{place.name}, the desk, 95th percentile", "Today", "Slowest page", "Until Today is current")
    for when, pages, seconds in desk_latencies(office):
        slowest = max(pages, key=pages.get)
        row(when, f"{pages['today']:.0f} ms", f"{pages[slowest]:.0f} ms ({slowest})", f"{seconds:.1f} s")


def with_workers(place, office):
    """Each way has a month of its own."""
    heading(f"{place.name}, {office.city.contracts:,} contracts", *(f"`{name}`" for name in SHARED_OUT))
    with cluster(place) as scheduler:
        ways = {"One process": ("--workers", 1), f"{WORKERS} workers": ("--workers", WORKERS)}
        if scheduler:
            ways[f"Dask, {WORKERS} workers"] = ("--scheduler", scheduler)
        for way, options in ways.items():
            sealed = office.seal()
            timings = office.cycle(*options) | office.print(*options) | office.collect()
            timings["verify --since"] = office.run("verify", "--since", sealed, *options)
            row(way, *(f"{timings[name].seconds:,.1f} s" for name in SHARED_OUT))


def whole_month_once(place, office):
    title = f"{place.name}, {office.city.contracts:,} contracts, month {office.city.months + 1}"
    heading(title, "Time", "Peak memory")
    sealed, timings = office.seal(), {}
    for part in (office.cycle, office.print, office.collect, office.report, office.correct, office.close):
        for name, timing in part().items():
            timed(name, timings.setdefault(name, timing))
    timed("verify --since", office.run("verify", "--since", sealed))
    printing_over_the_cycle(timings)


def printing_over_the_cycle(timings):
    row("Printing over the cycle", f"{timings['pdf --month'].seconds / total(timings, CYCLE, 'seconds'):.1f}×", "")


def way_back(place, office):
    """A month is recorded, compared with itself, undone and recorded again."""
    recording = office.cycle()
    heading(f"{place.name}, {office.city.contracts:,} contracts, month {office.city.months}", "Time", "Peak memory")
    office.run("export", "charges", "--month", office.city.month, "-o", charges := office.folder / "charges.csv")
    timed("compare", office.run("compare", office.city.old_bills(charges)))
    for kind, command in (("bill", "bill"), ("readings", "import readings")):
        undoing = office.run("undo", kind, "--reason", "benchmark")
        timed(f"undo {kind}", undoing)
        row(f"`undo {kind}` over `{command}`", f"{undoing.seconds / recording[command].seconds:.1f}×", "")
    office.run("import", "readings", office.folder / "readings.csv")
    office.bill()
    office.collect()
    office.close()


@contextmanager
def cluster(place):
    """The address of a Dask scheduler on this machine. SQLite cannot use one."""
    if not place.server:
        yield None
        return
    from distributed import LocalCluster

    with LocalCluster(n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        yield local.scheduler_address


def reference(place, name, contracts):
    """Contracts a second."""
    command = [sys.executable, "-m", "benchmarks.references", name, place.new_ledger()[0], str(contracts)]
    return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout)


def stored_bytes(place, office):
    if not place.server:
        return sum(path.stat().st_size for path in office.folder.glob("ledger.db*"))
    with psycopg.connect(office.db) as connection:
        return connection.execute("SELECT pg_database_size(current_database())").fetchone()[0]


def total(timings, names, unit):
    return sum(getattr(timings[name], unit) for name in names)


def ratios_of(these, those):
    return [this / that for this, that in zip(these, those, strict=True)]


def spread(values, unit, places=2, with_range=True):
    """The median, and the range over repeats."""
    extremes = f" ({min(values):,.{places}f} to {max(values):,.{places}f})" if with_range and values[1:] else ""
    return f"{statistics.median(values):,.{places}f}{unit}{extremes}"


def timed(name, timing):
    row(f"`{name}`", f"{timing.seconds:,.1f} s", f"{timing.peak_mb:.0f} MB")


def heading(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)
