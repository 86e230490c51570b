"""Made-up customers who fall behind, and the test's own record of what each was sent, has paid and was promised."""

import re
from dataclasses import dataclass, field
from datetime import date, timedelta
from fractions import Fraction
from typing import NamedTuple

from tests.simulation.customer import DAY, Customer, read, rows_of, value_of

LEAST_YEN, BANK_FEE, GRACE_DAYS = 1000, 440, 10


@dataclass(eq=False)
class Payment:
    day: date
    yen: int
    method: str
    short_yen: int = 0
    """The bank's fee, which did not arrive and which the office bears."""
    likeness: str | None = None
    """For a transfer without its number, what points to its sender: `name`, `number` or `amount`."""
    billed: frozenset[str] = frozenset()
    """For a debit, the charges that had been issued when it was requested."""
    is_entered: bool = False
    """Whether the ledger has it under their name, and it has not been cancelled."""

    @property
    def arrived_yen(self):
        return self.yen - self.short_yen


class Notice(NamedTuple):
    """A notice of stopping, as its page reads."""

    sent_on: date
    is_last: bool
    debts: dict[str, int]
    yen: int
    stop_from: date
    known: frozenset[Payment]
    """The payments that had been entered when it was printed."""


class Accrued(NamedTuple):
    """The late charge that a bill had earned on the day of a plan."""

    yen: int
    is_exact: bool
    """If some of the bill had been paid, `yen` is only the most that it can be."""


@dataclass
class Plan:
    on: date
    parts: dict[date, int]
    earlier: set[str]
    """The ids of the charges that had been issued by then."""
    accrued: dict[str, Accrued]
    """By the last day of each planned bill's period."""
    kept_until: date
    """The last day on which they do as they are asked."""
    unpaid: dict[date, int] = field(default_factory=dict)
    slips: list = field(default_factory=list)
    debited_yen: int = 0

    def holds_on(self, day):
        return (day - self.kept_until).days <= GRACE_DAYS


@dataclass
class Reader(Customer):
    """Reads the invoices that come beside a plan. A transfer is shown without the bank's fee."""

    payments: list[Payment] = field(default_factory=list)

    @property
    def unshown_yen(self):
        shown = {each for each in self.payments if (each.day, f"{-each.arrived_yen:,} 円") in self.acknowledged}
        return sum(each.yen for each in self.payments if each not in shown)


class Intent(NamedTuple):
    """What someone means to do about a letter."""

    when: date | str
    """A day, or `listed` or `stopped`."""
    yen: int
    letter: object


@dataclass(eq=False)
class Household:
    name: str
    number: int
    kana: str
    tariff: str
    reading_day: int
    has_mandate: bool = False
    payer: str | None = None
    pays: str | None = None
    """`never`, `listed` or `stopped`, for one who gives every notice that answer, and pays no other letter."""
    keeps_a_plan: bool = False
    """Whether they are sure to ask for one, and to keep it. Others may too."""
    dial: int = 0
    last_reading: tuple[date, str] | None = None
    charges: dict = field(default_factory=dict)
    """The rows of `export charges`, by id."""
    payments: list[Payment] = field(default_factory=list)
    in_suspense: list[Payment] = field(default_factory=list)
    notices: list[Notice] = field(default_factory=list)
    extended_on: dict[str, date] = field(default_factory=dict)
    at_the_bank: dict[date, frozenset[str]] = field(default_factory=dict)
    """The `billed` of each debit whose result has yet to be entered."""
    dispute: str | None = None
    plan: Plan | None = None
    intent: Intent | None = None
    is_protected: bool = False
    is_listed: bool = False
    """Whether the crew has a sheet that says to stop it, and has not been called off."""
    is_stopped: bool = False
    is_revised: bool = False
    changed_on: date = date.min
    """The last day on which anything was entered that may bear on its notices."""

    def __post_init__(self):
        self.reader = Reader(self.name)

    @property
    def entered(self):
        return [each for each in self.payments if each.is_entered]

    @property
    def balance_yen(self):
        return sum(each.amount_yen for each in self.charges.values()) - sum(each.arrived_yen for each in self.entered)

    def obeys_on(self, day):
        return self.plan is not None and day <= self.plan.kept_until

    def note_notice(self, letter, today):
        ((stop_from,),) = read(f"{DAY}以降に", "".join(letter.terms))
        notice = Notice(
            today, "最終" in letter.title, debts_on(letter), yen_on(letter), stop_from, frozenset(self.entered)
        )
        self.notices.append(notice)

    @property
    def warnings(self):
        """Gives the latest first notice, and any that has followed it."""
        firsts = [place for place, each in enumerate(self.notices) if not each.is_last]
        return self.notices[firsts[-1] :] if firsts else []

    def left_yen(self, notice):
        """Gives the most that can be left to pay of a notice."""
        extended = (name for name, day in self.extended_on.items() if day > notice.sent_on)
        paid_yen = 0
        for payment in (each for each in self.entered if each not in notice.known):
            # A debit pays what its request named, and that may be later bills.
            others = (self.charges[name] for name in payment.billed if name > min(notice.debts))
            others_yen = sum(max(each.amount_yen, 0) for each in others if each.id not in notice.debts)
            paid_yen += max(payment.arrived_yen - others_yen, 0)
        return notice.yen - max(paid_yen, sum(notice.debts.get(name, 0) for name in extended))

    def why_not_to_stop(self, day):
        """Says what forbids a stop on that day, if anything does."""
        if self.dispute:
            return "disputes a bill"
        if self.is_protected:
            return "is protected"
        if self.plan and self.plan.holds_on(day):
            return "keeps a plan"
        if self.at_the_bank:
            return "has a debit at the bank"
        if self.is_stopped:
            return "is stopped already"
        if len(self.warnings) < 2:
            return "was not told twice"
        first, last = self.warnings[0], self.warnings[-1]
        if min(self.left_yen(first), self.left_yen(last)) < LEAST_YEN or (
            not self.payer and self.balance_yen < LEAST_YEN
        ):
            return "has paid"
        if (day - first.sent_on).days < 15 or (day - last.sent_on).days < 5:
            return "was told too lately"
        if day < max(first.stop_from, last.stop_from):
            return "was given a later day"
        arose_on = min(self.charges[name].obligation_date for name in first.debts.keys() & last.debts.keys())
        return "is within day 50" if (day - date.fromisoformat(arose_on)).days <= 50 else None

    @property
    def may_have_money_in_suspense(self):
        noticed = {each.yen for each in self.warnings}
        return any(each.likeness != "amount" or each.yen in noticed for each in self.in_suspense)

    def has_ignored_both_notices(self, day):
        # A stop waits for `correct`, which may lower a late charge once an earlier payment is entered.
        may_be_lowered = self.is_revised or any(each.kind != "gas" for each in self.charges.values())
        is_plain = not self.has_mandate and not may_be_lowered and not self.why_not_to_stop(day)
        return is_plain and self.changed_on < self.warnings[0].sent_on


def yen_on(letter):
    return value_of(letter.amount.removesuffix(" 円"))


def debts_on(letter):
    """Reads the charges that a reminder, a notice or a plan's letter names, each with its yen."""
    found = ((re.search(r"\w+-\d{4}\b", row.detail or ""), row.figure) for row in rows_of(letter))
    return {name[0]: value_of(figure.removesuffix(" 円")) for name, figure in found if name}


def accrued_on(day, bill):
    """Works a bill's late charge out by hand, as if it were paid on that day."""
    is_whole = bill.open_yen == bill.amount_yen
    if bill.early_deadline:
        return Accrued(bill.amount_yen * 3 // 100 if day > bill.early_deadline else 0, is_whole)
    before_tax_yen, days = bill.amount_yen - bill.amount_yen // 11, (day - bill.due_date).days
    is_late = day > bill.due_date + timedelta(GRACE_DAYS)
    return Accrued(int(before_tax_yen * days * Fraction(274, 1_000_000)) if is_late else 0, is_whole)


def households(random):
    """Makes the town. No two numbers or names are alike."""
    keeper = {"pays": "never", "keeps_a_plan": True}
    kinds = {
        "NEVER": {"pays": "never"},
        "LISTED": {"pays": "listed"},
        "STOPPED": {"pays": "stopped"},
        "BANK1": {"has_mandate": True},
        "BANK2": {"has_mandate": True},
        "CARD": {"has_mandate": True},
        **{f"SITE{number}": {"payer": "HEAD"} for number in range(1, 4)},
        **{f"HOME{number}": {} for number in range(1, 5)},
        **{f"KEEP{number}": keeper | {"has_mandate": number > 2} for number in range(1, 5)},
    }
    return {
        name: Household(
            name,
            number=10101 * (11 + place),
            kana=f"{'ｱｲｳｴｵｶｷｸｹｺｻｼｽｾｿﾀﾁ'[place] * 3} ﾀﾛｳ",
            tariff=("interest", "surcharge")[place % 2],
            reading_day=random.randint(1, 28),
            **kind,
        )
        for place, (name, kind) in enumerate(kinds.items())
    }
