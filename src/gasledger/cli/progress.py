"""Reports progress and waiting on standard error."""

import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

from gasledger.application.observer import Advance, Observer
from gasledger.cli.terminal import t, tell, word

_BAR_AFTER_SECONDS, _LINE_EVERY_SECONDS = 0.3, 10


class TerminalObserver(Observer):
    def __init__(self) -> None:
        self._has_waited = False

    def waiting(self) -> None:
        if not self._has_waited:
            tell(t("Another command is writing to this ledger. Waiting for it."))
        self._has_waited = True

    @contextmanager
    def progress(self, activity: str, total: int | None) -> Iterator[Advance]:
        """Shows a bar on a terminal, and a line now and then in a log. Short work shows nothing."""
        label = word("activity", activity)
        done, shown_at, bar = 0, time.monotonic(), None
        with ExitStack() as stack:

            def advance(count: int) -> None:
                nonlocal done, shown_at, bar
                done, waited = done + count, time.monotonic() - shown_at
                if sys.stderr.isatty() and (bar or waited > _BAR_AFTER_SECONDS):
                    bar = bar or stack.enter_context(_bar(label, total))
                    bar.update(bar.task_ids[0], completed=done)
                elif waited > _LINE_EVERY_SECONDS:
                    shown_at = time.monotonic()
                    tell(f"{label}: {done:,}{f' / {total:,}' if total else ''}")

            yield advance


def _bar(label: str, total: int | None) -> Any:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    bar = Progress(
        *Progress.get_default_columns(),
        MofNCompleteColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    bar.add_task(label, total=total)
    return bar
