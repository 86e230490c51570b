"""Times every command of a month, and a month's work by routes."""

from collections import Counter

from benchmarks.city import READING_DAYS
from benchmarks.office import CYCLE, Office
from benchmarks.tables import heading, ratio, row, timed, total

_PRINTING = "pdf --outbox"


def whole_month(place, office):
    """The month of an office that posts what it prints, and corrects the price of six months before."""
    heading(f"{place.name}, {office.city.contracts:,} contracts, month {office.city.months + 1}", "Time", "Peak memory")
    timings = {}
    for part in (office.cycle, office.print, office.collect, office.look_back, office.report):
        for name, timing in part().items():
            timed(name, timings.setdefault(name, timing))
    timed("correct", correcting := office.correct_a_price())
    timed("close", office.close()["close"])
    ratio("Printing over the cycle", timings["pdf --month"].seconds, total(timings, CYCLE))
    ratio("`correct` over `bill`", correcting.seconds, timings["bill"].seconds)
    ratio("The same, in processor time", correcting.processor_seconds, timings["bill"].processor_seconds)


def rare_jobs(place, office):
    """What an office does seldom: an undo, a comparison, revised readings, and the commands that read every event."""
    sealed = office.seal()
    office.cycle()
    heading(f"{place.name}, {office.city.contracts:,} contracts, month {office.city.months}", "Time", "Peak memory")
    office.run("export", "charges", "--month", office.city.month, "-o", charges := office.folder / "charges.csv")
    timed("compare", office.run("compare", office.city.old_bills(charges)))
    for kind in ("bill", "readings"):
        timed(f"undo {kind}", office.run("undo", kind, "--reason", "benchmark"))
    office.run("import", "readings", office.folder / "readings.csv")
    office.bill()
    office.collect()
    for name, timing in office.correct().items():
        timed(name, timing)
    timed("verify --since", office.run("verify", "--since", sealed))
    timed("rebuild --workers 2", office.run("rebuild", "--workers", 2))
    timed("replay", office.run("replay", "C00000007-0002"))


def audited(place, office):
    """The whole month, and then the commands that read every event."""
    whole_month(place, office)
    for command in ("verify", "rebuild"):
        timed(command, office.run(command))


def by_routes(place, office):
    """One month in one go, and the next a route at a time.

    From each command's time comes off its start-up, which is its time on a ledger of one contract.
    """
    office.run("outbox", "sent", "--through", office.month_end, "--on", office.month_end)
    routes = [f"R{day:02d}" for day in range(1, READING_DAYS + 1)]
    alone = Office(*place.new_ledger(), 1, has_routes=True).seeded(1)
    trials = [_month_in(alone, [None], Counter()) for _ in range(3)]
    start_up = {name: min(trial[name] for trial in trials) for name in trials[0]}
    in_one_go, in_routes = _month_in(office, [None], start_up), _month_in(office, routes, start_up)
    heading(f"{place.name}, {office.city.contracts:,} contracts, less start-up", "One go", "20 routes", "Ratio")
    rows = {f"`{name}`": [name] for name in in_one_go}
    rows |= {"All but printing": in_one_go.keys() - {_PRINTING}, "The month": in_one_go.keys()}
    for label, names in rows.items():
        once, by_route = (sum(seconds[name] for name in names) for seconds in (in_one_go, in_routes))
        row(label, f"{once:.1f} s", f"{by_route:.1f} s", f"{by_route / once:.2f}×")


def _month_in(office, routes, start_up):
    """Gives each command's seconds, added up over the routes."""
    office.run("import", "prices", office.city.next_prices())
    office.city.turn_the_dials()
    seconds = Counter()
    for route in routes:
        seconds.update({name: timing.seconds - start_up[name] for name, timing in office.days_work(route).items()})
    office.take_payments()
    return seconds
