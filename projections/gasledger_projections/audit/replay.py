"""Derives an issued charge again from the events that came before it, by the rules that priced it."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from msgspec import Struct
from msgspec.structs import asdict

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import LedgerError
from gasledger.messages import Message
from gasledger.rules import RULES_VERSION
from gasledger.rules.trace import Step, Trace
from gasledger_projections.billing.reversals import derive_reversal
from gasledger_projections.superseded import rulebook_of
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Replay:
    derived: ev.Charge | None
    faults: list[Message]
    """How the issued charge differs from the derived one."""
    steps: list[Step]


class Replayer:
    """A replayer of a contract's charges, in log order. It folds the history once for each way that they need."""

    def __init__(self, window: HistoryWindow) -> None:
        self.window = window
        self._folds: dict[type[Contract], tuple[Contract, int]] = {}

    def before(self, position: int, contract_class: type[Contract] = Contract) -> Contract:
        """Gives the contract before that position. It moves on with the next call, which may not ask for earlier."""
        contract, applied = self._folds.get(contract_class) or (self.window.start(contract_class), 0)
        history = self.window.history
        while applied < len(history):
            at, _, version, event = history[applied]
            if at >= position:
                break
            applied += 1
            if event.undoes:
                contract = self.window.start(contract_class)
                contract.catch_up(history[:applied])
            else:
                contract.apply(event, version)
        self._folds[contract_class] = contract, applied
        return contract

    def start_again(self) -> None:
        """Forgets its folds, as it must once someone has compacted one and then needs the past."""
        self._folds.clear()

    def replay(self, position: int, issued: ev.ChargeIssued, pricer: Pricer) -> Replay:
        """Derives the charge again. The pricer must know only the reference data from before that position."""
        steps = pricer.trace.steps
        if issued.rules > RULES_VERSION:
            return Replay(None, [Message("audit.newer_rules", rules=issued.rules)], steps)
        rules = rulebook_of(issued)
        contract = self.before(position, rules.contract_class)
        try:
            if issued.undoes:
                derived = derive_reversal(self.window.history, issued, pricer.trace)
            else:
                derived = rules.derive(contract, rules.own(pricer), issued)
        except LedgerError as error:
            return Replay(None, [Message("audit.underivable", why=error.text)], steps)
        except LookupError:
            self.window.require_whole()
            return Replay(None, [Message("audit.refers_to_nothing")], steps)
        if derived is None:
            return Replay(None, [Message("audit.uncalled_for")], steps)
        derived.number = contract.charge_count + 1
        return Replay(derived, [] if derived == issued.charge else differences(issued.charge, derived), steps)


def replay(history: Sequence[ev.Recorded], reference: ReferenceData, position: int, issued: ev.ChargeIssued) -> Replay:
    """Replays one charge, with its steps."""
    explaining = Pricer(reference.before(position), Trace())
    return Replayer(HistoryWindow(issued.contract, history)).replay(position, issued, explaining)


def differences(issued: Struct, derived: Struct) -> list[Message]:
    was, now = asdict(issued), asdict(derived)
    return [
        Message("audit.differs", field=name, issued=was[name], derived=now[name])
        for name in was
        if was[name] != now[name]
    ]


class PricersOverTime:
    """The reference data as known at any log position."""

    def __init__(self, reference: ReferenceData) -> None:
        self.reference = reference
        self._positions = [recorded.position for recorded in reference.history]
        self._first = lru_cache(maxsize=256)(lambda count: Pricer(ReferenceData(reference.history[:count])))

    def before(self, position: int) -> Pricer:
        return self._first(bisect_left(self._positions, position))

    def since(self, position: int) -> int:
        """Gives the first log position before which the reference data is the same as before that one."""
        known = bisect_left(self._positions, position)
        return self._positions[known - 1] + 1 if known else 0


pricers_over_time = lru_cache(maxsize=1)(PricersOverTime)
