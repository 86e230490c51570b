"""How money and direct debits change a contract."""

from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import folds
from gasledger.domain.contracts import failed_debits
from gasledger.domain.contracts.folding.meters import MeterFolds
from gasledger.domain.events import cause
from gasledger.domain.money import first_debits
from gasledger.domain.money.payment_register import method_of
from gasledger.domain.money.receivables import CreditItem, CreditKind, OpenItem
from gasledger.domain.money.references import debit_day_of
from gasledger.rules.months import DAY


class MoneyFolds(MeterFolds):
    @folds(ev.PaymentReversed)
    def _payment_reversed(self, event: ev.PaymentReversed) -> None:
        self._debit_answered(event, 0)
        self.letters.note_reversal(event.reverses)
        for money in self.receivables.reverse(event.reverses, event.amount_yen):
            if money.debit_of is not None and not event.superseded:
                first_debits.note_outcome(self.receivables, money.on, money.debit_of, has_failed=True)
                self._mandates_changed(money.on)
        self._may_move_late_charges(event, cause("cause.reversed_payment"))

    @folds(ev.CreditRefunded)
    def _refunded(self, event: ev.MoneyEvent) -> None:
        self.require_whole()
        self.receivables.owe(OpenItem(event.on, 0, "refund", event.on, event.amount_yen, 0))
        if self.is_billed_on(event.on):
            self._may_move_late_charges(None, cause("cause.refund"))

    @folds(ev.CreditOffset)
    def _credit_offset(self, event: ev.CreditOffset) -> None:
        if event.withdrawn:
            self.receivables.withdraw_offset(event)
            self._may_move_late_charges(event, cause("cause.reversed_payment"))
        elif event.amount_yen > 0:
            self._pay_debts(event, "credit" if event.is_credit else "offset")
        else:
            self.require_whole()
            given = OpenItem(event.on, 0, "offset", event.on, -event.amount_yen, 0, given_from=event.source)
            self.receivables.owe(given)
            if event.on <= (self.late_charges_through or date.min):
                self._may_move_late_charges(None, cause("cause.offset"))

    @folds(ev.DebtWrittenOff)
    def _written_off(self, event: ev.DebtWrittenOff) -> None:
        self.require_whole()
        self._received(event, "write_off")
        self.receivables.book(event.on, event.amount_yen, recovered=False)

    @folds(ev.WriteOffRestated)
    def _write_off_restated(self, event: ev.WriteOffRestated) -> None:
        yen = event.amount_yen if event.recovered else -event.amount_yen
        self.receivables.book(event.on, yen, recovered=event.recovered)

    @folds(ev.BalanceCarried)
    def _balance_carried(self, event: ev.BalanceCarried) -> None:
        self.require_whole()
        self.receivables.carry(event)
        for debt in self.receivables.debts:
            first_debits.note_mandates(debt, self.debit_switches)
        self._may_move_late_charges(event, cause("cause.carried_balance"))

    @folds(ev.ReminderSent)
    def _reminded(self, event: ev.ReminderSent) -> None:
        self.kept_reminders += (event.on,)
        self.letters.add_reminder(event, self.version)

    @folds(ev.PaymentReceived)
    def _paid(self, event: ev.PaymentReceived) -> None:
        kind: CreditKind = "delayed_debit" if event.supplier_delay else "payment"
        self._pay_debts(event, kind, is_debit=method_of(event.method) == "debit")
        # The notices that have gone did not know of it, whatever its date.
        if self.letters.stop_notices and not debit_day_of(event.reference):
            self.letters.note_payment(event.reference, event.amount_yen)

    @folds(ev.BankFeeBorne)
    def _bank_fee_borne(self, event: ev.BankFeeBorne) -> None:
        if event.withdrawn:
            self.receivables.reverse(event.reference, -event.amount_yen)
        else:
            self._pay_debts(event, "bank_fee")

    @folds(ev.PaymentConfirmed)
    def _payment_confirmed(self, event: ev.PaymentConfirmed) -> None:
        """Changes nothing here, since the payment has counted from the first. `PaymentRegister` knows how it stands."""

    def _pay_debts(self, event: ev.MoneyEvent, kind: CreditKind = "payment", *, is_debit: bool = False) -> None:
        """Takes in money that pays what we were asking for, so that a disputed bill waits."""
        debit_date = self._debit_answered(event, 0)
        money = self._received(event, kind)
        if debit_date or is_debit:
            money.debit_of = self.debiting.debts_named(debit_date) if debit_date else ()
        if self.running_disputes:
            money.not_for = tuple(self.running_disputes.values())
        money.is_for_arrears = bool(self.stoppages and self.stopped_since(event.on))
        if self.debit_switches and not debit_date and not self.pays_by_debit(event.on):
            # The mandate has ended, and the paper leaves out what the bank has already been asked for.
            money.not_for += self.debiting.debts_awaited()
        if self.changes and isinstance(event, ev.PaymentReceived | ev.BankFeeBorne) and not debit_date:
            self._note_whose(money, event.paid_under)
        if (notice := self.letters.notice) and failed_debits.is_all_paid(self, notice.on):
            self.letters.drop_notice()
        final = self.final_bill if self.late_charges_through else None
        if final and (event.on < final.obligation_date or (final.is_in_time(money) and self._has_late_charges_alone())):
            self._may_move_late_charges(event, cause("cause.late_payment"))

    def _note_whose(self, money: CreditItem, paid_under: str | None) -> None:
        """Notes whether a payment is a former payer's, so that it and its successor each pay their own debts."""
        money.payer_left_on = left_on = self.payer_left_on(money.on)
        if left_on and paid_under:
            money.is_former_payers = paid_under == self.payer_on(left_on - DAY) or not self.payer_on(money.on)

    def _has_late_charges_alone(self) -> bool:
        return self.late_charges_through == date.max

    def _received(self, event: ev.MoneyEvent, kind: CreditKind) -> CreditItem:
        money = self.receivables.receive(event.on, kind, event.amount_yen, event.reference)
        if self.receivables.kept_money[-1] is not money and event.on <= (self.late_charges_through or date.min):
            self._may_move_late_charges(event, cause("cause.late_payment"))
        return money

    # Its direct debits

    @folds(ev.MandateRecorded)
    def _mandate_recorded(self, event: ev.MandateRecorded) -> None:
        self.debiting.note_mandate(event)
        self._mandates_changed(event.on)
        self._may_spare_fees(event, cause("cause.mandate"))

    @folds(ev.DebitRequested, ev.DebitRequestWithdrawn)
    def _debit_requested(self, event: ev.DebitRequested | ev.DebitRequestWithdrawn) -> None:
        self.debiting.note_request(event)

    @folds(ev.DebitFailed)
    def _debit_failed(self, event: ev.DebitFailed) -> None:
        self._debit_answered(event, event.result)

    @folds(ev.DebitNoticeIssued)
    def _debit_notice_issued(self, event: ev.DebitNoticeIssued) -> None:
        self.letters.add_notice(event, self.version)

    def _debit_answered(self, event: ev.MoneyEvent, result: int) -> date | None:
        """Notes the bank's result and returns its debit date, if the money comes from a result at all."""
        if not (day := debit_day_of(event.reference)):
            return None
        debiting = self.debiting
        earlier = debiting.results.get(day)
        debiting.note_result(day, result)
        if result or earlier:  # A result may supersede a failure.
            has_failed = result not in (0, first_debits.STOPPED_BY_US)
            first_debits.note_outcome(self.receivables, day, debiting.debts_named(day), has_failed=has_failed)
            self._mandates_changed(day)
        return day

    def _mandates_changed(self, since: date) -> None:
        """Follows anything that may have begun or ended a mandate, or failed a debit, on that day."""
        switches = self.debiting.debit_switches()
        debts = self.receivables.kept_debts
        if moved := set(switches) ^ set(self.debit_switches):
            since = min(since, *moved)
            debts = self.receivables.debts_unpaid_on(since)
        self.debit_switches = switches
        for plan in self.receivables.plans:
            plan.debit_switches = switches
        for debt in debts:
            first_debits.note_mandates(debt, switches)
        if since <= min(self.late_charges_through or date.min, self.invoiced_on or date.min):
            self._needs_correcting(None, cause("cause.first_debit", on=since))
