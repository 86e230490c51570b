"""Commands for a contract's life. Contracts open through `import`."""

from datetime import date
from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.imports import say_import
from gasledger.cli.recording import Recording, submit
from gasledger.cli.terminal import t, tell


def change(
    contract: opt.ContractId,
    kind: Annotated[str, typer.Argument(metavar="CHANGE", help="See above.")],
    value: Annotated[str, typer.Argument(help="What the change needs, if anything.")] = "",
    on: Annotated[date | None, opt.day_option("The day it happened; by default today.")] = None,
    notified: Annotated[date | None, opt.day_option("The day we were told; by default the same.")] = None,
    kana: Annotated[str, typer.Option(help="For a succession: the name's reading.", show_default=False)] = "",
    withdraw: Annotated[
        bool, typer.Option("--withdraw", help="Withdraw the change of that kind and day. Needs --reason.")
    ] = False,
    override: opt.Override = None,
    dry_run: opt.DryRun = False,
    plan: opt.Bound = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    as_json: opt.Json = False,
) -> None:
    """Record one change to a contract.

    - `device_removed`, `eligibility_lost`, `inspection_refused`, `inspection_passed`, `resumed`
    - `tariff ID`, `appliances "a b"`, `opening_inspection "a b"` or `no_device`
    - `quantities "max_m3h=10"`, for periods that start from that day
    - `paper_bill yes` or `no`; `paperless yes` or `no`; `no_stop yes` or `no`
    - `route ID`, `walk_order N`, `payer ID` or `use_class NAME`; with no value, it has none from that day
    - `succession NAME`, `main_pipe_works YEN`
    - `suspended supplier` or `customer`; `terminated customer`, `supplier` or `temporary`
    - `annulled`, for a contract that never should have been
    """
    from gasledger.application.imports import ImportOptions, ImportRows

    row = {
        "contract": contract,
        "date": str(on or clock.today()),
        "change": kind,
        "value": value,
        "customer_kana": kana,
        "notified": str(notified or ""),
        "withdrawn": str(withdraw),
    }
    request = ImportRows("changes", [row], ImportOptions(revise or withdraw, reason, override))
    say_import(submit(request, dry_run, plan), as_json)


def forget(
    recording: Recording,
    contract: opt.ContractId,
    undone: Annotated[
        bool, typer.Option("--undone", help="Only the details from an earlier opening that was undone.")
    ] = False,
) -> None:
    """Erase the name, address, bank account and dispute notes of an ended, settled contract. It cannot be undone.

    Given a payer's id, it erases the payer's details, once none of its contracts is supplied or has a balance.
    """
    from gasledger.application.contracts.forgetting import Forget

    outcome = recording.submit(Forget(contract, undone))
    saved = t("Erased the personal details of {contract}. Earlier backups still hold them.", contract=contract)
    if outcome.result:
        saved = t("Deleted the personal details of {contract}, but something is left.", contract=contract)
    recording.conclude(outcome, {"forgotten": contract, "left": outcome.result}, saved)
    tell(*outcome.result)
