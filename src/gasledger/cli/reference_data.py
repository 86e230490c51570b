"""Commands for tax rates and holidays."""

from datetime import date
from decimal import Decimal
from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import Recording, open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t, tell, tn
from gasledger.files import cells, limits
from gasledger.files.output import Report

tax = opt.group("Consumption tax rates.")
holiday = opt.group("The holidays that move deadlines.")
Day = Annotated[date, typer.Argument(parser=opt.parsed(cells.day), metavar="DATE", help="The day.")]
Supplier = Annotated[str | None, typer.Option(help="Only for this supplier's tariffs, named as in `tariff list`.")]


@tax.command("list")
def list_rates(known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """List the recorded rates."""
    with open_ledger(known_at) as ledger:
        rates = ledger.repository.reference().tax.rates
    Reporting(as_json=as_json).show(Report(("from", "percent"), rates))


@tax.command("add")
def add_rate(
    recording: Recording,
    percent: Annotated[
        Decimal, typer.Argument(parser=opt.parsed(cells.number), metavar="PERCENT", help="The rate, such as 10.")
    ],
    start: Annotated[date, opt.day_option("The day it takes effect.", "--from")],
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
) -> None:
    """Record a new rate. Tariffs whose prices include tax then need a revised version."""
    from gasledger.application.tariffs.tax_rates import AddTaxRate

    outcome = recording.submit(AddTaxRate(start, percent, opt.revision_reason(revise, reason)))
    saved = t("Consumption tax is {percent}% from {start}.", percent=percent, start=start)
    recording.conclude(outcome, {"from": start, "percent": percent}, saved)


@holiday.command("list")
def list_holidays(
    year: Annotated[int | None, typer.Option(help="By default this year.")] = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """List a year's named holidays. Weekends and the new-year days are tariff settings."""
    from gasledger.application.tariffs.holidays import Holiday, holidays_in

    with open_ledger(known_at) as ledger:
        reference, year = ledger.repository.reference(), year or clock.today().year
    years = reference.holidays.complete_years
    tell(t("Holidays are recorded for {first} to {last}.", first=min(years), last=max(years)))
    report = Report.of(Holiday, holidays_in(reference, year))
    Reporting(as_json=as_json).show(report, empty=t("None in {year}.", year=year))


@holiday.command("add")
def add_holiday(
    recording: Recording,
    day: Day,
    name: Annotated[str, typer.Option(help="Shown in explanations.")] = "休業日",
    supplier: Supplier = None,
) -> None:
    """Add a holiday. Deadlines already issued do not move."""
    from gasledger.application.tariffs.holidays import SetHoliday

    outcome = recording.submit(SetHoliday(day, cells.identifier(name), supplier))
    recording.conclude(outcome, {"date": day, "name": name, "supplier": supplier}, t("{day} is a holiday.", day=day))


@holiday.command("remove")
def remove_holiday(recording: Recording, day: Day, supplier: Supplier = None) -> None:
    """Make a named holiday a working day again."""
    from gasledger.application.tariffs.holidays import SetHoliday

    saved = t("{day} is no longer a named holiday.", day=day)
    recording.conclude(recording.submit(SetHoliday(day, None, supplier)), {"removed": day}, saved)


@holiday.command("extend")
def extend(
    recording: Recording,
    year: Annotated[int, typer.Argument(min=limits.YEARS[0], max=limits.YEARS[-1] + 1, help="The year to reach.")],
    by_hand: Annotated[
        bool, typer.Option("--by-hand", help="Declare that year complete with only what `holiday add` recorded.")
    ] = False,
) -> None:
    """Record the national holidays of more years, from the installed holidays library."""
    from gasledger.application.tariffs.holidays import ExtendHolidays

    outcome = recording.submit(ExtendHolidays(year, by_hand))
    saved = tn(
        "Recorded {count} more year of holidays.", "Recorded {count} more years of holidays.", len(outcome.result)
    )
    recording.conclude(outcome, {"years": outcome.result}, saved)
