"""Each kind of movement of money. Balances, the journal, the close, invoices and SQL all read this table."""

from typing import Literal, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.kinds import Kinds, UndeclaredKind
from gasledger.domain.money.accounts import BAD_DEBT, CARRIED, CASH, FEES, RECOVERED, SUSPENSE

InvoiceLine = Literal["payment", "refund", "carried", "offset", "bank_fee"]


class MoneyKind(NamedTuple):
    name: str
    """What `payments.kind` and an undo store. It can never change."""
    event: type[ev.MoneyEvent]
    sign: Literal[1, 0, -1]
    """1 if its amount comes off the customer's balance, and -1 if it is added."""
    contra_account: str
    """The other side of its entry in the journal, against receivables or suspense. Cash is wherever it lies."""
    close_line: str
    """Its line in the month's close. The lines come in the order of this table."""
    is_cash: bool
    """Whether it counts in the money collected."""
    invoice_line: InvoiceLine | None
    """How the next invoice lists it. With None it takes an earlier line away, or is summed among the write-offs."""
    flag: str | None = None
    """The field that marks it, where it shares its event with a plainer kind."""
    is_collectors: bool = False
    """Whether it comes off what a collector holds for us, and so is no customer's."""


_KINDS = (
    MoneyKind("payment", ev.PaymentReceived, 1, CASH, "payment", True, "payment"),
    # To an accountant, a payment that is assigned from suspense, or mistyped and put right, is just a payment.
    MoneyKind("assigned", ev.PaymentReceived, 1, SUSPENSE, "payment", True, "payment", flag="from_suspense"),
    MoneyKind("superseded", ev.PaymentReversed, -1, CASH, "payment", True, None, flag="superseded"),
    MoneyKind("failed_debit", ev.DebitFailed, 0, CASH, "payment", True, None),
    MoneyKind("confirmation", ev.PaymentConfirmed, 0, CASH, "payment", True, None),
    MoneyKind("bank_fee", ev.BankFeeBorne, 1, FEES, "bank_fee", False, "bank_fee"),
    MoneyKind("reversal", ev.PaymentReversed, -1, CASH, "returned_payment", True, None),
    MoneyKind("refund", ev.CreditRefunded, -1, CASH, "refund", True, "refund"),
    # Its two sides pass through suspense on one day, and leave nothing there.
    MoneyKind("offset", ev.CreditOffset, 1, SUSPENSE, "offset", False, "offset"),
    MoneyKind("write_off", ev.DebtWrittenOff, 1, BAD_DEBT, "write_off", False, None),
    MoneyKind("write_off_lowered", ev.WriteOffRestated, -1, BAD_DEBT, "write_off_lowered", False, None),
    MoneyKind("recovered", ev.WriteOffRestated, -1, RECOVERED, "recovered", False, None, flag="recovered"),
    MoneyKind("opening", ev.BalanceCarried, -1, CARRIED, "carried_over", False, "carried"),
    MoneyKind("remittance", ev.Remitted, 1, CASH, "remittance", False, None, is_collectors=True),
    MoneyKind("collector_fee", ev.Remitted, 1, FEES, "collector_fee", False, None, flag="is_fee", is_collectors=True),
)
MONEY_KINDS = Kinds("MONEY_KINDS", {kind.name: kind for kind in _KINDS})
_FLAGGED_FIRST = sorted(_KINDS, key=lambda kind: not kind.flag)


def money_kind(event: ev.MoneyEvent) -> MoneyKind:
    """Finds the kind of money that an event moves. A counter-entry is of the kind that it cancels."""
    if isinstance(event, ev.MoneyUndone):
        return MONEY_KINDS[event.kind]
    for kind in _FLAGGED_FIRST:
        if kind.event is type(event) and (not kind.flag or getattr(event, kind.flag)):
            return kind
    raise UndeclaredKind(f"{type(event).__name__} has no entry in MONEY_KINDS")
