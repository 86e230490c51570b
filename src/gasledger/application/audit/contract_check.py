"""Compares what some contracts' events give with their charges and read models."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress

from gasledger.application.audit.derivation import Background, Derived, Part, derive
from gasledger.application.audit.findings import Verification, edits, row_fault
from gasledger.application.repository import LedgerRepository
from gasledger.domain.codec import INCOHERENT
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.errors import LedgerError
from gasledger.in_step import Steps, in_step
from gasledger.memory import HANDFUL, pages_of
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models import checkpoints, inspection
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.audit.replay import pricers_over_time
from gasledger_projections.books.rows import account_row


def check_contracts(part: Part, repository: LedgerRepository, names: list[str]) -> Verification:
    """Checks these contracts, folding each once, and from a checkpoint if after a seal.

    Any doubt is settled the long way, with each charge derived from its whole history.
    """
    db, result = repository.db, Verification()
    with db.reading():
        background = Background(part, pricers_over_time(repository.reference()), checkpoints.correction_runs(db))
        for page in pages_of(names, HANDFUL):
            result.add(_check_quickly(repository, background, page) or _check_whole(db, background, page))
    return result


def _check_quickly(repository: LedgerRepository, background: Background, names: list[str]) -> Verification | None:
    """Gives what was checked, or None if anything is amiss."""
    derived: list[Derived] = []

    def once(window: HistoryWindow) -> Steps[None]:
        derived.append((yield from derive(background, window, in_one_fold=True)))

    with suppress(LedgerError, *INCOHERENT):
        if after := background.part.after:
            repository.for_each_window_in_step(repository.charge_counts(names), lambda at: at.position <= after, once)
        else:
            repository.for_each_window_in_step(dict.fromkeys(names, 0), None, once)
        if (found := _compared(repository.db, derived)).ok:
            return found
    return None


def _check_whole(db: Database, background: Background, names: Sequence[str]) -> Verification:
    try:
        histories = streams.histories(db, names)
    except INCOHERENT as error:
        if len(names) == 1:
            unreadable = Message("audit.unreadable_contract", contract=names[0], detail=str(error))
            return Verification(contracts=1, faults=[unreadable])
        result = Verification()
        for name in names:
            result.add(_check_whole(db, background, [name]))
        return result
    wholes = (HistoryWindow(name, histories.get(name, [])) for name in names)
    return _compared(db, in_step(derive(background, whole, in_one_fold=False) for whole in wholes))


def _compared(db: Database, all_derived: Sequence[Derived]) -> Verification:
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


def _missing_details(db: Database, all_derived: Iterable[Derived]) -> Iterator[Message]:
    owners = {digest: derived.name for derived in all_derived for digest in derived.details}
    missing = owners.keys() - vault.present(db, owners) if owners else set()
    for name in sorted({owners[digest] for digest in missing}):
        yield Message("audit.details_missing", contract=name)
