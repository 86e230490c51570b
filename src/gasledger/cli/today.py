"""The command that lists the day's work, with the command that does each task."""

import shlex
from datetime import date
from typing import TYPE_CHECKING, NamedTuple

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t
from gasledger.files.output import Report
from gasledger.messages import Text

if TYPE_CHECKING:
    from gasledger.application.today.tasks import Task

# A task's route, payer, month, debit date and collector follow these as options.
_COMMANDS = {
    "settings": "settings set KEY=VALUE",
    "contracts": "import contracts FILE",
    "prices": "import prices FILE",
    "approve": "approval list",
    "correct": "correct --on {day}",
    "held_letters": "correct --on {day}",
    "withdraw": "outbox withdraw",
    "combine": "combine --on {day}",
    "statements": "pdf --outbox --on {day} -o FOLDER",
    "suspense": "suspense list",
    "close": "close",
    "vacant": "vacant --as-of {day}",
    "expiring": "expiring",
    "read": "unread --through {day}",
    "held": "holds",
    "bill": "bill --through {day}",
    "post": "pdf --outbox --on {day} -o FOLDER",
    "request": "debit-request FILE",
    "again": "debit-request FILE --again",
    "remake": "debit-request FILE",
    "schedule": "import schedule FILE",
    "results": "import bank FILE",
    "card_results": "import results FILE",
    "confirmations": "import store FILE",
    "remittance": "import remittances FILE",
    "remind": "dunning --as-of {day} --remind --skip-recent",
    "notify": "dunning --as-of {day} --notify",
    "stop": "crew print --on {day} -o FILE",
    **dict.fromkeys(("call_off", "resume", "check"), "crew list --as-of {day}"),
}


class TaskRow(NamedTuple):
    route: str | None
    task: str
    items: int
    amount_yen: int | None
    debit_date: date | None
    month: str | None
    payer: str | None
    reason: Text | None
    command: str | None
    collector: str | None


def today(reporting: Reporting, as_of: opt.AsOf = None) -> None:
    """What needs doing now, for the whole office and by route."""
    from gasledger.application.today.agenda import agenda

    day = clock.business_day(as_of, reporting.known_at)
    with reporting.read_ledger() as ledger:
        rows = [_row_of(task, day) for task in agenda(ledger, day).tasks]
        reporting.show(Report.of(TaskRow, rows), empty=t("Nothing needs doing now."))


def _row_of(task: "Task", day: date) -> TaskRow:
    options = {
        "--route": None if task.kind in ("results", "card_results", "schedule") else task.route,
        "--payer": task.payer,
        "--month": None if task.kind == "prices" else task.month,
        "--debit-date": task.day or ("DATE" if task.kind == "request" else None),
        "--collector": None if task.kind in ("results", "remittance") else task.collector,
    }
    if task.kind == "card_results":
        del options["--debit-date"]
    given = (f"{name} {shlex.quote(str(value))}" for name, value in options.items() if value)
    # What was missed has no command of its own, because the next request takes it.
    command = None if task.kind == "missed" else " ".join([_COMMANDS[task.kind].format(day=day), *given])
    return TaskRow(
        task.route,
        task.kind,
        task.number,
        task.yen,
        task.day,
        task.month,
        task.payer,
        task.why,
        command,
        task.collector,
    )
