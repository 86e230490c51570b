"""The meters that are due a reading and have none."""

from collections.abc import Iterable, Iterator
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.meters import Meter
from gasledger.rules.months import DAY, months_later
from gasledger.storage.read_models import accounts
from gasledger.storage.read_models import contracts as directory

_PAGE = 2000
_months_later = lru_cache(maxsize=1024)(months_later)


class Unread(NamedTuple):
    meter: str
    contract: str
    due_date: date
    last_date: date
    last_reading: Decimal
    """The last reading that was really taken, or the one at the start."""
    customer: str | None = None
    address: str | None = None


def unread(repository: LedgerRepository, through: date) -> Iterator[Unread]:
    """Yields the unread meters by contract. Consume it inside one `db.reading()`."""
    for page in accounts.pages(repository.db, _PAGE):
        found = list(_unread_among(page.values(), through))
        listed = {row.contract: row for row in directory.named(repository.db, {each.contract for each in found})}
        for each in found:
            yield each._replace(customer=listed[each.contract].customer, address=listed[each.contract].address)


def unread_since(repository: LedgerRepository, first: date, through: date) -> Iterator[Unread]:
    """Yields the unread meters quickly, looking only at the contracts with no bill from the first day on."""
    for page in accounts.pages_not_billed_since(repository.db, first, _PAGE):
        yield from _unread_among(page.values(), through)


def _unread_among(contracts: Iterable[Contract], through: date) -> Iterator[Unread]:
    """Yields the meters that are due: a month after a reading, or sooner with those beside them or as supply ends."""
    for contract in contracts:
        lines = contract.lines()
        last_days = [_last_stop(line) for line in lines]
        latest = max(filter(None, last_days), default=None)
        usual = _months_later(latest or contract.start_date - DAY * contract.continuing, 1) if lines else date.max
        if termination := contract.latest_change("terminated"):
            usual = min(usual, termination.on)
        for line, last_day in zip(lines, last_days, strict=True):
            is_behind = latest and last_day != latest and line[0].installed_on < latest
            due = latest if latest and is_behind else date.max if contract.end_date else usual
            if due <= through:
                yield Unread(line[-1].id, contract.id, due, *line[-1].last_actual)


def _last_stop(line: list[Meter]) -> date | None:
    return next(filter(None, (meter.last_period_end for meter in reversed(line))), None)
