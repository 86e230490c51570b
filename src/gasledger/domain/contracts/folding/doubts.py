"""When an event means that `correct` must look at a contract again."""

from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.contracts.mended_rules import MENDED_RULES
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.events import Cause, cause
from gasledger.rules import RULES_VERSION

UNKNOWN_USAGE = (0,)


class DoubtFolds(ContractState, Aggregate):
    @folds(ev.PricingDoubted)
    def _pricing_doubted(self, event: ev.PricingDoubted) -> None:
        self._needs_correcting(None, event.causes[0])

    @folds(ev.ContractCorrected)
    def _corrected(self, event: ev.ContractCorrected) -> None:
        unchecked = event.rules < RULES_VERSION and MENDED_RULES in self.to_correct
        self.to_correct = [MENDED_RULES] if unchecked else []
        self.has_late_reading, self.mended_from = False, None

    def _may_spare_fees(self, event: ev.Event, why: Cause) -> None:
        if self.has_had_fees and event.on <= (self.invoiced_on or date.min):
            self._needs_correcting(event, why)

    def _may_free_money(self, number: int) -> None:
        """Asks for `correct` if money that had paid a late charge on that bill may now pay a later bill in time."""
        bill = self.receivables.debt(number).bill
        if bill and bill.late and bill.late.yen:
            self._may_move_late_charges(None, cause("cause.freed_money"))

    def _may_move_compensations(self, event: ev.Event, usual: Cause) -> None:
        if event.on <= (self.receivables.compensated_through or date.min):
            self._needs_correcting(event, usual)

    def _reaches_back(self, event: ev.Event, usual: Cause) -> None:
        self._may_move_compensations(event, usual)
        if self.is_billed_on(event.on):
            self.require_whole()
            self.recent_m3 = UNKNOWN_USAGE
            self._needs_correcting(event, usual)

    def _may_move_late_charges(self, event: ev.Event | None, usual: Cause) -> None:
        if self.late_charges_through:
            self._needs_correcting(event, usual)

    def _needs_correcting(self, event: ev.Event | None, usual: Cause, mended_on: date | None = None) -> None:
        """Notes why `correct` must look at it: the event's own reason, which says more, or else the usual cause."""
        if not self.to_correct:
            self.mended_from = mended_on
        elif self.mended_from:
            self.mended_from = mended_on and min(mended_on, self.mended_from)
        for each in (event and event.why) or [usual]:
            if each not in self.to_correct:
                self.to_correct.append(each)
