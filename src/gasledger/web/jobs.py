"""Long work in a process of its own, so that pages stay quick while it runs."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import Any

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.observer import Advance, Observer
from gasledger.application.plans import StalePlan
from gasledger.errors import LedgerError
from gasledger.memory import relax_garbage_collector
from gasledger.messages import Message, Text


class Job:
    def __init__(
        self, kind: str, options: dict[str, str], location: str, actor: str, work: Callable[[LedgerApplication], Any]
    ) -> None:
        self.kind, self.options = kind, options
        self.done, self.total, self.waiting, self.finished = 0, 0, False, False
        self.result: Any = None
        self.error: Text | None = None
        self.is_stale = False
        """The run recorded nothing, and `result` is its new plan."""
        context = get_context("spawn")
        ours, theirs = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(theirs, location, actor, work), daemon=True)
        self._process.start()
        theirs.close()
        threading.Thread(target=self._follow, args=(ours,), daemon=True).start()

    def _follow(self, pipe: Connection) -> None:
        with suppress(EOFError), pipe:
            while True:
                vars(self).update(pipe.recv())
        self._process.join()
        if self.result is None and not self.error:
            self.error = Message("ledger.job_stopped")
        self.finished = True


class _Reporter(Observer):
    def __init__(self, pipe: Connection) -> None:
        self.pipe = pipe

    def waiting(self) -> None:
        self.pipe.send({"waiting": True})

    @contextmanager
    def progress(self, activity: str, total: int | None) -> Iterator[Advance]:
        done = 0

        def advance(count: int) -> None:
            nonlocal done
            done += count
            self.pipe.send({"done": done, "total": total or 0, "waiting": False})

        advance(0)
        yield advance


def _work(pipe: Connection, location: str, actor: str, work: Callable[[LedgerApplication], Any]) -> None:
    relax_garbage_collector()
    try:
        with LedgerApplication.open(location, actor, _Reporter(pipe), in_step=False) as ledger:
            pipe.send({"result": work(ledger)})
    except StalePlan as stale:
        pipe.send({"result": stale.plan, "is_stale": True, "error": stale.text})
    except LedgerError as error:
        pipe.send({"error": error.text})
