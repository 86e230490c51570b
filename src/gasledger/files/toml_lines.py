"""Finds the line of a key in a TOML file, since `tomllib` keeps no positions.

The line is the first through which the file, with any open string and brackets closed, holds that key.
"""

import re
import tomllib
from bisect import bisect_left
from contextlib import suppress
from functools import cache
from itertools import product
from typing import Any

_BRACKETS = ["".join(brackets) for depth in range(5) for brackets in product("]}", repeat=depth)]
_CLOSINGS = [quotes + brackets for quotes in ("", '"""', "'''") for brackets in _BRACKETS]
# Each search parses the file many times over.
_MOST_CHARACTERS = 100_000


class TomlLines:
    def __init__(self, text: str) -> None:
        """Takes a file's text, which must be valid TOML."""
        self._lines = text.split("\n") if len(text) <= _MOST_CHARACTERS else []
        self._through = cache(self._parsed_through)

    def line_of(self, key: str) -> int | None:
        """Finds the line of a key such as `season[2].tables`; or if that is absent, of the nearest that encloses it."""
        steps = re.findall(r"\[\d+\]|[^.\[]+", key)
        path = [int(step[1:-1]) - 1 if step.startswith("[") else step for step in steps]
        depth = _depth_of(path, self._through(len(self._lines)))
        if not depth:
            return None
        return bisect_left(range(len(self._lines)), depth, key=lambda count: _depth_of(path, self._through(count)))

    def _parsed_through(self, count: int) -> dict[str, Any]:
        for closing in _CLOSINGS:
            with suppress(tomllib.TOMLDecodeError):
                return tomllib.loads("\n".join([*self._lines[:count], closing]))
        return {}


def _depth_of(path: list[int | str], document: Any) -> int:
    """Counts the steps of the path that the document has."""
    for depth, step in enumerate(path):
        try:
            document = document[step]
        except (LookupError, TypeError):
            return depth
    return len(path)
