"""Prices a file's published examples, by the same path as any bill."""

from collections.abc import Iterator, Sequence
from dataclasses import asdict
from typing import NamedTuple

from gasledger.errors import Hold
from gasledger.messages import Message
from gasledger.rules.customer import Customer, quantities_text
from gasledger.rules.fuel import FuelPrice, Market, PriceTable
from gasledger.rules.months import DAY, last_day
from gasledger.rules.period import NATIONAL_TAX_RATES, Span, prorated_days, tax_percent_on
from gasledger.rules.rating import Basis, Rating, rate
from gasledger.rules.tariff import Example, TariffVersion
from gasledger.rules.tariff_check.findings import Finding, months, names, numbers
from gasledger.rules.trace import Step, Trace
from gasledger.rules.usage import cut


class Miss(NamedTuple):
    finding: Finding
    steps: list[Step]


def faults(version: TariffVersion, examples: Sequence[Example]) -> Iterator[Finding]:
    """What keeps an example from being priced."""
    for number, example in enumerate(examples, 1):
        key = f"examples[{number}]"
        yield from list(numbers(key, "", asdict(example))) or _faults(key, example, version)


def misses(version: TariffVersion, examples: Sequence[Example]) -> Iterator[Miss]:
    """The examples must have no faults."""
    for number, example in enumerate(examples, 1):
        key, trace = f"examples[{number}]", Trace()
        try:
            rating = rate_example(example, version, trace)
        except Hold as hold:
            yield Miss(Finding(key, Message("tariff.example_unpriced", why=hold.text)), trace.steps)
            continue
        ours = {
            "unit_price": rating.unit_price.billed,
            "discount_yen": rating.discount_yen,
            "total_yen": rating.amount_yen,
            "tax_yen": rating.tax_yen,
        }
        # Each figure follows from those before it, so the first that differs says the most.
        if name := next((name for name, figure in ours.items() if getattr(example, name) not in (None, figure)), None):
            missed = Message("tariff.example_missed", printed=getattr(example, name), ours=ours[name])
            if not example.bill_number and any(discount.first_bills for discount in version.all_discounts):
                missed = Message("tariff.example_may_be_a_first_bill", missed=missed)
            yield Miss(Finding(f"{key}.{name}", missed), trace.steps)


def _faults(key: str, example: Example, version: TariffVersion) -> Iterator[Finding]:
    if (example.total_yen, example.unit_price, example.discount_yen, example.tax_yen) == (None,) * 4:
        yield Finding(key, Message("tariff.example_proves_nothing"))
    yield from names(f"{key}.quantities", example.quantities)
    known = set[str]().union(*(discount.appliances_named for discount in version.all_discounts))
    if unknown := sorted(set(example.appliances) - known):
        yield Finding(f"{key}.appliances", Message("tariff.example_appliances", unknown=unknown))
    fuels = list(version.fuel.weights) if version.fuel else []
    if example.average_fuel_price is None:
        if missing := [fuel for fuel in fuels if fuel not in example.fuel_prices]:
            yield Finding(f"{key}.fuel_prices", Message("tariff.example_needs_fuel", fuels=missing))
    elif example.fuel_prices:
        yield Finding(f"{key}.average_fuel_price", Message("tariff.example_fuel_twice"))
    if example.period != "regular" and not example.days:
        yield Finding(f"{key}.period", Message("tariff.example_needs_days"))
    if bad_month := list(months(f"{key}.month", [example.month])):
        yield from bad_month
    elif version.season_of(int(example.month[5:])).general:
        yield Finding(f"{key}.month", Message("tariff.example_in_general_month"))


def rate_example(example: Example, version: TariffVersion, trace: Trace) -> Rating:
    """Prices an example under this version, whenever it came into force."""
    end, days = last_day(example.month), None
    percent = version.tax.rate_percent
    if percent is None:
        percent = tax_percent_on(NATIONAL_TAX_RATES, end)
    fuels = {fuel: FuelPrice(yen) for fuel, yen in example.fuel_prices.items()}
    market = Market(example.month, fuels, example.subsidy, percent, example.average_fuel_price)
    prices = PriceTable(version, market, trace)
    if example.days:
        span = Span(end - DAY * (example.days - 1), end, example.period == "opening", example.period == "final")
        days = prorated_days(version.proration, span, trace)
    customer = Customer(
        appliances=example.appliances,
        quantities=quantities_text(example.quantities),
        bill_number=example.bill_number,
        pays_by_debit=example.direct_debit,
    )
    basis = Basis(prices, days, free_at_zero=prices.season.free_at_zero)
    return rate(basis, cut(example.usage_m3, version.usage_step_m3), customer)
