"""A workbook's texts."""

import re
import sys

from gasledger.files.xlsx.package import Attributes, Malformed, Reader

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_LONGEST_CHARACTERS = 2**18


class TextReader(Reader):
    """Gathers the text of a string or a cell. Japanese Excel stores each name's reading beside it, in `rPh`."""

    def __init__(self) -> None:
        self.gathered: str | None = None
        self._is_gathering = self._is_furigana = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "rPh":
            self._is_furigana = True
        elif name in ("v", "t") and not self._is_furigana:
            self._is_gathering, self.gathered = True, self.gathered or ""

    def end(self, name: str) -> None:
        self._is_gathering = False
        if name == "rPh":
            self._is_furigana = False

    def text(self, text: str) -> None:
        if self._is_gathering and self.gathered is not None:
            self.gathered += text
            if len(self.gathered) > _LONGEST_CHARACTERS:
                raise Malformed("text")


class SharedStrings(TextReader):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []
        self.held_bytes = 0

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.found.append(text := unescaped(self.gathered or ""))
            self.held_bytes += sys.getsizeof(text)
            self.gathered = None


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
