"""Times the course of arrears in the worst case, where the whole city leaves a month's bill unpaid."""

from benchmarks.tables import heading, timed


def through_to_the_stop(place, office):
    heading(f"{place.name}, {office.city.contracts:,} contracts, none paying", "Time", "Peak memory")
    office.cycle()
    _post(office, 20)
    office.city.months += 3
    _time_the_lists(office, 1, "overdue")
    office.run("dunning", "--as-of", office.day(1), "--remind")
    _post(office, 1)
    for day, which in ((2, "first"), (12, "last")):
        timed(f"dunning --notify, {which}", office.run("dunning", "--as-of", office.day(day), "--notify"))
        _post(office, day)
    _time_the_lists(office, 28, "told twice")
    timed("crew list", office.run("crew", "list", "--as-of", office.day(28), "--json"))


def _time_the_lists(office, day, stage):
    timed(f"dunning, {stage}", office.run("dunning", "--as-of", office.day(day), "-o", office.folder / "dunning.csv"))
    timed(f"export arrears, {stage}", office.run("export", "arrears", "--as-of", office.day(day)))


def _post(office, day):
    office.run("outbox", "sent", "--through", office.day(day), "--on", office.day(day))
