"""Creates a ledger."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.observer import Observer
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.application.tariffs.holidays import national_holidays
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.files.tariff_file import bundled, read_tariff
from gasledger.rules.period import NATIONAL_TAX_RATES
from gasledger.storage import schema
from gasledger.storage.connecting import connect, is_postgres

HOLIDAY_YEARS = range(1997, 2051)


@contextmanager
def new_ledger(
    location: str, actor: str | None = None, observer: Observer | None = None
) -> Iterator[LedgerApplication]:
    """Creates an empty ledger in an open transaction. If filling it fails, nothing is left behind."""
    observer = observer or Observer()
    path = Path(location).expanduser()
    is_new_file = not is_postgres(location) and not os.path.lexists(path)
    try:
        db = connect(location, create=True, on_wait=observer.waiting)
        with LedgerApplication(observer=observer, db=db) as ledger, db.writing():
            ledger.actor = actor or ledger.actor
            is_new_file = is_new_file and not db.tables()  # Someone else may have been quicker.
            schema.create(db)
            yield ledger
    except BaseException:
        for suffix in ("", "-wal", "-shm", "-journal") if is_new_file and os.path.lexists(path) else ():
            Path(f"{path}{suffix}").unlink(missing_ok=True)
        raise


class RecordBundled(Request[None]):
    """Records what every ledger starts with: tax rates, holidays and the bundled tariffs."""

    def header(self) -> BatchHeader:
        return BatchHeader("init", clock.today())

    def decide(self, work: BatchWork) -> None:
        reference = work.reference
        for start, percent in NATIONAL_TAX_RATES:
            work.accept(reference.tax.add_rate(start, percent))
        work.record(reference.holidays.complete(HOLIDAY_YEARS, national_holidays(HOLIDAY_YEARS)))
        for source in bundled():
            work.file, version = source.name, read_tariff(source).version
            work.accept(reference.tariffs.get(version.id, Tariff(version.id)).add_version(version))


def init(location: str, actor: str | None = None) -> str:
    """Creates a ledger with the bundled data, and returns its printable name."""
    with new_ledger(location, actor) as ledger:
        ledger.execute(RecordBundled())
        return ledger.db.name
