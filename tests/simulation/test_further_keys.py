"""Seeded years in which quantities and mandates are told late and out of order, against working by hand."""

import os
import random
from collections import Counter
from datetime import date, timedelta

import pytest
from dateutil.relativedelta import relativedelta

from tests.tariffs.plans import MANDATES, plan

START, MONTHS = date(2020, 12, 16), 15
ENDS = [date(2021, 1, 15) + relativedelta(months=number) for number in range(MONTHS)]
PLAN = plan(
    "charge = { per_quantity = { max_m3h = 100 } }",
    'discounts = [{ name = "開始割引", percent = 10, of = "volumetric", rounding = "up", first_bills = 3 },'
    ' { name = "口座振替割引", yen = 55, direct_debit = true }]',
)


def true_yen(number, usage, maxima, debit_from):
    start = ENDS[number - 1] + timedelta(1) if number else START
    maximum = maxima[max(day for day in maxima if day <= start)]
    welcome = 15 * usage if number < 3 else 0
    debit = 55 if usage and debit_from <= ENDS[number] else 0
    return 1000 + 100 * maximum + 150 * usage - welcome - debit


@pytest.mark.parametrize("seed", range(int(os.environ.get("SIMULATIONS", 4))))
def test_each_period_ends_as_if_every_fact_had_come_in_time(book, seed):
    chance = random.Random(f"{seed} {book.db.startswith('postgresql')}")
    # Days at a period's edge are where a mistake would show.
    *days, debit_from = chance.sample([end + timedelta(off) for end in ENDS[:-1] for off in (0, 1, 2)], 6)
    maxima = {START: 8} | {day: chance.randrange(30) for day in days}
    told_in = {day: chance.randrange(MONTHS) for day in [*days, debit_from]}
    usages = [chance.choice([0, 7, 30, 41]) for _ in ENDS]
    book.tariff(PLAN)
    book.open("plan", str(START), quantities="max_m3h=8", customer_number=42, continuing="no")
    for number, end in enumerate(ENDS):
        for day in days:
            if told_in[day] == number:
                book.run(f"change C quantities max_m3h={maxima[day]} --on {day} --override Agreed")
        if told_in[debit_from] == number:
            book.load("mandates", f"{MANDATES}C,{debit_from},5,123,1,1234567,ｶｸｳ,")
        book.read(f"{end},{sum(usages[: number + 1])}")
        if number == MONTHS - 1 or chance.random() < 0.5:
            book.run(f"correct --on {end}")
        book.bill(str(end))
    charged = Counter()
    for end, yen in book.charges("period_end", "amount_yen"):
        charged[end] += yen
    assert charged == {str(end): true_yen(n, usages[n], maxima, debit_from) for n, end in enumerate(ENDS)}
    book.run("verify")
