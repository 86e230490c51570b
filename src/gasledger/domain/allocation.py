"""Which money paid which debt: the oldest money pays the oldest debt."""

from datetime import date

from msgspec import Struct

from gasledger.domain.receivables import Debt, Money, Receivables


class Paid(Struct, gc=False):
    debt: Debt
    parts: list[tuple[Money, int]]
    open_yen: int

    @property
    def settled_on(self) -> date | None:
        """The day it was paid in full. A debt that was partly written off never was."""
        if self.open_yen or any(money.kind == "write_off" for money, _ in self.parts):
            return None
        return max(self.parts[-1][0].on, self.debt.obligation_date) if self.parts else self.debt.obligation_date

    @property
    def late_parts(self) -> list[tuple[date, int]]:
        bill = self.debt.bill
        if not bill or not bill.free_until:
            return []
        return [
            (money.on, yen)
            for money, yen in self.parts
            if money.on > bill.free_until and (money.kind != "delayed_debit" or bill.supplier_delay_is_late)
        ]

    @property
    def awaits_late_charge(self) -> bool:
        bill = self.debt.bill
        if not bill or not bill.free_until or not self.parts or self.parts[-1][0].on <= bill.free_until:
            return False
        return bill.late is None and self.settled_on is not None and bool(self.late_parts)


def allocate(receivables: Receivables, as_of: date = date.max) -> list[Paid]:
    allocation = []
    money, index, spent = receivables.money, 0, receivables.spent_yen
    for debt in receivables.debts:
        if debt.obligation_date > as_of:
            break
        parts, open_yen = [], debt.amount_yen
        while open_yen and index < len(money) and money[index].on <= as_of:
            part = min(open_yen, money[index].amount_yen - spent)
            parts.append((money[index], part))
            open_yen -= part
            spent += part
            if spent == money[index].amount_yen:
                index, spent = index + 1, 0
        allocation.append(Paid(debt, parts, open_yen))
    return allocation


def paid_of(receivables: Receivables, number: int | None) -> Paid:
    debt = receivables.debt(number)
    return next(paid for paid in allocate(receivables) if paid.debt is debt)


def balance_yen(receivables: Receivables, as_of: date = date.max) -> int:
    owed = receivables.spent_yen + sum(debt.amount_yen for debt in receivables.debts if debt.obligation_date <= as_of)
    return owed - sum(money.amount_yen for money in receivables.money if money.on <= as_of)
