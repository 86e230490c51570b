"""However the facts arrive between runs, each period ends up charged as if they had all come first."""

import random
from functools import partial

import pytest

from tests.usage.house import agree, billed_m3, correct, meter_error, read, set_up

_DAYS = [f"{month:02d}-09" for month in range(5, 12)]


def _story(chance):
    """Makes up each month's rows, and the agreements and the error that may come at any time after their month."""
    months, later, meter, dial = [], [], "MC", 0
    exchanged_in = chance.randrange(1, len(_DAYS) - 1)
    for month, day in enumerate(_DAYS):
        rows, dial = [], dial + chance.randrange(60)
        if month == exchanged_in:
            rows, meter = [f"{day[:2]}-01,{dial},exchange,NEW,0"], "NEW"
            dial, since = chance.randrange(30), chance.choice(["", "--since 2025-05-20"])
            options = f"--percent {chance.choice([7, -9, 50])} {since}"
            later.append((month, partial(meter_error, options=options)))
        if day != _DAYS[-1] and chance.random() < 0.4:
            rows.append(f"{meter} {day},,estimated,,,{chance.choice(['', '', 0, 25, 90])}")
        else:
            rows.append(f"{meter} {day},{dial}")
            if chance.random() < 0.3:
                later.append((month, partial(agree, end=day, usage=chance.randrange(50))))
        months.append(rows)
    return months, later


@pytest.mark.parametrize("seed", range(12))
def test_runs_in_between_change_nothing_in_the_end(book_after, seed):
    chance = random.Random(seed)
    (months, later), twin, book = _story(chance), book_after(set_up), book_after(set_up)
    read(twin, *(row for rows in months for row in rows))
    for _, record in later:
        record(twin)
    twin.bill("2025-11-09")
    due = [(chance.randrange(month, len(_DAYS)), record) for month, record in later]
    for month, (day, rows) in enumerate(zip(_DAYS, months, strict=True)):
        read(book, *rows)
        steps = [record for when, record in due if when == month]
        steps += [lambda book, day=day: book.bill(f"2025-{day}"), lambda book, day=day: correct(book, f"2025-{day}")]
        chance.shuffle(steps)
        for step in steps:
            step(book)
    correct(book, "2025-11-09")
    assert billed_m3(book) == billed_m3(twin)
