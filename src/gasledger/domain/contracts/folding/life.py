"""How a contract is folded, and how its opening and its changes alter it."""

from collections.abc import Sequence
from datetime import date
from typing import Self

from gasledger.domain import events as ev
from gasledger.domain.aggregate import folds
from gasledger.domain.contracts import letters
from gasledger.domain.contracts.folding.charges import ChargeFolds
from gasledger.domain.contracts.folding.doubts import UNKNOWN_USAGE
from gasledger.domain.contracts.state import LOSSES, RECENT_PERIODS, Change, DatedDetails
from gasledger.domain.events import cause
from gasledger.domain.money import first_debits
from gasledger.domain.money.receivables import NeedsHistory

_WITHOUT_PRICE = (
    "succession",
    "inspection_passed",
    "main_pipe_works",
    "paper_bill",
    "paperless",
    "route",
    "walk_order",
    "payer",
    "use_class",
    "no_stop",
)


class ContractFolds(ChargeFolds):
    @classmethod
    def fold(cls, contract_id: str, history: Sequence[ev.Recorded]) -> Self:
        """Folds a whole history, which has its meters' events too."""
        contract = cls(contract_id)
        contract.catch_up(history)
        return contract

    def apply(self, event: ev.Event, version: int) -> None:
        """Folds in an event. A snapshot raises `NeedsHistory` if it reaches into the past, and is then spoilt."""
        if type(event) in ev.METER_EVENTS:
            self._meter_event(event, version)  # type: ignore[arg-type]
            return
        self.version = version
        if self.kept_archive:
            self.kept_archive.file(event)
        self.FOLDS[type(event)](self, event)

    def try_apply(self, event: ev.Event, version: int) -> bool:
        """Folds in an event, or returns False if this is a snapshot that must first be loaded again with its past."""
        try:
            self.apply(event, version)
        except NeedsHistory:
            return False
        return True

    def pass_over(self, event: ev.Event, version: int) -> None:
        """Takes up the version of an event that is not effective, and a charge's number."""
        if not isinstance(event, ev.MeterEvent):
            self.version = version
            if isinstance(event, ev.ChargeIssued):
                self.charge_count = event.charge.number
                if event.charge.kind == "gas":
                    self.undone_through = max(event.charge.period_end, self.undone_through or date.min)
                if self.debit_switches and not event.undoes:
                    # Its page may have gone out, telling the customer to leave older debts to a debit.
                    first_debits.note_invoice(self._asked_for_on(event.on), None, event, self.debit_switches)
                if event.invoice:
                    self.letters.pass_over_invoice(event, version, has_payer=bool(self.payer_on(event.on)))
            elif isinstance(event, ev.LettersAwaited):
                self._letters_awaited(event)
            elif isinstance(event, ev.LetterSent):
                if event.is_counted and (letter := self.letters.at(event.version)):
                    letters.await_letter(letter, self.receivables)
            elif isinstance(event, ev.ContractUndone) and event.recheck:
                self._needs_correcting(None, cause("cause.undone", batch=event.undoes))
        elif event.contract == self.id and event.meter in self.meters:
            self.meters[event.meter].version = version
        elif event.contract == self.id:
            self.former_meters[event.meter] = version

    # Its life

    @folds(ev.ContractOpened, ev.ContractRevised)
    def _opened(self, event: ev.ContractOpened) -> None:
        moves_no_charge = isinstance(event, ev.ContractRevised) and event.moves_no_charge
        if (self.billed_through or self.receivables.compensated_through) and not moves_no_charge:
            self.recent_m3 = UNKNOWN_USAGE
            self._needs_correcting(event, cause("cause.revised_contract"))
        self.tariff, self.start_date, self.continuing = event.tariff, event.on, event.continuing
        self.appliances, self.first_meters = event.appliances, event.meters
        self.quantities, self.paper_bill, self.paperless = event.quantities, event.paper_bill, event.paperless
        self.first_route, self.first_payer = event.route, event.payer
        self.first_walk_order, self.first_use_class = event.walk_order, event.use_class
        self.customer_number, self.premises, self.details = event.customer_number, event.premises, event.details

    @folds(ev.DetailsMended)
    def _details_mended(self, event: ev.DetailsMended) -> None:
        self.details = event.details

    @folds(ev.ContactRecorded)
    def _contact_recorded(self, event: ev.ContactRecorded) -> None:
        others = [each for each in self.contacts if each.on != event.on]
        self.contacts = tuple(sorted([*others, DatedDetails(event.on, event.details)], key=lambda each: each.on))

    @folds(ev.ContractChanged, ev.DeviceRemoved)
    def _changed(self, event: ev.ContractChanged) -> None:
        if event.change == "tariff":
            self.require_whole()
        elif event.change == "succession":
            self.debiting.note_succession(event)
            self._mandates_changed(event.on)
        notified = event.notified or event.on
        self.changes = [change for change in self.changes if (change.on, change.change) != (event.on, event.change)]
        if not event.withdrawn:
            self.changes.append(Change(event.on, event.change, event.value, notified))
            self.changes.sort(key=lambda change: (change.on, change.change))
        why = cause("cause.change", change=event.change, on=event.on)
        if event.change not in ("use_class", "no_stop"):
            self._may_move_compensations(event, why)
        if event.change in ("paper_bill", "paperless"):
            self._may_spare_fees(event, why)
        if event.change == "annulled":
            self.end_date, self.loss_to_settle, self.mended_from = date.min, None, None
            self.to_correct = [why] if self.billed_through or self.receivables.compensated_through else []
            return
        if self.billed_through and event.change not in _WITHOUT_PRICE:
            if event.change in LOSSES and self.is_billed_on(event.on):
                self.loss_to_settle = notified
            if self.is_billed_on(event.on) or event.change in ("opening_inspection", "resumed"):
                self._needs_correcting(event, why)

    @folds(ev.ReceiptPrinted)
    def _receipt_printed(self, event: ev.ReceiptPrinted) -> None:
        """Changes nothing here. The next print looks in the history, where an undone print still shows."""

    @folds(ev.VolumesAgreed)
    def _volumes_agreed(self, event: ev.VolumesAgreed) -> None:
        self._may_move_compensations(event, cause("cause.volumes"))

    @folds(ev.UsageCarried)
    def _usage_carried(self, event: ev.UsageCarried) -> None:
        carried = self.earlier_m3()
        self.recent_m3 = UNKNOWN_USAGE if self.billed_through else tuple(map(int, carried[-RECENT_PERIODS:]))
        first_reads = [meter.kept_reads[0] for meter in self.meters.values() if meter.kept_reads]
        if self.billed_through and any(read.kind == "estimated" for read in first_reads):
            self._needs_correcting(event, cause("cause.carried_usage"))
