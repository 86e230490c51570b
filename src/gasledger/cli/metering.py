"""Commands for meters and held readings. Readings themselves come in through `import`."""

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
    usage_m3 = outcome.result.usage_m3
    saved = t("Released {contract} at {usage} m³. The next run bills it.", contract=contract, usage=usage_m3)
    recording.conclude(outcome, {"contract": contract, "period_end": period_end, "usage_m3": usage_m3}, saved)


def unread(
    reporting: Reporting,
    through: Annotated[date | None, opt.day_option("By default today, or the day of --known-at.")] = None,
    route: opt.OnlyRoute = None,
    contract: opt.OnlyContract = None,
) -> None:
    """The meters that are due a reading by that day and have none, in walking order.

    Written with `-o`, it is a sheet: fill in `reading`, and give it to `import readings`.
    """
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.application.metering import unread as meters

    with reporting.read_ledger() as ledger:
        rows = meters.unread(
            ledger.repository, clock.business_day(through, reporting.known_at), ContractFilter(route, contract)
        )
        report = Report.of(meters.Unread, rows, due_date="reading_due_date")
        reporting.show(report, empty=t("No meter is due a reading."))


def vacant(reporting: Reporting, as_of: opt.AsOf = None, route: opt.OnlyRoute = None) -> None:
    """The empty flats where gas has passed since the final reading."""
    from gasledger.application.metering.vacant import GasPassed, gas_passed

    with reporting.read_ledger() as ledger:
        rows = gas_passed(ledger.repository, clock.business_day(as_of, reporting.known_at), route)
        reporting.show(Report.of(GasPassed, rows), empty=t("No gas has passed in an empty flat."))


def expiring(
    reporting: Reporting,
    month: Annotated[str | None, opt.month_option("By default the month a year from now.")] = None,
    route: opt.OnlyRoute = None,
) -> None:
    """The meters whose verification (検定) expires by that month, in walking order."""
    from gasledger.application.metering import expiries

    with reporting.read_ledger() as ledger:
        rows = expiries.expiring(ledger.repository, month, clock.business_day(None, reporting.known_at), route)
        reporting.show(Report.of(expiries.Expiring, rows), empty=t("No meter is known to expire by then."))
