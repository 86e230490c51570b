"""Commands for tariffs, tax rates and holidays."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger import clock
from gasledger.cli import common as c
from gasledger.files import cells, limits
from gasledger.files.output import Report

if TYPE_CHECKING:
    from gasledger.files.tariff_file import TariffFile

tariff = c.group("List, inspect, check and add tariff versions.")
tax = c.group("Consumption tax rates.")
holiday = c.group("The holidays that move deadlines.")
TariffPath = Annotated[Path, typer.Argument(metavar="FILE", help="A tariff version in TOML.")]
Day = Annotated[date, typer.Argument(parser=c.parsed(cells.day), metavar="DATE", help="The day.")]
Supplier = Annotated[str | None, typer.Option(help="Only for this supplier's tariffs, named as in `tariff list`.")]


def read(path: Path) -> "TariffFile":
    from gasledger.files.source import Source
    from gasledger.files.tariff_file import read_tariff

    loaded = read_tariff(Source.read(path, limits.TARIFF_BYTES))
    for warning in loaded.warnings:
        c.tell(f"Warning: {warning}")
    return loaded


@tariff.command("list")
def list_tariffs(as_json: c.Json = False) -> None:
    """List every version of every tariff."""
    with c.ledger() as session:
        versions = [version for _, each in sorted(session.reference().tariffs.items()) for version in each.versions]
    rows = [(v.id, v.effective, v.supplier, v.general_tariff, v.name) for v in versions]
    c.show_report(
        Report(("id", "effective", "supplier", "general_tariff", "name"), rows), as_json, empty="There are no tariffs."
    )


@tariff.command("show")
def show(
    name: c.TariffId,
    on: Annotated[date | None, c.day_option("The version in force that day; by default the latest.")] = None,
    as_json: c.Json = False,
) -> None:
    """Show a version with every setting, defaults included, and how it differs from the one before."""
    from gasledger.application.audit.history import tariff_history
    from gasledger.application.ledger_application import tariff_named
    from gasledger.application.tariffs.differences import settings_of, version_differences

    with c.ledger() as session:
        found = tariff_named(session.reference(), name)
        version, history = found.nearest(on or date.max), tariff_history(session, name, c.context.language)
    if as_json:
        c.say_json(version)
        return
    c.say_table(("Key", "Value"), settings_of(version).items())
    if at := found.versions.index(version):
        c.say()
        c.say_table(("Changed", "Before", "Now"), version_differences(found.versions[at - 1], version))
    c.say()
    c.say_table(
        ("Effective", "What", "By", "From", "Reason"), [(h.date, h.what, h.by, h.source, h.reason) for h in history]
    )


@tariff.command("check")
def check(file: TariffPath, as_json: c.Json = False) -> None:
    """Check a tariff file for gaps, unordered bounds, uncovered months and unknown keys. Needs no ledger."""
    version, warnings = read(file)
    document = {"id": version.id, "effective": version.effective, "warnings": warnings}
    c.done(as_json, document, f"{file} is a valid version of {version.id}, effective {version.effective}.")


@tariff.command("add")
def add(
    file: TariffPath,
    revise: c.Revise = False,
    reason: c.MaybeReason = None,
    dry_run: c.DryRun = False,
    as_json: c.Json = False,
) -> None:
    """Record a tariff version. Bills already issued are untouched until `correct`."""
    from gasledger.application.tariffs.versions import add_tariff

    version, warnings = read(file)
    with c.ledger() as session:
        new, notes = add_tariff(session, version, file.name, reason=c.revision_reason(revise, reason), dry_run=dry_run)
    for note in notes:
        c.tell(f"Warning: {note}")
    verb = "Already recorded" if not new else "Would record" if dry_run else "Recorded"
    document = {
        "id": version.id,
        "effective": version.effective,
        "recorded": new and not dry_run,
        "warnings": warnings + notes,
    }
    c.done(as_json, document, f"{verb}: {version.id}, effective {version.effective}.")


@tariff.command("withdraw")
def withdraw(
    name: c.TariffId,
    effective: Annotated[date, c.day_option("The version's effective date.")],
    reason: c.Reason,
    as_json: c.Json = False,
) -> None:
    """Withdraw a version that was entered with the wrong date. Its bills still replay."""
    from gasledger.application.tariffs.versions import withdraw_version

    with c.ledger() as session:
        withdraw_version(session, name, effective, reason)
    c.done(as_json, {"id": name, "withdrawn": effective}, f"Withdrew the version of {name} effective {effective}.")


@tariff.command("prices")
def prices(
    name: c.TariffId, month: Annotated[str, c.month_option("The billing month.")], as_json: c.Json = False
) -> None:
    """Show a month's adjusted price table, with its working."""
    from gasledger.application.tariffs.quotes import month_prices

    with c.ledger() as session:
        table = month_prices(session.reference(), name, month, c.context.language)
    if as_json:
        c.say_json(table)
        return
    c.say(f"{name} for {month}, version {table.version}{f', season {table.season}' * bool(table.season)}")
    figures = [
        (t.table, t.up_to_m3, *map(Decimal, (t.basic, t.base_unit_price, t.adjusted_unit_price, t.unit_price)))
        for t in table.tables
    ]
    c.say_table(("Table", "Up to m³", "Basic", "Base unit", "Adjusted", "After subsidy"), figures)
    c.say()
    c.say_steps(table.steps)


def quote(
    name: c.TariffId,
    usage: Annotated[Decimal, c.volume_option("The month's usage.")],
    period_end: Annotated[date, c.day_option("The last day of the period.")],
    appliances: Annotated[str, typer.Option(help="Discount appliances, separated by commas.")] = "",
    as_json: c.Json = False,
) -> None:
    """Price one full month of continuing supply, recording nothing."""
    from gasledger.application.tariffs import quotes

    with c.ledger() as session:
        result = quotes.quote(
            session.reference(), name, usage, period_end, cells.word_list(appliances), c.context.language
        )
    c.done(
        as_json,
        result,
        f"{result.amount_yen:,} yen, with tax of {result.tax_yen:,}: table {result.table} at {result.unit_price} a m³",
    )
    if not as_json:
        c.say_steps(result.steps)


@tax.command("list")
def list_rates(as_json: c.Json = False) -> None:
    """List the recorded rates."""
    with c.ledger() as session:
        c.show_report(Report(("from", "percent"), session.reference().tax_rates), as_json, empty="There are no rates.")


@tax.command("add")
def add_rate(
    percent: Annotated[
        Decimal, typer.Argument(parser=c.parsed(cells.number), metavar="PERCENT", help="The rate, such as 10.")
    ],
    start: Annotated[date, c.day_option("The day it takes effect.", "--from")],
    revise: c.Revise = False,
    reason: c.MaybeReason = None,
    as_json: c.Json = False,
) -> None:
    """Record a new rate. Tariffs whose prices include tax then need a revised version."""
    from gasledger.application.tariffs.versions import add_tax_rate

    with c.ledger() as session:
        add_tax_rate(session, start, percent, c.revision_reason(revise, reason))
    c.done(as_json, {"from": start, "percent": percent}, f"Consumption tax is {percent}% from {start}.")


@holiday.command("list")
def list_holidays(
    year: Annotated[int | None, typer.Option(help="By default this year.")] = None, as_json: c.Json = False
) -> None:
    """List a year's named holidays. Weekends and the new-year days are tariff settings."""
    with c.ledger() as session:
        reference, year = session.reference(), year or clock.today().year
    rows = [
        (day, name, supplier)
        for supplier, days in reference.holidays.items()
        for day, name in days.items()
        if day.year == year
    ]
    c.tell(f"Holidays are recorded for {min(reference.holiday_years)} to {max(reference.holiday_years)}.")
    c.show_report(
        Report(("date", "name", "supplier"), sorted(rows, key=lambda row: row[0])), as_json, empty=f"None in {year}."
    )


@holiday.command("add")
def add_holiday(
    day: Day,
    name: Annotated[str, typer.Option(help="Shown in explanations.")] = "休業日",
    supplier: Supplier = None,
    as_json: c.Json = False,
) -> None:
    """Add a holiday. Deadlines already issued do not move."""
    from gasledger.application.tariffs.versions import set_holiday

    with c.ledger() as session:
        set_holiday(session, day, cells.identifier(name), supplier)
    c.done(as_json, {"date": day, "name": name, "supplier": supplier}, f"{day} is a holiday.")


@holiday.command("remove")
def remove_holiday(day: Day, supplier: Supplier = None, as_json: c.Json = False) -> None:
    """Make a named holiday a working day again."""
    from gasledger.application.tariffs.versions import set_holiday

    with c.ledger() as session:
        set_holiday(session, day, None, supplier)
    c.done(as_json, {"removed": day}, f"{day} is no longer a named holiday.")


@holiday.command("extend")
def extend(
    year: Annotated[int, typer.Argument(min=limits.YEARS[0], max=limits.YEARS[-1] + 1, help="The year to reach.")],
    by_hand: Annotated[
        bool, typer.Option("--by-hand", help="Declare that year complete with only what `holiday add` recorded.")
    ] = False,
    as_json: c.Json = False,
) -> None:
    """Record the national holidays of more years, from the installed holidays library."""
    from gasledger.application.tariffs.versions import extend_holidays

    with c.ledger() as session:
        years = extend_holidays(session, year, by_hand=by_hand)
    c.done(as_json, {"years": years}, f"Recorded {len(years)} more year{'s' * (len(years) != 1)} of holidays.")
