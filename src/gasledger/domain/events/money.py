"""The events that move money, or ask for it."""

from datetime import date

from gasledger.domain.events.base import Event
from gasledger.domain.events.contracts import ContractEvent


class MoneyEvent(Event, kw_only=True):
    """A movement of money. Without a contract, the money is in suspense."""

    contract: str | None = None
    reference: str
    amount_yen: int


class PaymentReceived(MoneyEvent, kw_only=True):
    method: str | None = None
    supplier_delay: bool = False
    from_suspense: bool = False
    payer_code: str | None = None
    payer: str | None = None
    """The salted digest of the payer's name."""
    paid_under: str | None = None
    """The payer or contract that the receipt named, if that is not this contract."""
    receipt_yen: int | None = None
    """The amount of the whole receipt, if this is one part of it. The parts share their reference."""


class PaymentReversed(MoneyEvent, kw_only=True):
    """A payment is as if never made. A `superseded` one was our mistake, and no money moved."""

    reverses: str
    paid_on: date
    superseded: bool = False


class CreditRefunded(MoneyEvent, kw_only=True):
    pass


class CreditOffset(MoneyEvent, kw_only=True):
    """Credit that came from the `other` contract of the same payer, or went to it if negative.

    The two sides share their reference. A `withdrawn` one takes a side back, with the opposite amount.
    """

    other: str
    source: str
    """The reference of the money that the giving contract had to spare."""
    is_credit: bool = False
    """Whether that was no payment but a credit, such as goodwill. What it cancels then bears no late charge."""
    withdrawn: bool = False


class DebtWrittenOff(MoneyEvent, kw_only=True):
    pass


class WriteOffRestated(MoneyEvent, kw_only=True):
    """An entry for the books: this much more of what was written off came back that day, or less if negative.

    It was `recovered` in money, or else was never owed.
    """

    recovered: bool = False


class BalanceCarried(MoneyEvent, kw_only=True):
    """A debt from another system, or credit if negative. A `withdrawn` one takes it back, with the opposite amount."""

    due_date: date | None = None
    withdrawn: bool = False


class DebitFailed(MoneyEvent, kw_only=True):
    result: int


class MoneyUndone(MoneyEvent, kw_only=True):
    """A counter-entry, which takes a movement of that kind out of the books, on its dates with the opposite amount."""

    kind: str
    reverses: str | None = None
    paid_on: date | None = None


class DebitRequested(ContractEvent, kw_only=True):
    amount_yen: int
    account: str
    new_code: int
    customer_number: str | None = None
    debts: tuple[int, ...] = ()
    """The numbers of the charges asked for. Format 1 recorded neither this nor the customer number."""
    scope: str | None = None
    """The route or contract that the request was limited to, such as `route:R1`. Each has a file of its own."""


class DebitRequestWithdrawn(ContractEvent, kw_only=True):
    """The request for that day was made again, without this contract."""

    scope: str | None = None


class ReminderSent(ContractEvent, kw_only=True):
    amount_yen: int
    debts: dict[int, int] = {}
    """The yen asked for on each charge, by its number. Format 1 did not say."""
    waits: bool = False
    """Whether its letter waits in the outbox. Those of formats 1 and 2 count as sent."""
    payer: str | None = None
    """The payer who owes all of it, and to whom the letter goes."""
    payer_details: str | None = None
