"""Commands that take files in."""

from collections import defaultdict
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, TypeAlias

import typer

from gasledger.cli import options as opt
from gasledger.cli.context import context
from gasledger.cli.recording import say_plan, say_usage, submit, tell_digest
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import say, say_json, t, tell
from gasledger.errors import LedgerError
from gasledger.files.columns import columns_of
from gasledger.files.kinds import INPUT_KINDS, KINDS
from gasledger.files.output import Report, write_template
from gasledger.files.saving import whole_file
from gasledger.messages import Message
from gasledger.results import plan_keys
from gasledger.wording.documents import document_of

if TYPE_CHECKING:
    from gasledger.application.imports import ImportReport
    from gasledger.application.plans import Plan
    from gasledger.application.request import Request
    from gasledger.files.layout import Layout

    TableKind: TypeAlias = str
    Kind: TypeAlias = str
else:  # typer takes its choices from the annotation.
    TableKind, Kind = Literal[tuple(KINDS)], Literal[tuple(INPUT_KINDS)]

_NOTES_SHOWN, _CONTRACTS_NAMED = 20, 5


def import_(
    kind: Annotated[
        Kind,
        typer.Argument(
            metavar="KIND",
            help="prices, trade-statistics, contracts, readings, payments, changes, volumes, mandates, bank, "
            "store, results, remittances, collectors, contacts, schedule, meters, agreed-usage, opening, usage, "
            "charges, recurring or payers.",
        ),
    ],
    file: Annotated[
        Path | None,
        typer.Argument(help="CSV, xlsx, or a bank's or store agent's file. `template KIND` lists the columns."),
    ] = None,
    published: Annotated[
        bool,
        typer.Option("--published", help="For prices, in place of a file: the published figures that you lack."),
    ] = False,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    override: opt.Override = None,
    on: Annotated[
        date | None, opt.day_option("For bank: the day that the file came, which settles its year; by default today.")
    ] = None,
    debit_date: Annotated[
        date | None, opt.day_option("For bank: the debit that a result answers, if it could be another year's.")
    ] = None,
    supplier_delay: Annotated[
        bool, typer.Option("--supplier-delay", help="For bank and results: the supplier took these debits late.")
    ] = False,
    collector: Annotated[
        str | None, typer.Option(parser=opt.identifier, metavar="ID", help="For store and results: whose file it is.")
    ] = None,
    sheet: opt.Sheet = None,
    encoding: opt.Encoding = None,
    column: opt.Columns = None,
    as_json: opt.Json = False,
) -> None:
    """Import a file: all of it or none. Rows already recorded are skipped."""
    from gasledger.application.imports import ImportFile, ImportOptions
    from gasledger.files.layout import ReadOptions
    from gasledger.files.source import Source

    request: Request[ImportReport]
    if file and not published:
        reading = ReadOptions.of(sheet, encoding, column)
        options = ImportOptions(revise, reason, override, on, supplier_delay, reading, debit_date, collector=collector)
        request = ImportFile(kind, Source.read(file), options)
    elif kind == "prices" and published and not file:
        from gasledger.application.tariffs.published import ImportPublished

        request = ImportPublished(opt.revision_reason(revise, reason))
    elif file:
        raise typer.BadParameter(t("Give a file or --published, not both."), param_hint="FILE")
    else:
        raise typer.BadParameter(t("Give a file; or for prices, --published in place of one."), param_hint="FILE")
    outcome = submit(request, dry_run, plan)
    say_import(outcome, as_json)
    if column and (read := outcome.result.read):
        from gasledger.files.headings import setting_for

        # The setting is replaced whole, so the headings that it has are given again.
        setting = f"{setting_for(kind)}={'; '.join(read.own_headings)}"
        tell(t("To keep these headings for next time: gasledger settings set {setting:shell}", setting=setting))


def tell_layout(layout: "Layout | None", *, is_for_a_program: bool) -> None:
    if layout:
        if not is_for_a_program:
            say(layout.summary())
        tell(*layout.warnings())


def say_import(plan: "Plan[ImportReport]", as_json: bool) -> None:
    report = plan.result
    counts = t(
        "{new:,} new, {revised:,} revised, {skipped:,} already recorded",
        new=report.recorded,
        revised=report.revised,
        skipped=report.skipped,
    )
    if as_json:
        say_json(plan_keys(plan) | document_of(report))
    elif plan.is_saved:
        say(t("Imported: {counts}.", counts=counts))
        say_usage(plan)
    else:
        say(t("Dry run, nothing recorded: {counts}.", counts=counts))
        if plan.event_count:
            say_plan(plan)
    tell_layout(report.read, is_for_a_program=as_json)
    tell(*report.notes[:_NOTES_SHOWN])
    if len(report.notes) > _NOTES_SHOWN:
        tell(t("{more:,} more notes; --json lists them all.", more=len(report.notes) - _NOTES_SHOWN))
    _tell_unverified(report.unverified)
    tell_digest(plan)


def _tell_unverified(unverified: dict[str, list[str]]) -> None:
    by_facts = defaultdict(list)
    for contract, facts in unverified.items():
        by_facts[tuple(facts)].append(contract)
    for group, contracts in sorted(by_facts.items(), key=lambda each: -len(each[1]))[:_NOTES_SHOWN]:
        named = ", ".join(contracts[:_CONTRACTS_NAMED])
        if len(contracts) > _CONTRACTS_NAMED:
            named = t("{named} and {more:,} more", named=named, more=len(contracts) - _CONTRACTS_NAMED)
        tell(t("Accepted with unverified facts ({facts}): {contracts}.", facts=group, contracts=named))


def template(
    kind: Annotated[TableKind, typer.Argument(metavar="KIND", help="Any kind of import but bank.")],
    file: Annotated[Path | None, typer.Argument(help="By default KIND.xlsx.")] = None,
    as_json: opt.Json = False,
) -> None:
    """Write an empty workbook to fill in. With `--lang ja` its headings are Japanese."""
    if (path := file or Path(f"{kind}.xlsx")).exists():
        raise LedgerError(Message("input.template_exists", path=path))
    with whole_file(path) as target:
        write_template(KINDS[kind], target, context.language)
    columns = [
        (name, column.japanese.split()[0], required, t(column.help))
        for name, (column, required) in columns_of(KINDS[kind]).items()
    ]
    Reporting(as_json=as_json).show(Report(("column", "japanese", "required", "meaning"), columns))
    tell(t("Wrote {path}.", path=path))
