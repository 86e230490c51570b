"""The command for a held reading. Readings themselves come in through `import`."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from gasledger.cli import options as opt
from gasledger.cli.recording import conclude, open_ledger, submit
from gasledger.cli.terminal import show_report, t
from gasledger.files.output import Report


def release(
    contract: opt.ContractId,
    period_end: Annotated[date, opt.day_option("The last day of the held period.")],
    reason: opt.Reason,
    usage: Annotated[Decimal | None, opt.volume_option("The usage to bill, where the readings give none.")] = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    as_json: opt.Json = False,
) -> None:
    """Confirm a held period's usage, so that the next run bills it."""
    from gasledger.application.metering.held_readings import Release

    outcome = submit(Release(contract, period_end, reason, usage), dry_run, plan)
    saved = t("Released {contract} at {usage} m³. The next run bills it.", contract=contract, usage=outcome.result)
    conclude(outcome, as_json, {"contract": contract, "period_end": period_end, "usage_m3": outcome.result}, saved)


def unread(
    through: Annotated[date | None, opt.day_option("By default today, or the day of --known-at.")] = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """The supplied meters that are due a reading by that day and have none."""
    from gasledger.application.metering import unread as meters

    with open_ledger(known_at) as ledger, ledger.db.reading():
        rows = meters.unread(ledger.repository, opt.business_day(through, known_at))
        report = Report.of(meters.Unread, rows, due_date="reading_due_date")
        show_report(report, as_json, output, excel, empty=t("No meter is due a reading."))
