"""A contract's letters that have not gone out, and what issuing, sending and cancelling one does to its debts."""

from collections.abc import Collection, Sequence
from datetime import date, timedelta
from typing import Literal

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, notice_id, plan_letter_id, stop_notice_id
from gasledger.domain.contracts.mended_rules import predates_the_outbox
from gasledger.domain.money.receivables import NeedsHistory, OpenItem, Receivables

_KEPT_FOR = timedelta(70)
"""How long a snapshot keeps an unsent invoice after a later one. An office that never prints leaves them all unsent."""

LetterKind = Literal["invoice", "reminder", "failed_debit", "first_notice", "last_notice", "instalments"]


class Unsent(Struct, array_like=True, gc=False):
    """A letter that has not gone out."""

    version: int
    """The stream version of the event that issued it, or of an invoice's last charge."""
    on: date
    yen: int
    """The total of an invoice's own charges, or what another letter asks for."""
    first: int = 0
    last: int = 0
    """The numbers of an invoice's first and last charges. Other letters have neither."""
    statement: str | None = None
    """The id of the payer's statement that it is on, and goes out with."""
    payer: str | None = None
    """The payer that a reminder or notice goes to."""
    failure: int = 0
    """For the notice of a failed debit, the result of that."""
    kind: LetterKind = "invoice"
    named: tuple[int, ...] = ()
    """For a notice of stopping, the numbers of its debts."""

    @staticmethod
    def of_notice(notice: ev.DebitNoticeIssued, version: int) -> "Unsent":
        return Unsent(
            version, notice.on, notice.amount_yen, payer=notice.payer, failure=notice.result, kind="failed_debit"
        )

    @staticmethod
    def of_stop_notice(notice: ev.StopNoticeIssued, version: int) -> "Unsent":
        kind: LetterKind = "last_notice" if notice.is_last else "first_notice"
        return Unsent(version, notice.on, notice.amount_yen, payer=notice.payer, kind=kind, named=tuple(notice.debts))

    @property
    def warns_of_a_stop(self) -> bool:
        return self.kind in ("first_notice", "last_notice")

    def id(self, contract: str) -> str:
        match self.kind:
            case "invoice":
                return charge_id(contract, self.first)
            case "reminder":
                return f"{contract}-{self.on}"
            case "failed_debit":
                return notice_id(contract, self.on)
            case "first_notice" | "last_notice":
                return stop_notice_id(contract, self.on)
            case "instalments":
                return plan_letter_id(contract, self.on)

    def debts(self, receivables: Receivables) -> list[OpenItem]:
        return receivables.debts_numbered(self.first, self.last) if self.first else []


class SentNotice(Struct, array_like=True, gc=False):
    """A notice of stopping that has gone out."""

    sent_on: date
    is_last: bool
    debts: tuple[int, ...]
    yen: int
    payer: str | None
    pay_by: date
    stop_from: date
    overtaken_on: date | None = None
    """The day of a later plan or dispute. If that comes to nothing, the customer must be warned afresh."""
    paid: dict[str, int] = {}
    """The payments that have been recorded since, by reference. They meet the notice, whichever debts they went to."""

    @property
    def left_yen(self) -> int:
        return self.yen - sum(self.paid.values())


class Letters(Struct, array_like=True, gc=False):
    """The unsent letters, oldest first. A snapshot keeps only the recent ones, so read them through `unsent`."""

    kept_letters: list[Unsent] = []
    dropped: int = 0
    dropped_yen: int = 0
    cancelled: dict[int, int | None] = {}
    """The batch of each undone invoice, by its version, until the notice of that is folded."""
    sent_though_cancelled: list[int] = []
    """The versions of those that had gone out."""
    reminded_on: date | None = None
    """The day on which its last reminder went out."""
    reminded_for_debit_on: date | None = None
    """The debit date that it gave, or the day until which the notice of a failed debit gave time."""
    kept_reminders_sent: tuple[date, ...] = ()
    """The days on which reminders went out. A snapshot keeps those that can be about a debt that it keeps."""
    stop_notices: tuple[SentNotice, ...] = ()

    @property
    def unsent(self) -> list[Unsent]:
        if self.dropped:
            raise NeedsHistory
        return self.kept_letters

    @property
    def recent(self) -> list[Unsent]:
        """Lists all but the `dropped` invoices, with no need of history."""
        return self.kept_letters

    @property
    def has_invoice(self) -> bool:
        return bool(self.dropped) or any(letter.first for letter in self.kept_letters)

    @property
    def has_reminder(self) -> bool:
        return any(letter.kind == "reminder" for letter in self.kept_letters)

    @property
    def notice(self) -> Unsent | None:
        """Gives the unsent notice of a failed debit. There is at most one."""
        for letter in self.kept_letters:
            if letter.failure:
                return letter
        return None

    @property
    def stop_notice(self) -> Unsent | None:
        """Gives the unsent notice of stopping. There is at most one."""
        return next((letter for letter in self.kept_letters if letter.warns_of_a_stop), None)

    @property
    def count(self) -> int:
        return len(self.kept_letters) + self.dropped

    @property
    def yen(self) -> int:
        return sum(letter.yen for letter in self.kept_letters) + self.dropped_yen

    def count_through(self, day: date) -> int:
        """Counts those up to a day that are on no statement. Any that were dropped are taken to be among them."""
        return self.dropped + sum(letter.on <= day and not letter.statement for letter in self.kept_letters)

    def at(self, version: int) -> Unsent | None:
        """Finds the letter of that version, if it is unsent."""
        for letter in self.kept_letters:
            if letter.version == version:
                return letter
        if not self.knows_of(version):
            raise NeedsHistory
        return None

    def knows_of(self, version: int) -> bool:
        """Tells whether the letter of that version cannot be among those that were dropped."""
        if not self.dropped or version in self.cancelled:
            return True
        return any(each.version == version or (each.first and each.version < version) for each in self.kept_letters)

    def add_invoice(self, last_line: ev.ChargeIssued, version: int) -> None:
        if (record := last_line.invoice) and not last_line.paperless and not predates_the_outbox(last_line):
            last = last_line.charge.number
            self.kept_letters.append(Unsent(version, last_line.on, record.charges_yen, record.number, last))

    def add_reminder(self, reminder: ev.ReminderSent, version: int) -> None:
        """Adds a reminder, which takes the place of an unsent one, and of an unsent notice that asks for no more."""
        if reminder.waits:
            if (notice := self.notice) and notice.yen <= reminder.amount_yen:
                self._drop("failed_debit")
            self._drop("reminder")
            letter = Unsent(version, reminder.on, reminder.amount_yen, payer=reminder.payer, kind="reminder")
            self.kept_letters.append(letter)
        else:
            self.note_reminder_sent(reminder.on)

    def note_reminder_sent(self, day: date) -> None:
        self.reminded_on = day
        self.kept_reminders_sent += (day,)

    def add_stop_notice(self, notice: ev.StopNoticeIssued, version: int) -> None:
        """Adds a notice of stopping, which takes the place of an unsent one, and of an unsent reminder."""
        self._drop("reminder", "first_notice", "last_notice")
        self.kept_letters.append(Unsent.of_stop_notice(notice, version))

    def note_stop_notice_sent(self, notice: Unsent, day: date, terms: ev.StopTerms) -> None:
        is_last = notice.kind == "last_notice"
        self.stop_notices += (
            SentNotice(day, is_last, notice.named, notice.yen, notice.payer, terms.pay_by, terms.stop_from),
        )

    def notices_asking(self, open_debts: Collection[int], day: date) -> list[SentNotice]:
        """Lists the last two notices of stopping that had been sent by that day, if they name any of those debts."""
        sent = [each for each in self.stop_notices if each.sent_on <= day]
        return [each for each in sent[-2:] if each.left_yen > 0 and any(number in open_debts for number in each.debts)]

    def note_payment(self, reference: str, yen: int) -> None:
        for notice in self.stop_notices:
            if notice.left_yen > 0:
                notice.paid[reference] = notice.paid.get(reference, 0) + yen

    def note_reversal(self, reference: str) -> None:
        for notice in self.stop_notices:
            notice.paid.pop(reference, None)

    def overtake_stop_notices(self, day: date) -> None:
        for notice in self.stop_notices:
            notice.overtaken_on = notice.overtaken_on or day

    def add_plan(self, agreed: ev.InstalmentsAgreed, version: int) -> None:
        """Adds a plan's letter. No other unsent letter that demands its debts may now go out."""
        self._drop("reminder", "failed_debit", "first_notice", "last_notice", "instalments")
        self.overtake_stop_notices(agreed.on)
        self.kept_letters.append(Unsent(version, agreed.on, agreed.amount_yen, kind="instalments"))

    def _drop(self, *kinds: LetterKind) -> None:
        self.kept_letters = [letter for letter in self.kept_letters if letter.kind not in kinds]

    def add_notice(self, notice: ev.DebitNoticeIssued, version: int) -> None:
        self.drop_notice()
        self.kept_letters.append(Unsent.of_notice(notice, version))

    def drop_notice(self) -> None:
        self._drop("failed_debit")

    def take_out(self, version: int) -> Unsent | None:
        """Removes the letter of that version and returns it. Gives None if it was cancelled or replaced."""
        if version in self.cancelled:
            self.sent_though_cancelled.append(version)
        elif letter := self.at(version):
            self.kept_letters.remove(letter)
            return letter
        return None

    def pass_over_invoice(self, last_line: ev.ChargeIssued, version: int, *, has_payer: bool) -> None:
        """Follows an invoice that is undone, or the notice of that.

        The notice waits only if the invoice went out, or a later one will ask for it. A payer's statement never does.
        """
        if not last_line.undoes:
            if not predates_the_outbox(last_line):
                self.cancelled[version] = last_line.batch
            return
        named = {each for each, batch in self.cancelled.items() if batch == last_line.undoes}
        later = (each for each in self.kept_letters if each.first and each.version > min(named) and not has_payer)
        if not named or not named.isdisjoint(self.sent_though_cancelled) or any(later):
            self.add_invoice(last_line, version)
        self.cancelled = {each: batch for each, batch in self.cancelled.items() if each not in named}
        self.sent_though_cancelled = [each for each in self.sent_though_cancelled if each not in named]

    def drop_old(self, invoiced_on: date) -> None:
        """Drops the invoices that are long before the last, keeping only their count and total."""
        kept_from = invoiced_on - _KEPT_FOR
        kept = []
        for letter in self.kept_letters:
            if letter.first and letter.on < kept_from:
                self.dropped += 1
                self.dropped_yen += letter.yen
            else:
                kept.append(letter)
        self.kept_letters = kept


def await_letter(letter: Unsent, receivables: Receivables) -> None:
    """Makes a letter's debts wait for it. A bill whose late charge is already fixed keeps that."""
    for debt in letter.debts(receivables):
        debt.is_unsent = not (debt.bill and debt.bill.late)


def give_deadlines(debts: Sequence[OpenItem], deadlines: Sequence[ev.NewDeadlines]) -> None:
    by_number = {each.charge: each for each in deadlines}
    for debt in debts:
        if new := by_number.get(debt.number):
            debt.due_date = new.due_date
            if debt.bill:
                debt.bill.early_deadline, debt.bill.free_until = new.early_deadline, new.free_until
