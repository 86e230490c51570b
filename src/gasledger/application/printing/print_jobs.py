"""Prints letters: one, or many into a folder."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field, replace
from datetime import date
from functools import partial
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from gasledger import clock
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import AlreadySaved, StalePlan
from gasledger.application.printing import selection
from gasledger.application.printing.contents import Item
from gasledger.application.printing.letters import Writer, Written
from gasledger.application.printing.outdated import Outdated
from gasledger.application.printing.posting import SendLetters
from gasledger.application.repository import LedgerRepository
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.errors import LedgerError
from gasledger.files.printing.pdf import Document, Flaws
from gasledger.files.printing.pen import Pen
from gasledger.files.saving import StagedFiles, interrupted_in
from gasledger.memory import PackedList, pages_of
from gasledger.messages import Message
from gasledger.storage.read_models import batches
from gasledger.storage.read_models import contracts as directory

_LETTERS_A_FILE = 250
_MOST_ATTEMPTS = 3
_LONGEST_NAME = 200
_NAMES_A_LETTER = {"letter", "invoice"}


class Printing(NamedTuple):
    order: selection.Order = "post"
    separate: bool = False
    copy_on: date | None = None
    """The day of a copy. None for the letters themselves."""
    fonts: Sequence[Path] = ()
    workers: Workers = ALONE


class Destination(NamedTuple):
    folder: Path
    stem: str | None = None
    """The start of each file's name. By default it names the batch that sent the letters."""


class Consent(NamedTuple):
    """What whoever prints has agreed to: the digest of a plan that they saw, and a reason for any caution."""

    plan: str | None = None
    override: str | None = None


NO_CONSENT = Consent()


@dataclass
class Printed:
    bills: int = 0
    files: int = 0
    warnings: PackedList[Message] = field(default_factory=PackedList)
    left_out: Sequence[Message] = ()
    """The reason for leaving out each letter that is held, or is not posted by itself."""
    sent: int = 0
    """How many of the letters were waiting, and are now recorded as sent."""
    batch: int | None = None


class _File(NamedTuple):
    data: bytes
    letters: int
    first_id: str
    first_contract: str
    warnings: list[Message]


def print_one(
    ledger: LedgerApplication, identifier: str, *, copy_on: date | None = None, fonts: Sequence[Path] = ()
) -> tuple[bytes, Printed]:
    """Prints one invoice or statement. It records nothing."""
    with ledger.db.reading():
        items = [selection.named(ledger.repository, identifier)]
        (file,) = _print_page(Printing(copy_on=copy_on, fonts=fonts), ledger.repository, items)
    return file.data, Printed(1, 1, PackedList(file.warnings))


def prepare(ledger: LedgerApplication, folder: Path, fonts: Sequence[Path]) -> None:
    """Refuses now what would otherwise stop the printing later."""
    ledger.repository.reference().office.require_settings(*REQUIRED)
    Pen.with_fonts(fonts)
    try:
        folder.mkdir(0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise LedgerError(Message("input.no_folder", path=folder, detail=error)) from None
    _take_back_unsent_files(ledger, folder)


def _take_back_unsent_files(ledger: LedgerApplication, folder: Path) -> None:
    """Removes the files of a print that was killed just before it was recorded, since its letters still wait."""
    if not interrupted_in(folder):
        return
    # A live print holds the write lock from when its files appear until it is recorded.
    with ledger.db.writing():
        for plan, files in interrupted_in(folder):
            for file in () if batches.saved_as(ledger.db, plan) else files:
                file.unlink(missing_ok=True)


def print_for_post(
    ledger: LedgerApplication, request: SendLetters, to: Destination, how: Printing, consent: Consent = NO_CONSENT
) -> Printed:
    """Prints letters into a folder, and records those that waited as sent: all of them, or none.

    The pages are made without the write lock. If a letter has changed meanwhile, they are all made again.
    """
    prepare(ledger, to.folder, how.fonts)
    for attempts_left in reversed(range(_MOST_ATTEMPTS)):
        try:
            return _print_as_planned(ledger, request, to, how, consent)
        except StalePlan:
            if consent.plan or not attempts_left:
                raise
    raise AssertionError


def print_copies(ledger: LedgerApplication, items: Sequence[Item], to: Destination, how: Printing) -> Printed:
    """Prints copies into a folder. It records nothing."""
    prepare(ledger, to.folder, how.fonts)
    with ledger.db.reading():
        outdated = Outdated(ledger.repository, how.copy_on or clock.today())
        invoices = pages_of((item for item in items if not item.is_statement), _LETTERS_A_FILE)
        left_out = {at: why for page in invoices for at, why in outdated.about_to_be_lowered(page).items()}
    with closing(StagedFiles(to.folder)) as staged:
        printed = _stage(ledger, PackedList(each for each in items if each.position not in left_out), staged, how)
        printed.left_out = list(left_out.values())
        with _published(staged, to, how, printed, 0):
            return printed


def _print_as_planned(
    ledger: LedgerApplication, request: SendLetters, to: Destination, how: Printing, consent: Consent
) -> Printed:
    if consent.plan and (batch := batches.saved_as(ledger.db, consent.plan)):
        raise AlreadySaved(batch)
    plan = ledger.preview(request, override=consent.override)
    if consent.plan not in (None, plan.digest):
        raise StalePlan(plan)
    with closing(StagedFiles(to.folder)) as staged:
        printed = _stage(ledger, plan.result.items, staged, how)
        printed.left_out, printed.sent = plan.result.notes, sum(plan.result.counts.values())
        printed.warnings.extend(each.message for each in plan.cautions if isinstance(each.message, Message))
        publish = partial(_published, staged, to, how, printed)
        if plan.event_count:
            bound = replace(request, printed=plan.result.chosen, publish=partial(publish, plan=plan.digest))
            printed.batch = ledger.execute(bound, plan=plan.digest, override=consent.override).batch
        else:
            with publish(0):
                pass
    return printed


def _stage(ledger: LedgerApplication, items: Sequence[Item], staged: StagedFiles, how: Printing) -> Printed:
    with ledger.db.reading():
        pages = pages_of(selection.in_order(ledger.repository, items, how.order), _LETTERS_A_FILE)
        confusable = directory.differing_only_in_case(ledger.db) if how.separate else set()
    printed, said = Printed(), set[Message]()
    with ledger.observer.progress("printing", len(items)) as advance:
        for page, files in spread(ledger.repository, how.workers, partial(_print_page, how), pages):
            for file in files:
                printed.bills, printed.files = printed.bills + file.letters, printed.files + 1
                staged.add(_own_name(file, confusable) if how.separate else f"{printed.files:05d}", file.data)
                for warning in file.warnings:
                    if warning.values.keys() & _NAMES_A_LETTER:
                        printed.warnings.append(warning)
                    elif warning not in said:
                        printed.warnings.append(warning)
                        said.add(warning)
            advance(len(page))
    return printed


@contextmanager
def _published(
    staged: StagedFiles, to: Destination, how: Printing, printed: Printed, batch: int, plan: str | None = None
) -> Iterator[None]:
    """Puts the files in the folder. Unless they are separate, they are numbered in order after the stem."""
    # With the batch in its name, a print never replaces an earlier one's letters before they are posted.
    stem = to.stem or f"post-{batch}"
    names = [f"{name}.pdf" if how.separate else f"{stem}-{name}.pdf" for name in staged.names]
    with staged.published(names, plan):
        yield
    # An earlier printing of these same letters may have had more files, with those that are now left out.
    for stale in to.folder.glob(f"{stem}-{'[0-9]' * 5}.pdf") if printed.left_out and not how.separate else ():
        if int(stale.stem[-5:]) > printed.files:
            stale.unlink()
    # Whoever posts the whole folder would send bills twice, or bills that have since been cancelled.
    if (others := sum(1 for _ in to.folder.glob("*.pdf")) - printed.files) > 0:
        printed.warnings.append(Message("paper.other_files", path=to.folder, count=others))


def _print_page(how: Printing, repository: LedgerRepository, items: Sequence[Item]) -> list[_File]:
    with repository.db.reading():
        writer = Writer(repository, items, copy_on=how.copy_on)
        return [_print_file(writer, each, how) for each in pages_of(items, 1 if how.separate else len(items))]


def _print_file(writer: Writer, items: Sequence[Item], how: Printing) -> _File:
    letters = writer.write_all(items)
    first = letters[0].letter
    title = f"{first.title} {first.id}" if len(items) == 1 else first.issuer[0]
    document = Document(title, how.fonts)
    flaws = document.add([written.letter for written in letters])
    warnings = [warning for each in map(warnings_about, letters, flaws) for warning in each]
    return _File(document.finish(), len(items), first.id, items[0].contract, warnings)


def warnings_about(written: Written, flaws: Flaws) -> list[Message]:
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
