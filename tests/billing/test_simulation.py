"""Years of random operations, with facts late and wrong, against an independent model. Hypothesis shrinks a failure."""

import os
import tempfile
from collections import Counter
from datetime import date, timedelta
from pathlib import Path

from dateutil.relativedelta import relativedelta
from hypothesis import given, settings
from hypothesis import strategies as st

from gasledger.application.audit import replays, verification
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.books import exports
from gasledger.application.imports import ImportOptions, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.setup import new_ledger as setup
from tests import model

START = date(2023, 4, 16)
REVISE = ImportOptions(revise=True, reason="Simulated")
TELLING = st.sampled_from(["truly"] * 6 + ["wrongly", "late"])
MONTHS = st.fixed_dictionaries(
    {
        "day": st.sampled_from([15, 15, 14, 16, 8, 22]),
        "usage": st.integers(0, 60),
        "estimated": st.sampled_from([False] * 4 + [True]),
        "fuel": st.integers(4000, 17000).map(lambda tens: tens * 10),
        "subsidy": st.sampled_from([0, 0, 15]),
        "reading_told": TELLING,
        "price_told": TELLING,
        "payment_told": TELLING,
        "pays": st.tuples(st.integers(1, 70), st.sampled_from([0, 50, 100, 100, 100, 130])),
        "then": st.lists(st.sampled_from(["bill", "correct", "tell", "reverse", "remove", "exchange"]), max_size=2),
        "bills": st.sampled_from([True] * 4 + [False]),
    }
)


class World:
    """What is true, and which truths the ledger has yet to be told."""

    def __init__(self, ledger, tariff):
        self.ledger, self.tariff, self.today, self.dial, self.removed = ledger, tariff, START, 0, None
        self.readings, self.prices, self.payments, self.untold = {}, {}, {}, []
        self.meter, self.dial_offset, self.ended = "M", 0, False
        self.tell(
            "contracts", contract="C", tariff=tariff, start_date=START, meter="M", start_reading=0, continuing="yes"
        )

    def tell(self, kind, /, **row):
        self.ledger.execute(ImportRows(kind, [{name: str(value) for name, value in row.items()}], REVISE))

    def report(self, how, kind, truth, mistake):
        if how != "late":
            self.tell(kind, **truth | (mistake if how == "wrongly" else {}))
        if how != "truly":
            self.untold.append((kind, truth))

    def live(self, number, month, last):
        first = START.replace(day=1) + relativedelta(months=number)
        self.today, self.dial = first.replace(day=month["day"]), self.dial + month["usage"]
        if last:
            self.today = max(self.readings, default=START - timedelta(1)) + timedelta(32 if month["day"] > 8 else 35)
            first = self.today.replace(day=1)
        estimated = month["estimated"] and not last and list(self.readings.values())[-2:] != [None, None]
        self.readings[self.today] = None if estimated else self.dial
        if first not in self.prices:
            self.prices[first] = month["fuel"], month["subsidy"]
            truth = {"billing_month": first, "lng": month["fuel"], "lpg": month["fuel"], "subsidy": month["subsidy"]}
            self.report(month["price_told"], "prices", truth, {"lng": month["fuel"] + 9000})
        kind = "final" if last else "estimated" if estimated else "regular"
        self.ended, shown = last, self.dial + self.dial_offset
        truth = {"meter": self.meter, "date": self.today, "reading": "" if estimated else shown, "kind": kind}
        self.report(
            month["reading_told"],
            "readings",
            truth,
            {"reading": max(shown + (25 if month["usage"] % 2 else -25), 0), "kind": "regular"},
        )
        billed = sum(self.ledger.execute(BillRun(self.today)).result.totals_yen.values()) if month["bills"] else 0
        days, percent = month["pays"]
        if (yen := billed * percent // 100) > 0:
            self.payments[f"P{number}"] = (day := self.today + timedelta(days)), yen
            truth = {"reference": f"P{number}", "contract": "C", "date": day, "amount": yen}
            self.report(month["payment_told"], "payments", truth, {"date": day + timedelta(20)})
        for action in month["then"]:
            getattr(self, f"do_{action}")()

    def do_bill(self):
        return self.ledger.execute(BillRun(self.today)).result

    def do_correct(self):
        return self.ledger.execute(Correct(self.today)).result

    def do_tell(self):
        if self.untold:
            kind, truth = self.untold.pop(len(self.untold) // 2)
            self.tell(kind, **truth)

    def do_reverse(self):
        settled = [name for name in self.payments if all(row.get("reference") != name for _, row in self.untold)]
        if settled:
            day, yen = self.payments.pop(name := settled[len(settled) // 2])
            self.tell("payments", reference=f"R{name}", contract="C", date=day, amount=yen, reverses=name)

    def do_remove(self):
        if self.tariff == "tokyo-cogeneration":
            self.removed = max(self.today - timedelta(80), START)
            self.tell("changes", contract="C", date=self.removed, change="device_removed", notified=self.today)

    def do_exchange(self):
        if not self.ended and self.meter != (new := f"M{self.today}"):
            row = {"date": self.today + timedelta(2), "reading": self.dial + self.dial_offset, "kind": "exchange"}
            self.tell("readings", meter=self.meter, new_meter=new, new_reading=7, **row)
            self.meter, self.dial_offset = new, 7 - self.dial

    def come_clean(self):
        while self.untold:
            self.do_tell()
        self.today += timedelta(100)
        for _ in range(2):
            assert not self.do_bill().held
            assert not self.do_correct().held
        assert self.do_bill().issued == self.do_correct().issued == 0


@settings(max_examples=int(os.environ.get("SIMULATIONS", 60)))
@given(
    st.sampled_from(["tokyo-cogeneration", "furukawa-hot-water"]),
    st.integers(1, 36).flatmap(lambda n: st.lists(MONTHS, min_size=n, max_size=n)),
)
def test_whatever_the_order_and_delay_the_charges_total_the_truth(tariff, months):
    with tempfile.TemporaryDirectory() as folder:
        setup.init(db := str(Path(folder) / "ledger.db"))
        with LedgerApplication.open(db) as ledger:
            ledger.db.query("PRAGMA synchronous = OFF")
            world = World(ledger, tariff)
            for number, month in enumerate(months, 1):
                world.live(number, month, last=number == len(months))
            assert verification.verify(ledger).faults == []
            world.come_clean()
            with ledger.db.reading():
                charges = [
                    {key: str(value or "") or "0" * key.endswith("_yen") for key, value in row.items()}
                    for row in map(exports.ExportedCharge._asdict, exports.charges(ledger))
                ]
            gas = sum(int(row["amount_yen"]) for row in charges if row["kind"] in ("gas", "correction", "settlement"))
            assert gas == model.gas_total(tariff, START, world.readings, world.prices, world.removed)
            late = Counter()
            for row in charges:
                late[row["period_end"]] += int(row["amount_yen"]) * (row["kind"] in ("interest", "surcharge"))
            assert {end: yen for end, yen in late.items() if yen} == model.late_totals(charges, world.payments.values())
            assert verification.verify(ledger).faults == []
            assert all(replays.replay(ledger, row["id"]).matches for row in charges[::5])
