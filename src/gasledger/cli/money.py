"""Commands that record money coming in and going out."""

from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.imports import say_import
from gasledger.cli.recording import OverridableRecording, open_ledger, submit
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import t, tell, warn
from gasledger.files.output import Report

suspense = opt.group("Money from a bank, card company or store that matched no contract.")
SuspenseReference = Annotated[str, typer.Argument(help="A reference from `suspense list`.")]
ContractOrPayer = Annotated[
    str, typer.Argument(parser=opt.identifier, metavar="CONTRACT", help="The identifier of a contract or a payer.")
]


def pay(
    contract: ContractOrPayer,
    amount: Annotated[str, typer.Argument(help="Whole yen.")],
    reference: Annotated[
        str, typer.Option(help="Unique to this payment, so that repeating the command records it once.")
    ],
    on: opt.On = None,
    method: Annotated[str, typer.Option(help="Such as debit, transfer or cash.")] = "",
    collector: Annotated[str, typer.Option(metavar="ID", help="The collector that took it, if one did.")] = "",
    supplier_delay: Annotated[
        bool, typer.Option("--supplier-delay", help="A debit that the supplier took late.")
    ] = False,
    reverses: Annotated[
        str, typer.Option(metavar="REFERENCE", help="Undo that payment, whose amount this repeats.")
    ] = "",
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    override: opt.Override = None,
    as_json: opt.Json = False,
) -> None:
    """Record one payment, or reverse one."""
    from gasledger.application.imports import EnterPayment

    row = {"reference": reference, "date": str(on or clock.today()), "amount": amount}
    row |= {"method": method, "supplier_delay": str(supplier_delay), "reverses": reverses, "collector": collector}
    say_import(submit(EnterPayment(contract, row, revise, reason), dry_run, plan, override), as_json)


def refund(
    recording: OverridableRecording,
    contract: opt.ContractId,
    amount: Annotated[int | None, opt.yen_option("By default all of the credit.")] = None,
    on: opt.On = None,
    reference: Annotated[
        str | None,
        typer.Option(
            parser=opt.identifier,
            metavar="TEXT",
            help="Unique to this refund, so that repeating the command records it once.",
        ),
    ] = None,
    reason: opt.MaybeReason = None,
    cash: Annotated[bool, typer.Option("--cash", help="It was paid at the counter, and not from the bank.")] = False,
) -> None:
    """Record that credit was paid back."""
    from gasledger.application.money.refunds import Refund

    outcome = recording.submit(Refund(contract, on or clock.today(), amount, reason, reference, cash))
    result = outcome.result
    if result.skipped:
        said = t(
            "Skipped: {reference} is already recorded, as a refund of {yen:,} yen.",
            reference=result.reference,
            yen=result.amount_yen,
        )
    else:
        said = t("Refunded {yen:,} yen to {contract}.", yen=result.amount_yen, contract=contract)
    recording.conclude(outcome, result, said)
    tell(*result.notes)


def write_off(
    recording: OverridableRecording,
    contract: opt.ContractId,
    reason: opt.Reason,
    amount: Annotated[int | None, opt.yen_option("By default all that is owed.")] = None,
    on: opt.On = None,
) -> None:
    """Give up a debt, oldest first. What is written off bears no late charge."""
    from gasledger.application.money.write_offs import WriteOff

    outcome = recording.submit(WriteOff(contract, on or clock.today(), reason, amount))
    saved = t("Wrote off {yen:,} yen of {contract}.", yen=outcome.result, contract=contract)
    recording.conclude(outcome, {"contract": contract, "amount_yen": outcome.result}, saved)


@suspense.command("list")
def list_suspense(reporting: Reporting) -> None:
    """List what is waiting to be assigned."""
    from gasledger.application.money.suspense import Unmatched, unmatched

    with open_ledger(reporting.known_at) as ledger:
        report = Report.of(Unmatched, unmatched(ledger.db), payer="remitter")
    reporting.show(report, empty=t("Nothing is in suspense."))


@suspense.command("assign")
def assign(
    recording: OverridableRecording,
    reference: SuspenseReference,
    contract: ContractOrPayer,
    amount: Annotated[int | None, opt.yen_option("By default all of it. The rest stays in suspense.")] = None,
) -> None:
    """Credit it to a contract or a payer, from the day it arrived."""
    from gasledger.application.money.suspense import Assign

    outcome = recording.submit(Assign(reference, contract, amount))
    saved = t("Assigned {yen:,} yen to {contract}.", yen=outcome.result.amount_yen, contract=contract)
    keys = {"contract": contract, "amount_yen": outcome.result.amount_yen, "left_yen": outcome.result.left_yen}
    recording.conclude(outcome, keys, saved)
    warn(*outcome.result.notes)


@suspense.command("return")
def send_back(
    recording: OverridableRecording, reference: SuspenseReference, reason: opt.Reason, on: opt.On = None
) -> None:
    """Record that it was sent back to the payer."""
    from gasledger.application.money.suspense import SendBack

    outcome = recording.submit(SendBack(reference, on or clock.today(), reason))
    saved = t("Returned {yen:,} yen.", yen=outcome.result)
    recording.conclude(outcome, {"reference": reference, "amount_yen": outcome.result}, saved)
