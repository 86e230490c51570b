"""Reads an input file's bytes."""

from pathlib import Path
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits, text_file
from gasledger.messages import Message

_ZIP = b"PK\x03\x04"
_SAFE_TO_HOLD_BYTES = 64 * 2**20


class Source(NamedTuple):
    name: str
    data: bytes

    @staticmethod
    def read(path: str | Path, most_bytes: int = limits.FILE_BYTES) -> "Source":
        """Reads a file. A large one is held to the limits before it is read whole."""
        path = Path(path)
        name = path.name.encode(errors="replace").decode()
        try:
            size = path.stat().st_size
            with path.open("rb") as file:
                if file.peek().startswith(_ZIP):
                    most_bytes = min(most_bytes, limits.WORKBOOK_BYTES)
                elif _SAFE_TO_HOLD_BYTES < size <= most_bytes:
                    text_file.check_lines(name, file)
                    file.seek(0)
                if size <= most_bytes:
                    data = file.read(size + 1 if path.is_file() else most_bytes + 1)
                    if len(data) <= most_bytes:
                        return Source(name, data)
        except OSError as error:
            raise LedgerError(Message("input.unreadable", path=path, detail=error)) from None
        raise LedgerError(Message("input.file_too_large", path=path, megabytes=most_bytes // 2**20))

    @property
    def is_zip(self) -> bool:
        return self.data.startswith(_ZIP)

    def decode(self, encoding: str | None = None) -> text_file.Decoded:
        return text_file.decode(self.name, self.data, encoding)
