"""The account around an invoice: the money that has moved since the one before."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal, NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import effective_events
from gasledger.domain.money.kinds import InvoiceLine, money_kind
from gasledger_projections.books.invoices import Invoice


class Moved(NamedTuple):
    on: date
    kind: InvoiceLine
    yen: int
    """What it added to the balance."""
    taken_back: Literal["undone", "ahead"] | None = None
    """Why it is taken back: the last invoice had it, but it has since been undone, or is dated after this one."""


class Previous(NamedTuple):
    """The invoice that this one goes on from."""

    id: str
    issued_on: date
    balance_yen: int
    known_through: int
    is_of_this_run: bool


@dataclass
class Account:
    previous: Previous | None
    moved: list[Moved]
    cancelled_yen: int
    """What undos have since taken back of the charges in the previous invoice's balance."""
    adjusted_yen: int
    """The rest of what is brought forward: write-offs, and what has come back of them."""


def account_of(window: HistoryWindow, invoice: Invoice, previous: Previous | None) -> Account:
    """Explains what is brought forward. Any money before the history window is in both invoices' balances."""
    money = [each for each in window.history if isinstance(each.event, ev.MoneyEvent) or each.event.undoes]
    known = _known_by(invoice.known_through, money, window)
    new, undone = _dated_by(known, invoice.issued_on), []
    earlier = _dated_by(_known_by(previous.known_through, money, window), previous.issued_on) if previous else []
    for each in earlier:
        if each in new:
            new.remove(each)
        else:
            # A run may be dated before the last one, and then leaves out money that the last one counted.
            is_ahead = each.on > invoice.issued_on and each in known
            undone.append(each._replace(yen=-each.yen, taken_back="ahead" if is_ahead else "undone"))
    moved = sorted([*undone, *new], key=lambda each: (each.on, not each.taken_back, each.yen))
    cancelled_yen = _cancelled_since(window, previous, invoice) if previous else 0
    explained_yen = (previous.balance_yen if previous else 0) + cancelled_yen + sum(each.yen for each in moved)
    return Account(previous, moved, cancelled_yen, invoice.record.brought_forward_yen - explained_yen)


def working_mandate(contract: Contract, day: date) -> str | None:
    """Gives the digest of the account that a request for that day would debit."""
    mandate = contract.debiting.mandate_on(day)
    return None if not mandate or contract.debiting.ended_by_the_bank(mandate) else mandate


def _cancelled_since(window: HistoryWindow, previous: Previous, invoice: Invoice) -> int:
    """Sums the charges between the two invoices. None is effective, and one issued and undone there adds nothing."""
    return sum(
        issued.charge.amount_yen
        for position, issued in ev.issued_charges(window.history)
        if position > previous.known_through and issued.charge.number < invoice.number
    )


def _dated_by(money: list[Moved], day: date) -> list[Moved]:
    return [each for each in money if each.on <= day]


def _known_by(position: int, money: Sequence[ev.Recorded], window: HistoryWindow) -> list[Moved]:
    """Lists the money known by then. A payment that was mistyped and put right shows only as it should have been."""
    moved: dict[str, list[Moved]] = {}
    for _, _, _, event in effective_events([each for each in money if each.position <= position]):
        if not isinstance(event, ev.MoneyEvent):
            continue
        if isinstance(event, ev.PaymentReversed):
            if event.reverses not in moved:
                window.require_whole()
            moved.pop(event.reverses, None)
        elif isinstance(event, ev.BalanceCarried | ev.BankFeeBorne | ev.CreditOffset) and event.withdrawn:
            moved.pop(event.reference, None)
        elif line := (kind := money_kind(event)).invoice_line:
            moved.setdefault(event.reference, []).append(Moved(event.on, line, -kind.sign * event.amount_yen))
    return [part for parts in moved.values() for part in parts]
