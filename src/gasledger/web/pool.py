"""The desk's open ledgers. Requests queue for one without holding a thread, and writers never take a reader's."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from starlette.concurrency import run_in_threadpool

from gasledger.application.audit.verification import seal
from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import Busy, Unavailable

READERS, WRITERS = 8, 4
WRITE_PATIENCE_SECONDS = 5


class Pool:
    def __init__(self, location: str) -> None:
        self._location = location
        self._idle: list[LedgerApplication] = []
        self._readers, self._writers = asyncio.Semaphore(READERS), asyncio.Semaphore(WRITERS)

    @asynccontextmanager
    async def ledger(self, *, may_write: bool) -> AsyncIterator[LedgerApplication]:
        places = self._writers if may_write else self._readers
        try:
            async with asyncio.timeout(WRITE_PATIENCE_SECONDS if may_write else None):
                await places.acquire()
        except TimeoutError:
            raise Busy from None
        try:
            ledger = await run_in_threadpool(self._take)
            try:
                yield ledger
            finally:
                self._idle.append(ledger)
        finally:
            places.release()

    def close(self) -> None:
        while self._idle:
            self._idle.pop().close()

    def _take(self) -> LedgerApplication:
        with suppress(IndexError):
            while True:
                ledger = self._idle.pop()
                try:
                    seal(ledger)  # The database may have been restarted since this was last used.
                except Unavailable:
                    ledger.close()
                else:
                    return ledger
        ledger = LedgerApplication.open(self._location, "desk", in_step=False)
        ledger.db.patience_seconds = WRITE_PATIENCE_SECONDS
        return ledger
