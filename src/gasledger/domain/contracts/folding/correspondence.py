"""How letters, the course of arrears and disputes change a contract."""

from collections.abc import Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import folds
from gasledger.domain.contracts import failed_debits, letters
from gasledger.domain.contracts.folding.money import MoneyFolds
from gasledger.domain.events import cause
from gasledger.domain.money import first_debits
from gasledger.domain.money.instalments import InstalmentPlan
from gasledger.domain.money.receivables import OpenItem


class CorrespondenceFolds(MoneyFolds):
    # Its letters

    @folds(ev.LetterSent)
    def _letter_sent(self, event: ev.LetterSent) -> None:
        letter = self.letters.take_out(event.version)
        if event.notice:
            failed_debits.note_sent(self, event, event.notice)
            return
        if letter and not letter.first:
            if event.stop:
                self.letters.note_stop_notice_sent(letter, event.on, event.stop)
            elif letter.kind == "reminder":
                self.letters.note_reminder_sent(event.on)
                self.letters.reminded_for_debit_on = event.debit_on
            return
        # The page of an invoice that has since been cancelled may still have left older debts to a debit.
        debts = letter.debts(self.receivables) if letter else []
        if event.deadlines:
            letters.give_deadlines(debts, event.deadlines)
        for debt in debts:
            debt.stop_waiting(event.on)
        if event.is_counted and self.debit_switches:
            first_debits.note_sending(self._asked_for_on(event.on, debts), debts, event, self.debit_switches)

    def _asked_for_on(self, day: date, own: Sequence[OpenItem] = ()) -> list[OpenItem]:
        """Lists the debts that a page of that day can leave to a debit. A former payer is asked for its own."""
        debts = self.receivables.kept_debts
        if not (self.changes and self.payer_left_on(day)):
            return debts
        return [debt for debt in debts if debt in own or not self.is_left_to_a_former_payer(debt, day)]

    @folds(ev.InvoiceCombined)
    def _invoice_combined(self, event: ev.InvoiceCombined) -> None:
        if letter := self.letters.at(event.version):
            letter.statement, debts = event.statement, letter.debts(self.receivables)
            letters.give_deadlines(debts, event.deadlines)
            for debt in debts:
                if event.awaits_letter:
                    debt.is_unsent = True
                else:
                    debt.stop_waiting(event.on)

    @folds(ev.LetterWithdrawn)
    def _letter_withdrawn(self, event: ev.LetterWithdrawn) -> None:
        if (letter := self.letters.take_out(event.version)) and letter.kind == "reminder":
            self.kept_reminders = tuple(day for day in self.kept_reminders if day != letter.on)

    @folds(ev.LettersAwaited)
    def _letters_awaited(self, event: ev.LettersAwaited) -> None:
        for letter in self.letters.unsent:
            letters.await_letter(letter, self.receivables)

    # Its arrears

    @folds(ev.StopNoticeIssued)
    def _stop_notice_issued(self, event: ev.StopNoticeIssued) -> None:
        self.letters.add_stop_notice(event, self.version)

    @folds(ev.StopOrdered, ev.StopCalledOff)
    def _crew_told(self, event: ev.StopOrdered | ev.StopCalledOff) -> None:
        self.stop_ordered_on = event.on if isinstance(event, ev.StopOrdered) else None

    @folds(ev.InstalmentsAgreed)
    def _instalments_agreed(self, event: ev.InstalmentsAgreed) -> None:
        self.require_whole()
        disputed = dict.fromkeys(self.running_disputes.values(), date.max)
        plan = InstalmentPlan(event.on, tuple(event.debts), event.parts, self.debit_switches, disputed)
        self.receivables.plans += (plan,)
        self.letters.add_plan(event, self.version)
        if self.receivables.money_after(event.on) and event.on <= (self.late_charges_through or date.min):
            self._may_move_late_charges(event, cause("cause.instalments"))

    # Its disputes

    @folds(ev.DisputeOpened)
    def _dispute_opened(self, event: ev.DisputeOpened) -> None:
        self.running_disputes[event.dispute] = event.bill
        self.letters.overtake_stop_notices(event.on)
        for plan in self.receivables.plans:
            plan.disputed_until[event.bill] = date.max

    @folds(ev.DisputeClosed)
    def _dispute_closed(self, event: ev.DisputeClosed) -> None:
        bill = self.running_disputes.pop(event.dispute)
        for plan in self.receivables.plans:
            plan.disputed_until[bill] = event.on

    @folds(ev.DisputeNoted, ev.CorrectionProposed, ev.CorrectionDeclined, ev.DetailsForgotten)
    def _only_archived(self, event: ev.Event) -> None:
        """Changes nothing here, since the archive has all that there is to know of it."""
