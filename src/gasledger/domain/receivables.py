"""What a contract owes and what has come in, each in the order in which money is applied."""

from bisect import insort
from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from gasledger.domain.events import LATE_KINDS, ZERO, Charge, ChargeKind


class NeedsHistory(LookupError):
    """The compact state has dropped something that this needs. The repository then tries again with the whole."""


class Tally(Struct, array_like=True, gc=False):
    """What has been issued, and what waived, over an original charge and its differences."""

    yen: int = 0
    tax_yen: int = 0
    waived_yen: int = 0
    waived_tax_yen: int = 0


class Bill(Struct, array_like=True, gc=False):
    """A gas bill as it stands now."""

    period_start: date
    period_end: date
    covers_after: date | None
    tariff: str
    version: date
    tax_percent: Decimal
    early_deadline: date | None
    free_until: date | None
    supplier_delay_is_late: bool
    issued_lost_on: date | None
    lost_on: date | None
    usage_m3: Decimal
    subsidy_yen: int
    gas: Tally
    late: Tally | None = None
    """None until a late charge is fixed, and again once that has been wholly undone."""


class Debt(Struct, array_like=True, gc=False):
    """A charge less any downward corrections, or credit that was paid back."""

    obligation_date: date
    number: int
    kind: ChargeKind | Literal["refund"]
    due_date: date | None
    amount_yen: int
    tax_yen: int
    about: int | None = None
    bill: Bill | None = None


class Money(Struct, array_like=True, gc=False, order=True):
    """Ordered by its fields, so the order in which rows were loaded never matters."""

    on: date
    kind: Literal["credit", "delayed_debit", "payment", "write_off"]
    amount_yen: int
    reference: str


def _debt_order(debt: Debt) -> tuple[date, bool, bool, int]:
    return debt.obligation_date, debt.kind != "gas", debt.kind == "refund", debt.number


class Receivables(Struct, array_like=True, gc=False):
    debts: list[Debt] = []
    money: list[Money] = []
    # The rest describe what compaction has dropped.
    spent_yen: int = 0
    debts_dropped_through: date | None = None
    money_dropped_through: date | None = None
    arrears_dropped: bool = False

    def is_complete_on(self, day: date) -> bool:
        """Whether what is open on that day can be told without the dropped past."""
        dropped = max(self.debts_dropped_through or date.min, self.money_dropped_through or date.min)
        return not self.arrears_dropped and day >= dropped

    def may_have_paid_late(self) -> bool:
        """A quick screen: whether any money came after the free period of a bill that has no late charge."""
        for debt in self.debts if self.money else ():
            if (bill := debt.bill) and bill.late is None and bill.free_until and bill.free_until < self.money[-1].on:
                return True
        return False

    def debt(self, number: int | None) -> Debt:
        for debt in reversed(self.debts):
            if debt.number == number:
                return debt
        raise NeedsHistory

    def bill(self, number: int | None) -> Bill:
        bill = self.debt(number).bill
        if bill is None:
            raise NeedsHistory
        return bill

    def bills_since(self, day: date | None) -> list[Debt]:
        """The gas bills whose periods end from that day; with None, all of them."""
        bills = [(debt, debt.bill) for debt in self.debts if debt.bill]
        dropped_through = bills[0][1].covers_after if bills else None
        if dropped_through and (day is None or day <= dropped_through):
            raise NeedsHistory
        return [debt for debt, bill in bills if day is None or bill.period_end >= day]

    def owe(self, debt: Debt) -> None:
        if self.debts and debt.obligation_date > self.debts[-1].obligation_date:
            self.debts.append(debt)
        elif self.debts_dropped_through and debt.obligation_date <= self.debts_dropped_through:
            raise NeedsHistory
        else:
            insort(self.debts, debt, key=_debt_order)

    def accepts_money_on(self, day: date) -> bool:
        return not self.arrears_dropped and day > (self.money_dropped_through or date.min)

    def receive(self, money: Money) -> None:
        if not self.accepts_money_on(money.on):
            raise NeedsHistory
        insort(self.money, money)

    def reverse(self, reference: str) -> None:
        if self.arrears_dropped or self.money_dropped_through:
            raise NeedsHistory
        self.money = [money for money in self.money if money.reference != reference or money.kind == "credit"]

    def add_bill(self, charge: Charge, covers_after: date | None) -> None:
        bill = Bill(
            period_start=charge.period_start,
            period_end=charge.period_end,
            covers_after=covers_after,
            tariff=charge.tariff,
            version=charge.version,
            tax_percent=charge.tax_percent or ZERO,
            early_deadline=charge.early_deadline,
            free_until=charge.free_until,
            supplier_delay_is_late=charge.supplier_delay_is_late,
            issued_lost_on=charge.lost_on,
            lost_on=charge.lost_on,
            usage_m3=charge.usage_m3 or ZERO,
            subsidy_yen=charge.subsidy_yen,
            gas=Tally(charge.amount_yen, charge.tax_yen),
        )
        self.owe(_debt(charge, bill))

    def add_other(self, charge: Charge) -> None:
        tally = self._tally(charge) if charge.about else Tally()
        tally.yen += charge.amount_yen
        tally.tax_yen += charge.tax_yen
        if charge.amount_yen >= 0:
            self.owe(_debt(charge, None))
        elif charge.kind == "settlement":
            self.receive(Money(charge.obligation_date, "credit", -charge.amount_yen, str(charge.number)))
        else:
            self._lower(charge)
        if charge.kind in LATE_KINDS and not tally.yen and not tally.waived_yen:
            self.bill(charge.about).late = None

    def waive(self, charge: Charge) -> None:
        if charge.about:
            tally = self._tally(charge)
            tally.waived_yen += charge.amount_yen
            tally.waived_tax_yen += charge.tax_yen

    def lowered_by(self, charge: Charge) -> Debt:
        """What a downward difference lowers: the bill, or the latest late charge on it that is large enough."""
        bill = self.debt(charge.about)
        late = [debt for debt in self.debts if debt.about == charge.about and debt.kind == charge.kind in LATE_KINDS]
        return ([debt for debt in late if debt.amount_yen >= -charge.amount_yen] or late or [bill])[-1]

    def _lower(self, charge: Charge) -> None:
        original = self.lowered_by(charge)
        original.amount_yen += charge.amount_yen
        original.tax_yen += charge.tax_yen
        if original.amount_yen < 0:
            self.receive(Money(original.obligation_date, "credit", -original.amount_yen, str(charge.number)))
            original.amount_yen = 0
        original.tax_yen = min(max(original.tax_yen, 0), original.amount_yen)

    def _tally(self, charge: Charge) -> Tally:
        bill = self.bill(charge.about)
        if charge.kind in LATE_KINDS:
            bill.late = bill.late or Tally()
            return bill.late
        bill.usage_m3 += charge.usage_m3 or ZERO
        bill.subsidy_yen += charge.subsidy_yen
        bill.lost_on = charge.lost_on
        return bill.gas


def _debt(charge: Charge, bill: Bill | None) -> Debt:
    return Debt(
        charge.obligation_date,
        charge.number,
        charge.kind,
        charge.due_date,
        charge.amount_yen,
        charge.tax_yen,
        charge.about,
        bill,
    )
