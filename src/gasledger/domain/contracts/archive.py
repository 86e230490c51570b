"""What is on file about a contract and that the month's work does not need. A snapshot keeps none of it."""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.disputes import Dispute
from gasledger.domain.effective import effective_events
from gasledger.domain.money.items import Item
from gasledger.domain.money.recurring import Borne
from gasledger.rules.months import month_of


class DecidedCompensation(Struct, gc=False):
    charge: ev.Charge
    number: int | None
    """The number of its charge, or None if it was waived."""

    @property
    def kind(self) -> str:
        return self.charge.compensation or ""

    @property
    def year_end(self) -> date:
        return self.charge.period_end


class ContractArchive(Struct, Aggregate, gc=False):
    """A contract's archive. It folds only some of the contract's events, and `file` passes over the rest."""

    openings: list[ev.ContractOpened] = []
    volumes: dict[str, ev.VolumesAgreed] = {}
    """The agreed volumes, by the first billing month of the year."""
    payments: dict[str, ev.PaymentReceived] = {}
    bank_fees: dict[str, ev.BankFeeBorne] = {}
    """The fees that we bore, by the reference of their transfer."""
    carried_balances: dict[str, ev.BalanceCarried] = {}
    offsets_given: dict[str, ev.CreditOffset] = {}
    """The credit that has gone to other contracts of its payer, by reference."""
    carried_m3: dict[date, Decimal] = {}
    """The usage, by the end of each period that another system billed."""
    items: dict[str, Item] = {}
    """The one-off items by reference, billed or not."""
    recurring: dict[int, list[Borne]] = {}
    """What each gas bill has borne of the recurring items, by its number."""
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

    def borne(self, bill: int, reference: str, is_taxed: bool) -> Borne | None:
        of_the_bill = self.recurring.get(bill, ())
        return next((each for each in of_the_bill if (each.reference, each.is_taxed) == (reference, is_taxed)), None)

    def borne_by(self, charge: ev.Charge) -> Borne:
        """Gives the tally that a recurring item's charge counts in, and begins it if there is none."""
        key = charge.for_bill or 0, charge.reference or "", charge.tax_percent is not None
        if not (borne := self.borne(*key)):
            self.recurring.setdefault(key[0], []).append(borne := Borne(*key))
        return borne

    def file(self, event: ev.Event) -> None:
        if fold := self.FOLDS.get(type(event)):
            fold(self, event)

    @folds(ev.ChargeIssued, ev.ChargeWaived)
    def _charge_decided(self, event: ev.ChargeIssued | ev.ChargeWaived) -> None:
        if (charge := event.charge).compensation and not charge.about:
            number = charge.number if isinstance(event, ev.ChargeIssued) else None
            self.compensations.append(DecidedCompensation(charge, number))
        elif charge.for_bill:
            self.borne_by(charge).count_in(event)

    @folds(ev.PaymentReceived)
    def _paid(self, event: ev.PaymentReceived) -> None:
        self.payments[event.reference] = event

    @folds(ev.BankFeeBorne)
    def _bank_fee_borne(self, event: ev.BankFeeBorne) -> None:
        self.bank_fees[event.payment] = event
        if event.withdrawn:
            del self.bank_fees[event.payment]

    @folds(ev.CreditOffset)
    def _credit_offset(self, event: ev.CreditOffset) -> None:
        if event.withdrawn:
            self.offsets_given.pop(event.reference, None)
        elif event.amount_yen < 0:
            self.offsets_given[event.reference] = event

    @folds(ev.BalanceCarried)
    def _balance_carried(self, event: ev.BalanceCarried) -> None:
        self.carried_balances[event.reference] = event
        if event.withdrawn:
            del self.carried_balances[event.reference]

    @folds(ev.ContractOpened, ev.ContractRevised)
    def _opened(self, event: ev.ContractOpened) -> None:
        self.openings.append(event)
        self.is_forgotten &= isinstance(event, ev.ContractRevised)

    @folds(ev.VolumesAgreed)
    def _volumes_agreed(self, event: ev.VolumesAgreed) -> None:
        self.volumes[month_of(event.on)] = event

    @folds(ev.UsageCarried)
    def _usage_carried(self, event: ev.UsageCarried) -> None:
        self.carried_m3[event.on] = event.usage_m3

    @folds(ev.ItemRecorded)
    def _item_recorded(self, event: ev.ItemRecorded) -> None:
        self.items[event.reference] = Item.of(event)

    @folds(ev.LatenessWaived)
    def _lateness_waived(self, event: ev.LatenessWaived) -> None:
        self.waived_late_charges += [event.charge] if event.charge else []

    @folds(ev.DetailsForgotten)
    def _forgotten(self, event: ev.DetailsForgotten) -> None:
        self.is_forgotten |= not event.before

    @folds(*ev.DisputeEvent.__subclasses__())
    def _disputed(self, event: ev.DisputeEvent) -> None:
        if isinstance(event, ev.DisputeOpened):
            self.disputes[event.dispute] = Dispute(event.contract, event.dispute, event.bill)
        self.disputes[event.dispute].apply(event)
