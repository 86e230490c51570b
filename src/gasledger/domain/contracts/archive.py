"""What is on file about a contract and that the month's work does not need. The compact state keeps none of it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.disputes import Dispute
from gasledger.domain.effective import effective_events
from gasledger.domain.money.items import Item
from gasledger.rules.months import month_of

FILED = frozenset(
    {
        ev.ContractOpened,
        ev.ContractRevised,
        ev.VolumesAgreed,
        ev.UsageCarried,
        ev.ItemRecorded,
        ev.LatenessWaived,
        ev.DetailsForgotten,
        ev.ChargeIssued,
        ev.ChargeWaived,
        ev.PaymentReceived,
        ev.BalanceCarried,
        *ev.DisputeEvent.__subclasses__(),
    }
)


class DecidedCompensation(Struct, gc=False):
    charge: ev.Charge
    number: int | None
    """None if it was waived."""

    @property
    def kind(self) -> str:
        return self.charge.compensation or ""

    @property
    def year_end(self) -> date:
        return self.charge.period_end


class ContractArchive(Struct, gc=False):
    openings: list[ev.ContractOpened] = []
    volumes: dict[str, ev.VolumesAgreed] = {}
    """By the first billing month of the year."""
    payments: dict[str, ev.PaymentReceived] = {}
    carried_balances: dict[str, ev.BalanceCarried] = {}
    carried_m3: dict[date, Decimal] = {}
    """By the end of each period that another system billed."""
    items: dict[str, Item] = {}
    """By reference, billed or not."""
    waived_late_charges: list[int] = []
    compensations: list[DecidedCompensation] = []
    disputes: dict[int, Dispute] = {}
    is_forgotten: bool = False

    @staticmethod
    def fold(history: Sequence[ev.Recorded]) -> "ContractArchive":
        archive = ContractArchive()
        for recorded in effective_events(history):
            archive.file(recorded.event)
        return archive

    @property
    def opening(self) -> ev.ContractOpened:
        return self.openings[-1]

    def file(self, event: ev.Event) -> None:
        if isinstance(event, ev.ChargeIssued | ev.ChargeWaived):
            if (charge := event.charge).compensation and not charge.about:
                number = charge.number if isinstance(event, ev.ChargeIssued) else None
                self.compensations.append(DecidedCompensation(charge, number))
        elif isinstance(event, ev.PaymentReceived):
            self.payments[event.reference] = event
        elif isinstance(event, ev.BalanceCarried):
            self.carried_balances[event.reference] = event
            if event.withdrawn:
                del self.carried_balances[event.reference]
        elif isinstance(event, ev.ContractOpened):
            self.openings.append(event)
            self.is_forgotten &= isinstance(event, ev.ContractRevised)
        elif isinstance(event, ev.VolumesAgreed):
            self.volumes[month_of(event.on)] = event
        elif isinstance(event, ev.UsageCarried):
            self.carried_m3[event.on] = event.usage_m3
        elif isinstance(event, ev.ItemRecorded):
            self.items[event.reference] = Item.of(event)
        elif isinstance(event, ev.LatenessWaived):
            self.waived_late_charges += [event.charge] if event.charge else []
        elif isinstance(event, ev.DetailsForgotten):
            self.is_forgotten |= not event.before
        elif isinstance(event, ev.DisputeEvent):
            if isinstance(event, ev.DisputeOpened):
                self.disputes[event.dispute] = Dispute(event.contract, event.dispute, event.bill)
            self.disputes[event.dispute].apply(event)
