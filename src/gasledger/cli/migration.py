"""The command that checks our bills against another system's."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.imports import tell_layout
from gasledger.cli.recording import open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import local, say, say_json, say_steps, say_table, t, tell

if TYPE_CHECKING:
    from gasledger.application.migration.comparison import Comparison

_WORKINGS_SHOWN = 50


def compare(
    file: Annotated[Path, typer.Argument(help="CSV or xlsx: contract, period_end, amount, and usage if you have it.")],
    every_working: Annotated[
        bool, typer.Option("--every-working", help="Show the working of every difference, and not only of 50.")
    ] = False,
    output: opt.Output = None,
    excel: opt.Excel = False,
    known_at: opt.KnownAt = None,
    sheet: opt.Sheet = None,
    encoding: opt.Encoding = None,
    column: opt.Columns = None,
    as_json: opt.Json = False,
) -> None:
    """Price another system's bills beside its amounts. It records nothing, and exits with 1 unless all agree."""
    from gasledger.application.migration import comparison
    from gasledger.files.layout import ReadOptions
    from gasledger.files.source import Source

    as_file = bool(output or excel)
    most_explained = 0 if as_file else None if every_working or as_json else _WORKINGS_SHOWN
    with open_ledger(known_at) as ledger:
        result = comparison.compare(ledger, Source.read(file), most_explained, ReadOptions.of(sheet, encoding, column))
    tell_layout(result.read, is_for_a_program=as_json or as_file)
    if as_file:
        Reporting(output, excel, as_json=as_json).export(result.report())
    elif as_json:
        say_json(result)
    else:
        _say_differences(result)
    for each in result.not_priced:
        tell(t("Not priced: {contract}, {day}: {why}", contract=each.contract, day=each.period_end, why=each.reason))
    totals = t(
        "Compared {rows:,}: {agreed:,} agree, {differ:,} differ, {unpriced:,} not priced.",
        rows=result.rows,
        agreed=result.agreed,
        differ=len(result.differences),
        unpriced=len(result.not_priced),
    )
    (tell if as_file or as_json else say)(totals)
    if result.agreed < result.rows:
        raise typer.Exit(1)


def _say_differences(result: "Comparison") -> None:
    headings = (
        t("Contract"),
        t("Period end"),
        t("Tariff"),
        t("Table"),
        t("Usage"),
        t("Ours"),
        t("Theirs"),
        t("Difference"),
    )
    for group in result.groups:
        members = [each for each in result.differences if each.group == group.number]
        say(
            t(
                "Group {number}: {bills:,} for {yen:+,} yen.",
                number=group.number,
                bills=group.bills,
                yen=group.difference_yen,
            )
        )
        say(" ".join(map(local, filter(None, [group.explanation, group.pattern]))))
        say_table(headings, (row[1:] for row in result.report().rows if row[0] == group.number))
        for each in members:
            if each.steps:
                say(t("Our working for {contract}, to {day}:", contract=each.contract, day=each.period_end))
                say_steps(each.steps)
        say()
    if not all(each.steps for each in result.differences):
        tell(t("Only some workings are shown. --every-working shows them all."))
