"""Long work in a process of its own, so that pages stay quick while it runs."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from multiprocessing import get_context
from multiprocessing.connection import Connection
from typing import Any

from gasledger.application.ledger_application import Advance, Observer, Session
from gasledger.errors import LedgerError
from gasledger.memory import relax_garbage_collector
from gasledger.words import Words


class Job:
    def __init__(
        self, kind: str, options: dict[str, str], location: str, actor: str, work: Callable[[Session], Any]
    ) -> None:
        self.kind, self.options = kind, options
        self.done, self.total, self.waiting, self.finished = 0, 0, False, False
        self.result: Any = None
        self.error: str | None = None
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
            self.error = Words(
                "It was stopped. What it finished is kept; start it again.",
                "中断されました。完了分は記録済みです。もう一度実行してください。",
            )
        self.finished = True


class _Reporter(Observer):
    def __init__(self, pipe: Connection) -> None:
        self.pipe = pipe

    def waiting(self) -> None:
        self.pipe.send({"waiting": True})

    @contextmanager
    def progress(self, label: str, total: int | None) -> Iterator[Advance]:
        done = 0

        def advance(count: int) -> None:
            nonlocal done
            done += count
            self.pipe.send({"done": done, "total": total or 0, "waiting": False})

        advance(0)
        yield advance


def _work(pipe: Connection, location: str, actor: str, work: Callable[[Session], Any]) -> None:
    relax_garbage_collector()
    try:
        with Session.open(location, actor, _Reporter(pipe), in_step=False) as session:
            pipe.send({"result": work(session)})
    except LedgerError as error:
        pipe.send({"error": error.message})
