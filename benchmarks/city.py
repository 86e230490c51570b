"""A seeded, made-up city on all five tariffs, driven through the `gasledger` command."""

import csv
import io
import os
import random
import subprocess
import sys
import time
from array import array
from contextlib import redirect_stderr, redirect_stdout
from datetime import date, timedelta
from importlib.resources import files
from pathlib import Path
from typing import NamedTuple

from gasledger.cli import main as cli
from gasledger.memory import relax_garbage_collector
from gasledger.rules.months import add_months

FIRST_MONTH = "2025-12"
TARIFFS = ["tokyo-cogeneration"] * 7 + ["shizuoka-cogeneration", "furukawa-hot-water", "noda-cogeneration"] * 4
TARIFFS += ["yugawara-commercial"]
SEASON = (1.9, 2.0, 1.7, 1.3, 0.9, 0.7, 0.6, 0.5, 0.5, 0.7, 1.0, 1.5)
APPLIANCES = ("", "eco_stove", "eco_stove mist_sauna")


class Timing(NamedTuple):
    seconds: float
    peak_mb: float


class City:
    def __init__(self, db, folder, contracts, seed=1):
        self.db, self.folder, self.contracts = db, Path(folder), contracts
        self.random, self.months, self.seeding = random.Random(seed), 0, False
        self.dials = array("q", [1000]) * contracts

    @property
    def month(self):
        return add_months(FIRST_MONTH, self.months - 1)

    def run(self, *arguments, output=os.devnull):
        """Times one whole command, from the start of its process to the end. Seeding is not timed."""
        if self.seeding:
            with open(output, "w") as out, redirect_stdout(out), redirect_stderr(io.StringIO()) as errors:
                assert cli.run(["--db", self.db, *map(str, arguments)]) == 0, errors.getvalue()
            return None
        command = [sys.executable, "-m", "gasledger", *map(str, arguments)]
        started = time.perf_counter()
        with open(output, "w") as out, open(self.folder / "stderr", "w+") as errors:
            process = subprocess.Popen(command, stdout=out, stderr=errors, env=os.environ | {"GASLEDGER_DB": self.db})
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode = os.waitstatus_to_exitcode(status)
            if process.returncode:
                errors.seek(0)
                raise RuntimeError(f"{arguments} exited with {process.returncode}: {errors.read()[-2000:]}")
        return Timing(time.perf_counter() - started, usage.ru_maxrss / 1024)

    def write(self, name, header, rows):
        with (path := self.folder / name).open("w", encoding="utf-8") as file:
            file.write(header + "\n")
            file.writelines(row + "\n" for row in rows)
        return path

    def seeded(self, months):
        relax_garbage_collector()
        self.seeding = True
        self._open()
        for _ in range(months):
            self.cycle()
            self.pay()
        self.seeding = False
        return self

    def _open(self):
        self.run("init")
        # Noda's terms contain 5% tax, so they need a made-up later version to price these months.
        noda = files("gasledger").joinpath("tariffs/noda-cogeneration.toml").read_text(encoding="utf-8")
        noda, _, _ = noda.partition("[[examples]]")
        noda = noda.replace("2012-12-", "2019-12-").replace("rate_percent = 5", "rate_percent = 10")
        (self.folder / "noda.toml").write_text(noda, encoding="utf-8")
        self.run("tariff", "add", self.folder / "noda.toml")
        self.run("settings", "set", "issuer_name=見本ガス（架空）", "registration_number=T9000000000000")
        header = "contract,tariff,start_date,meter,start_reading,continuing,customer,address,appliances"
        return self.run(
            "import", "contracts", self.write("contracts.csv", header, map(self._contract, range(self.contracts)))
        )

    def _contract(self, n):
        tariff = TARIFFS[n % len(TARIFFS)]
        appliances = APPLIANCES[n % 3] if tariff.startswith("shizuoka") else ""
        start = f"{add_months(FIRST_MONTH, -1)}-{self._reading_day(n) + 1:02d}"
        return f"C{n:08d},{tariff},{start},M{n:08d},1000,yes,架空 顧客{n},架空市{n // 100}-{n % 100}号,{appliances}"

    def _reading_day(self, n):
        return 1 + n // len(TARIFFS) % 20

    def next_readings(self):
        """Records the next month's fuel prices, and writes its readings file."""
        self.months += 1
        month, lng = self.month, 10 * self.random.randrange(7000, 11000)
        self.run(
            "import",
            "prices",
            self.write("prices.csv", "billing_month,lng,lpg,propane", [f"{month},{lng},{lng},{lng}"]),
        )
        return self.write(
            "readings.csv", "meter,date,reading", (self._reading(n, month) for n in range(self.contracts))
        )

    def _reading(self, n, month):
        usual = 900 + n % 700 if TARIFFS[n % len(TARIFFS)].startswith("yugawara") else 15 + n % 37
        self.dials[n] += int(usual * SEASON[int(month[5:]) - 1] * self.random.uniform(0.8, 1.2))
        return f"M{n:08d},{month}-{self._reading_day(n):02d},{self.dials[n]}"

    def cycle(self, *bill_options):
        """The timings of `import readings` and of `bill`."""
        path = self.next_readings()
        return self.run("import", "readings", path), self.run("bill", "--through", f"{self.month}-28", *bill_options)

    def pay(self):
        """Everyone pays the month's bill and any late charge with it; one in twenty pays late."""
        self.run("export", "charges", "--month", self.month, output=self.folder / "charges.csv")
        return self.run(
            "import", "payments", self.write("payments.csv", "reference,contract,date,amount", self._payments())
        )

    def old_bills(self):
        """The gas bills that were last paid, as another system's file."""
        with (self.folder / "charges.csv").open(encoding="utf-8") as file:
            bills = (each for each in csv.DictReader(file) if each["kind"] == "gas")
            rows = (f"{each['contract']},{each['period_end']},{each['amount_yen']}" for each in bills)
            return self.write("old.csv", "contract,period_end,amount", rows)

    def _payments(self):
        with (self.folder / "charges.csv").open(encoding="utf-8") as file:
            for charge in csv.DictReader(file):
                late = self.random.random() < 0.05
                day = date.fromisoformat(charge["obligation_date"]) + timedelta(45 if late else 12)
                # A late payer adds 3%, which covers the late charge, so arrears do not pile up.
                yen = int(charge["amount_yen"]) * (103 if late else 100) // 100 + late
                yield f"{self.month}/{charge['contract']},{charge['contract']},{day},{yen}"
