"""Reports of the routes and their schedule. Both come in through `import`."""

from typing import Annotated

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t
from gasledger.files.output import Report


def routes(reporting: Reporting, as_of: opt.AsOf = None) -> None:
    """Each route, with its contracts and its last and next round."""
    from gasledger.application.routes.overview import RouteRow, route_rows

    with reporting.read_ledger() as ledger:
        rows = route_rows(ledger.repository, clock.business_day(as_of, reporting.known_at))
        reporting.show(Report.of(RouteRow, rows), empty=t("There are no routes."))


def schedule(
    reporting: Reporting,
    route: opt.OnlyRoute = None,
    month: Annotated[str | None, opt.month_option("Only the rounds that are read in this month.")] = None,
) -> None:
    """The rounds, in the columns that `import schedule` reads."""
    from gasledger.application.routes.overview import rounds
    from gasledger.domain.schedule import Round

    with reporting.read_ledger() as ledger:
        reporting.show(Report.of(Round, rounds(ledger.repository, route, month)), empty=t("No round is scheduled."))
