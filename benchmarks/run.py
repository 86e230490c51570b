"""Times the month's cycle and the other commands. docs/performance.md gives the method and the figures."""

import argparse
import itertools
import os
import statistics
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path

import psycopg

from benchmarks.city import City
from benchmarks.desk import desk_latencies
from gasledger.rules.months import add_months
from tests.postgres_server import PostgresServer

STOCK_SAMPLE = 1000


class Bench:
    def __init__(self, folder, server, repeats):
        self.folder, self.server, self.repeats, self.numbers = Path(folder), server, repeats, itertools.count()

    def place(self):
        (folder := self.folder / str(next(self.numbers))).mkdir()
        return (self.server.new_database() if self.server else str(folder / "ledger.db")), folder

    def reference(self, name, contracts):
        command = [sys.executable, "-m", "benchmarks.references", name, self.place()[0], str(contracts)]
        return float(subprocess.run(command, check=True, capture_output=True, text=True).stdout)

    def stored_bytes(self, city):
        if not self.server:
            return sum(path.stat().st_size for path in city.folder.glob("ledger.db*"))
        with psycopg.connect(city.db) as connection:
            return connection.execute("SELECT pg_database_size(current_database())").fetchone()[0]


def report(label, values, unit, places=2):
    """The median, and the range over repeats."""
    values = list(values)
    spread = f" ({min(values):,.{places}f} to {max(values):,.{places}f})" if len(values) > 1 else ""
    print(f"| {label} | {statistics.median(values):,.{places}f}{unit}{spread} |", flush=True)


def seconds(timings):
    return sum(timing.seconds for timing in timings)


def cycle(bench, city):
    """Each repeat is the next month, with both references measured beside it."""
    runs = []
    for _ in range(bench.repeats):
        timings = city.cycle()
        runs.append(
            (timings, bench.reference("stock", STOCK_SAMPLE), bench.reference("floor", city.contracts), city.pay())
        )
    rates = [city.contracts / seconds(run[0]) for run in runs]
    report("Cycle", rates, " contracts/s", 0)
    report("`import readings`", (run[0][0].seconds for run in runs), " s")
    report("`bill`", (run[0][1].seconds for run in runs), " s")
    report("Stock", (run[1] for run in runs), " contracts/s", 0)
    report("Floor", (run[2] for run in runs), " contracts/s", 0)
    report("Cycle over stock", (rate / run[1] for rate, run in zip(rates, runs, strict=True)), "×", 1)
    report("Floor over cycle", (run[2] / rate for rate, run in zip(rates, runs, strict=True)), "×", 1)
    report("Peak memory of the cycle", (max(timing.peak_mb for timing in run[0]) for run in runs), " MB", 0)
    report("Stored for a contract-month", [bench.stored_bytes(city) / city.contracts / city.months], " bytes", 0)
    report("`import payments`", (run[3].seconds for run in runs), " s")
    report("`bill`, in bills", (city.contracts / run[0][1].seconds for run in runs), "/s", 0)
    return [seconds(run[0]) for run in runs]


def commands(bench, city):
    day = f"{city.month}-28"
    for arguments in (
        ("replay", "C00000007-0006"),
        ("statement", "C00000007", "--as-of", day),
        ("quote", "tokyo-cogeneration", "--usage", 30, "--period-end", day),
    ):
        report(f"`{arguments[0]}`", (city.run(*arguments).seconds for _ in range(5)), " s")
    timing = city.run("verify")
    report("`verify`, in bills", [city.contracts * city.months / timing.seconds], "/s", 0)
    report("Peak memory of `verify`, largest process", [timing.peak_mb], " MB", 0)
    report("`rebuild`", [city.run("rebuild").seconds], " s", 0)
    report("`bill --workers 2`", [city.cycle("--workers", 2)[1].seconds], " s")
    city.pay()
    desk(bench, city)


def way_back(city):
    """A month is recorded, compared with itself and undone, and then recorded again and closed."""
    readings = city.next_readings()
    run = ("bill", "--through", f"{city.month}-28")
    recorded = {"readings": city.run("import", "readings", readings)}
    dry_run = city.run(*run, "--dry-run")
    recorded |= {"bill": city.run(*run), "payments": city.pay()}
    report("`compare` over a dry run", [city.run("compare", city.old_bills()).seconds / dry_run.seconds], "×", 1)
    for kind in reversed(recorded):
        undone = city.run("undo", kind, "--reason", "benchmark")
        report(f"`undo {kind}` over recording it", [undone.seconds / recorded[kind].seconds], "×", 1)
    city.run("import", "readings", readings)
    city.run(*run)
    city.run("close", "--month", add_months(city.month, -1))
    report("`close`", [city.run("close", "--month", city.month).seconds], " s", 1)


def desk(bench, city):
    for when, pages in desk_latencies(city):
        slowest = max(pages, key=pages.get)
        for page in dict.fromkeys(("month", "account", slowest)):
            report(
                f"Desk {when}: {page}{', the slowest' * (page == slowest)}, 95th percentile", [pages[page]], " ms", 0
            )


def history(bench, young, old, large_seconds):
    """The two ledgers take turns, so that a noisy machine slows both alike."""
    contracts, months = old.contracts, old.months
    pairs = []
    for _ in range(bench.repeats + 2):
        pairs.append((young.cycle(), old.cycle(), young.pay(), old.pay()))
    report(f"Cycle, {contracts:,} contracts, 12 months", (seconds(pair[0]) for pair in pairs), " s")
    report(f"Cycle with {months} months over 12", (seconds(pair[1]) / seconds(pair[0]) for pair in pairs), "×")
    if large_seconds:
        report(
            "Cycle with ten times the contracts",
            [statistics.median(large_seconds) / statistics.median(seconds(pair[0]) for pair in pairs)],
            "×",
            1,
        )
    report(f"`import payments`, {contracts:,}", (pair[2].seconds for pair in pairs), " s")
    report(
        f"`replay` with {months} months", (old.run("replay", f"C00000007-{months:04d}").seconds for _ in range(5)), " s"
    )
    report(f"`bill`, {contracts:,} contracts", [young.cycle()[1].seconds], " s")
    prices = young.write("revised.csv", "billing_month,lng", [f"{young.month},60000"])
    young.run("import", "prices", prices, "--revise", "--reason", "benchmark")
    report(
        "`correct` after revising that month's price", [young.run("correct", "--on", f"{young.month}-28").seconds], " s"
    )
    report(
        "`verify --workers 1`, in bills",
        [contracts * young.months / young.run("verify", "--workers", 1).seconds],
        "/s",
        0,
    )
    for workers in (1, 2):
        printing = young.run("pdf", "--month", young.month, "-o", young.folder / "pdf", "--workers", workers)
        report(f"`pdf --month --workers {workers}`, in bills", [contracts / printing.seconds], "/s", 0)


def million(city):
    timings = city.cycle()
    report(f"Cycle, {city.contracts:,} contracts, second month", [seconds(timings)], " s", 0)
    report("Its peak memory", [max(timing.peak_mb for timing in timings)], " MB", 0)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--contracts", type=int, default=100_000, help="the history part uses a tenth as many")
    parser.add_argument("--months", type=int, default=120, help="the long history")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--databases", nargs="+", choices=["sqlite", "postgres"], default=["sqlite", "postgres"])
    parts = ["cycle", "commands", "history", "undo", "million"]
    parser.add_argument("--parts", nargs="+", choices=parts, default=parts)
    options = parser.parse_args()
    with ExitStack() as stack:
        benches = {}
        for database in options.databases:
            server = stack.enter_context(PostgresServer(durable=True)) if database == "postgres" else None
            benches[database] = Bench(stack.enter_context(tempfile.TemporaryDirectory()), server, options.repeats)
        cities = seed(benches, options)
        for database, bench in benches.items():
            print(f"\n| {database}, {options.contracts:,} contracts | median (range) |\n|---|---|", flush=True)
            large_seconds = cycle(bench, cities[database, "large"]) if "cycle" in options.parts else None
            if "history" in options.parts:
                history(bench, cities[database, "young"], cities[database, "old"], large_seconds)
            if "undo" in options.parts:
                way_back(cities[database, "new"])
            if "commands" in options.parts:
                commands(bench, cities[database, "large"])
        if "million" in options.parts:
            million(cities[options.databases[0], "million"])


def seed(benches, options):
    """All ledgers are built first, on every core, so that nothing else runs while one is timed."""
    tenth, parts = options.contracts // 10, set(options.parts)
    wanted = [(options.databases[0], "million", 10 * options.contracts, 1)] * ("million" in parts)
    for database in benches:
        wanted += [(database, "large", options.contracts, 12)] * bool(parts & {"cycle", "commands"})
        wanted += [(database, "new", options.contracts, 2)] * ("undo" in parts)
        wanted += [(database, "old", tenth, options.months), (database, "young", tenth, 12)] * ("history" in parts)
    print(f"Seeding {len(wanted)} ledgers", file=sys.stderr, flush=True)
    with ProcessPoolExecutor() as pool:
        futures = {
            (database, name): pool.submit(City(*benches[database].place(), contracts).seeded, months)
            for database, name, contracts, months in sorted(wanted, key=lambda each: -each[2] * (each[3] + 1))
        }
    os.sync()
    return {key: future.result() for key, future in futures.items()}


if __name__ == "__main__":
    main()
