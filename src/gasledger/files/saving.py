"""Saves files: whole or not at all, for their owner's eyes only, and never over one that cannot be made again."""

import gzip
import json
import os
import re
import shutil
import sys
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import IO, NamedTuple

from gasledger.errors import LedgerError
from gasledger.messages import Message

_BESIDE_A_LEDGER = re.compile(r"(.+)-(?:wal|shm|journal|run\d+)", re.IGNORECASE)
_NOTE = "published.json"
_DEBIT_HEADER = re.compile(rb"191[01]\d{10}|reference,member,amount\r\ndebit-")


@contextmanager
def whole_file(path: Path) -> Iterator[IO[bytes]]:
    """Opens a private file that takes the path's place once it is written. A crash leaves the old file or the new."""
    require_replaceable(path)
    with _staged_for(path) as staged, _writing_to(path):
        with _synced(staged) as file:
            yield file
        staged.replace(path.resolve())


@contextmanager
def provisional_file(path: Path, data: bytes | None) -> Iterator[None]:
    """Puts a file safely on the disk, or with None removes it. If the block then fails, what was there comes back.

    The caller must have made sure that it may be replaced.
    """
    target = path.resolve()
    earlier = _beside(target, "old")
    with _staged_for(path) as staged, ExitStack() as on_failure:
        with _writing_to(path):
            with _synced(staged) as file:
                file.write(data or b"")
            if target.exists():
                target.replace(earlier)
                on_failure.callback(earlier.replace, target)
            if data is not None:
                staged.replace(target)
                on_failure.callback(target.unlink)
        sync_folder_of(path)
        yield
        on_failure.pop_all()
    earlier.unlink(missing_ok=True)


class StagedFiles:
    """Files that appear in a folder together, or not at all. Until then they lie in a hidden folder inside it."""

    def __init__(self, folder: Path) -> None:
        self._folder, self.names = folder, list[str]()
        with _writing_to(folder):
            for left_by_a_crash in folder.glob(".printing-*"):
                shutil.rmtree(left_by_a_crash)
            self._hidden = Path(tempfile.mkdtemp(prefix=".printing-", dir=folder))

    def add(self, name: str, data: bytes) -> None:
        with _writing_to(self._folder), _synced(self._hidden / str(len(self.names))) as file:
            file.write(data)
        self.names.append(name)

    @contextmanager
    def published(self, names: Sequence[str], plan: str | None = None) -> Iterator[None]:
        """Puts the files in place under these names. If the block then fails, they are taken away again.

        If the block saves a `plan` and is killed, `interrupted_in` finds them.
        """
        for name in names:
            require_replaceable(self._folder / name)
        if plan:
            with _writing_to(self._folder), _synced(self._hidden / _NOTE) as file:
                file.write(json.dumps({"plan": plan, "names": names}).encode())
            sync_folder_of(self._hidden / _NOTE)
        placed = 0
        try:
            for name in names:
                with _writing_to(target := self._folder / name):
                    (self._hidden / str(placed)).replace(target)
                placed += 1
            sync_folder_of(self._hidden)
            yield
        except BaseException:
            for name in names[:placed]:
                (self._folder / name).unlink()
            raise

    def close(self) -> None:
        shutil.rmtree(self._hidden, ignore_errors=True)


class Interrupted(NamedTuple):
    """Files that were being put in place for a plan, which may never have been saved."""

    plan: str
    files: list[Path]


def interrupted_in(folder: Path) -> list[Interrupted]:
    """Reads the notes of `StagedFiles` that were not closed. Making new `StagedFiles` there removes the notes."""
    found = []
    for note in folder.glob(f".printing-*/{_NOTE}"):
        with suppress(FileNotFoundError, ValueError):  # No file is moved until its note is whole.
            noted = json.loads(note.read_bytes())
            found.append(Interrupted(noted["plan"], [folder / Path(name).name for name in noted["names"]]))
    return found


def require_replaceable(path: Path) -> None:
    """Refuses the path of a ledger or of its side files, of a backup, and of a request for debits."""
    with _writing_to(path):
        target = path.resolve()
        if (side := _BESIDE_A_LEDGER.fullmatch(target.name)) and target.with_name(side[1]).is_file():
            raise LedgerError(Message("input.output_is_ledgers_own", path=path, ledger=side[1]))
        if not path.exists():
            return
        if not path.is_file():
            raise LedgerError(Message("input.output_not_a_file", path=path))
        beginning = _beginning_of(target)
    if beginning.startswith(b"SQLite format 3"):
        raise LedgerError(Message("input.output_is_database", path=path))
    if beginning.startswith(b'{"gasledger_backup"'):
        raise LedgerError(Message("input.output_is_backup", path=path))
    if _DEBIT_HEADER.match(beginning):
        raise LedgerError(Message("input.output_is_bank_file", path=path))


def sync_folder_of(path: Path) -> None:
    """Makes the file's name outlast a power cut, as its content already does. Windows cannot open a folder."""
    if sys.platform != "win32":
        with _writing_to(path):
            folder = os.open(path.resolve().parent, os.O_RDONLY)
            try:
                os.fsync(folder)
            finally:
                os.close(folder)


def _beginning_of(path: Path) -> bytes:
    """Reads a file's first bytes, through gzip if it is compressed."""
    with suppress(gzip.BadGzipFile, EOFError, zlib.error), gzip.open(path) as unpacked:
        return unpacked.read(32)
    with path.open("rb") as file:
        return file.read(32)


@contextmanager
def _staged_for(path: Path) -> Iterator[Path]:
    """Names a file beside the path, which is removed unless it has been renamed."""
    staged = _beside(path.resolve(), "part")
    try:
        yield staged
    finally:
        with suppress(OSError):
            staged.unlink()


@contextmanager
def _synced(path: Path) -> Iterator[IO[bytes]]:
    with open(path, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
        yield file
        file.flush()
        os.fsync(file.fileno())


def _beside(target: Path, suffix: str) -> Path:
    return target.with_name(f".{target.name}.{os.getpid()}.{suffix}")


@contextmanager
def _writing_to(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise LedgerError(Message("input.unwritable", path=path, detail=error)) from None
