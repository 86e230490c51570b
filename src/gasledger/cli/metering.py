"""The command for a held reading. Readings themselves come in through `import`."""

from datetime import date
from decimal import Decimal
from typing import Annotated

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import Recording
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t
from gasledger.files.output import Report


def release(
    recording: Recording,
    contract: opt.ContractId,
    period_end: Annotated[date, opt.day_option("The last day of the held period.")],
    reason: opt.Reason,
    usage: Annotated[Decimal | None, opt.volume_option("The usage to bill, where the readings give none.")] = None,
) -> None:
    """Confirm a held period's usage, so that the next run bills it."""
    from gasledger.application.metering.held_readings import Release

    outcome = recording.submit(Release(contract, period_end, reason, usage))
    saved = t("Released {contract} at {usage} m³. The next run bills it.", contract=contract, usage=outcome.result)
    recording.conclude(outcome, {"contract": contract, "period_end": period_end, "usage_m3": outcome.result}, saved)


def unread(
    reporting: Reporting,
    through: Annotated[date | None, opt.day_option("By default today, or the day of --known-at.")] = None,
) -> None:
    """The supplied meters that are due a reading by that day and have none."""
    from gasledger.application.metering import unread as meters

    with reporting.read_ledger() as ledger:
        rows = meters.unread(ledger.repository, clock.business_day(through, reporting.known_at))
        report = Report.of(meters.Unread, rows, due_date="reading_due_date")
        reporting.show(report, empty=t("No meter is due a reading."))
