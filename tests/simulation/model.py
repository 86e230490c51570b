"""A model of the five tariffs and of money, written from the terms and rules. It shares no code with gasledger."""

from datetime import date, timedelta
from fractions import Fraction as F
from math import ceil, floor
from typing import NamedTuple

LATE = ("interest", "surcharge")
ALL = 10**9


class Terms(NamedTuple):
    weights: str
    """Of both fuels together."""
    base: int
    cap: int
    step: str
    tables: list
    winter: tuple = ()
    winter_tables: list = ()


TOKYO = [(20, "759", "145.31"), (80, "1056", "130.46"), (200, "1232", "128.26"), (500, "1892", "124.96")]
TOKYO_WINTER = [(20, "759", "145.31"), (80, "1265", "120.01"), (ALL, "2233", "107.91")]
FURUKAWA = [(19, "719", "188.08"), (34, "1948", "126.46"), (ALL, "2885", "99.85")]
NODA = [(25, "788.52", "189.89"), (ALL, "2664.90", "114.82")]
NODA_WINTER = [(25, "788.52", "189.89"), (50, "1549.34", "159.44"), (ALL, "4252.50", "105.37")]
TERMS = {
    "tokyo-general": Terms("1.0025", 57250, 156200, "0.081", TOKYO),
    "tokyo-cogeneration": Terms("1.0025", 57250, 156200, "0.081", TOKYO, (12, 1, 2, 3, 4), TOKYO_WINTER),
    "furukawa-hot-water": Terms("1.0026", 82620, 132190, "0.081", FURUKAWA),
    "noda-cogeneration": Terms("0.9997", 68000, 108800, "0.080", NODA, (12, 1, 2, 3), NODA_WINTER),
    "yugawara-commercial": Terms("1.0015", 78640, 125820, "0.083", [(1000, "11000", "154.59")]),
    "shizuoka-cogeneration": Terms("1.0057", 83090, ALL, "0.082", [(ALL, "942.86", "139.51")]),
}


def month_charge(tariff, start, end, usage, fuel, subsidy):
    """Every fuel costs `fuel` a tonne. A Shizuoka customer has two appliances."""
    terms, days, adds_tax = TERMS[tariff], (end - start).days + 1, tariff.startswith("furukawa")
    tables = terms.winter_tables if end.month in terms.winter else terms.tables
    step = F(terms.step) * (1 if adds_tax else F("1.1"))
    if adds_tax:
        subsidy = F(ceil(subsidy / F("1.1") * 100), 100)
    share = F(days, 30) if days <= 24 or (days >= 36 and not tariff.startswith("tokyo")) else 1
    basic, unit = next((F(basic), F(unit)) for bound, basic, unit in tables if usage <= bound * share)
    hundreds = int(F(min(floor(fuel * F(terms.weights) / 10 + F(1, 2)) * 10, terms.cap) - terms.base, 100))
    charge = floor(
        F(floor(basic * share * 100), 100) + (F(floor((unit + step * hundreds) * 100), 100) - subsidy) * usage
    )
    if tariff == "tokyo-cogeneration" and usage:
        charge -= min(charge * 8 // 100, 6286)
    if tariff == "shizuoka-cogeneration" and usage:
        charge -= min(ceil(F(charge, 10)), 3300)
    return charge + charge // 10 if adds_tax else charge


def usages(readings):
    """A reading of None is an estimate."""
    used, last, estimates = [], 0, 0
    for reading in readings:
        if reading is None:
            used.append(used[-1] if used else 0)
            estimates += 1
            continue
        total, rest = reading - last, reading - last - sum(used[len(used) - estimates :])
        used.append(rest)
        if rest < 0:
            each, odd = divmod(total, estimates + 1)
            used[-estimates - 1 :] = [each] * (estimates + 1 - odd) + [each + 1] * odd
        last, estimates = reading, 0
    return used


def gas_charges(tariff, start, readings, prices, removed):
    """By period end."""
    charges = {}
    for end, usage in zip(readings, usages(readings.values()), strict=True):
        own, general = (
            month_charge(name, start, end, usage, *prices[end.replace(day=1)]) for name in (tariff, "tokyo-general")
        )
        days = (end - start).days + 1
        before = min(max((removed - start).days, 0), days) if removed else days
        charges[str(end)] = (own * before + general * (days - before)) // days
        start = end + timedelta(1)
    return charges


def standing_debts(charges):
    """From exported charges in order of issue. A downward one takes back the latest upward ones first."""
    debts = []
    for row in charges:
        yen, tax = row["amount_yen"], row["tax_yen"]
        if row["kind"] == "other" and yen < 0:
            continue
        if yen >= 0:
            debts.append(row | {"yen": yen, "tax": tax})
            continue
        for debt in reversed(debts):
            is_alike = debt["kind"] != "other" and (debt["kind"] in LATE) == (row["kind"] in LATE)
            if debt["period_end"] == row["period_end"] and is_alike and yen:
                part = max(yen, -debt["yen"])
                tax_part = tax if part == yen else -debt["tax"]
                debt["yen"], debt["tax"], yen, tax = (
                    debt["yen"] + part,
                    debt["tax"] + tax_part,
                    yen - part,
                    tax - tax_part,
                )
        assert not yen
    return debts


def write_offs_by_day(debts, movements, write_offs):
    """What is given up each day, or recovered if negative, before any lowering. A write-off never makes credit."""
    balance, given_up, changes = 0, 0, []
    for day in sorted({*(d["obligation_date"] for d in debts), *(str(day) for day, _ in [*movements, *write_offs])}):
        balance += sum(debt["yen"] for debt in debts if debt["obligation_date"] == day)
        balance -= sum(yen for on, yen in movements if str(on) == day)
        change = min(sum(yen for on, yen in write_offs if str(on) == day), max(balance, 0)) - min(
            max(-balance, 0), given_up
        )
        balance, given_up = balance - change, given_up + change
        changes.append(change)
    return changes


class Part(NamedTuple):
    day: date
    yen: int
    kind: str


def late_totals(tariff, debts, movements, written_off, credits):
    """For each bill's period end, what its lateness should come to once an ended account is cleared.

    A refund is a negative movement. The customer has no mandate, dispute or extension.
    """
    refunds = [{"obligation_date": str(day), "kind": "refund", "yen": -yen} for day, yen in movements if yen < 0]
    money = [[day, "payment", yen] for day, yen in movements if yen > 0]
    money += [[day, "write_off", yen] for day, yen in written_off if yen]
    money = sorted(money + [[day, "credit", yen] for day, yen in credits])
    paid = []
    for debt in sorted(
        debts + refunds, key=lambda d: (d["obligation_date"], d["kind"] != "gas", d["kind"] == "refund")
    ):
        parts, left = [], debt["yen"]
        while left and money:
            day, kind, yen = money[0]
            parts.append(Part(day, part := min(left, yen), kind))
            left, money[0][2] = left - part, yen - part
            money = money if money[0][2] else money[1:]
        paid.append((debt, parts))
    final = [debt for debt in debts if debt["kind"] == "gas"][-1]
    ended, deadline = final["obligation_date"], final["early_deadline"] or final["due_date"]
    asked = [part for debt, parts in paid if debt["obligation_date"] <= ended for part in parts]
    is_cleared_in_time = all(str(part.day) <= deadline or part.kind == "credit" for part in asked)
    wanted = {}
    for debt, parts in paid:
        if is_cleared_in_time:
            last_day = date.fromisoformat(ended)
            parts = [
                Part(last_day, yen, "payment" if kind == "write_off" else kind)
                if day > last_day
                else Part(day, yen, kind)
                for day, yen, kind in parts
            ]
        if debt["kind"] == "gas" and all(part.kind != "write_off" for part in parts):
            wanted[debt["period_end"]] = _lateness(tariff, debt, parts)
    return wanted


def _lateness(tariff, bill, parts):
    payments = [part for part in parts if part.kind == "payment"]
    if bill["early_deadline"]:
        if not payments or str(payments[-1].day) <= bill["early_deadline"]:
            return 0
        left = sum(part.yen for part in payments)
        if not tariff.startswith("furukawa"):
            return left * 103 // 100 - left
        raised = (left - (bill["tax"] if left == bill["yen"] else left // 11)) * 103 // 100
        return raised + raised // 10 - left
    net, due = bill["yen"] - bill["tax"], date.fromisoformat(bill["due_date"])
    overdue = [((part.day - due).days, part.yen) for part in payments]
    return floor(sum(F(net * yen, bill["yen"]) * days * F("0.000274") for days, yen in overdue if days > 10))
