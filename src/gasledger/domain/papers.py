"""What is on file about a contract and sets no gas bill. The compact state keeps none of it."""

import re
from collections.abc import Sequence
from datetime import date
from decimal import Decimal

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.dispute import Dispute
from gasledger.domain.items import Item
from gasledger.domain.undoing import standing
from gasledger.rules.months import month_of

FILED = frozenset(
    {
        ev.ContractOpened,
        ev.ContractRevised,
        ev.ContractChanged,
        ev.VolumesAgreed,
        ev.UsageCarried,
        ev.ItemRecorded,
        ev.LatenessWaived,
        ev.MandateRecorded,
        ev.DebitRequested,
        ev.DebitRequestWithdrawn,
        ev.ReminderSent,
        ev.DetailsForgotten,
        ev.ChargeIssued,
        ev.ChargeWaived,
        *ev.MoneyEvent.__subclasses__(),
        *ev.DisputeEvent.__subclasses__(),
    }
)

# The bank's codes for no such account, stopped by the holder, and no mandate.
ENDS_THE_MANDATE = (2, 3, 4)
_DEBIT_REFERENCE = re.compile(r"debit-(\d{8})-\d+-\d*-\d+-\d+")


def debit_day_of(reference: str) -> date | None:
    """The debit date in the reference of a result from the bank; None for any other money."""
    found = _DEBIT_REFERENCE.fullmatch(reference)
    try:
        return date.fromisoformat(found[1]) if found else None
    except ValueError:
        return None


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


class Papers(Struct, gc=False):
    openings: list[ev.ContractOpened] = []
    volumes: dict[str, ev.VolumesAgreed] = {}
    """By the first billing month of the year."""
    mandates: dict[date, str | None] = {}
    """The digest of the account that holds from each day; None where a mandate ended."""
    successions: set[date] = set()
    debit_requests: dict[date, ev.DebitRequested] = {}
    debit_results: dict[date, int] = {}
    """The bank's latest code for each debit date: 0 if it paid."""
    payments: dict[str, ev.PaymentReceived] = {}
    carried_balances: dict[str, ev.BalanceCarried] = {}
    carried_m3: dict[date, Decimal] = {}
    """By the end of each period that another system billed."""
    items: dict[str, Item] = {}
    """By reference, billed or not."""
    waived_late_charges: list[int] = []
    reminders: list[date] = []
    compensations: list[DecidedCompensation] = []
    disputes: dict[int, Dispute] = {}
    is_forgotten: bool = False

    @staticmethod
    def fold(history: Sequence[ev.Recorded]) -> "Papers":
        papers = Papers()
        for recorded in standing(history):
            papers.file(recorded.event)
        return papers

    @property
    def opening(self) -> ev.ContractOpened:
        return self.openings[-1]

    @property
    def has_running_dispute(self) -> bool:
        return any(dispute.is_running for dispute in self.disputes.values())

    def mandate_on(self, day: date) -> str | None:
        """The digest of the account to debit. A successor must give a mandate of their own."""
        given = max((on for on in self.mandates if on <= day), default=None)
        succeeded = max((on for on in self.successions if on <= day), default=date.min)
        return self.mandates[given] if given and given >= succeeded else None

    def ended_by_the_bank(self, mandate: str) -> date | None:
        """The debit date whose result showed that this mandate does not work."""
        for day, result in self.debit_results.items():
            if result in ENDS_THE_MANDATE:
                request = self.debit_requests.get(day)
                if mandate == (request.account if request else self.mandate_on(day)):
                    return day
        return None

    def debit_switches(self) -> tuple[date, ...]:
        """The days on which a working mandate began and ended, in turn."""
        switches: list[date] = []
        for day in sorted({*self.mandates, *self.successions, *self.debit_results}):
            mandate = self.mandate_on(day)
            works = mandate is not None and day < (self.ended_by_the_bank(mandate) or date.max)
            if works != len(switches) % 2:
                switches.append(day)
        return tuple(switches)

    def file(self, event: ev.Event) -> None:
        if isinstance(event, ev.ChargeIssued | ev.ChargeWaived):
            if (charge := event.charge).compensation and not charge.about:
                number = charge.number if isinstance(event, ev.ChargeIssued) else None
                self.compensations.append(DecidedCompensation(charge, number))
        elif isinstance(event, ev.MoneyEvent):
            if isinstance(event, ev.PaymentReceived):
                self.payments[event.reference] = event
            elif isinstance(event, ev.BalanceCarried):
                self.carried_balances[event.reference] = event
                if event.withdrawn:
                    del self.carried_balances[event.reference]
            if day := debit_day_of(event.reference):
                self.debit_results[day] = event.result if isinstance(event, ev.DebitFailed) else 0
        elif isinstance(event, ev.DebitRequested):
            self.debit_requests[event.on] = event
        elif isinstance(event, ev.DebitRequestWithdrawn):
            del self.debit_requests[event.on]
        elif isinstance(event, ev.ContractOpened):
            self.openings.append(event)
            self.is_forgotten &= isinstance(event, ev.ContractRevised)
        elif isinstance(event, ev.ContractChanged) and event.change == "succession":
            self.successions = self.successions - {event.on} if event.withdrawn else self.successions | {event.on}
        elif isinstance(event, ev.VolumesAgreed):
            self.volumes[month_of(event.on)] = event
        elif isinstance(event, ev.UsageCarried):
            self.carried_m3[event.on] = event.usage_m3
        elif isinstance(event, ev.ItemRecorded):
            self.items[event.reference] = Item.of(event)
        elif isinstance(event, ev.LatenessWaived):
            self.waived_late_charges += [event.charge] if event.charge else []
        elif isinstance(event, ev.MandateRecorded):
            self.mandates[event.on] = event.account
        elif isinstance(event, ev.ReminderSent):
            self.reminders.append(event.on)
        elif isinstance(event, ev.DetailsForgotten):
            self.is_forgotten = True
        elif isinstance(event, ev.DisputeEvent):
            if isinstance(event, ev.DisputeOpened):
                self.disputes[event.dispute] = Dispute(event.contract, event.dispute, event.bill)
            self.disputes[event.dispute].apply(event)
