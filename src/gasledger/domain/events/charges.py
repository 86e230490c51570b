"""The events that issue, waive and amend charges."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Literal

from msgspec import Struct

from gasledger.domain.events.base import Recorded
from gasledger.domain.events.contracts import ContractEvent
from gasledger.rules.deadlines import SHORTEST_NOTICE

ChargeKind = Literal["gas", "surcharge", "interest", "settlement", "correction", "compensation", "reversal", "other"]
LATE_KINDS = ("surcharge", "interest")


class LaterPart(Struct, array_like=True, gc=False):
    """The part of a downward difference that takes back a debt which arose after its own obligation date."""

    on: date
    amount_yen: int
    tax_yen: int


class Charge(Struct, kw_only=True, omit_defaults=True, gc=False):
    """A derived amount. A difference holds the change in amount, tax, usage and subsidy."""

    number: int = 0
    kind: ChargeKind
    period_start: date
    period_end: date
    usage_m3: Decimal | None = None
    amount_yen: int
    tax_yen: int
    tax_percent: Decimal | None = None
    subsidy_yen: int = 0
    obligation_date: date
    early_deadline: date | None = None
    due_date: date | None = None
    free_until: date | None = None
    supplier_delay_is_late: bool = False
    tariff: str
    version: date
    lost_on: date | None = None
    about: int | None = None
    """The number of the gas bill that this is a late charge on, or of the charge that it is a difference in."""
    billed_with: int | None = None
    compensation: str | None = None
    limit_yen: int | None = None
    counted_from: date | None = None
    """The day of issue, if the deadlines were counted from it because the bill came too late for its own."""
    usage_only: bool = False
    """Whether it corrects an overestimate, and leaves any other cause to a difference of its own."""
    later_parts: tuple[LaterPart, ...] = ()
    reverses: ChargeKind | None = None
    """For a reversal, the kind of the charge that it cancels. `about` is that charge."""
    reference: str | None = None
    description: str | None = None
    """An item's description. `reference` is also the item's."""
    as_if_paid_on: date | None = None
    """The day of the final reading, for a late charge that counts lateness only up to it."""
    for_bill: int | None = None
    """For a recurring item or a difference in one, the number of the gas bill that bears it."""

    @property
    def amends_recurring(self) -> bool:
        """Tells whether it is a difference in a recurring item, and so was not billed with its gas bill."""
        return self.for_bill not in (None, self.billed_with)

    def gives_short_notice(self, issued_on: date) -> bool:
        """Tells whether its first deadline would be past or near if it were issued on that day."""
        return (self.early_deadline or self.due_date or date.max) <= issued_on + SHORTEST_NOTICE


class InvoiceRecord(Struct, omit_defaults=True, gc=False):
    """An invoice's totals. It holds a contract's charges from `number` through the one whose event carries this."""

    number: int
    brought_forward_yen: int
    charges_yen: int
    tax_yen: int
    month: str | None = None
    """Its gas bill's billing month, if that is not the month of the run."""

    @property
    def balance_yen(self) -> int:
        return self.brought_forward_yen + self.charges_yen


class ChargeIssued(ContractEvent, kw_only=True):
    """A charge derived from every event before it in the log, by that version of the rules, on business day `on`."""

    charge: Charge
    rules: int
    invoice: InvoiceRecord | None = None
    """Its invoice, on the last charge of each. An event of its own would double a run's writes. Format 1 had none."""
    debit_on: date | None = None
    """The debit date that its invoice gives. Formats 1 and 2 did not record it."""
    awaits_letter: bool = False
    """Whether it can be neither late nor collected until its invoice, or a payer's statement of it, has gone out."""
    paperless: bool = False
    """Whether the customer takes no paper, so that its invoice is no letter."""


class ChargeWaived(ContractEvent, kw_only=True):
    charge: Charge
    for_usage_yen: int | None = None
    """How much of a difference came from a rise in usage. Format 1 did not say."""


class WaiverLowered(ContractEvent, kw_only=True):
    """The difference that a waiver belongs to has shrunk, by `amount_yen`."""

    bill: int
    is_late: bool = False
    waiver: int
    """Its place among the waivers on that bill, or on its late charge."""
    amount_yen: int
    for_usage_yen: int = 0
    """How much of `amount_yen` comes off the part for usage."""
    usage_m3: Decimal | None = None
    """The bill's usage as now known."""


class BillReplaced(ContractEvent, kw_only=True):
    """The reading of a cancelled bill has moved, and its period is billed again. Its waivers go with the period."""

    bill: int
    successor: int


class WriteOffCarried(ContractEvent, kw_only=True):
    """What had been written off on the bill that this one replaces is written off on this one, from `on`."""

    bill: int


class LateChargeClosed(ContractEvent, kw_only=True):
    """The bill was paid late, and that came to less than a yen more than has been issued."""

    bill: int


class LateChargeReopened(ContractEvent, kw_only=True):
    """A bill whose late charge was fixed is no longer paid in full, and nothing is to be given back."""

    bill: int


class LatenessWaived(ContractEvent, kw_only=True):
    """A waiver of one late charge on that bill, for `amount_yen`; or without one, of all it bears, now or later."""

    bill: int
    charge: int | None = None
    amount_yen: int = 0
    tax_yen: int = 0
    forgone_yen: int = 0
    """By how much the request lowered the payoff. It is on the first of a contract's events."""


class DeadlinesExtended(ContractEvent, kw_only=True):
    """New deadlines of that charge, and of what was billed with it."""

    charge: int
    due_date: date
    early_deadline: date | None = None
    free_until: date | None = None
    forgone_yen: int = 0
    """By how much the request lowered the payoff, as for `LatenessWaived`."""


class ItemRecorded(ContractEvent, kw_only=True):
    """A one-off item for the run to bill. Supersedes one of that reference; with no amount, only withdraws it."""

    reference: str
    amount_yen: int = 0
    description: str = ""
    is_taxed: bool = True
    fee_of: str | None = None
    """The tariff, if a run recorded it as a fee for the bill of that day."""
    clause: str | None = None


class RecurringItemRecorded(ContractEvent, kw_only=True):
    """An item for each gas bill that is read from `on`. Supersedes one of that reference; 0 yen withdraws it."""

    reference: str
    until: date | None = None
    amount_yen: int = 0
    description: str
    is_taxed: bool = True
    forgone_yen: int = 0
    """What it counts as towards the limit of what one person may give up or take back."""


class LossSettled(ContractEvent, kw_only=True):
    """The run has issued whatever settlements the recorded loss of eligibility calls for."""


class ContractCorrected(ContractEvent, kw_only=True):
    """`correct` has dealt with this contract's revised facts."""

    rules: int = 1


def issued_charges(history: Sequence[Recorded]) -> list[tuple[int, ChargeIssued]]:
    """Lists the issued charges, each with its log position."""
    return [(recorded.position, recorded.event) for recorded in history if isinstance(recorded.event, ChargeIssued)]
