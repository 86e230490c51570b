"""Moves a desk to another day. Each of its jobs imports this module, so it loads little."""

from contextlib import contextmanager
from datetime import datetime
from functools import partial

from gasledger import clock
from gasledger.web import jobs


@contextmanager
def on_day(day):
    """Stops the clock on a morning, for this process and for the jobs that it starts."""
    moment, work = datetime.fromisoformat(f"{day}T09:00+09:00"), jobs._work
    jobs._work = partial(_work_at, moment)
    try:
        with clock.stopped_at(moment):
            yield
    finally:
        jobs._work = work


def _work_at(moment, *arguments):
    with clock.stopped_at(moment):
        jobs._work(*arguments)
