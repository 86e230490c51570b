"""Commands for tariffs."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import OverridableRecording, Recording, open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import done, say, say_json, say_steps, say_table, t, tell, tn, warn
from gasledger.files import cells, limits
from gasledger.files.output import Report
from gasledger.rules.customer import Customer
from gasledger.wording.catalogue import wording_for

if TYPE_CHECKING:
    from gasledger.application.plans import Plan
    from gasledger.files.tariff_file import TariffFile
    from gasledger.rules.tariff import TariffVersion

tariff = opt.group("List, inspect, check and add tariff versions.")
TariffPath = Annotated[Path, typer.Argument(metavar="FILE", help="A tariff version in TOML.")]


def read_tariff_file(path: Path) -> "TariffFile":
    from gasledger.files.source import Source
    from gasledger.files.tariff_file import read_tariff

    return read_tariff(Source.read(path, limits.TARIFF_BYTES))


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
    Reporting(as_json=as_json).show(Report(("id", "effective", "supplier", "general_tariff", "name"), rows))


@tariff.command("show")
def show(
    name: opt.TariffId,
    on: Annotated[date | None, opt.day_option("The version in force that day; by default the latest.")] = None,
    keys: Annotated[bool, typer.Option("--keys", help="List the file's keys instead, defaults included.")] = False,
    toml: Annotated[bool, typer.Option("--toml", help="Print it as a file that `tariff add` takes.")] = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Show a version in the form of printed terms, and how it differs from the one before."""
    from gasledger.application.audit.history import tariff_history
    from gasledger.application.tariffs.differences import settings_of, version_differences
    from gasledger.wording.terms.settings import changes_between

    with open_ledger(known_at) as ledger:
        found = ledger.repository.reference().tariff_named(name)
        version, history = found.nearest(on or date.max), tariff_history(ledger, name)
    if as_json:
        say_json(version)
        return
    if toml:
        from gasledger.files.tariff_writing import toml_of

        typer.echo(toml_of(version), nl=False)
        return
    if keys:
        say_table((t("Setting"), t("Value")), settings_of(version).items())
    else:
        _say_terms(found.with_inherited_sections(version))
    if at := found.versions.index(version):
        say()
        before = found.versions[at - 1]
        headings = t("Changed"), t("Before"), t("After")
        if keys or context.language == "en":
            say_table(headings, version_differences(before, version))
        else:
            say_table(headings, changes_between(before, version, wording_for("ja")))
    say()
    rows = [(each.date, each.what, each.by, each.source, each.reason) for each in history]
    say_table((t("Effective"), t("What"), t("By"), t("From"), t("Reason")), rows)


def say_version_change(plan: "Plan[Any]") -> None:
    """Prints old beside new, the sample bills and any effect on the book, if the plan is of a tariff's version."""
    from gasledger.application.tariffs.version_change import VersionChange
    from gasledger.wording.terms.settings import changes_between

    if not isinstance(change := plan.result, VersionChange) or not change.is_new:
        return
    if change.before:
        changes = changes_between(change.before, change.after, wording_for(context.language))
        say_table((t("Changed"), t("Before"), t("After")), changes)
    else:
        _say_terms(change.after)
    say()
    bills = [
        (" ".join(map(str, season.months)), bill.usage_m3, bill.old_yen, bill.new_yen, bill.difference_yen)
        for season in change.samples.seasons
        for bill in season.bills
    ]
    say_table((t("Billing months"), t("Usage, m³"), t("Before"), t("After"), t("Difference")), bills)
    tell(*change.samples.basis, *(change.effect.in_words() if change.effect else ()))
    say()


def _say_terms(version: "TariffVersion") -> None:
    from gasledger.wording.terms.printed import printed_terms

    title, preamble, articles = printed_terms(version, wording_for(context.language))
    for line in (title, *preamble):
        say(line)
    for number, article in enumerate(articles, 1):
        say()
        say(f"{number}. {article.title}" + (f" [{article.clause}]" if article.clause else ""))
        for line in article.lines:
            say(f"   {line}")
        if article.rows:
            say_table(("", *article.columns), [(" ", *row) for row in article.rows])


@tariff.command("schema")
def schema(as_json: opt.Json = False) -> None:
    """Print a JSON Schema of the tariff file, for editors. With `--lang ja` it describes the keys in Japanese."""
    from gasledger.files.tariff_schema import tariff_schema

    say_json(tariff_schema(wording_for(context.language)))


@tariff.command("check")
def check(
    file: TariffPath,
    terms: Annotated[bool, typer.Option("--terms", help="Also show it in the form of printed terms.")] = False,
    as_json: opt.Json = False,
) -> None:
    """Check a tariff file for faults, and price its published examples. Needs no ledger."""
    loaded = read_tariff_file(file)
    version, warnings, examples = loaded.version, loaded.doubts, len(loaded.examples)
    warn(*warnings)
    if terms and not as_json:
        _say_terms(version)
        say()
    said = t(
        "{path} is a valid version of {tariff}, effective {effective}.",
        path=file,
        tariff=version.id,
        effective=version.effective,
    )
    document = {"id": version.id, "effective": version.effective, "warnings": warnings, "examples": examples}
    done(as_json, document, f"{said} {_of_examples(examples)}")


def _of_examples(count: int) -> str:
    if not count:
        return t("It has no [[examples]], so no price was checked against a published bill.")
    return tn("It reproduces its {count} example.", "It reproduces its {count} examples.", count)


@tariff.command("add")
def add(
    recording: OverridableRecording, file: TariffPath, revise: opt.Revise = False, reason: opt.MaybeReason = None
) -> None:
    """Record a tariff version. Bills already issued are untouched until `correct`."""
    from gasledger.application.tariffs.versions import AddTariff

    loaded = read_tariff_file(file)
    version, examples = loaded.version, len(loaded.examples)
    outcome = recording.submit(AddTariff(loaded, file.name, opt.revision_reason(revise, reason)))
    is_new, warnings = outcome.result.is_new, outcome.result.warnings
    if not outcome.is_saved and not recording.as_json:
        say_version_change(outcome)
    warn(*warnings)
    if is_new:
        saved = t("Recorded: {tariff}, effective {effective}.", tariff=version.id, effective=version.effective)
    else:
        saved = t("Already recorded: {tariff}, effective {effective}.", tariff=version.id, effective=version.effective)
    document = {
        "id": version.id,
        "effective": version.effective,
        "recorded": is_new and outcome.is_saved,
        "warnings": warnings,
        "examples": examples,
    }
    recording.conclude(outcome, document, saved)


@tariff.command("withdraw")
def withdraw(
    recording: Recording,
    name: opt.TariffId,
    effective: Annotated[date, opt.day_option("The version's effective date.")],
    reason: opt.Reason,
) -> None:
    """Withdraw a version that was entered with the wrong date. Its bills still replay."""
    from gasledger.application.tariffs.versions import WithdrawVersion

    outcome = recording.submit(WithdrawVersion(name, effective, reason))
    saved = t("Withdrew the version of {tariff} effective {effective}.", tariff=name, effective=effective)
    recording.conclude(outcome, {"id": name, "withdrawn": effective}, saved)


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
    tell(*table.warnings)
    if as_json:
        say_json(table)
        return
    title = t("{tariff} for {month:month}, version {version}", tariff=name, month=month, version=table.version)
    if table.season:
        title = t("{title}, season {season}", title=title, season=wording_for(context.language).bundled(table.season))
    say(title)
    figures = []
    for line in table.tables:
        yen = line.basic, line.base_unit_price, line.adjusted_unit_price, line.unit_price
        figures.append((line.table, line.up_to_m3, *map(Decimal, yen)))
    bound = t("Usage ÷ capacity, up to") if table.is_by_load else t("Up to m³")
    say_table((t("Table"), bound, t("Basic charge"), t("Base unit price"), t("Adjusted"), t("After subsidy")), figures)
    for note in table.notes:
        say(note)
    say()
    say_steps(table.steps)


def quote(
    name: opt.TariffId,
    usage: Annotated[Decimal, opt.volume_option("The month's usage.")],
    period_end: Annotated[date, opt.day_option("The last day of the period.")],
    appliances: Annotated[str, typer.Option(help="Discount appliances, separated by commas.")] = "",
    quantities: opt.Quantities = "",
    direct_debit: Annotated[bool, typer.Option("--direct-debit", help="The customer pays by direct debit.")] = False,
    bill_number: Annotated[
        int | None, typer.Option(min=1, help="Which bill it is under the tariff, for a discount on first bills.")
    ] = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Price one full month of continuing supply, recording nothing."""
    from gasledger.application.tariffs import quotes

    customer = Customer(cells.word_list(appliances), 1, quantities, bill_number, direct_debit)
    with open_ledger(known_at) as ledger:
        result = quotes.quote(ledger.repository.reference(), name, usage, period_end, customer)
    tell(*result.warnings)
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
