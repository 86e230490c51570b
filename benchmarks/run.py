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

from benchmarks import arrears, collectors, parts
from benchmarks.office import Office
from tests.postgres_server import PostgresServer

LAST_RELEASE = "dd25099"
PARTS = ("age", "cycle", "commands", "day", "collectors", "arrears", "workers", "million")


class Place:
    """Where one database's ledgers are kept."""

    def __init__(self, name, folder, server):
        self.name, self.folder, self.server, self.numbers = name, Path(folder), server, itertools.count()

    def new_ledger(self):
        (folder := self.folder / str(next(self.numbers))).mkdir()
        return (self.server.new_database() if self.server else str(folder / "ledger.db")), folder

    def new_office(self, contracts, release=None, has_routes=False):
        server_pid = self.server and self.server.pid
        return Office(*self.new_ledger(), contracts, server_pid=server_pid, release=release, has_routes=has_routes)


def main():
    options = parsed_options()
    with ExitStack() as stack:
        places = []
        for name in options.databases:
            server = stack.enter_context(PostgresServer(durable=True)) if name == "postgres" else None
            places.append(Place(name, stack.enter_context(tempfile.TemporaryDirectory()), server))
        for part in options.parts:
            if part == "age":
                young_and_old = [(options.aged_contracts, months, None) for months in (12, options.months)]
                for place, (young, old) in seeded(places, young_and_old):
                    parts.by_age(place, young, old, options.repeats)
            elif part == "cycle":
                release = source_of(options.against, stack.enter_context(tempfile.TemporaryDirectory()))
                for place, (ours, theirs) in seeded(places, [(options.contracts, 3, each) for each in (None, release)]):
                    parts.against_a_release(place, ours, theirs, options.against, max(options.repeats, 5))
            elif part == "commands":
                for place, (office,) in seeded(places, [(options.contracts, 6, None)]):
                    parts.at_full_size(place, office)
            elif part == "day":
                for place, (office,) in seeded(places, [(options.contracts, 2, None)], has_routes=True):
                    parts.by_route(place, office)
            elif part == "collectors":
                for place, (office,) in seeded(places, [(options.contracts, 1, None)]):
                    collectors.by_way_of_paying(place, office)
            elif part == "arrears":
                for place, (office,) in seeded(places, [(options.contracts, 1, None)]):
                    arrears.through_to_the_stop(place, office)
            elif part == "workers":
                for place, (office,) in seeded(places, [(options.contracts, 3, None)]):
                    parts.with_workers(place, office)
            else:
                for place, (office,) in seeded(places[:1], [(10 * options.contracts, 1, None)]):
                    parts.whole_month_once(place, office)


def parsed_options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS[:1], help="by default, age alone")
    parser.add_argument("--long", dest="parts", action="store_const", const=PARTS, help="every part")
    parser.add_argument("--databases", nargs="+", choices=["sqlite", "postgres"], default=["sqlite", "postgres"])
    parser.add_argument("--aged-contracts", type=int, default=2000, help="in each ledger of the part `age`")
    parser.add_argument("--months", type=int, default=120, help="of the long history")
    parser.add_argument("--contracts", type=int, default=100_000, help="`million` has ten times that, on one database")
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--against", default=LAST_RELEASE, metavar="COMMIT", help="for `cycle`")
    return parser.parse_args()


def source_of(commit, folder):
    archive = subprocess.run(["git", "archive", commit, "src", "projections"], check=True, stdout=subprocess.PIPE)
    subprocess.run(["tar", "-x", "-C", folder], input=archive.stdout, check=True)
    subprocess.run([sys.executable, "-m", "compileall", "-q", folder], check=True)
    return folder


def seeded(places, wanted, has_routes=False):
    """Each place with its offices. All are built first, on every core, so that nothing runs while one is timed."""
    print(f"Seeding {len(places) * len(wanted)} ledgers", file=sys.stderr, flush=True)
    with ProcessPoolExecutor() as pool:
        futures = {
            (place, at): pool.submit(place.new_office(contracts, release, has_routes).seeded, months)
            for at, (contracts, months, release) in reversed(list(enumerate(wanted)))
            for place in places
        }
    os.sync()
    return [(place, [futures[place, at].result() for at in range(len(wanted))]) for place in places]


if __name__ == "__main__":
    main()
