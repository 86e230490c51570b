"""Recurring items, such as an alarm's lease, and what each gas bill has borne of them."""

from datetime import date

from msgspec import Struct, field

from gasledger.domain import events as ev
from gasledger.domain.money.items import Item
from gasledger.domain.money.receivables import Tally


class RecurringItem(Struct, array_like=True, gc=False):
    reference: str
    since: date
    until: date | None
    amount_yen: int
    """What each bill bears, with any tax. It is negative for credit, and 0 once the item is withdrawn."""
    description: str
    is_taxed: bool

    @staticmethod
    def of(event: ev.RecurringItemRecorded) -> "RecurringItem":
        return RecurringItem(
            event.reference, event.on, event.until, event.amount_yen, event.description, event.is_taxed
        )

    @property
    def last_day(self) -> date:
        return self.until or date.max

    def yen_on(self, day: date) -> int:
        """Gives what a gas bill that is read on that day bears."""
        return self.amount_yen if self.since <= day <= self.last_day else 0

    def differs_by(self, day: date, other: "RecurringItem | None") -> bool:
        """Tells whether a bill that is read by that day could bear something else under the other item, or none."""
        return self._terms_through(day) != (other and other._terms_through(day))

    def _terms_through(self, day: date) -> tuple[date, date, int, bool] | None:
        has_begun = self.amount_yen and self.since <= day
        return (self.since, min(self.last_day, day), self.amount_yen, self.is_taxed) if has_begun else None

    def overlaps(self, other: "RecurringItem") -> bool:
        return max(self.since, other.since) <= min(self.last_day, other.last_day)

    def once(self, day: date, yen: int) -> Item:
        """Gives the one-off item that is billed as so many yen of this one are."""
        return Item(day, self.reference, yen, self.description, self.is_taxed)


class Borne(Struct, gc=False):
    """What one gas bill has borne of one recurring item. With and without tax, it counts as two."""

    bill: int
    reference: str
    is_taxed: bool
    issued: Tally = field(default_factory=Tally)
    waived_yen: int = 0
    debts: list[int] = []
    """The numbers of the charges that made a debt."""

    def count_in(self, event: ev.ChargeIssued | ev.ChargeWaived) -> None:
        charge = event.charge
        if isinstance(event, ev.ChargeWaived):
            self.waived_yen += charge.amount_yen
            return
        self.issued.yen += charge.amount_yen
        if charge.amount_yen > 0:
            self.debts.append(charge.number)
