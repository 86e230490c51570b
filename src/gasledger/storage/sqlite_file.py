"""How to open a SQLite ledger's file, given what this user may do to it."""

import os
import re
import shutil
import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

from gasledger.errors import LedgerError, NotFound, Unavailable
from gasledger.messages import Message

_NETWORK_SHARE = re.compile(r"\\\\(?![?.]\\[A-Za-z]:)")


class LedgerFile:
    """A ledger's file. A reader who may not write must leave no file beside it, which would lock the owner out."""

    def __init__(self, location: str, *, create: bool) -> None:
        self.location, self._path = location, Path(location.removeprefix("\\\\?\\")).expanduser().absolute()
        self._copy: TemporaryDirectory[str] | None = None
        self._unchanged: tuple[int, int] | None = None
        # The write-ahead log needs memory shared by every user of the file, which two machines cannot have.
        if _NETWORK_SHARE.match(location) or _NETWORK_SHARE.match(self._path.drive):
            raise LedgerError(Message("ledger.on_a_share", ledger=location))
        if create:
            with suppress(OSError):  # It exists; or it cannot, and SQLite will say why.
                os.close(os.open(self._path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        elif not self._is_there():
            raise NotFound(Message("ledger.not_found", ledger=location))
        self._path = self._path.resolve()
        self.is_read_only = not create and not all(os.access(each, os.W_OK) for each in (self._path, self._path.parent))

    def uri(self) -> str:
        if not self.is_read_only:
            return f"{self._path.as_uri()}?mode=rw"
        log, shared = (self._path.with_name(self._path.name + suffix) for suffix in ("-wal", "-shm"))
        if log.exists() and shared.exists():
            return f"{self._path.as_uri()}?mode=ro&readonly_shm=1"
        if log.exists() and log.stat().st_size:
            return self._copied_with(log)
        # Nobody has it open. SQLite then takes no lock and makes no file, so we must watch for a writer ourselves.
        self._unchanged = self._stamp()
        return f"{self._path.as_uri()}?mode=ro&immutable=1"

    def log_bytes(self) -> int:
        """Measures the write-ahead log's file."""
        with suppress(FileNotFoundError):
            return os.path.getsize(f"{self._path}-wal")
        return 0

    def require_unchanged(self) -> None:
        if self._unchanged and self._unchanged != self._stamp():
            raise Unavailable(Message("ledger.changed_while_read", ledger=self.location))

    @contextmanager
    def lock(self, name: str) -> Iterator[None]:
        """Holds an empty file beside the ledger, or raises SQLITE_BUSY if someone else does.

        SQLite's own lock ends with the process, and holds between threads too, on every system.
        """
        path = self._path.with_name(f"{self._path.name}-{name}")
        with closing(sqlite3.connect(path, 0, isolation_level=None)) as holder:
            holder.executescript("PRAGMA journal_mode = OFF; BEGIN EXCLUSIVE")
            with suppress(OSError):  # Whoever may write to the ledger must be able to lock it after us.
                shutil.copymode(self._path, path)
            try:
                yield
            finally:
                holder.close()  # Windows cannot delete an open file.
                with suppress(OSError):
                    path.unlink()

    def close(self) -> None:
        if self._copy:
            self._copy.cleanup()

    def _is_there(self) -> bool:
        try:
            return self._path.is_file()
        except PermissionError:
            return True

    def _stamp(self) -> tuple[int, int]:
        found = self._path.stat()
        return found.st_mtime_ns, found.st_size

    def _copied_with(self, log: Path) -> str:
        """Copies an archive that was taken while open. Its last commits are in the log, which takes writing to read."""
        self._copy = TemporaryDirectory(prefix="gasledger-")
        for each in (self._path, log):
            shutil.copyfile(each, Path(self._copy.name, each.name))
        return f"{Path(self._copy.name, self._path.name).as_uri()}?mode=rw"
