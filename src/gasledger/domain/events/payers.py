"""The events of a payer and its combined statements."""

from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from gasledger.domain.events.base import Event
from gasledger.domain.events.charges import ChargeKind
from gasledger.domain.events.reference import TaxedYen


class PayerEvent(Event, kw_only=True):
    payer: str


class PayerRecorded(PayerEvent, kw_only=True):
    """Someone who pays for several contracts. `details` is the salted digest of their name, phone and address."""

    details: str
    customer_number: str | None = None


class PayerForgotten(PayerEvent, kw_only=True):
    """Its details were erased, and its customer number is free again."""


class StatementLine(Struct, omit_defaults=True, gc=False):
    """An invoice on a payer's statement."""

    contract: str
    invoice: int
    last_charge: int
    version: int
    """The stream version of its last charge."""
    site: tuple[str, ...]
    """The digests of the contract's details."""
    kinds: tuple[ChargeKind, ...]
    period_end: date
    taxes: dict[str, TaxedYen]
    """Its charges by rate of tax, which is blank for what is outside the tax."""
    usage_m3: Decimal | None = None

    @property
    def charges_yen(self) -> int:
        return sum(each.amount_yen for each in self.taxes.values())


class StatementReceipt(Struct, array_like=True, gc=False):
    reference: str
    on: date
    yen: int


class StatementTerms(Struct, omit_defaults=True, gc=False):
    """When and how a payer's balance is to be paid."""

    due: dict[date, int] = {}
    """The yen to pay by hand, by due date."""
    early: dict[date, int] = {}
    """Those of them that have an early deadline still to come, by that day."""
    surplus_yen: int = 0
    """What debits that are already requested will take beyond their debts, which have been lowered since."""
    debited_yen: int = 0
    debit_on: date | None = None
    """The first day on which any of that is debited."""
    receipts: tuple[StatementReceipt, ...] = ()
    """The money that these terms count, and that no earlier statement had shown."""
    by_card: Literal["none", "some", "all"] = "none"
    """How many of the contracts that are debited, or have a surplus, pay by card."""


class StatementMade(PayerEvent, kw_only=True):
    """A combined statement of the payer's invoices that were not yet on one. It is a letter."""

    number: int
    to: str
    """The digest of the payer's details."""
    customer_number: str | None = None
    lines: tuple[StatementLine, ...]
    balance_yen: int
    terms: StatementTerms


class StatementSent(PayerEvent, kw_only=True):
    number: int
    to: str | None
    terms: StatementTerms | None = None
    """The terms on that day, if the time to pay is judged from it."""
    with_statement: int | None = None
    """The number of a later statement that went with it, and that asks for the balance of both."""


class PayerUndone(PayerEvent, kw_only=True):
    pass
