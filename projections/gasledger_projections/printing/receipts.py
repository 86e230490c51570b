"""What a receipt says that a payment paid, and whether the customer already has a receipt for it."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocate
from gasledger.domain.office import STAMP_FROM_YEN

_KINDS_OF_PAYMENT = ("payment", "delayed_debit")


class PaidDebt(NamedTuple):
    contract: str
    kind: str
    charge: ev.Charge | None
    """None for a debt that is no charge, such as a balance from another system."""
    yen: int
    debt_yen: int
    debt_tax_yen: int


class ReceiptFacts(NamedTuple):
    reference: str
    paid_on: date
    amount_yen: int
    whole_yen: int
    """What arrived, which is more than `amount_yen` if the rest was someone else's, or is in suspense."""
    method: str | None
    paid: Sequence[PaidDebt]
    earlier: ev.ReceiptPrinted | None
    """The last receipt that was printed for this money."""
    borne_yen: int = 0
    """The bank's fee that we bore with it."""
    accruing_yen: int = 0
    """The late charges that are still to be billed, and that take first whatever it leaves."""

    @property
    def unspent_yen(self) -> int:
        return self.amount_yen - sum(debt.yen for debt in self.paid)

    @property
    def taxes(self) -> dict[Decimal | None, ev.TaxedYen]:
        """Totals the tax that we billed, by rate. It is empty unless the money paid whole charges and nothing else.

        The tax in a part of a bill was never worked out, and an invoice may round only once.
        """
        taxes: dict[Decimal | None, ev.TaxedYen] = {}
        for debt in self.paid:
            if not debt.charge or debt.yen != debt.debt_yen:
                return {}
            taxed = taxes.setdefault(debt.charge.tax_percent, ev.TaxedYen(0, 0))
            taxed.amount_yen += debt.yen
            taxed.tax_yen += debt.debt_tax_yen
        return {} if self.unspent_yen else taxes

    @property
    def needs_stamp(self) -> bool:
        """Tells whether it needs a revenue stamp. Tax is taken off only if it is stated, and a card moves no cash."""
        tax_yen = sum(each.tax_yen for each in self.taxes.values())
        return self.method != "card" and self.amount_yen - tax_yen >= STAMP_FROM_YEN


def debts_paid(contract: Contract, history: Sequence[ev.Recorded], reference: str) -> Iterator[PaidDebt]:
    charges = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(history)}
    for allocation in allocate(contract.receivables):
        debt = allocation.debt
        ours = (
            yen for money, yen in allocation.parts if money.reference == reference and money.kind in _KINDS_OF_PAYMENT
        )
        if yen := sum(ours):
            yield PaidDebt(contract.id, debt.kind, charges.get(debt.number), yen, debt.amount_yen, debt.tax_yen)


def last_printed(
    history: Iterable[ev.Recorded], printing: ev.ReceiptPrinted, standing: Collection[str]
) -> ev.ReceiptPrinted | None:
    """Finds the last receipt for the same money, even in a batch that was undone, since paper cannot be.

    The money may have had another reference, which is not among those `standing`: a bank's record replaces a typed one.
    """

    def is_the_same(earlier: ev.ReceiptPrinted) -> bool:
        is_alike = (earlier.paid_on, earlier.receipt_yen) == (printing.paid_on, printing.receipt_yen)
        return earlier.reference == printing.reference or (is_alike and earlier.reference not in standing)

    printed = (each.event for each in sorted(history) if isinstance(each.event, ev.ReceiptPrinted))
    return next(reversed([each for each in printed if each.owner == printing.owner and is_the_same(each)]), None)
