"""While a payer as a whole is paid up, none of its contracts is reminded or bears a late charge.

Each month three shops are billed, some earlier readings are mended up or down, and goodwill is given. The payer then
pays the net balance under any of its numbers. What it owes is worked out here from the readings alone.
"""

from datetime import date, timedelta
from itertools import count
from random import Random

import pytest

from tests.payers.head_office import bill, set_up

SHOPS = "ABC"
MONTHS = range(5, 11)


class HeadOffice:
    def __init__(self, book, seed, days_to_pay):
        self.book, self.random, self.days_to_pay = set_up(book), Random(seed), days_to_pay
        book.revise("contracts", "contract,tariff,start_date,meter,start_reading,payer\n" + "\n".join(
            f"{shop},plan,2025-04-03,M{shop},0,HEAD" for shop in SHOPS
        ))  # fmt: skip
        book.load("prices", "billing_month,subsidy\n" + "\n".join(f"2025-{month:02d},0" for month in MONTHS))
        self.dials, self.owed_yen, self.references = dict.fromkeys(SHOPS, 0), 0, count()

    def month(self, month):
        read_on, before = date(2025, month, 2), dict(self.dials)
        for shop in SHOPS:
            if self.random.random() < 0.15:
                yen = self.random.randrange(2000, 20000)
                self.book.run(
                    f"charge {shop} --amount=-{yen} --description 値引 --reference G{month}{shop} --on {read_on}"
                )
                self.owed_yen -= yen
            self.owed_yen += 1000
            self._move_dial(shop, self.dials[shop] + self.random.randrange(20, 70))
        self.book.load("readings", self._readings(read_on))
        bill(self.book, read_on)
        for days in (3, 25):  # Before it pays, and after.
            if days > 3:
                self._pay(read_on + timedelta(self.days_to_pay))
            shop = self.random.choice(SHOPS)
            self._move_dial(shop, before[shop] + self.random.randrange(0, 90))
            self.book.revise("readings", self._readings(read_on))
            self.book.run(f"correct --on {read_on + timedelta(days)}")
            if self.random.random() < 0.5:
                self.book.run(f"combine --on {read_on + timedelta(days)}")
        self.book.run(f"dunning --as-of {read_on + timedelta(27)} --remind")

    def _move_dial(self, shop, reading):
        self.owed_yen += 150 * (reading - self.dials[shop])
        self.dials[shop] = reading

    def _readings(self, day):
        return "meter,date,reading\n" + "\n".join(f"M{shop},{day},{dial}" for shop, dial in self.dials.items())

    def _pay(self, day):
        if self.owed_yen > 0:
            yen = self.owed_yen + self.random.choice([0, 0, 0, 9000])
            owner = self.random.choice(["HEAD", *SHOPS])
            self.book.run(f"pay {owner} {yen} --reference P{next(self.references)} --on {day}")
            self.owed_yen -= yen


def late_charges_and_reminders(book):
    return book.charges(kind="surcharge"), [each for each in book.json("batches") if each["kind"] == "remind"]


@pytest.mark.parametrize("seed", [1, *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(2, 5))])
def test_a_payer_who_pays_the_net_balance_in_time_is_never_late(book, seed):
    office = HeadOffice(book, seed, days_to_pay=20)
    for month in MONTHS:
        office.month(month)
    assert late_charges_and_reminders(book) == ([], [])
    view = book.json("payer HEAD")
    assert view["balance_yen"] == office.owed_yen
    assert view["offsets"]


def test_a_payer_who_pays_late_bears_a_surcharge_and_one_who_stops_is_reminded(book):
    office = HeadOffice(book, 2, days_to_pay=24)
    for month in MONTHS[:3]:
        office.month(month)
    assert book.charges(kind="surcharge")
    book.read(f"2025-08-02,{office.dials['A'] + 190}", meter="MA")
    bill(book, "2025-08-02")
    book.run("dunning --as-of 2025-10-01 --remind")
    assert late_charges_and_reminders(book)[1]
