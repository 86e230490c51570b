"""Times the commands that can share their work, and the part of a run that its one writer must do alone."""

from contextlib import contextmanager

from benchmarks.tables import heading, row

WORKERS = 2


def with_workers(place, office):
    """Each way has a month of its own, and corrects the price of that month."""
    heading(f"{place.name}, {office.city.contracts:,} contracts", "`bill`", "`correct`", "`pdf --month`")
    with _cluster(place) as scheduler:
        ways = {"One process": ("--workers", 1), f"{WORKERS} workers": ("--workers", WORKERS)}
        if scheduler:
            ways[f"Dask, {WORKERS} workers"] = ("--scheduler", scheduler)
        for way, options in ways.items():
            bill, printing = office.cycle(*options)["bill"], office.print(*options)["pdf --month"]
            office.collect()
            timings = bill, office.correct_a_price(*options, months_back=0), printing
            row(way, *(f"{timing.seconds:,.1f} s" for timing in timings))
        if scheduler:
            row("The command's own processor time on Dask", *(f"{each.own_seconds:,.1f} s" for each in timings))
            row("The database server's", *(f"{each.processor_seconds - each.own_seconds:,.1f} s" for each in timings))


@contextmanager
def _cluster(place):
    """The address of a Dask scheduler on this machine. SQLite cannot use one."""
    if not place.server:
        yield None
        return
    from distributed import LocalCluster

    with LocalCluster(n_workers=WORKERS, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as local:
        yield local.scheduler_address
