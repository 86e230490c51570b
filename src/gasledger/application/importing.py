"""What every importer shares."""

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date
from itertools import islice
from typing import Generic, TypeVar

from gasledger.application.work import Recording
from gasledger.domain.contract import Contract
from gasledger.files.table import InputRow, Problems, Table
from gasledger.messages import Text
from gasledger.words import Words

R = TypeVar("R", bound=InputRow)
T = TypeVar("T")
CHUNK = 2000


@dataclass(frozen=True)
class ImportOptions:
    dry_run: bool = False
    revise: bool = False
    reason: str | None = None
    override: str | None = None
    on: date | None = None
    supplier_delay: bool = False


@dataclass
class ImportReport:
    recorded: int = 0
    revised: int = 0
    skipped: int = 0
    notes: list[str] = field(default_factory=list)
    unverified: dict[str, list[str]] = field(default_factory=dict)
    """For each contract, the facts of eligibility that were left blank."""


class Importer(Generic[R]):
    def __init__(self, work: Recording, table: Table[R], options: ImportOptions) -> None:
        self.work, self.table, self.options = work, table, options
        self.problems: Problems = table.problems
        self.report = ImportReport()
        self._seen: dict[Hashable, int | None] = {}

    def run(self) -> None:
        raise NotImplementedError

    def chunks(self, rows: Iterable[T], size: int = CHUNK) -> Iterator[list[T]]:
        remaining = iter(rows)
        with self.work.session.observer.progress("Importing", None) as advance:
            while chunk := list(islice(remaining, size)):
                yield chunk
                self.work.flush()
                advance(len(chunk))

    def refuse(self, row: InputRow, column: str, message: Text) -> None:
        value = getattr(row, column, None)
        self.problems.add(row.row, column, " ".join(value) if isinstance(value, tuple) else value, message)

    def accept(self, row: InputRow, key: Hashable, column: str, contradiction: str | None) -> bool:
        """Counts a row that adds to the record, or says why it may not supersede it."""
        if self.options.revise:
            if key in self._seen:
                self.refuse(
                    row, column, f"Row {self._seen[key]} says something else about the same fact. Keep one of them."
                )
                return False
            self._seen[key] = row.row
        if contradiction and not self.options.revise:
            advice = "Check the row; to supersede the record, import it with --revise --reason TEXT."
            self.refuse(
                row,
                column,
                Words(
                    f"{contradiction} {advice}",
                    "記録済みの内容と異なります。訂正する場合は理由を付けて取り込んでください。",
                ),
            )
            return False
        if contradiction:
            self.report.revised += 1
        else:
            self.report.recorded += 1
        return True

    def skip(self, row: InputRow, key: Hashable) -> None:
        self.report.skipped += 1
        if self.options.revise:
            self._seen.setdefault(key, row.row)

    def contract_of(self, row: InputRow, name: str, contracts: dict[str, Contract]) -> Contract | None:
        if name not in contracts:
            en = f"There is no contract {name}. Check the identifier, or import the contract first."
            self.refuse(row, "contract", Words(en, f"契約 {name} は存在しません。"))
        return contracts.get(name)

    def note_once(self, note: str) -> None:
        if note not in self.report.notes:
            self.report.notes.append(note)

    def note_corrections(self, contract: Contract) -> None:
        if contract.to_correct:
            self.note_once(AFFECTS_BILLS)


AFFECTS_BILLS = Words(
    "This may change charges already issued. `gasledger correct --dry-run` shows the differences.",
    "発行済みの請求に影響する可能性があります。「訂正」で差額を確認してください。",
)
