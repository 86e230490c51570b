"""Derives each charge of some contracts again, and compares their read models."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from gasledger.application.audit.findings import Verification, edits, row_fault
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import INCOHERENT, charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.money.allocation import booked_balance_yen
from gasledger.errors import LedgerError
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import checkpoints, inspection
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.audit.replay import PricersOverTime, Replayer, pricers_over_time
from gasledger_projections.books.invoices import grouped, replay_invoice
from gasledger_projections.books.rows import InvoiceRow, account_row


class Part(NamedTuple):
    """The part of the log that is counted and added up. What a worker reads may run past its end."""

    after: int
    last: int

    def holds(self, position: int) -> bool:
        return self.after < position <= self.last


@dataclass
class _Derived:
    """What one contract's events give."""

    name: str
    found: Verification = field(default_factory=lambda: Verification(contracts=1))
    contract: Contract | None = None
    """The folded contract, or None if its events cannot be folded."""
    invoices: list[InvoiceRow] = field(default_factory=list)
    checkpoints: list[Row] = field(default_factory=list)
    details: set[str] = field(default_factory=set)
    """The digests of the personal details that should still be kept."""


def check_contracts(part: Part, repository: LedgerRepository, names: list[str]) -> Verification:
    """Checks these contracts, from checkpoints if after a seal. Any doubt is settled from whole histories."""
    db, result = repository.db, Verification()
    with db.reading():
        derive = partial(_derive, part, pricers_over_time(repository.reference()), checkpoints.correction_runs(db))
        if part.after:
            with suppress(LedgerError, *INCOHERENT):
                if (quick := _compared(db, list(repository.for_each_since(names, part.after + 1, derive)))).ok:
                    return quick
        for page in pages_of(names, streams.contracts_a_page(db) if part.after else len(names)):
            result.add(_check_whole(db, derive, page))
    return result


def _check_whole(db: Database, derive: Callable[[HistoryWindow], _Derived], names: Sequence[str]) -> Verification:
    try:
        histories = streams.histories(db, names)
    except INCOHERENT as error:
        if len(names) == 1:
            unreadable = Message("audit.unreadable_contract", contract=names[0], detail=str(error))
            return Verification(contracts=1, faults=[unreadable])
        result = Verification()
        for name in names:
            result.add(_check_whole(db, derive, [name]))
        return result
    return _compared(db, [derive(HistoryWindow(name, histories.get(name, []))) for name in names])


def _derive(part: Part, pricers: PricersOverTime, correction_runs: frozenset[int], window: HistoryWindow) -> _Derived:
    derived = _Derived(window.contract, details=_details_kept(window.history))
    if not window.checkpoint and not any(isinstance(each.event, ev.ContractOpened) for each in window.history):
        why = Message("audit.never_opened")
        derived.found.fault(Message("audit.unreadable_contract", contract=window.contract, detail=why))
        return derived
    try:
        contract = _replay(part, pricers, window, derived)
        derived.checkpoints, derived.contract = checkpoints.rows_in(window, correction_runs), contract
    except INCOHERENT:
        window.require_whole()
        derived.found.fault(Message("audit.incoherent", contract=window.contract))
    derived.found.checkpoints = sum(part.holds(row[0]) for row in derived.checkpoints)
    return derived


def _replay(part: Part, pricers: PricersOverTime, window: HistoryWindow, derived: _Derived) -> Contract:
    replayer, found = Replayer(window), derived.found
    ending_at = {group.position: group for group in grouped(window.history)}
    balances_yen: list[int] = []

    def pass_the_bounds_before(position: int) -> None:
        for bound in part[len(balances_yen) :]:
            if bound < position:
                balances_yen.append(booked_balance_yen(replayer.before(bound + 1).receivables))

    for position, issued in ev.issued_charges(window.history):
        pass_the_bounds_before(position)
        found.charges += position > part.after
        if faults := replayer.replay(position, issued, pricers.before(position)).faults:
            charge = charge_id(window.contract, issued.charge.number)
            found.fault(Message("audit.does_not_replay", charge=charge, position=position, faults=faults))
        if position in ending_at:
            invoice, fault = replay_invoice(ending_at[position], replayer)
            derived.invoices.append(invoice.row)
            found.invoices += part.holds(position)
            if fault:
                found.fault(fault)
    pass_the_bounds_before(part.last + 1)
    opening_yen, closing_yen = balances_yen
    found.receivables_yen = closing_yen - opening_yen
    return replayer.before(window.history[-1].position + 1)


def _details_kept(history: Sequence[ev.Recorded]) -> set[str]:
    bounds = (event.before or position for position, _, _, event in history if type(event) is ev.DetailsForgotten)
    bound = max(bounds, default=0)
    may_be_erased = (each for each in history if each.position < bound or _is_shared(each.event))
    return set(vault.digests_in(history)) - set(vault.digests_in(may_be_erased))


def _is_shared(event: ev.Event) -> bool:
    """Tells whether its details also belong to a payer or another contract, so that forgetting that erases them."""
    return isinstance(event, ev.PaymentReceived) and bool(event.paid_under or event.receipt_yen)


def _compared(db: Database, all_derived: Sequence[_Derived]) -> Verification:
    result, contracts = Verification(), [each.contract for each in all_derived if each.contract]
    for derived in all_derived:
        result.add(derived.found)
    names = [contract.id for contract in contracts]
    for fault in (
        *_missing_details(db, all_derived),
        *_row_faults(db, "accounts", names, [account_row(contract) for contract in contracts]),
        *_row_faults(db, "contracts", names, directory.listings(db, contracts)),
        *_derived_row_faults(db, "invoices", [row for each in all_derived for row in each.invoices]),
        *_derived_row_faults(db, "checkpoints", [row for each in all_derived for row in each.checkpoints]),
    ):
        result.fault(fault)
    return result


def _derived_row_faults(db: Database, table: str, wanted: Sequence[Row]) -> Iterator[Message]:
    stored = inspection.rows_at(db, table, [row[0] for row in wanted])
    for row in wanted:
        if (found := stored.get(row[0])) != row:
            yield row_fault(table, row[1] if table == "invoices" else row[2], found, row)


def _row_faults(db: Database, table: str, names: Sequence[str], wanted: Sequence[Row]) -> Iterator[Message]:
    stored = inspection.rows_of(db, table, names)
    for name in sorted(stored.keys() - {row[0] for row in wanted}):
        yield Message("audit.stray_row", table=table, contract=name)
    for row in wanted:
        if not (found := stored.get(row[0])):
            yield Message("audit.contract_row_missing", table=table, contract=row[0])
        elif found != row:
            yield Message("audit.contract_row_edited", table=table, contract=row[0], edits=edits(table, found, row))


def _missing_details(db: Database, all_derived: Iterable[_Derived]) -> Iterator[Message]:
    owners = {digest: derived.name for derived in all_derived for digest in derived.details}
    missing = owners.keys() - vault.present(db, owners) if owners else set()
    for name in sorted({owners[digest] for digest in missing}):
        yield Message("audit.details_missing", contract=name)
