"""Times the whole month. docs/performance.md gives the method and the figures."""

import argparse
import itertools
import os
import subprocess
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

from benchmarks import age, arrears, collectors, desk, month, release, workers
from benchmarks.office import Office
from tests.postgres_server import PostgresServer

LAST_RELEASE = "dd25099"
AT_SIZE = {
    "month": month.whole_month,
    "routes": month.by_routes,
    "workers": workers.with_workers,
    "rare": month.rare_jobs,
    "desk": desk.at_the_desk,
}
ON_THEIR_OWN = {"collectors": collectors.by_way_of_paying, "arrears": arrears.through_to_the_stop}
USUAL_PARTS = ("age", "release", "month", "routes")
PARTS = ("age", "release", *AT_SIZE, *ON_THEIR_OWN, "million")
_MONTHS_SEEDED = 6


class Seed(NamedTuple):
    """A ledger to be built."""

    contracts: int
    months: int
    release: str | None = None
    has_routes: bool = False


class Place:
    """Where one database's ledgers are kept."""

    def __init__(self, name, folder, server):
        self.name, self.folder, self.server, self.numbers = name, Path(folder), server, itertools.count()

    def new_ledger(self):
        (folder := self.folder / str(next(self.numbers))).mkdir()
        return (self.server.new_database() if self.server else str(folder / "ledger.db")), folder

    def new_office(self, seed):
        options = {
            "server_pid": self.server and self.server.pid,
            "release": seed.release,
            "has_routes": seed.has_routes,
        }
        return Office(*self.new_ledger(), seed.contracts, **options)


def main():
    options = parsed_options()
    with ExitStack() as stack:
        places = []
        for name in options.databases:
            server = stack.enter_context(PostgresServer(durable=True)) if name == "postgres" else None
            places.append(Place(name, stack.enter_context(tempfile.TemporaryDirectory()), server))
        if "age" in options.parts:
            ledgers = [Seed(options.aged_contracts, months) for months in (12, options.months)]
            for place, (young, old) in seeded(places, ledgers):
                age.by_age(place, young, old, options.repeats)
        if {"release", *AT_SIZE} & {*options.parts}:
            at_size(places, options, stack.enter_context(tempfile.TemporaryDirectory()))
        for name, part in ON_THEIR_OWN.items():
            for place, (office,) in seeded(places, [Seed(options.contracts, 1)]) if name in options.parts else ():
                part(place, office)
        if "million" in options.parts:
            for place, (office,) in seeded(places[:1], [Seed(1_000_000, 1)]):
                month.audited(place, office)


def at_size(places, options, folder):
    """Runs the parts that share one ledger, each in the months after the last."""
    ledgers = [Seed(options.contracts, _MONTHS_SEEDED, has_routes=True)]
    if "release" in options.parts:
        ledgers.append(Seed(options.contracts, _MONTHS_SEEDED, release=source_of(options.against, folder)))
    for place, (ours, *theirs) in seeded(places, ledgers):
        if theirs:
            release.against_a_release(place, ours, theirs[0], options.against, options.repeats)
        for name, part in AT_SIZE.items():
            if name in options.parts:
                part(place, ours)


def parsed_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=USUAL_PARTS, help=f"by default {USUAL_PARTS}")
    parser.add_argument("--long", dest="parts", action="store_const", const=PARTS, help="every part")
    parser.add_argument("--databases", nargs="+", choices=["sqlite", "postgres"], default=["sqlite", "postgres"])
    parser.add_argument("--contracts", type=int, default=5000, help="in every part but `age` and `million`")
    parser.add_argument("--aged-contracts", type=int, default=500, help="in each ledger of the part `age`")
    parser.add_argument("--months", type=int, default=120, help="of the long history")
    parser.add_argument("--repeats", type=int, default=1, help="the months of `age` and of `release`")
    parser.add_argument("--against", default=LAST_RELEASE, metavar="COMMIT", help="for `release`")
    return parser.parse_args()


def source_of(commit, folder):
    archive = subprocess.run(["git", "archive", commit, "src", "projections"], check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
    return folder


def seeded(places, wanted):
    """Each place with its offices. All are built first, on every core, so that nothing runs while one is timed."""
    print(f"Seeding {len(places) * len(wanted)} ledgers", file=sys.stderr, flush=True)
    with ProcessPoolExecutor() as pool:
        futures = {
            (place, at): pool.submit(place.new_office(seed).seeded, seed.months)
            for at, seed in reversed(list(enumerate(wanted)))
            for place in places
        }
    os.sync()
    return [(place, [futures[place, at].result() for at in range(len(wanted))]) for place in places]


if __name__ == "__main__":
    main()
