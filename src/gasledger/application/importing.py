"""What every importer shares. An importer parses rows and calls the aggregates' commands."""

from collections.abc import Callable, Hashable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from datetime import date
from operator import attrgetter
from typing import Any, Generic, NamedTuple, TypeVar

from gasledger.application.batch_work import BatchWork
from gasledger.application.loaded_contracts import Record
from gasledger.application.look_alikes import with_hint
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision, Refused
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.files.columns import InputRow
from gasledger.files.layout import AS_IT_IS, Layout, ReadOptions
from gasledger.files.problems import Problems
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.memory import pages_of
from gasledger.messages import Message, Text
from gasledger.storage.read_models import meters

R = TypeVar("R", bound=InputRow)
T = TypeVar("T")
CHUNK = 2000
AFFECTS_BILLS = Message("input.affects_bills")
_contract_in = attrgetter("contract")


class ImportOptions(NamedTuple):
    revise: bool = False
    reason: str | None = None
    override: str | None = None
    on: date | None = None
    supplier_delay: bool = False
    reading: ReadOptions = AS_IT_IS
    debit_date: date | None = None
    """Which year's debit a bank's result answers."""
    may_wait: bool = False
    """Whether it is one typed row, which can be kept for a second person. A file may hold names, so it cannot."""
    collector: str | None = None
    """Whose file it is, where its rows do not tell."""


@dataclass
class ImportReport:
    recorded: int = 0
    revised: int = 0
    skipped: int = 0
    notes: list[Message] = field(default_factory=list)
    unverified: dict[str, list[str]] = field(default_factory=dict)
    """For each contract, the facts of eligibility that were left blank."""
    read: Layout | None = None
    """How its file was read, and what was left out."""
    outgoing_yen: int = 0
    """What it gives up or takes back, which may need a second person."""


class ContractFact(NamedTuple):
    """What a row is about, where that is one fact of one contract."""

    contract: str
    conflict_key: Hashable
    """The key that `EVENT_KINDS` gives the event which records it."""


class Importer(Generic[R]):
    def __init__(self, work: BatchWork, table: Table[R], options: ImportOptions) -> None:
        self.work, self.table, self.options = work, table, options
        self.problems: Problems = table.problems
        self.report = ImportReport(read=table.layout)
        self._outgoing_yen: dict[str, int] = {}
        self._rows_by_fact: dict[Hashable, int | None] = {}

    @staticmethod
    def fixed_records(source: Source) -> Table[Any] | None:
        """Opens a file that is in this kind's other form, if it has one."""

    def run(self) -> None:
        raise NotImplementedError

    def note_skipped(self, row: R, fact: Hashable) -> None:
        """Notes what a skipped row is about, so that an undo cannot drop it unseen. Override it for other facts."""
        assert isinstance(fact, ContractFact)
        self.work.skipped.note(CONTRACT.named(fact.contract), fact.conflict_key)

    def take_each(self, rows: Iterable[R], take_row: Callable[[R, Contract], None], size: int = CHUNK) -> None:
        """Calls `take_row` with each row and the whole contract that it names, and reports what is refused."""
        for chunk in self.chunks(rows, size):
            contracts = self.work.contracts.named(set(map(_contract_in, chunk)), whole=True)
            for row in chunk:
                if contract := self.contract_of(row, contracts):
                    with self.checking(row):
                        take_row(row, contract)

    def chunks(self, rows: Iterable[T], size: int = CHUNK) -> Iterator[list[T]]:
        with self.work.observer.progress("importing", None) as advance:
            for chunk in pages_of(rows, size):
                yield chunk
                self.work.flush()
                advance(len(chunk))

    def take(self, row: R, fact: Hashable, decision: Decision, by: Record | None = None) -> bool:
        """Counts and records a row, and returns whether it added anything. `fact` names what the row is about."""
        if not decision.events:
            self.report.skipped += 1
            self.note_skipped(row, fact)
            if self.options.revise:
                self._rows_by_fact.setdefault(fact, row.row)
            return False
        if not self.may_record(row, fact, decision):
            return False
        if decision.supersedes:
            self.report.revised += 1
        else:
            self.report.recorded += 1
        self.report.notes += decision.notes
        return self.work.accept(decision, row.row, has_own_reason=bool(getattr(row, "override", None)), by=by)

    def may_record(self, row: InputRow, fact: Hashable, decision: Decision) -> bool:
        """Refuses a row that contradicts the record, or in a revision another row."""
        if self.options.revise:
            if fact in self._rows_by_fact:
                column = decision.supersedes.field if decision.supersedes else None
                self.refuse(row, column, Message("input.rows_disagree", row=self._rows_by_fact[fact]))
                return False
            self._rows_by_fact[fact] = row.row
        elif decision.supersedes:
            with self.checking(row):
                decision.unless_it_contradicts(revise=False)
            return False
        return True

    def refuse(self, row: InputRow, column: str | None, message: Text) -> None:
        value = getattr(row, column or "", None)
        unknown = self.table.layout.columns_left_out if self.table.layout else []
        if unknown and hasattr(row, column or "") and column not in self.table.columns_at(row.row):
            message = Message("input.column_absent", refusal=message, headings=unknown[:10])
        self.problems.add(row.row, column, " ".join(value) if isinstance(value, tuple) else value, message)

    @contextmanager
    def checking(self, row: InputRow) -> Iterator[None]:
        """Reports a refusal in the block as a fault of that row, and goes on."""
        try:
            yield
        except Refused as refused:
            self.object_to(row, refused)

    def object_to(self, row: InputRow, refused: Refused) -> None:
        for objection in refused.objections:
            self.refuse(row, objection.field, objection.message)

    def contract_of(self, row: InputRow, contracts: Mapping[str, Contract]) -> Contract | None:
        if (name := _contract_in(row)) not in contracts:
            unknown = Message("input.no_such_contract", contract=name)
            self.refuse(row, "contract", with_hint(unknown, meters.alike(self.work.db, "contract", [name])))
        return contracts.get(name)

    def note_outgoing(
        self,
        row: InputRow,
        contract: str,
        yen: int,
        earlier_yen: Callable[[BatchWork, str], int],
        column: str = "amount",
    ) -> None:
        """Counts yen that a row gives up or takes back. Refuses a file that does more than one person may."""
        self.report.outgoing_yen += yen
        limit_yen = self.work.reference.office.second_person_yen
        if not yen or limit_yen is None or self.options.may_wait:
            return
        if contract not in self._outgoing_yen:
            self._outgoing_yen[contract] = earlier_yen(self.work, contract)
        self._outgoing_yen[contract] += yen
        if self._outgoing_yen[contract] > limit_yen:
            self.refuse(row, column, Message("approval.over_the_limit_in_a_file", contract=contract, yen=limit_yen))

    def note_once(self, note: Message) -> None:
        if note not in self.report.notes:
            self.report.notes.append(note)

    def note_corrections(self, contract: Contract) -> None:
        if contract.loss_to_settle:
            self.note_once(Message("input.run_then_correct"))
        elif contract.to_correct:
            self.note_once(AFFECTS_BILLS)
