"""What one running desk keeps between requests. None of it is a record: a restart loses nothing."""

import secrets
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Generic, TypeVar

from gasledger.application.audit.verification import seal
from gasledger.application.ledger_application import LedgerApplication
from gasledger.files.source import Source
from gasledger.web.jobs import Job

T = TypeVar("T")
UPLOAD_BYTES = 50 * 2**20


class Recent(Generic[T]):
    """The last few things stored, safe across threads."""

    def __init__(self, most: int) -> None:
        self._most, self._items, self._lock = most, OrderedDict[Hashable, T](), threading.Lock()

    def get(self, key: Hashable) -> T | None:
        return self._items.get(key)

    def get_or_make(self, key: Hashable, make: Callable[[], T]) -> T:
        with self._lock:
            if key not in self._items:
                self._items[key] = make()
                if len(self._items) > self._most:
                    self._items.popitem(last=False)
            return self._items[key]


class Desk:
    def __init__(self, location: str, secure_cookies: bool) -> None:
        self.location = location
        self.secure_cookies = secure_cookies
        self.jobs: Recent[Job] = Recent(50)
        self._uploads: Recent[Source] = Recent(8)
        self._figures: Recent[Any] = Recent(8)

    def keep_upload(self, user: str, source: Source) -> str:
        self._uploads.get_or_make((user, token := secrets.token_hex(16)), lambda: source)
        return token

    def upload(self, user: str, token: str) -> Source | None:
        return self._uploads.get((user, token))

    def until_the_log_grows(self, ledger: LedgerApplication, name: Hashable, compute: Callable[[], T]) -> T:
        """For figures that read every account."""
        figure: T = self._figures.get_or_make((name, seal(ledger)), compute)
        return figure
