"""Times the month and the reports of the past, with a short history and with a long one."""

from collections import defaultdict

from benchmarks.tables import heading, row, spread


def by_age(place, young, old, repeats):
    """The two ledgers take turns, so that a noisy machine slows both alike. Each repeat is the next month."""
    ages, runs = (young.city.months, old.city.months), defaultdict(list)
    for _ in range(repeats):
        for part in ("cycle", "print", "collect", "look_back", "report", "correct", "close"):
            of_young, of_old = getattr(young, part)(), getattr(old, part)()
            for name in of_young:
                runs[name].append((of_young[name].processor_seconds, of_old[name].processor_seconds))
    title = f"{place.name}, {old.city.contracts:,} contracts, processor time"
    heading(title, *(f"{months} months" for months in ages), "Ratio")
    for name, pairs in runs.items():
        by_ledger = (spread([pair[at] for pair in pairs], " s", with_range=False) for at in (0, 1))
        row(f"`{name}`", *by_ledger, spread([then / first for first, then in pairs], "×"))
