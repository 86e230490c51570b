"""A contract's dealings with a bank or card company: its mandates, and each debit's request and result."""

from bisect import bisect_right
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

from msgspec import Struct, msgpack

from gasledger.domain import events as ev
from gasledger.domain.money.receivables import NeedsHistory

YUCHO = "9900"
"""The bank code of ゆうちょ."""
# The bank's codes for no such account, stopped by the holder, and no mandate.
ENDS_THE_MANDATE = (2, 3, 4)
ANOTHER_REASON = 9
NAME_DIFFERS = 7
"""A code of ゆうちょ alone."""
CARD_DECLINED = 10
"""Our own code, which no bank's one digit can be."""
KNOWN_FAILURES = (1, *ENDS_THE_MANDATE, 8, ANOTHER_REASON, CARD_DECLINED)
_ACCOUNT_MARK = slice(16)


def working_until(debit_switches: Sequence[date], day: date) -> date | None:
    """Gives the day on which the mandate that works on that day ends, or `date.max`. Gives None if none works then.

    `debit_switches` are the days on which a working mandate began and ended, in turn.
    """
    passed = bisect_right(debit_switches, day)
    if not passed % 2:
        return None
    return debit_switches[passed] if passed < len(debit_switches) else date.max


class RequestKey(NamedTuple):
    """Names one request, which has a file of its own. Making it again replaces it whole, and no other."""

    day: date
    collector: str | None = None
    scope: str | None = None
    """The route or contract that it is limited to, such as `route:R1`."""


class DebitRequest(Struct, array_like=True, gc=False):
    on: date
    amount_yen: int
    account_mark: str
    """Enough of the account's digest to tell one contract's mandates apart."""
    new_code: int
    customer_number: str | None
    debts: tuple[int, ...]
    collector: str | None = None

    @staticmethod
    def of(event: ev.DebitRequested) -> "DebitRequest":
        mark = event.account[_ACCOUNT_MARK]
        return DebitRequest(
            event.on, event.amount_yen, mark, event.new_code, event.customer_number, event.debts, event.collector
        )

    def is_from(self, account: str) -> bool:
        return self.account_mark == account[_ACCOUNT_MARK]


class Debiting(Struct, array_like=True, gc=False):
    mandates: dict[date, str | None] = {}
    """The digest of the account that holds from each day; None where a mandate ended."""
    requests: dict[date, DebitRequest] = {}
    results: dict[date, int] = {}
    """The bank's latest code for each debit date: 0 if it paid."""
    dropped_before: date | None = None
    successions: tuple[date, ...] = ()
    cards_from: tuple[date, ...] = ()
    """The days of the mandates that are for a card."""

    def mandate_on(self, day: date) -> str | None:
        """Gives the digest of the account to debit. A successor must give a mandate of their own."""
        if not self.mandates:
            return None
        given = self._given_by(day)
        succeeded = max((on for on in self.successions if on <= day), default=date.min)
        return self.mandates[given] if given and given >= succeeded else None

    def is_by_card_on(self, day: date) -> bool:
        return bool(self.cards_from) and self._given_by(day) in self.cards_from

    def _given_by(self, day: date) -> date | None:
        return max((on for on in self.mandates if on <= day), default=None)

    def ended_by_the_bank(self, mandate: str) -> date | None:
        """Finds the debit date whose result showed that this mandate does not work."""
        for day, result in self.results.items():
            if result in ENDS_THE_MANDATE:
                request = self.requests.get(day)
                if request.is_from(mandate) if request else mandate == self.mandate_on(day):
                    return day
        return None

    def debit_switches(self) -> tuple[date, ...]:
        """Lists the days on which a working mandate began and ended, in turn."""
        switches: list[date] = []
        for day in sorted({*self.mandates, *self.successions, *self.results}):
            mandate = self.mandate_on(day)
            works = mandate is not None and day < (self.ended_by_the_bank(mandate) or date.max)
            if works != len(switches) % 2:
                switches.append(day)
        return tuple(switches)

    def debts_named(self, day: date) -> tuple[int, ...]:
        """Gives the numbers of the debts in that day's request, if one is recorded."""
        return self.requests[day].debts if day in self.requests else ()

    def awaits_result_of(self, day: date) -> bool:
        return day in self.requests and day not in self.results

    def debts_awaited(self) -> tuple[int, ...]:
        """Gives the numbers of the debts in the requests that have no result."""
        unanswered = sorted(self.requests.keys() - self.results.keys())
        return tuple(number for day in unanswered for number in self.debts_named(day))

    def note_mandate(self, event: ev.MandateRecorded) -> None:
        self.mandates[event.on] = event.account
        others = tuple(day for day in self.cards_from if day != event.on)
        self.cards_from = (*others, event.on) if event.by_card else others

    def note_request(self, event: ev.DebitRequested | ev.DebitRequestWithdrawn) -> None:
        self.require_before(event.on)
        if isinstance(event, ev.DebitRequested):
            self.requests[event.on] = DebitRequest.of(event)
        else:
            del self.requests[event.on]

    def note_result(self, day: date, result: int) -> None:
        if day != self.dropped_before:
            self.require_before(day)
        self.results[day] = result

    def note_succession(self, event: ev.ContractChanged) -> None:
        others = tuple(day for day in self.successions if day != event.on)
        self.successions = others if event.withdrawn else (*others, event.on)

    def require_before(self, day: date) -> None:
        """Raises `NeedsHistory` unless it has the last request before that day, and all from it on."""
        if self.dropped_before and day <= self.dropped_before:
            raise NeedsHistory

    def packed(self) -> bytes:
        """Packs it for a snapshot. Of the answered debits it keeps the latest, and those that ended a mandate."""
        if self.results:
            latest = max(self.results)
            last_asked = max((day for day in self.requests if day <= latest), default=None)
            for day, result in list(self.results.items()):
                if day not in (latest, last_asked) and result not in ENDS_THE_MANDATE:
                    del self.results[day]
                    self.requests.pop(day, None)
                    self.dropped_before = latest
            self.dropped_before = self.dropped_before and latest
        return b"" if self == _NONE else msgpack.encode(self)

    @staticmethod
    def unpacked(packed: bytes) -> "Debiting":
        return _decode(packed) if packed else Debiting()


_NONE, _decode = Debiting(), msgpack.Decoder(Debiting).decode
