"""Runs long work in a process of its own, so that pages stay quick meanwhile."""

import multiprocessing
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection
from typing import Any, Generic, TypeVar

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.observer import Advance, Observer
from gasledger.errors import LedgerError
from gasledger.memory import relax_garbage_collector
from gasledger.messages import Message

T = TypeVar("T")

_PATIENCE_SECONDS = 15 * 60
# Someone is waiting for a page, so a job gives way to it when the processors are busy.
_NICENESS = 15

if sys.platform == "win32":
    _PROCESSES = multiprocessing.get_context("spawn")
else:
    # A process that has the program loaded forks each job, which then starts in milliseconds.
    _PROCESSES = multiprocessing.get_context("forkserver")
    _PROCESSES.set_forkserver_preload(["gasledger.web.app"])


@dataclass
class Progress:
    activity: str | None = None
    done: int = 0
    total: int = 0
    is_waiting: bool = False
    """Whether the job waits for its turn, or for the write lock."""


class Job(Generic[T]):
    """Work in another process, which starts when its lane has room. `work` and its result must be picklable."""

    def __init__(
        self,
        lane: threading.Semaphore,
        location: str,
        actor: str,
        work: Callable[[LedgerApplication], T],
        on_finish: Callable[["Job[T]"], None] = lambda _: None,
    ) -> None:
        self.progress = Progress(is_waiting=True)
        self.result: T | None = None
        self.failure: LedgerError | None = None
        self.was_stopped = False
        self._finished, self._on_finish = threading.Event(), on_finish
        threading.Thread(target=self._follow, args=(lane, location, actor, work), daemon=True).start()

    def is_finished(self, within_seconds: float = 0) -> bool:
        return self._finished.wait(within_seconds)

    def _follow(self, lane: threading.Semaphore, *arguments: Any) -> None:
        with lane:
            self.progress = Progress()
            try:
                ours, theirs = _PROCESSES.Pipe(duplex=False)
                process = _PROCESSES.Process(target=_work, args=(theirs, *arguments), daemon=True)
                process.start()
                theirs.close()
                with suppress(EOFError), ours:
                    while True:
                        setattr(self, *ours.recv())
                process.join()
            finally:
                self._finish()

    def _finish(self) -> None:
        if self.result is None and not self.failure:
            self.was_stopped, self.failure = True, LedgerError(Message("job.stopped"))
        try:
            self._on_finish(self)
        finally:
            self._finished.set()


class _Reporter(Observer):
    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    def waiting(self) -> None:
        self._pipe.send(("progress", Progress(is_waiting=True)))

    @contextmanager
    def progress(self, activity: str, total: int | None) -> Iterator[Advance]:
        progress = Progress(activity, 0, total or 0)

        def advance(count: int) -> None:
            progress.done += count
            self._pipe.send(("progress", progress))

        advance(0)
        yield advance


def _work(pipe: Connection, location: str, actor: str, work: Callable[[LedgerApplication], Any]) -> None:
    relax_garbage_collector()
    if sys.platform != "win32":
        os.nice(_NICENESS)
    with suppress(BrokenPipeError):  # The desk has stopped.
        try:
            with LedgerApplication.open(location, actor, _Reporter(pipe), in_step=False) as ledger:
                ledger.db.patience_seconds = _PATIENCE_SECONDS
                pipe.send(("result", work(ledger)))
        except LedgerError as error:
            pipe.send(("failure", error))
