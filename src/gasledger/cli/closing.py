"""Commands that close the books, and show what was closed."""

from operator import attrgetter
from typing import TYPE_CHECKING, Annotated

from gasledger.cli import options as opt
from gasledger.cli.billing import exit_if_held
from gasledger.cli.recording import Recording, open_ledger, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import say, say_json, say_table, t, tell, warn, word
from gasledger.files.output import Report
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

if TYPE_CHECKING:
    from gasledger.domain.events import MonthFigures


def close(
    recording: Recording,
    month: Annotated[str, opt.month_option("This month and all before it. It cannot be opened again.")],
) -> None:
    """Close the books. From then on a month's journal and summary never change."""
    from gasledger.application.books.closing import CloseBooks, closed_month

    outcome = recording.submit(CloseBooks(month))
    result = outcome.result
    with open_ledger() as ledger:
        seal = closed_month(ledger, month).seal if outcome.is_saved else None
    if recording.as_json:
        closed = {"months": list(result.months), "seal": seal, "held": result.held, "notes": result.notes}
        say_json({"month": month} | document_of(result.months[month]) | closed | plan_keys(outcome))
    else:
        _say_figures(month, result.months[month])
        if seal:
            say(t("The books are closed through {month:month}. Seal: {seal}", month=month, seal=seal))
        else:
            say(t("Dry run: nothing is closed yet."))
    if len(result.months) > 1:
        tell(
            t("This closes every month from {first:month}. `gasledger closings` lists each.", first=min(result.months))
        )
    warn(*result.notes)
    tell_digest(outcome)
    if result.held:
        tell(t("The bills of held contracts will be booked in an open month."))
    exit_if_held(result.held)


def closings(
    reporting: Reporting, month: Annotated[str | None, opt.month_option("One month, as `close` showed it.")] = None
) -> None:
    """The closed months, each with the figures and the seal that it closed with."""
    from gasledger.application.books.closing import ClosingRow, closed_month, closed_months

    with reporting.read_ledger() as ledger:
        found = [closed_month(ledger, month)] if month else closed_months(ledger)
    if not month or reporting.output or reporting.excel:
        report = Report.of(ClosingRow, (each.row for each in found))
        reporting.show(report, empty=t("No month is closed."))
        return
    (closed,) = found
    if reporting.as_json:
        document = document_of(closed)
        say_json(document.pop("figures") | document)
    else:
        _say_figures(month, closed.figures)
        say(
            t(
                "Closed by {by} at {moment}. Seal: {seal}",
                by=closed.closed_by,
                moment=closed.closed_at,
                seal=closed.seal,
            )
        )


def _say_figures(month: str, figures: "MonthFigures") -> None:
    rows = [
        (t("Receivables at the start"), figures.opening_yen),
        *((f"  {word('kind', kind)}", yen) for kind, yen in figures.movements.items()),
        (t("Receivables at the end"), figures.closing_yen),
    ]
    for percent, taxed in figures.tax_by_rate.items():
        rows.append((t("Charged at {percent}%, with tax", percent=percent), taxed.amount_yen))
        rows.append((t("Consumption tax at {percent}%", percent=percent), taxed.tax_yen))
    rows.append((t("Subsidy to claim"), figures.subsidy_yen))
    say_table((t("The books of {month:month}", month=month), t("Yen")), rows)
    if figures.collectors:
        names = ("opening_yen", "taken_yen", "returned_yen", "remitted_yen", "fees_yen")
        held = [(name, *attrgetter(*names)(each), each.closing_yen) for name, each in figures.collectors.items()]
        headings = ("collector", "held_before_yen", *names[1:], "in_transit_yen")
        say_table([word("column", name) for name in headings], held)
