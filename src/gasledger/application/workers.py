"""Spreads pages of contracts over this process, local processes or a Dask cluster, behind one executor interface."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from gasledger.application.ledger_application import Session
from gasledger.errors import LedgerError, Unavailable
from gasledger.memory import relax_garbage_collector
from gasledger.storage.database import is_postgres

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Page = TypeVar("Page")
Result = TypeVar("Result")
_this_thread = threading.local()


class Workers(NamedTuple):
    processes: int = 1
    scheduler: str | None = None


ALONE = Workers()


def spread(
    session: Session, workers: Workers, task: Callable[[Session, Page], Result], pages: Iterable[Page]
) -> Iterator[tuple[Page, Result]]:
    """Results in the order of the pages. A task only reads, so running it twice is harmless."""
    if workers == ALONE:
        for page in pages:
            yield page, task(session, page)
        return
    with _executor(session, workers) as (executor, slots):
        pending: deque[tuple[Page, Future[Result]]] = deque()
        for page in pages:
            pending.append((page, executor.submit(_in_worker, session.location, session.actor, task, page)))
            if len(pending) > 2 * slots:
                yield _collect(*pending.popleft())
        while pending:
            yield _collect(*pending.popleft())


def _collect(page: Page, future: "Future[Result]") -> tuple[Page, Result]:
    return page, future.result()


def _in_worker(location: str, actor: str, task: Callable[[Session, Page], Result], page: Page) -> Result:
    with Session.open(location, actor, in_step=False) as session:
        remembered = getattr(_this_thread, "pricer", None)
        # Comparing the events themselves, since a long-lived worker may meet another ledger at the same place.
        if remembered and remembered.reference.history == session.reference().history:
            session.use_pricer(remembered)
        _this_thread.pricer = session.pricer()
        return task(session, page)


@contextmanager
def _executor(session: Session, workers: Workers) -> Iterator[tuple["Executor", int]]:
    from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
    from multiprocessing import get_context

    lost = "What was finished is kept. Run the command again."
    if not workers.scheduler:
        pool = ProcessPoolExecutor(workers.processes, get_context("spawn"), _start_worker)
        try:
            yield pool, workers.processes
        except BrokenExecutor:
            raise Unavailable(f"A worker process died. {lost}") from None
        finally:
            pool.shutdown(cancel_futures=True)
        return
    if not is_postgres(session.location):
        raise LedgerError(
            "--scheduler needs a PostgreSQL ledger that every worker can reach. Use --workers with SQLite."
        )
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise LedgerError("--scheduler needs Dask. Install gasledger with its `dask` extra.") from None
    try:
        with Client(workers.scheduler, timeout=10, set_as_default=False) as client:
            yield client.get_executor(pure=False), max(sum(client.nthreads().values()), workers.processes)
    except (OSError, ValueError, KilledWorker, CancelledError) as error:
        raise Unavailable(f"The Dask cluster at {workers.scheduler} failed: {error}. {lost}") from None


def _start_worker() -> None:
    """A worker must not outlive a parent that was killed."""
    from multiprocessing import parent_process

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    relax_garbage_collector()
    threading.Thread(target=follow_parent, daemon=True).start()
