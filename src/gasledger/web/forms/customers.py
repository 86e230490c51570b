"""Forms for a customer's contact, and for moving out."""

from dataclasses import dataclass, replace
from datetime import date
from typing import Any, Self

from gasledger import clock
from gasledger.application.contracts.contacts import contact_of
from gasledger.application.contracts.move_out import MoveOut
from gasledger.application.imports import ImportOptions, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.contracts.moving_out import meters_in_place
from gasledger.domain.meters import Meter
from gasledger.files import cells
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action
from gasledger.web.forms.dials import dial_boxes, dials_in, named_in
from gasledger.web.forms.editing import Editing
from gasledger.web.forms.fields import CONTRACT, OVERRIDE, REVISION, Field

_REACHING = {
    "phone": Field(cells.phone),
    "mail_postcode": Field(cells.postcode, section=N_("Where post goes")),
    "mail_address": Field(hint=N_("Blank is the supply address.")),
    "mail_to": Field(hint=N_("Blank is the customer.")),
}
_REACHING_UNSEEN = {part: replace(box, hint=N_("Blank keeps what is on record.")) for part, box in _REACHING.items()}
"""The same boxes while no contract is named, so that they cannot show its contact."""
_NAMING = {"customer": Field(), "customer_kana": Field()}
_SAME_POSTCODE = fields.check(N_("The new mailing address has the same postcode as the old one"))
_DIAL = Field(cells.volume, N_("Final reading"), is_required=True)


def _boxes(parts: dict[str, Field], typed: dict[str, str]) -> dict[str, Field]:
    has_a_postcode = Editing.opened_with(typed).get("mail_postcode")
    return parts | ({"same_postcode": _SAME_POSTCODE} if has_a_postcode else {})


def _present(ledger: LedgerApplication, contract: str, parts: dict[str, Field]) -> dict[str, str]:
    contact = contact_of(ledger, contract, clock.today())
    return {part: getattr(contact, part) or "" for part in parts}


def _with_postcode(changed: dict[str, str], answers: dict[str, Any]) -> dict[str, str]:
    """Adds the postcode that was left in its box, if they said that it goes with the new address."""
    if answers.get("same_postcode") and changed.get("mail_address"):
        return changed | {"mail_postcode": answers.get("mail_postcode", "")}
    return changed


class ChangeContact(Editing, Action):
    path, title = "/contract/contact", N_("Change the contact")
    lead = N_("The same customer's new name or phone, or where their post goes. No charge changes.")

    contract: str
    on: date
    changed: dict[str, str]
    reason: str | None

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        return {
            "contract": replace(CONTRACT, widget="hidden", is_required=True),
            "date": fields.today(N_("The day from which it holds"), is_required=True),
            **_boxes(_NAMING | _REACHING, typed),
            "phone": replace(_REACHING["phone"], has_focus=True),
            "reason": REVISION,
        }

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        return {"date": str(clock.today())} | super().opening_values(ledger, given)

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        return _present(ledger, typed.get("contract", ""), _NAMING | _REACHING)

    @classmethod
    def edited(cls, answers: dict[str, Any], changed: dict[str, Any]) -> Self:
        changed = _with_postcode(changed, answers)
        return cls(contract=answers["contract"], on=answers["date"], changed=changed, reason=answers.get("reason"))

    def request(self, ledger: LedgerApplication) -> ImportRows:
        emptied = [part for part, value in self.changed.items() if not value and part != "customer"]
        row = {"contract": self.contract, "date": str(self.on), "clear": " ".join(emptied), **self.changed}
        return ImportRows("contacts", [row], ImportOptions(bool(self.reason), self.reason))


@dataclass
class Leaving:
    """What is known of the contract that the form names."""

    meters: list[Meter]
    end_date: date | None
    stopped_on: date | None


class MoveOutForm(Editing, Action):
    path, title, template = "/contract/close", N_("Move out"), "move_out.html"
    lead = N_("Records the final reading and where post goes, and issues this contract's final invoice.")

    move_out: MoveOut

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        """Returns the fields, with a reading for each meter of the contract."""
        contract = named_in(ledger, typed)
        return {
            "contract": replace(CONTRACT, is_required=True),
            "on": fields.today(N_("Last day of supply"), is_required=True),
            **dial_boxes(contract, _DIAL),
            "billed_on": fields.today(N_("The day of the invoice")),
            **_boxes(_REACHING if contract else _REACHING_UNSEEN, typed),
            "reason": REVISION,
            "override": OVERRIDE,
        }

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        contract = named_in(ledger, given)
        values = dict.fromkeys(("on", "billed_on"), str(clock.today()))
        if contract and contract.end_date and not contract.is_annulled:
            values["on"] = str(contract.end_date)
        return values | super().opening_values(ledger, given)

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        contract = named_in(ledger, typed)
        return _present(ledger, contract.id, _REACHING) if contract else {}

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> Leaving | None:
        contract = named_in(ledger, typed)
        if not contract or contract.is_annulled:
            return None
        return Leaving(meters_in_place(contract), contract.end_date, contract.stopped_since(date.max))

    @classmethod
    def edited(cls, answers: dict[str, Any], changed: dict[str, Any]) -> Self:
        contact, billed_on, reason = _with_postcode(changed, answers), answers.get("billed_on"), answers.get("reason")
        move_out = MoveOut(answers["contract"], answers["on"], dials_in(answers), contact, billed_on, reason)
        return cls(move_out=move_out, override=answers.get("override"))

    def request(self, ledger: LedgerApplication) -> MoveOut:
        return self.move_out
