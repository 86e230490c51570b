"""Derives again all that one contract's events give: its charges, invoices, checkpoints and snapshot."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from operator import attrgetter
from typing import Any, NamedTuple

from msgspec import Struct

from gasledger.application.audit.findings import Verification
from gasledger.domain import events as ev
from gasledger.domain.codec import INCOHERENT, charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.money.allocation import booked_balance_yen
from gasledger.domain.money.receivables import NeedsHistory
from gasledger.in_step import Steps
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.database import Row
from gasledger.storage.read_models import checkpoints
from gasledger_projections.audit.replay import PricersOverTime, Replayer
from gasledger_projections.books.invoices import Grouped, grouped, replay_invoice
from gasledger_projections.receivables.checkpoints import ends_of_due_runs


class Part(NamedTuple):
    """The part of the log that is counted and added up. What a worker reads may run past its end."""

    after: int
    last: int

    def holds(self, position: int) -> bool:
        return self.after < position <= self.last


class Background(NamedTuple):
    """What is the same for every contract."""

    part: Part
    pricers: PricersOverTime
    correction_runs: frozenset[int]


@dataclass
class Derived:
    """What one contract's events give."""

    name: str
    details: set[str]
    """The digests of the personal details that should still be kept."""
    found: Verification = field(default_factory=lambda: Verification(contracts=1))
    contract: Contract | None = None
    """The folded contract, or None if its events cannot be folded."""
    invoices: list[Row] = field(default_factory=list)
    checkpoints: list[Row] = field(default_factory=list)


def derive(background: Background, window: HistoryWindow, *, in_one_fold: bool) -> Steps[Derived]:
    """Derives it all. `in_one_fold` compacts the contract at each checkpoint and goes on from there, as the runs did.

    Otherwise each charge is derived from the whole window, and the checkpoints come from a second fold.
    """
    derived = Derived(window.contract, _details_kept(window.history))
    if not window.checkpoint and not any(isinstance(each.event, ev.ContractOpened) for each in window.history):
        why = Message("audit.never_opened")
        derived.found.fault(Message("audit.unreadable_contract", contract=window.contract, detail=why))
        return derived
    try:
        # A snapshot keeps nothing of a sub-meter, whose earlier events join a history only once it is linked.
        in_one_fold = in_one_fold and ev.SubMeterChanged not in [type(each.event) for each in window.history]
        contract = yield from _Walk(background, window, derived).to_the_end(with_checkpoints=in_one_fold)
        if not in_one_fold:
            derived.checkpoints = checkpoints.rows_in(window, background.correction_runs)
        derived.contract = contract
    except INCOHERENT:
        window.require_whole()
        derived.found.fault(Message("audit.incoherent", contract=window.contract))
    derived.found.checkpoints = sum(background.part.holds(row[0]) for row in derived.checkpoints)
    return derived


class _Step(Struct, gc=False):
    """Something to derive from the contract as it was just before a log position."""

    position: int
    do: Callable[[int, Any], None]
    subject: Any = None


class _Walk:
    """One pass through a contract's history, which stops wherever there is something to derive."""

    def __init__(self, background: Background, window: HistoryWindow, derived: Derived) -> None:
        self._part, self._pricers, self._correction_runs = background
        self._window, self._replayer = window, Replayer(window)
        self._derived, self._found = derived, derived.found

    def to_the_end(self, *, with_checkpoints: bool) -> Steps[Contract]:
        history, part = self._window.history, self._part
        ends = ends_of_due_runs(self._window.contract, history, self._correction_runs) if with_checkpoints else ()
        # Where positions are equal, they are taken in this order.
        steps = [_Step(group.known_through + 1, self._invoice, group) for group in grouped(history)]
        steps += [_Step(part.after + 1, self._balance, -1), _Step(part.last + 1, self._balance, 1)]
        steps += [_Step(history[end - 1].position + 1, self._checkpoint, history[end - 1]) for end in ends]
        steps += [_Step(position, self._charge, issued) for position, issued in ev.issued_charges(history)]
        steps.append(_Step(max(history[-1].position, part.last) + 1, self._keep))
        for step in sorted(steps, key=attrgetter("position")):
            try:
                self._replayer.before(step.position)
                yield
                step.do(step.position, step.subject)
            except NeedsHistory:  # If the window itself is too short, this is raised again.
                self._replayer.start_again()
                step.do(step.position, step.subject)
            yield
        return self._contract

    def _charge(self, position: int, issued: ev.ChargeIssued) -> None:
        if faults := self._replayer.replay(position, issued, self._pricers.before(position)).faults:
            charge = charge_id(self._window.contract, issued.charge.number)
            self._found.fault(Message("audit.does_not_replay", charge=charge, position=position, faults=faults))
        self._found.charges += position > self._part.after

    def _invoice(self, _: int, group: Grouped) -> None:
        record, fault = replay_invoice(group, self._replayer)
        self._derived.invoices.append(group.row_of(record))
        self._found.invoices += self._part.holds(group.position)
        if fault:
            self._found.fault(fault)

    def _balance(self, position: int, sign: int) -> None:
        self._found.receivables_yen += sign * booked_balance_yen(self._replayer.before(position).receivables)

    def _checkpoint(self, position: int, last: ev.Recorded) -> None:
        self._derived.checkpoints.append(checkpoints.row_of(self._replayer.before(position), last))

    def _keep(self, position: int, _: None) -> None:
        self._contract = self._replayer.before(position)


def _details_kept(history: Sequence[ev.Recorded]) -> set[str]:
    bounds = [event.before or position for position, _, _, event in history if type(event) is ev.DetailsForgotten]
    kept, erasable, bound = set[str](), set[str](), max(bounds, default=0)
    for position, _, _, event in history:
        if digest := vault.digest_in(event):
            (erasable if position < bound or _is_shared(event) else kept).add(digest)
    return kept - erasable


def _is_shared(event: ev.Event) -> bool:
    """Tells whether its details also belong to a payer or another contract, so that forgetting that erases them."""
    return isinstance(event, ev.PaymentReceived) and bool(event.paid_under or event.receipt_yen)
