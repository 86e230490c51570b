"""Commands that show what was paid: to the office, and on paper to a customer."""

from dataclasses import astuple
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.printing import OwnFonts
from gasledger.cli.recording import Recording, open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import done, say, say_table, t, warn
from gasledger.files.saving import whole_file

if TYPE_CHECKING:
    from gasledger.application.printing.single_letters import Paper

Pdf = Annotated[Path, typer.Option("--output", "-o", help="The PDF file to write.", show_default=False)]


def takings(
    reporting: Reporting,
    on: Annotated[date | None, opt.day_option("One day; by default today.")] = None,
    first: opt.From = None,
    last: opt.To = None,
    month: Annotated[str | None, opt.month_option("A whole month.")] = None,
    by_day: Annotated[bool, typer.Option("--by-day", help="A line for each day, too.")] = False,
) -> None:
    """The money that came in and went back, by method and collector (入金日計表)."""
    from gasledger.application.books import takings as books
    from gasledger.application.days import Days

    if on and (first or last or month):
        raise typer.BadParameter(t("Give either one day, or a month or a range."))
    days = Days.up_to(clock.business_day(on, reporting.known_at), month, first, last)
    with reporting.read_ledger() as ledger:
        found = books.takings(ledger, days, by_day=by_day)
    report = found.report()
    if not reporting.is_on_screen:
        reporting.export(report)
        return
    say(t("Takings from {first} to {last}", first=days.first, last=days.last))
    rows = [(day, method or t("No method recorded"), *rest) for day, method, *rest in report.rows]
    reporting.show(report._replace(rows=[*rows, (None, t("Total"), None, *astuple(found.total))]))
    accounts = [(*account, yen) for account, yen in found.by_account.items()]
    say_table((t("Account code"), t("Account in the journal"), t("Yen")), accounts)


def receipt(
    recording: Recording,
    reference: Annotated[
        str, typer.Argument(parser=opt.identifier, metavar="REFERENCE", help="A reference from `export payments`.")
    ],
    output: Pdf,
    contract: Annotated[
        str | None,
        typer.Option(parser=opt.identifier, metavar="ID", help="Whose share, if it was assigned to several customers."),
    ] = None,
    fonts: OwnFonts = None,
) -> None:
    """Print a payment's receipt (領収書) as PDF, and record that. Another print of it is marked as reissued."""
    from gasledger.application.printing.receipts import PrintReceipt

    outcome = recording.submit(PrintReceipt(reference, output, clock.today(), contract, fonts or ()))
    paper = outcome.result
    if paper.is_reissue:
        said = t("Wrote the receipt for {yen:,} yen to {path}, marked as reissued.", yen=paper.amount_yen, path=output)
    else:
        said = t("Wrote the receipt for {yen:,} yen to {path}.", yen=paper.amount_yen, path=output)
    recording.conclude(outcome, _document(paper) | {"reissued": paper.is_reissue}, said)
    warn(*paper.warnings)


def certificate(
    contract: opt.ContractId,
    first: Annotated[date, opt.day_option("The first day.", "--from")],
    last: Annotated[date, opt.day_option("The last day.", "--to")],
    output: Pdf,
    fonts: OwnFonts = None,
    as_json: opt.Json = False,
) -> None:
    """Print a certificate of a contract's payments (支払証明書) as PDF."""
    from gasledger.application.days import Days
    from gasledger.application.printing import certificates

    with open_ledger() as ledger:
        paper = certificates.certificate(ledger, contract, Days.chosen(None, first, last), clock.today(), fonts or ())
    with whole_file(output) as file:
        file.write(paper.data)
    said = t("Wrote the certificate for {yen:,} yen to {path}.", yen=paper.amount_yen, path=output)
    done(as_json, _document(paper), said)
    warn(*paper.warnings)


def _document(paper: "Paper") -> dict[str, object]:
    return {"owner": paper.owner, "amount_yen": paper.amount_yen, "warnings": paper.warnings}
