"""Commands for tariffs."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.recording import conclude, open_ledger, submit
from gasledger.cli.terminal import done, say, say_json, say_steps, say_table, show_report, t, warn
from gasledger.files import cells, limits
from gasledger.files.output import Report

if TYPE_CHECKING:
    from gasledger.files.tariff_file import TariffFile

tariff = opt.group("List, inspect, check and add tariff versions.")
TariffPath = Annotated[Path, typer.Argument(metavar="FILE", help="A tariff version in TOML.")]


def read(path: Path) -> "TariffFile":
    from gasledger.files.source import Source
    from gasledger.files.tariff_file import read_tariff

    loaded = read_tariff(Source.read(path, limits.TARIFF_BYTES))
    for warning in loaded.warnings:
        warn(warning)
    return loaded


@tariff.command("list")
def list_tariffs(known_at: opt.KnownAt = None, as_json: opt.Json = False) -> None:
    """List every version of every tariff."""
    with open_ledger(known_at) as ledger:
        tariffs = ledger.repository.reference().tariffs
    rows = [
        (v.id, v.effective, v.supplier, v.general_tariff, v.name)
        for name in sorted(tariffs)
        for v in tariffs[name].versions
    ]
    show_report(
        Report(("id", "effective", "supplier", "general_tariff", "name"), rows), as_json, empty=t("Nothing to show.")
    )


@tariff.command("show")
def show(
    name: opt.TariffId,
    on: Annotated[date | None, opt.day_option("The version in force that day; by default the latest.")] = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Show a version with every setting, defaults included, and how it differs from the one before."""
    from gasledger.application.audit.history import tariff_history
    from gasledger.application.tariffs.differences import settings_of, version_differences

    with open_ledger(known_at) as ledger:
        found = ledger.repository.reference().tariff_named(name)
        version, history = found.nearest(on or date.max), tariff_history(ledger, name)
    if as_json:
        say_json(version)
        return
    say_table((t("Setting"), t("Value")), settings_of(version).items())
    if at := found.versions.index(version):
        say()
        say_table((t("Changed"), t("Before"), t("After")), version_differences(found.versions[at - 1], version))
    say()
    rows = [(each.date, each.what, each.by, each.source, each.reason) for each in history]
    say_table((t("Effective"), t("What"), t("By"), t("From"), t("Reason")), rows)


@tariff.command("check")
def check(file: TariffPath, as_json: opt.Json = False) -> None:
    """Check a tariff file for gaps, unordered bounds, uncovered months and unknown keys. Needs no ledger."""
    version, warnings = read(file)
    said = t(
        "{path} is a valid version of {tariff}, effective {effective}.",
        path=file,
        tariff=version.id,
        effective=version.effective,
    )
    done(as_json, {"id": version.id, "effective": version.effective, "warnings": warnings}, said)


@tariff.command("add")
def add(
    file: TariffPath,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    as_json: opt.Json = False,
) -> None:
    """Record a tariff version. Bills already issued are untouched until `correct`."""
    from gasledger.application.tariffs.versions import AddTariff

    version, warnings = read(file)
    outcome = submit(AddTariff(version, file.name, opt.revision_reason(revise, reason)), dry_run, plan)
    is_new, dropped = outcome.result
    for warning in dropped:
        warn(warning)
    if is_new:
        saved = t("Recorded: {tariff}, effective {effective}.", tariff=version.id, effective=version.effective)
    else:
        saved = t("Already recorded: {tariff}, effective {effective}.", tariff=version.id, effective=version.effective)
    document = {
        "id": version.id,
        "effective": version.effective,
        "recorded": is_new and outcome.is_saved,
        "warnings": warnings + dropped,
    }
    conclude(outcome, as_json, document, saved)


@tariff.command("withdraw")
def withdraw(
    name: opt.TariffId,
    effective: Annotated[date, opt.day_option("The version's effective date.")],
    reason: opt.Reason,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    as_json: opt.Json = False,
) -> None:
    """Withdraw a version that was entered with the wrong date. Its bills still replay."""
    from gasledger.application.tariffs.versions import WithdrawVersion

    outcome = submit(WithdrawVersion(name, effective, reason), dry_run, plan)
    saved = t("Withdrew the version of {tariff} effective {effective}.", tariff=name, effective=effective)
    conclude(outcome, as_json, {"id": name, "withdrawn": effective}, saved)


@tariff.command("prices")
def prices(
    name: opt.TariffId,
    month: Annotated[str, opt.month_option("The billing month.")],
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Show a month's adjusted price table, with its working."""
    from gasledger.application.tariffs.quotes import month_prices

    with open_ledger(known_at) as ledger:
        table = month_prices(ledger.repository.reference(), name, month)
    if as_json:
        say_json(table)
        return
    title = t("{tariff} for {month:month}, version {version}", tariff=name, month=month, version=table.version)
    say(t("{title}, season {season}", title=title, season=table.season) if table.season else title)
    figures = [
        (
            line.table,
            line.up_to_m3,
            *map(Decimal, (line.basic, line.base_unit_price, line.adjusted_unit_price, line.unit_price)),
        )
        for line in table.tables
    ]
    say_table(
        (t("Table"), t("Up to m³"), t("Basic charge"), t("Base unit price"), t("Adjusted"), t("After subsidy")), figures
    )
    say()
    say_steps(table.steps)


def quote(
    name: opt.TariffId,
    usage: Annotated[Decimal, opt.volume_option("The month's usage.")],
    period_end: Annotated[date, opt.day_option("The last day of the period.")],
    appliances: Annotated[str, typer.Option(help="Discount appliances, separated by commas.")] = "",
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Price one full month of continuing supply, recording nothing."""
    from gasledger.application.tariffs import quotes

    with open_ledger(known_at) as ledger:
        result = quotes.quote(ledger.repository.reference(), name, usage, period_end, cells.word_list(appliances))
    said = t(
        "{yen:,} yen, with tax of {tax:,}: table {table} at {unit} a m³",
        yen=result.amount_yen,
        tax=result.tax_yen,
        table=result.table,
        unit=result.unit_price,
    )
    done(as_json, result, said)
    if not as_json:
        say_steps(result.steps)
