"""Discounts, each in turn: whether the customer has it, how much it is, and what limits it."""

from decimal import Decimal
from typing import NamedTuple

from gasledger.messages import Message
from gasledger.rules.customer import Customer
from gasledger.rules.rounding import FLOOR_YEN, UP_TO_YEN, Exact, ratio
from gasledger.rules.tariff import Discount, TariffVersion
from gasledger.rules.trace import ASSUMPTION, Source, Trace


class Volume(NamedTuple):
    """Gas at one price. A period has several where revisions split it."""

    m3: Decimal
    base_price: Decimal
    billed_price: Decimal


class Undiscounted(NamedTuple):
    """A period's charge before any discount, and what it is made of."""

    charge_yen: int
    basic_yen: Decimal
    volumes: tuple[Volume, ...]
    monthly_m3: Exact
    days: int | None
    """Set for a prorated period."""


class Taken(NamedTuple):
    name: str | None
    yen: int


def discounts_on(bill: Undiscounted, version: TariffVersion, customer: Customer, trace: Trace) -> tuple[Taken, ...]:
    taken, left_yen = [], bill.charge_yen
    for discount in version.all_discounts:
        if not (bill.monthly_m3 or discount.at_zero_usage) or not _is_granted(discount, customer, trace):
            continue
        if (yen := _amount(discount, bill, left_yen, customer, trace)) is None:
            continue
        yen = _capped(discount, yen, bill.days, version.proration.month_days, trace)
        if yen > left_yen:
            trace.note("discount_limit", left_yen, ASSUMPTION, discount=yen)
            yen = left_yen
        trace.note("discounted", left_yen - yen, discount.source(), charge=left_yen, discount=yen)
        taken.append(Taken(discount.name, yen))
        left_yen -= yen
    return tuple(taken)


def _is_granted(discount: Discount, customer: Customer, trace: Trace) -> bool:
    source, name = discount.source(), _name_of(discount)
    if most := discount.first_bills:
        if not customer.bill_number or customer.bill_number > most:
            trace.note("past_first_bills", None, source, name=name, most=most)
            return False
        trace.note("first_bills", None, source, name=name, number=customer.bill_number, most=most)
    if discount.direct_debit:
        trace.note("by_debit" if customer.pays_by_debit else "not_by_debit", None, source, name=name)
    return customer.pays_by_debit or not discount.direct_debit


def _amount(discount: Discount, bill: Undiscounted, left_yen: int, customer: Customer, trace: Trace) -> int | None:
    """None if the customer's appliances or usage earn no percentage."""
    source = discount.source()
    if discount.yen is not None:
        trace.note("flat_discount", discount.yen, source, name=_name_of(discount))
        return discount.yen
    if not (percent := _percent(discount, bill.monthly_m3, customer, trace)):
        return None
    whole = _whole(discount, bill, left_yen, trace)
    rounding = UP_TO_YEN if discount.rounding == "up" else FLOOR_YEN
    key = "named_discount" if discount.name else "discount"
    inputs = {"name": discount.name, "charge": whole, "percent": percent}
    return trace.yen(key, whole * percent.scaleb(-2), rounding, source, **inputs)


def _percent(discount: Discount, monthly_m3: Exact, customer: Customer, trace: Trace) -> Decimal | None:
    source, name, owned = discount.source(), _name_of(discount), set(customer.appliances)
    if discount.by_usage:
        band = next(band for band in discount.by_usage if band.up_to_m3 is None or monthly_m3 <= band.up_to_m3)
        trace.note("usage_band", band.percent, source, name=name, usage=monthly_m3)
        return band.percent
    if discount.by_appliances:
        matching = [entry for entry in discount.by_appliances if owned.issuperset(entry.has)]
        if not matching:
            trace.note("no_appliance_set", None, source, name=name)
            return None
        best = max(matching, key=lambda entry: entry.percent)
        trace.note("appliance_set", best.percent, source, name=name, appliances=" + ".join(best.has))
        return best.percent
    count = len(owned & set(discount.appliances))
    return discount.percent_by_count[count - 1] if count else discount.percent


def _whole(discount: Discount, bill: Undiscounted, left_yen: int, trace: Trace) -> int | Decimal:
    """What the percentage is of."""
    if discount.of == "charge":
        return bill.charge_yen
    if discount.of == "remainder":
        return left_yen
    is_before_fuel = discount.of == "before_fuel"
    whole, terms = (bill.basic_yen, [f"{bill.basic_yen:,}"]) if is_before_fuel else (Decimal(0), [])
    for volume in bill.volumes:
        price = volume.base_price if is_before_fuel else volume.billed_price
        whole += price * volume.m3
        terms.append(f"{price:,} × {volume.m3:,}")
    trace.note("before_fuel" if is_before_fuel else "volumetric", whole, discount.source(), terms=" + ".join(terms))
    return whole


def _capped(discount: Discount, yen: int, days: int | None, month_days: int, trace: Trace) -> int:
    cap, source = discount.cap, discount.source()
    if cap is not None and days is not None and discount.prorate_cap:
        exact = ratio(cap * days, month_days)
        cap = trace.yen("prorated_cap", exact, FLOOR_YEN, source, cap=cap, days=days, month_days=month_days)
    if cap is None or yen <= cap:
        return yen
    unprorated = days is not None and not discount.prorate_cap
    trace.note("discount_cap", cap, Source("assumption", source.clause) if unprorated else source, discount=yen)
    return cap


def _name_of(discount: Discount) -> str | Message:
    return discount.name or Message("step.the_discount")
