"""The slow office's customers, payers and routes, as they really are. All of them are made up."""

from dataclasses import dataclass
from datetime import date, timedelta

from dateutil.relativedelta import relativedelta

from tests.simulation.customer import Customer
from tests.simulation.tariffs import FIVE

START = date(2025, 10, 5)
READING_DAYS = {"R1": 3, "R2": 14, "R3": 26}
LATE_CUSTOMER, LATE_PAYER, LATE_SITE, HEAD_OFFICE = "C7", "TARDY", "C8", "HEAD"
UNLUCKY = ("C1", "C2")
"""Their debits often fail."""


@dataclass
class Supply:
    customer: Customer
    number: int
    tariff: str
    start: date
    ends_on: date
    route: str | None
    payer: Customer | None = None
    read_on: date | None = None
    dial: int = 0
    has_mandate: bool = False
    has_failed: bool = False
    """A debit of theirs has failed, so they may be late. They still do what each page says."""
    is_revised: bool = False
    """A bill of theirs must be corrected or made again, so they may hear from us again."""
    final_bill_on: date | None = None
    """The day on which their final bill was delivered, unless it has been cancelled since."""
    charged_yen: int = 0
    most_charged_yen: int = 0
    goodwill_yen: int = 0
    """Credit that they were given, perhaps when the money was already on its way."""

    @property
    def name(self):
        return self.customer.name

    @property
    def obeys(self):
        return self.name not in (LATE_CUSTOMER, LATE_SITE)

    @property
    def is_never_late(self):
        return self.obeys and not self.has_failed

    def is_read_on(self, day):
        if day >= self.ends_on:
            return day == self.ends_on
        if not self.route:
            return day == (self.read_on or self.start - timedelta(1)) + relativedelta(months=1)
        return day.day == READING_DAYS[self.route] and (day - (self.read_on or self.start)).days > 12


class Town:
    def __init__(self, random, days):
        self.routes = list(READING_DAYS) if random.random() < 0.8 else []
        self.payers = {HEAD_OFFICE: Customer(HEAD_OFFICE), LATE_PAYER: Customer(LATE_PAYER, days_late=45)}
        self.supplies = {}
        tariffs = [*FIVE, *["furukawa-hot-water"] * 3, *random.sample(FIVE, random.choice([2, 3]))]
        for number, tariff in enumerate(tariffs, 1):
            name, start = f"C{number}", START + timedelta(random.randrange(25))
            customer = Customer(name, days_late=45 * (name == LATE_CUSTOMER))
            ends_on = START + timedelta(random.randrange(days // 2, days))
            route = self.routes[number % 3] if self.routes else None
            payer = self.payers[LATE_PAYER] if name == LATE_SITE else self.head_office if number > 8 else None
            self.supplies[name] = Supply(customer, number, tariff, start, ends_on, route, payer)
        self.addresses = {name: f"見本市{name}番" for name in (*self.supplies, *self.payers)}
        """Where each one's post should go today."""
        self.company = {name for name, each in self.supplies.items() if each.payer is self.head_office}
        """Every contract that the head office has ever paid for."""

    @property
    def head_office(self):
        return self.payers[HEAD_OFFICE]

    @property
    def everyone(self):
        return [*(each.customer for each in self.supplies.values()), *self.payers.values()]

    def debit(self, supply, yen, today):
        """Takes the money, which their own pages or their payer's must have announced."""
        yen -= supply.customer.retry(yen, today)
        told = [supply.customer, *[self.head_office] * (supply.name in self.company)]
        allowed = [each.may_be_debited(today) for each in told]
        assert yen <= sum(allowed), f"{supply.name} is debited {yen} on {today}, and was told of at most {allowed}"
        for each, most in zip(told, allowed, strict=True):
            each.debited.append(part := min(yen, most))
            yen -= part

    def check_nobody_paid_twice(self, today):
        """Nobody has paid more than their charges ever came to. A payer and its sites have one purse."""
        alone = [[each] for each in self.supplies.values() if each.obeys and each.name not in self.company]
        for supplies in (*alone, [self.supplies[name] for name in sorted(self.company)]):
            paid = sum(each.customer.total_yen for each in supplies)
            paid += self.head_office.total_yen * (supplies[0].name in self.company)
            charged = sum(each.most_charged_yen + each.goodwill_yen for each in supplies)
            assert paid <= charged, f"{supplies[-1].name} has paid {paid} by {today}, for charges of {charged}"
