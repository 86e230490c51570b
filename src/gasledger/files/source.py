"""An input file's bytes and text encoding."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.messages import Message

_BOMS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


class Source(NamedTuple):
    name: str
    data: bytes

    @staticmethod
    def read(path: str | Path, most_bytes: int = limits.FILE_BYTES) -> "Source":
        path = Path(path)
        try:
            if path.stat().st_size <= most_bytes:
                with path.open("rb") as file:
                    data = file.read(path.stat().st_size + 1 if path.is_file() else most_bytes + 1)
                if len(data) <= most_bytes:
                    return Source(path.name.encode(errors="replace").decode(), data)
        except OSError as error:
            raise LedgerError(Message("input.unreadable", path=path, detail=error.strerror)) from None
        raise LedgerError(Message("input.file_too_large", path=path, megabytes=most_bytes // 2**20))

    def encoding(self) -> str:
        """A byte-order mark decides; else UTF-8 if it fits, which CP932 text all but never does by chance."""
        sample = self.data[:4096]
        marked = next((name for bom, name in _BOMS if sample.startswith(bom)), None)
        if not marked and sample.count(0) * 8 > len(sample):
            marked = "utf-16-le" if sample[1::2].count(0) > sample[::2].count(0) else "utf-16-be"
        fault = 0
        for name in [marked] if marked else ["utf-8", "cp932"]:
            try:
                self.data.decode(name)
            except UnicodeDecodeError as error:
                fault = max(fault, error.start)
            else:
                if name == "cp932" and self._is_euc_jp():
                    raise LedgerError(Message("input.euc_jp", file=self.name))
                return name
        line = self.data.count(b"\n", 0, fault) + 1
        raise LedgerError(Message("input.unknown_encoding", file=self.name, line=line))

    def _is_euc_jp(self) -> bool:
        """EUC-JP often passes for CP932, as nonsense. CP932 passes for EUC-JP only as all half-width kana."""
        try:
            self.data.decode("euc_jp")
        except UnicodeDecodeError:
            return False
        return bool(re.search(rb"[\xa1-\xa4\xe0-\xfe]", self.data))
