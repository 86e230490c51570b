"""The events that move money, or ask for it."""

from datetime import date
from typing import Literal

from msgspec import Struct

from gasledger.domain.events.base import Event
from gasledger.domain.events.contracts import ContractEvent


class Channel(Struct, frozen=True, omit_defaults=True, gc=False):
    """Who took some money for us, and where it then lay. It is fixed on the day, so that no closed month can move."""

    place: Literal["bank", "counter", "transit"] = "bank"
    collector: str | None = None
    bank: str | None = None
    """Our account, as BANK-BRANCH-NUMBER, if a file or a collector told which."""


class Till(Struct, frozen=True, omit_defaults=True, gc=False):
    """When and where a slip was paid, as far as the agent's file told."""

    time: str | None = None
    store: str | None = None


class MoneyEvent(Event, kw_only=True):
    """A movement of money. A customer's money that has no contract is in suspense."""

    contract: str | None = None
    reference: str
    amount_yen: int
    channel: Channel | None = None
    """With None, any cash is in our main bank account."""
    provisional: bool = False
    """Whether it is about a payment that a store had yet to confirm (速報)."""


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
    till: Till | None = None


class PaymentConfirmed(MoneyEvent, kw_only=True):
    """A store confirms the provisional payment of that reference (確報). No money moves."""


class BankFeeBorne(MoneyEvent, kw_only=True):
    """What a transfer was short by, which we bear. A `withdrawn` one takes it back, with the opposite amount."""

    payment: str
    paid_under: str | None = None
    withdrawn: bool = False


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


class Remitted(MoneyEvent, kw_only=True):
    """Money that a collector held has reached our bank, or is its fee. A `withdrawn` one has the opposite amount."""

    is_fee: bool = False
    withdrawn: bool = False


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
    """For a card, the number in the request's reference."""
    debts: tuple[int, ...] = ()
    """The numbers of the charges asked for. Format 1 recorded neither this nor the customer number."""
    scope: str | None = None
    """The route or contract that the request was limited to, such as `route:R1`. Each has a file of its own."""
    collector: str | None = None


class DebitRequestWithdrawn(ContractEvent, kw_only=True):
    """The request for that day was made again, without this contract."""

    scope: str | None = None
    collector: str | None = None


class DebitNoticeIssued(ContractEvent, kw_only=True):
    """A letter says that the debit of `on` failed. What it asks for, and how, is decided when it goes out."""

    amount_yen: int
    result: int
    payer: str | None = None
    """The payer to whom the letter goes."""


class ReminderSent(ContractEvent, kw_only=True):
    amount_yen: int
    debts: dict[int, int] = {}
    """The yen asked for on each charge, by its number. Format 1 did not say."""
    waits: bool = False
    """Whether its letter waits in the outbox. Those of formats 1 and 2 count as sent."""
    payer: str | None = None
    """The payer who owes all of it, and to whom the letter goes."""
    payer_details: str | None = None
