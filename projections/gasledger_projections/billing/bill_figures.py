"""A gas bill's figures: as issued, as charged so far, and as today's facts have it.

The bill's page and what-if take every figure from here, and this takes them from the code that issues differences.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import Bill
from gasledger.errors import Hold
from gasledger_projections.billing.differences import Repriced
from gasledger_projections.billing.waiting import issue_waiting
from gasledger_projections.metering.period import Period
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.tariffs.pricing import Priced, Pricer


class Billed(NamedTuple):
    amount_yen: int
    tax_yen: int
    usage_m3: Decimal


@dataclass
class BillDifference:
    """What revised facts add to a gas bill, and is not yet issued."""

    bill: str
    period_end: date
    amount_yen: int
    usage_m3: Decimal


@dataclass(frozen=True)
class BillFigures:
    id: str
    charge: ev.Charge
    """The bill as it was issued."""
    charged: Billed
    """With the differences that have been issued. The customer's letters add up to this."""
    now: Billed
    """With those that are still to be issued too. Under a hold it is the same as `charged`."""
    waived_yen: int = 0
    """What today's facts would add, and the supplier bears."""
    periods: Sequence[Period] = ()
    """Those that it now answers for. A cancelled or held bill has none."""
    priced: Priced | None = None
    """The price of the last of them."""
    hold: Hold | None = None

    @property
    def corrected_yen(self) -> int:
        return self.charged.amount_yen - self.charge.amount_yen

    @property
    def waiting_yen(self) -> int:
        return self.now.amount_yen - self.charged.amount_yen

    @property
    def is_cancelled(self) -> bool:
        return not self.periods and not self.hold

    @property
    def is_as_issued(self) -> bool:
        issued = Billed(self.charge.amount_yen, self.charge.tax_yen, self.charge.usage_m3 or ev.ZERO)
        return issued == self.charged == self.now and not self.waived_yen

    @property
    def period_end(self) -> date:
        """Gives the day of its reading, which may have moved since it was issued."""
        return self.periods[-1].span.end if self.periods else self.charge.period_end


class Corrected:
    """A contract as it will be once every waiting difference is issued. Give it a whole copy, which it changes."""

    def __init__(self, copy: Contract, history: Sequence[ev.Recorded], pricer: Pricer, on: date) -> None:
        self.contract, self._pricer = copy, pricer
        self._issued = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(history)}
        self._charged = {debt.number: _billed(debt.bill) for debt in copy.receivables.debts if debt.bill}
        self.waiting = issue_waiting(copy, pricer, on)
        self._periods = periods_after(copy, pricer, None)

    def bill(self, number: int) -> BillFigures:
        name, charge, charged = charge_id(self.contract.id, number), self._issued[number], self._charged[number]
        if hold := self.waiting.held_bills.get(number):
            return BillFigures(name, charge, charged, charged, hold=hold)
        repriced = self.repriced(number, self._pricer)
        now = _billed(repriced.bill)._replace(usage_m3=repriced.usage_m3)
        waived_yen = repriced.bill.gas.waived_yen if repriced.periods else 0
        return BillFigures(name, charge, charged, now, waived_yen, repriced.periods, repriced.cost.last)

    @property
    def differences(self) -> list[BillDifference]:
        """Lists what waits in each gas bill."""
        waiting = (self.bill(subject.number) for subject in sorted(self.waiting.yen) if subject.part == "gas")
        return [
            BillDifference(each.id, each.charge.period_end, each.waiting_yen, each.now.usage_m3 - each.charged.usage_m3)
            for each in waiting
            if each.waiting_yen
        ]

    def bill_before(self, number: int) -> BillFigures | None:
        """Finds the bill of the period before, passing over any that is cancelled or was undone."""
        numbers = list(self._charged)
        earlier = map(self.bill, reversed(numbers[: numbers.index(number)]))
        return next((each for each in earlier if not each.is_cancelled), None)

    def explain(self, number: int, explaining: Pricer) -> None:
        """Puts a bill's working by today's facts in that pricer's trace."""
        _ = self.repriced(number, explaining).cost

    def repriced(self, number: int, pricer: Pricer) -> Repriced:
        return Repriced(self.contract, pricer, self._periods, self.contract.receivables.debt(number))


def _billed(bill: Bill) -> Billed:
    return Billed(bill.gas.yen, bill.gas.tax_yen, bill.usage_m3)
