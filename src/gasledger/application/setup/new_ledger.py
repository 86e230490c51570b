"""Creates a ledger."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from pathlib import Path

from gasledger.application.ledger_application import Observer, Session
from gasledger.application.tariffs.versions import national_holidays
from gasledger.application.work import recording
from gasledger.domain import events as ev
from gasledger.files.tariff_file import bundled, read_tariff
from gasledger.storage import schema
from gasledger.storage.database import connect, is_postgres

TAX_RATES = {date(1997, 4, 1): 5, date(2014, 4, 1): 8, date(2019, 10, 1): 10}
HOLIDAY_YEARS = range(1997, 2051)


@contextmanager
def new_ledger(location: str, actor: str | None = None, observer: Observer | None = None) -> Iterator[Session]:
    """An empty ledger in an open transaction. If filling it fails, nothing is left behind."""
    observer = observer or Observer()
    path = Path(location).expanduser()
    is_new_file = not is_postgres(location) and not path.exists()
    with Session(location, connect(location, create=True, on_wait=observer.waiting), actor, observer) as session:
        try:
            with session.db.writing():
                schema.create(session.db)
                yield session
        except Exception:
            if is_new_file and not session.db.tables():
                session.db.close()
                path.unlink()
            raise


def record_bundled(session: Session) -> None:
    with recording(session) as work:
        for start, percent in TAX_RATES.items():
            work.record_reference(ev.TaxRateRecorded(on=start, percent=Decimal(percent)))
        work.record_reference(national_holidays(HOLIDAY_YEARS))
        for source in bundled():
            work.file, version = source.name, read_tariff(source).version
            work.record_reference(ev.TariffRevised(on=version.effective, version=version))


def init(location: str, actor: str | None = None) -> str:
    """Returns the ledger's printable name."""
    with new_ledger(location, actor) as session:
        record_bundled(session)
        return session.db.name
