"""A seeded, made-up city on all five tariffs: the files that reach its office, month by month."""

import csv
import random
from array import array
from collections import deque
from importlib.resources import files
from pathlib import Path

from gasledger.rules.months import add_months

FIRST_MONTH = "2025-12"
TARIFFS = ["tokyo-cogeneration"] * 7 + ["shizuoka-cogeneration", "furukawa-hot-water", "noda-cogeneration"] * 4
TARIFFS += ["yugawara-commercial"]
SEASON = (1.9, 2.0, 1.7, 1.3, 0.9, 0.7, 0.6, 0.5, 0.5, 0.7, 1.0, 1.5)
APPLIANCES = ("", "eco_stove", "eco_stove mist_sauna")
READING_DAYS = 20
MONTHS_BACK = 6
MISREAD_ONE_IN = 7
MISSED_PAYMENTS, FAILED_DEBITS = 0.05, 0.03

# In a Zengin debit file.
_AMOUNT, _RESULT, _TRAILER_OUTCOME = slice(80, 90), 111, 19


class City:
    def __init__(self, folder, contracts, seed=1, has_routes=False):
        self.folder, self.contracts = Path(folder), contracts
        self.has_routes = has_routes
        self.random, self.months = random.Random(seed), 0
        self.dials = array("q", [1000]) * contracts
        self.recent_dials = deque(maxlen=MONTHS_BACK + 1)

    @property
    def month(self):
        return add_months(FIRST_MONTH, self.months - 1)

    def write(self, name, header, rows):
        with (path := self.folder / name).open("w", encoding="utf-8") as file:
            file.write(header + "\n")
            file.writelines(row + "\n" for row in rows)
        return path

    def later_tariff(self):
        """Noda's terms contain 5% tax, so they need a made-up later version to price these months."""
        noda = files("gasledger").joinpath("tariffs/noda-cogeneration.toml").read_text(encoding="utf-8")
        noda, _, _ = noda.partition("[[examples]]")
        noda = noda.replace("2012-12-", "2019-12-").replace("rate_percent = 5", "rate_percent = 10")
        (path := self.folder / "noda.toml").write_text(noda, encoding="utf-8")
        return path

    def openings(self):
        header = "contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,address,appliances"
        if self.has_routes:
            header += ",route"
        return self.write("contracts.csv", header, map(self._opening, range(self.contracts)))

    def schedule(self):
        """A route for each reading day, for two years. The setting `debit_day` gives their debit dates."""
        months = (add_months(FIRST_MONTH, later) for later in range(24))
        rows = (f"R{day:02d},{month}-{day:02d}" for month in months for day in range(1, READING_DAYS + 1))
        return self.write("schedule.csv", "route,reading_date", rows)

    def mandates(self):
        day = f"{add_months(FIRST_MONTH, -1)}-25"
        rows = (
            f"C{n:08d},{day},0000,000,1,{n:07d},カクウ コキヤク" for n in range(self.contracts) if _pays_by_debit(n)
        )
        return self.write("mandates.csv", "contract,date,bank,branch,account_type,account,holder", rows)

    def next_prices(self):
        """Moves on to the next month."""
        self.months += 1
        return self._prices(self.month, 10 * self.random.randrange(7000, 11000))

    def readings(self):
        self.turn_the_dials()
        return self.readings_of(None)

    def readings_of(self, route):
        """Those of this month, on one route or on all."""
        dials = ((n, dial) for n, dial in enumerate(self.dials) if route in (None, _route(n)))
        return self._readings(self.month, dials)

    def turn_the_dials(self):
        season = SEASON[int(self.month[5:]) - 1]
        for n in range(self.contracts):
            usual = 900 + n % 700 if _tariff(n).startswith("yugawara") else 15 + n % 37
            self.dials[n] += int(usual * season * self.random.uniform(0.8, 1.2))
        self.recent_dials.append(self.dials[:])

    def revised_prices(self, months_back=MONTHS_BACK):
        return self._prices(add_months(self.month, -min(months_back, self.months - 1)), 60_000 - 100 * self.months)

    def revised_readings(self):
        month, dials = add_months(self.month, 1 - len(self.recent_dials)), self.recent_dials[0]
        return self._readings(month, ((n, dials[n] - 2) for n in range(0, self.contracts, MISREAD_ONE_IN)))

    def payments(self, ageing):
        """Those with no mandate pay all that they owe, but for a few who leave it until next month."""
        with ageing.open(encoding="utf-8") as file:
            rows = (
                f"{self.month}/{owing['contract']},{owing['contract']},{self.month}-22,{owing['total_yen']}"
                for owing in csv.DictReader(file)
                if not _pays_by_debit(int(owing["contract"][1:])) and self.random.random() >= MISSED_PAYMENTS
            )
            return self.write("payments.csv", "reference,contract,date,amount", rows)

    def bank_results(self, request):
        """A few accounts are short of money."""
        counts, sums = [0, 0], [0, 0]
        with request.open("rb") as asked, (path := self.folder / "results.txt").open("wb") as answer:
            for line in map(bytearray, asked):
                if line.startswith(b"2"):
                    failed = self.random.random() < FAILED_DEBITS
                    line[_RESULT] = ord("1" if failed else "0")
                    counts[failed] += 1
                    sums[failed] += int(line[_AMOUNT])
                elif line.startswith(b"8"):
                    outcome = b"%06d%012d%06d%012d" % (counts[0], sums[0], counts[1], sums[1])
                    line[_TRAILER_OUTCOME : _TRAILER_OUTCOME + len(outcome)] = outcome
                answer.write(line)
        return path

    def old_bills(self, charges):
        """Those gas bills, as another system's file."""
        with charges.open(encoding="utf-8") as file:
            bills = (each for each in csv.DictReader(file) if each["kind"] == "gas")
            rows = (f"{each['contract']},{each['period_end']},{each['amount_yen']}" for each in bills)
            return self.write("old.csv", "contract,period_end,amount", rows)

    def _opening(self, n):
        appliances = APPLIANCES[n % 3] if _tariff(n).startswith("shizuoka") else ""
        start = f"{add_months(FIRST_MONTH, -1)}-{_reading_day(n) + 1:02d}"
        who = f"{n + 1},架空 顧客{n},架空市{n // 100}-{n % 100}号"
        route = f",{_route(n)}" if self.has_routes else ""
        return f"C{n:08d},{_tariff(n)},{start},M{n:08d},1000,yes,{who},{appliances}{route}"

    def _prices(self, month, yen):
        return self.write("prices.csv", "billing_month,lng,lpg,propane,subsidy", [f"{month},{yen},{yen},{yen},0"])

    def _readings(self, month, dials):
        rows = (f"M{n:08d},{month}-{_reading_day(n):02d},{dial}" for n, dial in dials)
        return self.write("readings.csv", "meter,date,reading", rows)


def _tariff(n):
    return TARIFFS[n % len(TARIFFS)]


def _reading_day(n):
    return 1 + n // len(TARIFFS) % READING_DAYS


def _route(n):
    return f"R{_reading_day(n):02d}"


def _pays_by_debit(n):
    return n % 11 < 6
