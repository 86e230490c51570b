"""Commands that close the books, and show what was closed."""

from typing import TYPE_CHECKING, Annotated

from gasledger.cli import options as opt
from gasledger.cli.billing import exit_if_held
from gasledger.cli.recording import open_ledger, submit, tell_digest
from gasledger.cli.terminal import say, say_json, say_table, show_report, t, tell, warn, word
from gasledger.files.output import Report
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

if TYPE_CHECKING:
    from gasledger.domain.events import MonthFigures


def close(
    month: Annotated[str, opt.month_option("This month and all before it. It cannot be opened again.")],
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    as_json: opt.Json = False,
) -> None:
    """Close the books. From then on a month's journal and summary never change."""
    from gasledger.application.books.closing import CloseBooks, closed_month

    outcome = submit(CloseBooks(month), dry_run, plan)
    result = outcome.result
    with open_ledger() as ledger:
        seal = closed_month(ledger, month).seal if outcome.is_saved else None
    if as_json:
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
    for note in result.notes:
        warn(note)
    tell_digest(outcome)
    if result.held:
        tell(t("The bills of held contracts will be booked in an open month."))
    exit_if_held(result.held)


def closings(
    month: Annotated[str | None, opt.month_option("One month, as `close` showed it.")] = None,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """The closed months, each with the figures and the seal that it closed with."""
    from gasledger.application.books.closing import ClosingRow, closed_month, closed_months

    with open_ledger(known_at) as ledger, ledger.db.reading():
        found = [closed_month(ledger, month)] if month else closed_months(ledger)
    if not month or output or excel:
        report = Report.of(ClosingRow, (each.row for each in found))
        show_report(report, as_json, output, excel, empty=t("No month is closed."))
        return
    (closed,) = found
    if as_json:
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
