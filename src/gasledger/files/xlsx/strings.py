"""A workbook's texts."""

import re
import sys

from gasledger.files.xlsx.package import Attributes, Malformed, Reader

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_LONGEST_CHARACTERS = 2**18


class TextReader(Reader):
    """Gathers a cell's stored value, and the text of a string, which is plain or in runs of several fonts.

    Japanese Excel stores each name's reading beside it, in `rPh`. That is passed over.
    """

    def __init__(self) -> None:
        self.gathered: dict[str, str] = {}
        """By element: `v`, `t`, or `r` for all the runs. Some programs write the same value in two of them."""
        self._element: str | None = None
        self._is_in_run = self._run_has_text = self._is_furigana = False

    def start(self, name: str, attributes: Attributes) -> None:
        if name == "rPh":
            self._is_furigana = True
        elif name == "r":
            self._is_in_run, self._run_has_text = True, False
        elif name in ("v", "t") and not self._is_furigana:
            if self._run_has_text if self._is_in_run else name in self.gathered:
                raise Malformed(f"<{name}> twice")
            self._element, self._run_has_text = "r" if self._is_in_run else name, True
            self.gathered.setdefault(self._element, "")

    def end(self, name: str) -> None:
        self._element = None
        if name == "rPh":
            self._is_furigana = False
        elif name == "r":
            self._is_in_run = False

    def text(self, text: str) -> None:
        if self._element:
            self.gathered[self._element] += text
            if len(self.gathered[self._element]) > _LONGEST_CHARACTERS:
                raise Malformed("text")

    def string(self) -> str:
        """Returns the string that was gathered. One that is both plain and in runs must say the same in each."""
        plain, runs = self.gathered.get("t"), self.gathered.get("r")
        if plain and runs and plain != runs:
            raise Malformed(f"{plain[:30]} / {runs[:30]}")
        return unescaped(plain or runs or "")


class SharedStrings(TextReader):
    def __init__(self) -> None:
        super().__init__()
        self.found: list[str] = []
        self.held_bytes = 0

    def end(self, name: str) -> None:
        super().end(name)
        if name == "si":
            self.found.append(text := self.string())
            self.held_bytes += sys.getsizeof(text)
            self.gathered = {}


def unescaped(text: str) -> str:
    return _ESCAPE.sub(lambda found: chr(int(found[1], 16)), text) if "_x" in text else text
