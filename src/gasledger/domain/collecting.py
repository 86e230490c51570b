"""What asking a customer for money turns on: mandates, the bank's requests and results, reminders and disputes.

The compact state keeps it, without what concerns only debts that it has dropped.
"""

import re
from datetime import date

from msgspec import Struct

from gasledger.domain import events as ev
from gasledger.domain.receivables import NeedsHistory

# The bank's codes for no such account, stopped by the holder, and no mandate.
ENDS_THE_MANDATE = (2, 3, 4)
_DEBIT_REFERENCE = re.compile(r"debit-(\d{8})-\d+-\d*-\d+-\d+")
_ACCOUNT_MARK = slice(16)


def debit_day_of(reference: str) -> date | None:
    """The debit date in the reference of a result from the bank; None for any other money."""
    found = _DEBIT_REFERENCE.fullmatch(reference)
    try:
        return date.fromisoformat(found[1]) if found else None
    except ValueError:
        return None


class DebitRequest(Struct, array_like=True, gc=False):
    on: date
    amount_yen: int
    account_mark: str
    """Enough of the account's digest to tell one contract's mandates apart."""
    new_code: int
    customer_number: str | None
    debts: tuple[int, ...]

    @staticmethod
    def of(event: ev.DebitRequested) -> "DebitRequest":
        mark = event.account[_ACCOUNT_MARK]
        return DebitRequest(event.on, event.amount_yen, mark, event.new_code, event.customer_number, event.debts)

    def is_from(self, account: str) -> bool:
        return self.account_mark == account[_ACCOUNT_MARK]


class Collecting(Struct, array_like=True, omit_defaults=True, gc=False):
    mandates: dict[date, str | None] = {}
    """The digest of the account that holds from each day; None where a mandate ended."""
    requests: dict[date, DebitRequest] = {}
    results: dict[date, int] = {}
    """The bank's latest code for each debit date: 0 if it paid."""
    dropped_before: date | None = None
    reminders: tuple[date, ...] = ()
    successions: tuple[date, ...] = ()
    running_disputes: tuple[int, ...] = ()

    def mandate_on(self, day: date) -> str | None:
        """The digest of the account to debit. A successor must give a mandate of their own."""
        if not self.mandates:
            return None
        given = max((on for on in self.mandates if on <= day), default=None)
        succeeded = max((on for on in self.successions if on <= day), default=date.min)
        return self.mandates[given] if given and given >= succeeded else None

    def ended_by_the_bank(self, mandate: str) -> date | None:
        """The debit date whose result showed that this mandate does not work."""
        for day, result in self.results.items():
            if result in ENDS_THE_MANDATE:
                request = self.requests.get(day)
                if request.is_from(mandate) if request else mandate == self.mandate_on(day):
                    return day
        return None

    def debit_switches(self) -> tuple[date, ...]:
        """The days on which a working mandate began and ended, in turn."""
        switches: list[date] = []
        for day in sorted({*self.mandates, *self.successions, *self.results}):
            mandate = self.mandate_on(day)
            works = mandate is not None and day < (self.ended_by_the_bank(mandate) or date.max)
            if works != len(switches) % 2:
                switches.append(day)
        return tuple(switches)

    def note_request(self, event: ev.DebitRequested | ev.DebitRequestWithdrawn) -> None:
        self._require_kept(event.on)
        if isinstance(event, ev.DebitRequested):
            self.requests[event.on] = DebitRequest.of(event)
        else:
            del self.requests[event.on]

    def note_money(self, event: ev.MoneyEvent) -> None:
        if day := debit_day_of(event.reference):
            self._require_kept(day)
            self.results[day] = event.result if isinstance(event, ev.DebitFailed) else 0

    def note_succession(self, event: ev.ContractChanged) -> None:
        others = tuple(day for day in self.successions if day != event.on)
        self.successions = others if event.withdrawn else (*others, event.on)

    def note_dispute(self, event: ev.DisputeEvent) -> None:
        if isinstance(event, ev.DisputeOpened):
            self.running_disputes += (event.dispute,)
        elif isinstance(event, ev.DisputeClosed):
            self.running_disputes = tuple(number for number in self.running_disputes if number != event.dispute)

    def drop_before(self, day: date) -> None:
        """Keeps a request that awaits its result, a result that ended a mandate, and the last request until then."""
        if self.reminders:
            self.reminders = tuple(on for on in self.reminders if on >= day)
        if not self.results:
            return
        last = max((on for on in self.requests if on < day), default=None)
        spent = [
            on for on, result in self.results.items() if on < day and on != last and result not in ENDS_THE_MANDATE
        ]
        for on in spent:
            del self.results[on]
            self.requests.pop(on, None)
        if spent or self.dropped_before:
            self.dropped_before = day

    def _require_kept(self, day: date) -> None:
        if self.dropped_before and day < self.dropped_before:
            raise NeedsHistory
