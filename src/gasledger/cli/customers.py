"""Commands for a customer's contact, and for moving out."""

from datetime import date
from typing import TYPE_CHECKING, Annotated, Any

import typer

from gasledger import clock
from gasledger.cli import options as opt
from gasledger.cli.billing import exit_if_held, say_items
from gasledger.cli.imports import say_import
from gasledger.cli.recording import OverridableRecording, Recording, open_ledger
from gasledger.cli.terminal import code_or_word, say, say_json, t, tell
from gasledger.files import cells
from gasledger.files.dials import dials

if TYPE_CHECKING:
    from gasledger.application.contracts.move_out import MovedOut


def _text_option(help_text: str, metavar: str = "TEXT", parse: Any = cells.free_text) -> Any:
    return typer.Option(parser=opt.parsed(parse), metavar=metavar, help=help_text, show_default=False)


Phone = Annotated[str | None, _text_option("The customer's phone number.", metavar="NUMBER", parse=cells.phone)]
MailTo = Annotated[str | None, _text_option("Whom post is addressed to, if not the customer")]
MailPostcode = Annotated[
    str | None, _text_option("The postcode of the mailing address.", metavar="CODE", parse=cells.postcode)
]
MailAddress = Annotated[str | None, _text_option("Where post goes, if not to the supply address")]
Clear = Annotated[
    list[str] | None,
    typer.Option(metavar="PART", help="phone; or mail, to send post to the supply address again", show_default=False),
]


def contact(
    recording: Recording,
    contract: opt.ContractId,
    customer: Annotated[str | None, _text_option("The same customer's new name.")] = None,
    kana: Annotated[str | None, _text_option("The name's reading, for searching")] = None,
    phone: Phone = None,
    mail_to: MailTo = None,
    mail_postcode: MailPostcode = None,
    mail_address: MailAddress = None,
    clear: Clear = None,
    on: opt.On = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
    known_at: opt.KnownAt = None,
) -> None:
    """Change a customer's name or phone, or where post goes, from a day. With no change, show the contact."""
    from gasledger.application.contracts.contacts import contact_of
    from gasledger.application.imports import ImportOptions, ImportRows

    stated = _given(
        customer=customer,
        customer_kana=kana,
        phone=phone,
        mail_to=mail_to,
        mail_postcode=mail_postcode,
        mail_address=mail_address,
        clear=" ".join(clear or ()),
    )
    if stated and known_at:
        raise typer.BadParameter(t("It only shows a contact. Leave it out to change one."), param_hint="--known-at")
    if stated:
        row = {"contract": contract, "date": str(on or clock.today()), **stated}
        say_import(recording.submit(ImportRows("contacts", [row], ImportOptions(revise, reason))), recording.as_json)
        return
    with open_ledger(known_at) as ledger:
        found = contact_of(ledger, contract, clock.business_day(on, known_at))
    if recording.as_json:
        say_json(found)
        return
    for part, value in found._asdict().items():
        say(t("{label}: {value}", label=code_or_word("column", part), value=value or "–"))


def move_out(
    recording: OverridableRecording,
    contract: opt.ContractId,
    on: Annotated[date, opt.day_option("The last day of supply, on which the meter was read.")],
    reading: Annotated[
        list[str], typer.Option(metavar="[METER=]N", help="The final reading. With several meters, give it for each.")
    ],
    mail_address: MailAddress = None,
    mail_postcode: MailPostcode = None,
    mail_to: MailTo = None,
    phone: Phone = None,
    billed_on: Annotated[date | None, opt.day_option("The day of the invoice; by default that of --on.")] = None,
    revise: opt.Revise = False,
    reason: opt.MaybeReason = None,
) -> None:
    """End a contract: record its final reading and where post goes, and issue its final invoice and no other."""
    from gasledger.application.contracts.move_out import MoveOut

    stated = _given(phone=phone, mail_to=mail_to, mail_postcode=mail_postcode, mail_address=mail_address)
    request = MoveOut(contract, on, dials(reading), stated, billed_on, opt.revision_reason(revise, reason))
    outcome = recording.submit(request)
    result = outcome.result
    if result.items and outcome.is_saved and not recording.as_json:
        say_items(result.items)
    recording.conclude(outcome, result, _summary(result))
    tell(*result.notes)
    exit_if_held(result.held)


def _summary(result: "MovedOut") -> str:
    if result.stopped_on:
        return t(
            "{contract} has ended as of its stop on {day}, and its balance is {yen:,} yen.",
            contract=result.contract,
            day=result.stopped_on,
            yen=result.balance_yen,
        )
    if not result.invoice:
        return t("{contract} has ended, but its final bill is not yet issued.", contract=result.contract)
    return t(
        "{contract} has ended. Its final invoice is {invoice}, and its balance is {yen:,} yen.",
        contract=result.contract,
        invoice=result.invoice,
        yen=result.balance_yen,
    )


def _given(**values: str | None) -> dict[str, str]:
    return {name: value for name, value in values.items() if value}
