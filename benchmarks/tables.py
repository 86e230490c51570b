"""Prints the benchmark's figures as tables in Markdown."""

import statistics


def heading(*cells):
    print()
    row(*cells)
    print("|---" * len(cells) + "|")


def row(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def timed(name, timing):
    row(f"`{name}`", f"{timing.seconds:,.1f} s", f"{timing.peak_mb:.0f} MB")


def ratio(name, this, that):
    row(name, f"{this / that:.2f}×", "")


def spread(values, unit, places=2, with_range=True):
    """The median, and the range over repeats."""
    extremes = f" ({min(values):,.{places}f} to {max(values):,.{places}f})" if with_range and values[1:] else ""
    return f"{statistics.median(values):,.{places}f}{unit}{extremes}"


def ratios_of(these, those):
    return [this / that for this, that in zip(these, those, strict=True)]


def total(timings, names=None, unit="seconds"):
    return sum(getattr(timings[name], unit) for name in names or timings)
