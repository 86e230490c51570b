"""The events that send a letter, or take it out of the outbox."""

from datetime import date

from msgspec import Struct

from gasledger.domain.events.base import Event
from gasledger.domain.events.charges import ChargeKind
from gasledger.domain.events.contracts import ContractEvent


class NewDeadlines(Struct, array_like=True, gc=False):
    """The deadlines that a letter gives a charge, in place of its own."""

    charge: int
    due_date: date
    early_deadline: date | None
    free_until: date | None


class OtherDemands(Struct, omit_defaults=True, gc=False):
    """What else a reminder's reader has been asked for, so that they pay nothing twice and leave nothing out."""

    brought_forward_on: date | None = None
    """The day of the latest invoice or statement that asks for the reminder's debts too."""
    later_yen: int = 0
    """What that invoice asks for beyond them. It is 0 for a statement, whose other sites have their own reminders."""
    debited_yen: int = 0
    """What the reminder's debit takes beyond them."""
    plan_missed_on: date | None = None
    """The day of the part or bill whose lateness ended an instalment plan for them."""


class NoticeLine(Struct, array_like=True, gc=False):
    """A debt on the notice of a failed debit."""

    charge: int
    kind: ChargeKind | None
    """None for a debt that is no charge, such as a balance that was carried over."""
    period_end: date | None
    """Only for a gas bill."""
    yen: int
    due_date: date | None
    early_deadline: date | None
    free_until: date | None
    """The last day to pay with no late charge, if there is any such charge."""
    surcharge_yen: int
    """What paying after that day adds. It is 0 where that is interest."""


class NoticeTerms(Struct, omit_defaults=True, gc=False):
    """What the notice of a failed debit asks for: by hand if it has a `pay_by`, and otherwise by another debit."""

    lines: tuple[NoticeLine, ...]
    pay_by: date | None = None
    second_debit_yen: int = 0
    """What the debit takes in all, if the letter's date is for a second debit. Otherwise it is the next bill's."""
    plan_ends_after: date | None = None
    """The last day on which paying keeps an instalment plan."""

    @property
    def amount_yen(self) -> int:
        return sum(line.yen for line in self.lines)


class StopTerms(Struct, gc=False):
    """The days that a notice of stopping gives, counted from its sending."""

    pay_by: date
    stop_from: date
    """The first day on which supply may stop."""


class LetterEvent(ContractEvent, kw_only=True):
    letter: str
    """The id of the invoice, reminder or notice."""
    version: int
    """The stream version of the reminder or notice, or of the invoice's last charge."""


class LetterSent(LetterEvent, kw_only=True):
    """A letter went out `on`. This holds all that its page shows and that was not fixed when it was issued."""

    to: tuple[str, ...] = ()
    """The digests of the details that it was addressed with. With none, it was addressed as it was issued."""
    to_payer: str | None = None
    """The digest of the details of the payer that a reminder went to."""
    is_counted: bool = False
    """Whether the time to pay is judged from this day. If so, `deadlines`, `debit_on` and `account` are the page's."""
    deadlines: tuple[NewDeadlines, ...] = ()
    debit_on: date | None = None
    account: str | None = None
    with_invoice: int | None = None
    """The number of an invoice that went with it, and that asks for the balance of both."""
    statement: str | None = None
    """The id of the payer's statement that went in its place."""
    others: OtherDemands | None = None
    """Only for a reminder, and not one that went out as it was issued."""
    notice: NoticeTerms | None = None
    stop: StopTerms | None = None


class LetterWithdrawn(LetterEvent, kw_only=True):
    """A reminder or notice was taken out of the outbox unsent."""


class InvoiceCombined(LetterEvent, kw_only=True):
    """An invoice was put on a payer's statement, and takes its deadlines."""

    statement: str
    deadlines: tuple[NewDeadlines, ...] = ()
    awaits_letter: bool = False
    """Whether its debts go on waiting, until the statement is sent."""


class LettersAwaited(ContractEvent, kw_only=True):
    """The office has begun to post from the outbox, so the debts on its unsent invoices now await them."""


class ReceiptPrinted(ContractEvent, kw_only=True):
    """A receipt (領収書) was printed. Each contract that has a part of its money gets this event."""

    reference: str
    owner: str
    """The contract or payer that it was made out to."""
    paid_on: date
    receipt_yen: int
    is_reissue: bool = False


class OutboxAdopted(Event, kw_only=True):
    """The first print from the outbox. It holds even if that print is undone, as does `LettersAwaited`."""
