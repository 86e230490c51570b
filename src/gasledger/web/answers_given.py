"""Remembers what a form answered, so that a second click or a reload shows it again and does nothing twice.

An answer may be a new password, so it is kept only in memory, briefly, and for the user who asked.
"""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import datetime, timedelta

from gasledger import clock

_KEPT_FOR = timedelta(minutes=15)


@dataclass
class Asked:
    by: str
    path: str
    typed: dict[str, str]
    at: datetime = field(default_factory=clock.now)
    answer: object = None
    under_way: threading.Lock = field(default_factory=threading.Lock)


class AnswersGiven:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._asked: dict[str, Asked] = {}

    def once(self, key: str, asked: Asked, act: Callable[[], object]) -> None:
        """Acts and keeps the answer, unless that key has one. A second click waits here for the first."""
        with self._lock:
            self._drop_old()
            asked = self._asked.setdefault(key, asked)
        with asked.under_way:
            asked.answer = asked.answer or act()

    def given(self, key: str, to: str) -> Asked | None:
        with self._lock:
            self._drop_old()
            asked = self._asked.get(key)
        return asked if asked and asked.answer and asked.by == to else None

    def _drop_old(self) -> None:
        oldest = clock.now() - _KEPT_FOR
        self._asked = {key: asked for key, asked in self._asked.items() if asked.at >= oldest}
