"""Figures that read every account. A page gets the last that were worked out, and is told if they are behind."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from dataclasses import dataclass
from typing import Any, Generic, NamedTuple, TypeVar, cast

from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import LedgerError
from gasledger.web.jobs import Job

T = TypeVar("T")


class Known(NamedTuple, Generic[T]):
    value: T | None
    is_current: bool
    failure: LedgerError | None = None


@dataclass
class _Kept:
    value: Any = None
    failure: LedgerError | None = None
    mark: Hashable = None
    job: Job[Any] | None = None
    job_mark: Hashable = None


class Figures:
    """A cache of figures that jobs work out one at a time, so slow and quick figures each get their own cache."""

    def __init__(self, location: str, most: int) -> None:
        self._location, self._most = location, most
        self._kept = OrderedDict[Hashable, _Kept]()
        self._lane, self._lock = threading.Semaphore(), threading.Lock()

    def get(self, key: Hashable, mark: Hashable, work: Callable[[LedgerApplication], T]) -> Known[T]:
        """Returns a figure's last value, and starts a job if it is stale. `mark` changes whenever the figure may."""
        with self._lock:
            kept = self._place_for(key)
            if kept.job and kept.job.is_finished():
                kept.value, kept.failure, kept.mark, kept.job = kept.job.result, kept.job.failure, kept.job_mark, None
            if failure := kept.failure:
                kept.failure = kept.mark = None  # The next visit tries again.
                return Known(None, True, failure)
            if kept.mark != mark and not kept.job:
                kept.job, kept.job_mark = Job(self._lane, self._location, "desk", work), mark
            return Known(kept.value, kept.mark == mark)

    def last(self, key: Hashable) -> Any:
        """Returns the newest value that there is, however stale, for the next job to start from."""
        with self._lock:
            kept = self._place_for(key)
            return kept.job.result if kept.job and kept.job.is_finished() else kept.value

    def get_at_once(self, key: Hashable, mark: Hashable, work: Callable[[], T]) -> T:
        """Returns a figure's current value, working it out now if it is stale. It must be quick enough to wait for."""
        with self._lock:
            kept = self._place_for(key)
            if kept.mark == mark:
                return cast(T, kept.value)
        value = work()
        with self._lock:
            kept.value, kept.mark = value, mark
        return value

    def _place_for(self, key: Hashable) -> _Kept:
        kept = self._kept.setdefault(key, _Kept())
        self._kept.move_to_end(key)
        if len(self._kept) > self._most:
            self._kept.popitem(last=False)
        return kept
