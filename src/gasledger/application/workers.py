"""Spreads pages of contracts over this process, local processes or a Dask cluster, behind one executor interface."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from gasledger.application.repository import LedgerRepository
from gasledger.errors import LedgerError, Unavailable
from gasledger.memory import relax_garbage_collector
from gasledger.messages import Message
from gasledger.storage.connecting import is_postgres, open_ledger

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

Page = TypeVar("Page")
Result = TypeVar("Result")
WORKER_PATIENCE_SECONDS = 10
_this_thread = threading.local()


class Workers(NamedTuple):
    processes: int = 1
    scheduler: str | None = None


ALONE = Workers()


def two_if_large(is_large: bool) -> Workers:
    """Gives the workers for a long job when the user has named none."""
    return Workers(2) if is_large and (os.cpu_count() or 1) > 1 else ALONE


class _Pool(NamedTuple):
    executor: "Executor"
    slots: int
    require_workers: Callable[[], None] = lambda: None
    """A check that raises if a cluster has lost all of its workers."""


def spread(
    repository: LedgerRepository,
    workers: Workers,
    task: Callable[[LedgerRepository, Page], Result],
    pages: Iterable[Page],
) -> Iterator[tuple[Page, Result]]:
    """Runs a task on each page, and yields the results in order. A task only reads, so a second run is harmless."""
    if workers == ALONE or repository.db.is_private:
        for page in pages:
            yield page, task(repository, page)
        return
    with _pool(repository.db.location, workers) as (executor, slots, require_workers):
        pending: deque[tuple[Page, Future[Result]]] = deque()
        for page in pages:
            pending.append((page, executor.submit(_in_worker, repository.db.location, task, page)))
            if len(pending) > 2 * slots:
                yield _collect(*pending.popleft(), require_workers)
        while pending:
            yield _collect(*pending.popleft(), require_workers)


def _collect(page: Page, future: "Future[Result]", require_workers: Callable[[], None]) -> tuple[Page, Result]:
    from concurrent.futures import wait

    while wait([future], WORKER_PATIENCE_SECONDS).not_done:
        require_workers()
    return page, future.result()


def _in_worker(location: str, task: Callable[[LedgerRepository, Page], Result], page: Page) -> Result:
    with closing(open_ledger(location)) as db:
        repository = LedgerRepository.over(db)
        if remembered := getattr(_this_thread, "pricer", None):
            repository.reuse(remembered)
        _this_thread.pricer = repository.pricer()
        return task(repository, page)


@contextmanager
def _pool(location: str, workers: Workers) -> Iterator[_Pool]:
    from concurrent.futures import BrokenExecutor, CancelledError, ProcessPoolExecutor
    from multiprocessing import get_context

    if not workers.scheduler:
        pool = ProcessPoolExecutor(workers.processes, get_context("spawn"), _start_worker)
        try:
            yield _Pool(pool, workers.processes)
        except BrokenExecutor:
            raise Unavailable(Message("ledger.worker_died")) from None
        finally:
            pool.shutdown(cancel_futures=True)
        return
    if not is_postgres(location):
        raise LedgerError(Message("ledger.scheduler_needs_postgres"))
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise LedgerError(Message("ledger.scheduler_needs_dask")) from None
    try:
        with Client(workers.scheduler, timeout=10, set_as_default=False) as client:

            def require_workers() -> None:
                try:
                    client.wait_for_workers(1, WORKER_PATIENCE_SECONDS)
                except TimeoutError:
                    raise Unavailable(Message("ledger.no_workers", address=workers.scheduler)) from None

            require_workers()
            yield _Pool(
                client.get_executor(pure=False),
                max(sum(client.nthreads().values()), workers.processes),
                require_workers,
            )
    except (OSError, ValueError, KilledWorker, CancelledError) as error:
        raise Unavailable(Message("ledger.cluster_failed", address=workers.scheduler, detail=str(error))) from None


def _start_worker() -> None:
    """Sets a worker up, so that it does not outlive a parent that was killed."""
    from multiprocessing import parent_process

    def follow_parent() -> None:
        if parent := parent_process():
            parent.join()
            os._exit(1)

    relax_garbage_collector()
    threading.Thread(target=follow_parent, daemon=True).start()
