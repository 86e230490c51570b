"""Commands that try other facts beside the real ones."""

from datetime import date
from decimal import Decimal
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.tariffs import read_tariff_file
from gasledger.cli.terminal import local, say, say_json, say_steps, say_table, t, tell, warn, word
from gasledger.files.output import Report

if TYPE_CHECKING:
    from gasledger.application.disputes.what_if import IfRecorded
    from gasledger.application.tariffs.ranking import Ranking

what_if = opt.group("Try other facts beside the real ones. Nothing is recorded.")


@what_if.command("bill")
def what_if_bill(
    charge: opt.ChargeId,
    reading: Annotated[Decimal | None, opt.volume_option("Another closing reading.")] = None,
    meter: Annotated[str | None, typer.Option(help="Whose reading, if there are several meters.")] = None,
    agreed_usage: opt.AgreedUsage = None,
    estimate: opt.Estimate = None,
    meter_error: opt.MeterError = None,
    faulty_meter: opt.FaultyMeter = None,
    since: opt.ErrorSince = None,
    paid_on: Annotated[date | None, opt.day_option("Paid in full on this day.")] = None,
    tariff: Annotated[str | None, typer.Option(help="Another tariff.")] = None,
    version: Annotated[date | None, opt.day_option("The version with this effective date.")] = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """One bill with another reading, usage, payment date, tariff or version."""
    from gasledger.application.disputes.other_usage import OtherUsage
    from gasledger.application.disputes.what_if import one_bill

    usage = OtherUsage(agreed_usage, estimate, meter_error, faulty_meter, since)
    with open_ledger(known_at) as ledger:
        result = one_bill(
            ledger, charge, reading=reading, meter=meter, paid_on=paid_on, tariff=tariff, version=version, usage=usage
        )
    if as_json:
        say_json(result)
        return
    labels = {
        "tariff": t("Tariff"),
        "table": t("Table"),
        "usage_m3": t("Usage, m³"),
        "unit_price": t("Unit price"),
        "discount_yen": t("Discount"),
        "amount_yen": t("Gas charge"),
        "tax_yen": t("Tax"),
        "late_yen": t("Late charge"),
        "total_yen": t("Total"),
    }
    rows = [(label, getattr(result.real, key), getattr(result.what_if, key)) for key, label in labels.items()]
    say_table(("", t("As it now stands"), t("What if")), rows)
    if result.issued_yen != result.real.amount_yen:
        say(t("It was issued at {yen:,} yen.", yen=result.issued_yen))
    say(t("Difference: {yen:+,} yen", yen=result.difference_yen))
    if result.if_recorded:
        _say_if_recorded(result.if_recorded)
    say_steps(result.steps)


def say_unbilled(usage_m3: Decimal) -> None:
    if usage_m3:
        say(t("The usage that is still to be billed would change by {usage:+,} m³.", usage=usage_m3))


def _say_if_recorded(found: "IfRecorded") -> None:
    say()
    say(t("If this were recorded"))
    if found.hold:
        say(t("Nothing could be issued:"))
        say(found.hold)
        return
    rows = [(each.bill, word("kind", each.kind), each.period_end, each.amount_yen) for each in found.differences]
    say_table((t("Bill"), t("Kind"), t("Period end"), t("Yen")), rows, t("No charge would change."))
    say(t("It would change the balance by {yen:+,} yen.", yen=found.change_yen))
    if found.waiting_yen:
        waiting, total = found.waiting_yen, found.to_issue_yen
        say(t("With {waiting:+,} yen that already waits, {total:+,} would be issued.", waiting=waiting, total=total))
    say_unbilled(found.unbilled_m3)
    if found.error_since:
        say(t("The error is taken to run from the period that holds {day}.", day=found.error_since))
    for day in found.released:
        say(t("The usage to {day} is far above this customer's usual.", day=day))
        say(t("It is taken as confirmed."))
    say()


@what_if.command("year")
def what_if_year(
    contract: opt.ContractId,
    tariff: Annotated[str | None, typer.Option(help="Only this tariff, month by month.")] = None,
    quantities: opt.Quantities = "",
    any_supplier: Annotated[bool, typer.Option("--any-supplier", help="Rank other suppliers' plans too.")] = False,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """A customer's last twelve months under every plan that they are eligible for, cheapest first."""
    from gasledger.application.tariffs.comparisons import last_year_under
    from gasledger.application.tariffs.ranking import rank_plans

    with open_ledger(known_at) as ledger:
        if tariff:
            columns = ("period_end", "real_yen", "what_if_yen", "difference_yen")
            report = Report(columns, last_year_under(ledger, contract, tariff, quantities))
            Reporting(as_json=as_json).show(report, empty=t("Nothing is billed yet."))
        elif as_json:
            say_json(rank_plans(ledger, contract, quantities, any_supplier=any_supplier))
        else:
            _say_ranking(rank_plans(ledger, contract, quantities, any_supplier=any_supplier))


def _say_ranking(ranking: "Ranking") -> None:
    say(
        t(
            "{contract}, {first} to {last}: {usage:,} m³ for {yen:,} yen. Periods: {periods}.",
            contract=ranking.contract,
            first=ranking.first_day,
            last=ranking.last_day,
            usage=ranking.usage_m3,
            yen=ranking.real_yen,
            periods=ranking.periods,
        )
    )
    rows = []
    for plan in ranking.plans:
        remarks = word("join", "clause").join([t("current plan")] * plan.is_current + [*map(local, plan.remarks)])
        rows.append((plan.rank, plan.tariff, plan.name, plan.year_yen, plan.difference_yen, remarks))
    say_table((t("Rank"), t("Tariff"), t("Plan"), t("Yen"), t("Difference"), t("Remarks")), rows)
    for each in ranking.left_out:
        if each.is_eligible:
            say(t("Not priced, {tariff}: {why}", tariff=each.tariff, why=each.why))
        else:
            say(t("Not eligible, {tariff}: {why}", tariff=each.tariff, why=each.why))


@what_if.command("book")
def what_if_book(
    file: Annotated[Path, typer.Argument(help="A draft tariff version in TOML.")],
    replaces: Annotated[
        str | None, typer.Option(help="The tariff that it stands in for; by default the draft's own id.")
    ] = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """Every contract's last twelve months under a draft tariff: the total change, and who gains and loses most."""
    from gasledger.application.tariffs.comparisons import book_under

    with open_ledger(known_at) as ledger:
        draft = read_tariff_file(file)
        warn(*draft.doubts)
        result = book_under(ledger, draft.version, replaces)
    if as_json:
        say_json(result)
    else:
        say(
            t(
                "{count:,} contracts: {real:,} yen becomes {other:,} ({difference:+,}).",
                count=result.contracts,
                real=result.real_yen,
                other=result.what_if_yen,
                difference=result.difference_yen,
            )
        )
        for title, changes in ((t("Gain most"), result.gain_most), (t("Lose most"), result.lose_most)):
            say_table((title, t("Real"), t("What if"), t("Difference")), changes, t("{title}: nobody.", title=title))
    for why, count in result.not_priced.items():
        tell(t("Left out, {count:,} contracts: {why}", count=count, why=why))
