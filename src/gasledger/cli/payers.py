"""Commands that show payers. Payers come in through `import`, and their money through `pay`."""

from typing import Annotated

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.recording import open_ledger
from gasledger.cli.reporting import Reporting
from gasledger.cli.terminal import code_or_word, say, say_json, say_table, t
from gasledger.files.output import Report


def payers(reporting: Reporting, as_of: opt.On = None) -> None:
    """The payers who pay for several contracts, each with its whole balance."""
    from gasledger.application.payers import listing

    with reporting.read_ledger() as ledger:
        rows = listing.balances(ledger, clock.business_day(as_of, reporting.known_at))
        reporting.show(Report.of(listing.PayerBalance, rows), empty=t("No payer is recorded."))


def payer(
    identifier: Annotated[str, typer.Argument(parser=opt.identifier, metavar="PAYER", help="The payer's identifier.")],
    as_of: opt.On = None,
    known_at: opt.KnownAt = None,
    as_json: opt.Json = False,
) -> None:
    """One payer on a business day: its contracts, its whole balance, and how each receipt was divided."""
    from gasledger.application.calls.payer_view import payer_view

    with open_ledger(known_at) as ledger:
        view = payer_view(ledger, identifier, clock.business_day(as_of, known_at))
    if as_json:
        say_json(view)
        return
    say(" ".join(filter(None, view.details)))
    sites = ((*site[:3], code_or_word("standing", site.standing), site.balance_yen) for site in view.contracts)
    say_table((t("Contract"), t("Name"), t("Address"), t("Supply"), t("Balance")), sites, t("It has no contract yet."))
    if view.statements:
        say_table((t("Statement"), t("Date"), t("Invoices"), t("Yen"), t("Due"), t("Sent")), view.statements)
    receipts = []
    for each in view.receipts:
        parts = "; ".join(f"{contract} {yen:,}" for contract, yen in each.parts.items())
        receipts.append((each.reference, each.date, each.amount_yen, parts, t("Reversed") if each.is_reversed else ""))
    say_table((t("Payment's number"), t("Date"), t("Yen"), t("How it was divided"), ""), receipts, t("No receipts."))
    if view.offsets:
        say_table((t("Date"), t("Credit of"), t("Offset against"), t("Yen")), view.offsets)
    say(t("Balance: {yen:,} yen.", yen=view.balance_yen))
