"""A contract's history from a checkpoint on, so that work on its recent past costs the same at any age."""

from bisect import bisect_right
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import msgspec

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.receivables import NeedsHistory

decode_state = msgspec.msgpack.Decoder(Contract).decode
encode_state = msgspec.msgpack.Encoder().encode
_POSITION = attrgetter("position")


class HistoryWindow(NamedTuple):
    """A checkpoint and the events after it. Work that needs more raises `NeedsHistory`, and is given a longer one."""

    contract: str
    history: Sequence[ev.Recorded]
    checkpoint: bytes | None = None
    """The snapshot before those events. None if they are the whole history."""
    last_known: ev.Recorded | None = None
    """The last event that the checkpoint knows, not counting a note that `correct` has done."""
    unused: list[Contract] | None = None
    """The checkpoint as it was decoded in choosing it, until `start` hands that out."""

    def start(self, contract_class: type[Contract] = Contract) -> Contract:
        """Makes a new contract as at the window's start. Checkpoints are folded by today's rules alone."""
        if contract_class is not Contract:
            self.require_whole()
        if self.unused:
            return self.unused.pop()
        return decode_state(self.checkpoint) if self.checkpoint else contract_class(self.contract)

    def folded(self) -> Contract:
        contract = self.start()
        contract.catch_up(self.history)
        return contract

    def through(self, position: int) -> "HistoryWindow":
        if self.history and self.history[-1].position <= position:
            return self
        history = self.history[: bisect_right(self.history, position, key=_POSITION)]
        return HistoryWindow(self.contract, history, self.checkpoint, self.last_known, self.unused)

    def require_whole(self) -> None:
        if self.checkpoint:
            raise NeedsHistory

    def most_charges_before(self, further_back: int) -> int:
        """Tells how many charges the start of a longer window may know: so many fewer, and none that this one names."""
        start = self.start()
        numbers = [known := start.charge_count]
        for recorded in self.history:
            if isinstance(event := recorded.event, ev.ChargeIssued | ev.ChargeWaived) and event.charge.about:
                numbers.append(event.charge.about)
            elif isinstance(event, ev.ReminderSent):
                numbers += event.debts
            elif isinstance(event, ev.LetterSent) and not start.letters.knows_of(event.version):
                numbers.append(known - start.letters.count)
        return min(known - further_back, min(numbers) - 1)
