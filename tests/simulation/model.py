"""A small model of three tariffs and of money, written from the terms and rules. It shares no code with gasledger."""

from datetime import date, timedelta
from fractions import Fraction as F
from math import ceil, floor

LATE = ("interest", "surcharge")
TOKYO_OTHER = [(20, "759", "145.31"), (80, "1056", "130.46"), (200, "1232", "128.26"), (500, "1892", "124.96")]
TOKYO_WINTER = [(20, "759", "145.31"), (80, "1265", "120.01"), (10**9, "2233", "107.91")]
FURUKAWA = [(19, "719", "188.08"), (34, "1948", "126.46"), (10**9, "2885", "99.85")]


def month_charge(tariff, start, end, usage, fuel, subsidy):
    """Both fuels cost `fuel` a tonne."""
    days, tokyo = (end - start).days + 1, tariff.startswith("tokyo")
    if tokyo:
        tables = TOKYO_WINTER if tariff == "tokyo-cogeneration" and end.month in (12, 1, 2, 3, 4) else TOKYO_OTHER
        weight, base, cap, step = F("0.9479") + F("0.0546"), 57250, 156200, F("0.081") * F("1.1")
    else:
        tables, weight, base, cap, step = FURUKAWA, F("0.9702") + F("0.0324"), 82620, 132190, F("0.081")
        subsidy = F(ceil(subsidy / F("1.1") * 100), 100)
    share = F(days, 30) if days <= 24 or (days >= 36 and not tokyo) else 1
    basic, unit = next((F(basic), F(unit)) for bound, basic, unit in tables if usage <= bound * share)
    hundreds = int(F(min(floor(fuel * weight / 10 + F(1, 2)) * 10, cap) - base, 100))
    charge = floor(
        F(floor(basic * share * 100), 100) + (F(floor((unit + step * hundreds) * 100), 100) - subsidy) * usage
    )
    if tariff == "tokyo-cogeneration" and usage:
        charge -= min(charge * 8 // 100, 6286)
    return charge if tokyo else charge + charge // 10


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
        if yen >= 0:
            debts.append(row | {"yen": yen, "tax": tax})
            continue
        for debt in reversed(debts):
            if debt["period_end"] == row["period_end"] and (debt["kind"] in LATE) == (row["kind"] in LATE) and yen:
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


def late_totals(debts, movements, written_off):
    """For each bill's period end, what its lateness should come to. A refund is a negative movement."""
    refunds = [{"obligation_date": str(day), "kind": "refund", "yen": -yen} for day, yen in movements if yen < 0]
    money = sorted(
        [
            *([day, yen, False] for day, yen in movements if yen > 0),
            *([day, yen, True] for day, yen in written_off if yen),
        ]
    )
    wanted = {}
    for debt in sorted(
        debts + refunds, key=lambda d: (d["obligation_date"], d["kind"] != "gas", d["kind"] == "refund")
    ):
        parts, left, is_written_off = [], debt["yen"], False
        while left and money:
            parts.append((money[0][0], part := min(left, money[0][1])))
            left, money[0][1], is_written_off = left - part, money[0][1] - part, is_written_off or money[0][2]
            money = money if money[0][1] else money[1:]
        if debt["kind"] == "gas" and not left and not is_written_off and (yen := _lateness(debt, parts)):
            wanted[debt["period_end"]] = yen
    return wanted


def _lateness(bill, parts):
    net = bill["yen"] - bill["tax"]
    if bill["early_deadline"]:
        raised = net * 103 // 100
        return raised + raised // 10 - bill["yen"] if parts and str(parts[-1][0]) > bill["early_deadline"] else 0
    overdue = [((day - date.fromisoformat(bill["due_date"])).days, yen) for day, yen in parts]
    return floor(sum(F(net * yen, bill["yen"]) * days * F("0.000274") for days, yen in overdue if days > 10))
