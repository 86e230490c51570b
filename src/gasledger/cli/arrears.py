"""Commands for arrears: instalment plans, and the crew's list of stops and resumptions."""

from datetime import date
from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.printing import OwnFonts
from gasledger.cli.receipts import Pdf
from gasledger.cli.recording import OverridableRecording, Recording
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import say_table, t, tell
from gasledger.domain.money.instalments import MOST_PARTS
from gasledger.files import cells
from gasledger.files.output import Report

crew = opt.group("The list for the crew that stops and resumes supply.")


def instalments(
    recording: OverridableRecording,
    contract: opt.ContractId,
    parts: Annotated[
        int, typer.Option(parser=opt.parsed(cells.whole(1, MOST_PARTS)), metavar="N", help="How many monthly parts.")
    ],
    first: Annotated[date, opt.day_option("The day of the first part. The others are on that day of each month.")],
    reason: opt.Reason,
    on: opt.On = None,
) -> None:
    """Agree that what is owed is paid in equal monthly parts. Its letter waits in the outbox."""
    from gasledger.application.arrears.instalments import AgreeInstalments

    outcome = recording.submit(AgreeInstalments(contract, parts, first, on or clock.today(), reason))
    agreed = outcome.result
    tell(*agreed.notes)
    schedule = [{"due_date": part.due, "amount_yen": part.yen} for part in agreed.parts]
    saved = t("{contract} is to pay {yen:,} yen in these parts:", contract=contract, yen=agreed.total_yen)
    recording.conclude(outcome, {"contract": contract, "amount_yen": agreed.total_yen, "parts": schedule}, saved)
    if not recording.as_json:
        say_table((t("Due"), t("Yen")), [(part.due, part.yen) for part in agreed.parts])


@crew.command("list")
def list_visits(reporting: Reporting, as_of: opt.AsOf = None, route: opt.OnlyRoute = None) -> None:
    """Whom to stop, to resume, to check first, and to call the crew off. For the office: give the crew `crew print`."""
    from gasledger.application.arrears.crew import crew_list
    from gasledger.application.contract_filter import ContractFilter
    from gasledger.wording.printing.crew import Visit

    with reporting.read_ledger() as ledger:
        visits = crew_list(ledger.repository, clock.business_day(as_of, reporting.known_at), ContractFilter(route))
        reporting.show(Report.of(Visit, visits), empty=t("The crew has nothing to do."))


@crew.command("print")
def print_list(
    recording: OverridableRecording, output: Pdf, on: opt.On = None, route: opt.OnlyRoute = None, fonts: OwnFonts = None
) -> None:
    """Print the list as it now stands, and record who is on it, so that `today` can tell if any of them then pays."""
    from gasledger.application.arrears.crew import PrintCrewList
    from gasledger.application.contract_filter import ContractFilter

    outcome = recording.submit(PrintCrewList(on or clock.today(), output, ContractFilter(route), fonts or ()))
    visits = outcome.result.visits
    tell(*outcome.result.notes)
    recording.conclude(outcome, {"visits": [each._asdict() for each in visits]}, t("Wrote {path}.", path=output))


@crew.command("call-off")
def call_off(recording: Recording, contract: opt.ContractId, on: opt.On = None) -> None:
    """Record that the crew has been told not to stop a contract that was on its list."""
    from gasledger.application.arrears.crew import CallOff

    outcome = recording.submit(CallOff(contract, on or clock.today()))
    tell(*outcome.result)
    recording.conclude(outcome, {"contract": contract}, t("The stop of {contract} is called off.", contract=contract))
