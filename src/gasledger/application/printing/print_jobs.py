"""Prints letters: one, or many into a folder."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from gasledger.application.billing.invoices import find_invoice
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.printing import selection
from gasledger.application.printing.contents import Item
from gasledger.application.printing.letters import Writer, Written
from gasledger.application.printing.outdated import outdated
from gasledger.application.repository import LedgerRepository
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.errors import LedgerError
from gasledger.files.printing.pdf import Document, Flaws
from gasledger.files.printing.pen import Pen
from gasledger.files.saving import whole_file
from gasledger.memory import PackedList, pages_of
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory

_LETTERS_A_FILE = 250
_LONGEST_NAME = 200
_NAMES_A_LETTER = {"letter", "invoice"}


class Printing(NamedTuple):
    order: selection.Order = "contract"
    separate: bool = False
    as_copy: bool = False
    fonts: Sequence[Path] = ()
    workers: Workers = ALONE


@dataclass
class Printed:
    bills: int = 0
    files: int = 0
    warnings: PackedList[Message] = field(default_factory=PackedList)
    left_out: list[Message] = field(default_factory=list)
    """The reason for leaving out each letter that would have asked for money that is no longer owed."""


class _File(NamedTuple):
    data: bytes
    letters: int
    first_id: str
    first_contract: str
    warnings: list[Message]


def print_one(
    ledger: LedgerApplication, identifier: str, *, as_copy: bool = False, fonts: Sequence[Path] = ()
) -> tuple[bytes, Printed]:
    with ledger.db.reading():
        invoice = find_invoice(ledger.repository, identifier).invoice
        items = [Item(invoice.contract, invoice.position, invoice.number)]
        (file,) = _print_page(Printing(as_copy=as_copy, fonts=fonts), ledger.repository, items)
    return file.data, Printed(1, 1, PackedList(file.warnings))


def prepare(ledger: LedgerApplication, folder: Path, fonts: Sequence[Path]) -> None:
    """Refuses now what would otherwise stop the printing later."""
    ledger.repository.reference().office.require_settings(*REQUIRED)
    Pen.with_fonts(fonts)
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise LedgerError(Message("input.no_folder", path=folder, detail=error)) from None


def print_all(ledger: LedgerApplication, items: Sequence[Item], folder: Path, stem: str, how: Printing) -> Printed:
    """Prints letters into a folder. Unless they are separate, the files are numbered in order after `stem`."""
    prepare(ledger, folder, how.fonts)
    with ledger.db.reading():
        left_out = outdated(ledger.repository, items, as_copy=how.as_copy)
        wanted = (item for item in items if item.position not in left_out)
        pages = pages_of(selection.in_order(ledger.repository, wanted, how.order), _LETTERS_A_FILE)
        confusable = directory.differing_only_in_case(ledger.db) if how.separate else set()
    printed, said = Printed(left_out=list(left_out.values())), set[Message]()
    with ledger.observer.progress("printing", len(items) - len(left_out)) as advance:
        for page, files in spread(ledger.repository, how.workers, partial(_print_page, how), pages):
            for file in files:
                printed.bills, printed.files = printed.bills + file.letters, printed.files + 1
                name = _own_name(file, confusable) if how.separate else f"{stem}-{printed.files:05d}"
                with whole_file(folder / f"{name}.pdf") as target:
                    target.write(file.data)
                for warning in file.warnings:
                    if warning.values.keys() & _NAMES_A_LETTER:
                        printed.warnings.append(warning)
                    elif warning not in said:
                        printed.warnings.append(warning)
                        said.add(warning)
            advance(len(page))
    # An earlier printing of these same letters may have had more files, with those that are now left out.
    for stale in folder.glob(f"{stem}-{'[0-9]' * 5}.pdf") if left_out and not how.separate else ():
        if int(stale.stem[-5:]) > printed.files:
            stale.unlink()
    # Whoever posts the whole folder would send bills twice, or bills that have since been cancelled.
    if (others := sum(1 for _ in folder.glob("*.pdf")) - printed.files) > 0:
        printed.warnings.append(Message("paper.other_files", path=folder, count=others))
    return printed


def _print_page(how: Printing, repository: LedgerRepository, items: Sequence[Item]) -> list[_File]:
    with repository.db.reading():
        writer = Writer(repository, items, as_copy=how.as_copy)
        return [_print_file(writer, each, how) for each in pages_of(items, 1 if how.separate else len(items))]


def _print_file(writer: Writer, items: Sequence[Item], how: Printing) -> _File:
    """Words every letter before it draws any, so that each step's code stays in the processor's cache."""
    letters = [writer.write(item) for item in items]
    first = letters[0].letter
    title = f"{first.title} {first.id}" if len(items) == 1 else first.issuer[0]
    document, warnings = Document(title, how.fonts), []
    for written in letters:
        warnings += _warnings(written, document.add(written.letter))
    return _File(document.finish(), len(items), first.id, items[0].contract, warnings)


def _warnings(written: Written, flaws: Flaws) -> list[Message]:
    warnings, contract, letter = list(written.warnings), written.letter.recipient.contract, written.letter.id
    if flaws.missing:
        codes = [f"U+{ord(character):04X}" for character in flaws.missing]
        warnings.append(Message("paper.missing_characters", contract=contract, letter=letter, characters=codes))
    if flaws.simplified:
        warnings.append(
            Message("paper.variant_simplified", contract=contract, letter=letter, characters=flaws.simplified)
        )
    if flaws.overflows_window:
        warnings.append(Message("paper.overflows_window", contract=contract, letter=letter))
    return warnings


def _own_name(file: _File, confusable: set[str]) -> str:
    """Names a file by its id, percent-encoded. A name that is too long, or differs only in case, ends in a digest."""
    name, digest = quote(file.first_id, safe=""), sha256(file.first_id.encode()).hexdigest()[:8]
    if len(name) > _LONGEST_NAME:
        legible = "".join(each if each.isalnum() or each == "-" else "_" for each in file.first_id)
        return f"{legible[-48:]}~{digest}"
    return f"{name}~{digest}" if file.first_contract.encode().lower().decode() in confusable else name
