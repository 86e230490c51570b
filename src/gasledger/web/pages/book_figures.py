"""Gives a page a figure that reads the whole book."""

from collections.abc import Callable, Hashable
from typing import TypeVar

from gasledger import clock
from gasledger.application.audit.verification import seal
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.month.figures import is_small
from gasledger.web.figures import Figures, Known
from gasledger.web.guard import Visit

T = TypeVar("T")


def known(visit: Visit, figures: Figures, key: Hashable, work: Callable[[LedgerApplication], T]) -> Known[T]:
    """Works it out at once in a small ledger. Otherwise it is the last, which is current until an event or midnight."""
    if is_small(visit.ledger):
        return Known(work(visit.ledger), True)
    return figures.get(key, (seal(visit.ledger), clock.today()), work)
