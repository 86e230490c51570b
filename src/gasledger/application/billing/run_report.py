"""What a run issued, and whom it held."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.errors import Hold
from gasledger.memory import PackedList
from gasledger.messages import Message, Text

_NAMED = 5


class Held(NamedTuple):
    contract: str
    code: str
    reason: Text
    fix: Text
    period_end: date | None
    """The end of the held period, where `release` can free it."""


class Item(NamedTuple):
    id: str | None
    contract: str
    kind: str
    period_end: date
    amount_yen: int
    waived: bool
    cause: Message | None
    usage_m3: Decimal | None
    """The usage, or for a difference the change in it."""


def item_of(event: ev.Event) -> Item | None:
    if not isinstance(event, ev.ChargeIssued | ev.ChargeWaived):
        return None
    charge, waived = event.charge, isinstance(event, ev.ChargeWaived)
    name = None if waived else charge_id(event.contract, charge.number)
    cause = ev.text_of(event.why)
    return Item(name, event.contract, charge.kind, charge.period_end, charge.amount_yen, waived, cause, charge.usage_m3)


@dataclass
class RunReport:
    counts: dict[str, int] = field(default_factory=partial(defaultdict, int))
    totals_yen: dict[str, int] = field(default_factory=partial(defaultdict, int))
    invoices: int = 0
    waived_yen: int = 0
    held: list[Held] = field(default_factory=list)
    items: PackedList[Item] = field(default_factory=PackedList)
    """Each charge, where the run was asked to list them."""
    largest: list[Item] = field(default_factory=list)
    """The largest gas bills, for a second look."""
    short_notice: int = 0
    """How many bills have a deadline that is past, or within a week of the run's day."""
    short_notice_bills: list[str] = field(default_factory=list)
    """The first few of them."""
    fresh_deadlines: int = 0
    """How many bills would have had one, and have their deadlines counted from the run's day instead."""
    fresh_deadline_bills: list[str] = field(default_factory=list)
    money_ahead: int = 0
    """How many contracts have money that is recorded, but dated after the run's day."""
    undated_debits: int = 0
    """How many invoices are to be debited, and have no debit date to give."""
    warnings: list[Message] = field(default_factory=list)

    @property
    def issued(self) -> int:
        return sum(self.counts.values())

    @property
    def total_yen(self) -> int:
        return sum(self.totals_yen.values())

    @property
    def unwaived_yen(self) -> int:
        """What it would come to with nothing waived. A rise is waived even where a fall offsets it."""
        return self.total_yen + self.waived_yen

    @property
    def notes(self) -> list[Message]:
        """The things that its reader should know about deadlines and dates."""
        notes = []
        if count := self.fresh_deadlines:
            notes.append(Message("billing.fresh_deadlines", count=count, bills=self.fresh_deadline_bills))
        if count := self.short_notice:
            notes.append(Message("billing.short_notice", count=count, bills=self.short_notice_bills))
        if count := self.money_ahead:
            notes.append(Message("billing.money_ahead", count=count))
        return notes

    def note(self, event: ev.Event, itemise: bool) -> None:
        if isinstance(event, ev.ChargeIssued):
            kind = event.charge.kind
            self.counts[kind] += 1
            self.totals_yen[kind] += event.charge.amount_yen
            self.invoices += event.invoice is not None
            if kind == "gas":
                self._note_bill(event)
        elif isinstance(event, ev.ChargeWaived):
            self.waived_yen += event.charge.amount_yen
        if itemise and (item := item_of(event)):
            self.items.append(item)

    def note_hold(self, contract: str, hold: Hold) -> None:
        self.held.append(Held(contract, hold.code, hold.text, hold.remedy, hold.releasable_period_end))

    def add(self, other: "RunReport") -> None:
        for kind, charges in other.counts.items():
            self.counts[kind] += charges
            self.totals_yen[kind] += other.totals_yen[kind]
        self.invoices += other.invoices
        self.waived_yen += other.waived_yen
        self.held += other.held
        self.items.extend(other.items)
        self._keep_largest(other.largest)
        self.money_ahead += other.money_ahead
        self.undated_debits += other.undated_debits
        self.fresh_deadlines += other.fresh_deadlines
        self.fresh_deadline_bills = (self.fresh_deadline_bills + other.fresh_deadline_bills)[:_NAMED]
        self.short_notice += other.short_notice
        self.short_notice_bills = (self.short_notice_bills + other.short_notice_bills)[:_NAMED]

    def _note_bill(self, issued: ev.ChargeIssued) -> None:
        if len(self.largest) < _NAMED or issued.charge.amount_yen > self.largest[-1].amount_yen:
            self._keep_largest(filter(None, [item_of(issued)]))
        if issued.charge.counted_from:
            self.fresh_deadlines += 1
            if len(self.fresh_deadline_bills) < _NAMED:
                self.fresh_deadline_bills.append(charge_id(issued.contract, issued.charge.number))
        elif issued.charge.gives_short_notice(issued.on):
            self.short_notice += 1
            if len(self.short_notice_bills) < _NAMED:
                self.short_notice_bills.append(charge_id(issued.contract, issued.charge.number))

    def _keep_largest(self, items: Iterable[Item]) -> None:
        self.largest = sorted([*self.largest, *items], key=lambda item: -item.amount_yen)[:_NAMED]
