"""Forms for a contract's life, from moving in to erasure."""

from dataclasses import replace
from typing import Annotated, ClassVar

from gasledger.application.contracts.account_view import opening_as_typed
from gasledger.application.contracts.forgetting import Forget
from gasledger.application.contracts.search import has_payers
from gasledger.application.contracts.vacancy import free_meters, next_tenants_row
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.meters import Meter
from gasledger.files import cells
from gasledger.files.rows.contracts import CHANGES, VolumesRow
from gasledger.messages import N_
from gasledger.rules.eligibility import CHOICE_FACTS
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, EditedRow, OneRow, Saved
from gasledger.web.forms.base import Answer, FormContext
from gasledger.web.forms.fields import CONTRACT, Field, check, select

_RARE = Field(is_rare=True)
_USE_CLASS = Field(cells.identifier, hint=N_("Such as household or commercial. It sorts sales, and changes no bill."))
_OPENING = {
    "contract": Field(cells.identifier),
    "tariff": fields.TARIFF,
    "start_date": fields.day(),
    "meter": Field(),
    "start_reading": Field(),
    "customer": Field(section=N_("The customer")),
    "customer_kana": Field(),
    "phone": Field(),
    "postcode": Field(),
    "address": Field(),
    "customer_number": Field(hint=N_("Matches bank files")),
    "route": replace(fields.ROUTE, hint=""),
    "payer": Field(is_needed_in=has_payers),
    "use_class": _USE_CLASS,
    "appliances": fields.APPLIANCES,
    "paper_bill": check(),
    "paperless": check(),
    "continuing": check(),
    "building": select("choice", *CHOICE_FACTS["building"], section=N_("Conditions of the plan")),
    **{name: select("choice", *values) for name, values in CHOICE_FACTS.items() if name != "building"},
    "rated_kw": Field(),
    "hot_water_outlets": Field(),
    "meter_capacity_m3h": Field(),
    "quantities": fields.QUANTITIES,
    **dict.fromkeys(("premises", "meter_digits", "meter_expires", "upstream_meter", "walk_order"), _RARE),
}


class MoveIn(OneRow):
    path, title, kind = "/contract/open", N_("Move in"), "contracts"
    lead = N_("Opens a contract, from the day that its meter was turned on.")
    template = "move_in.html"
    columns = _OPENING

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        """Fills in the meter and the premises, if its link names the contract that it comes `after`."""
        return next_tenants_row(ledger, given["after"]) if given.get("after") else {}

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> list[Meter]:
        """Lists the meters that the leaver has left free."""
        return free_meters(ledger.repository, ledger.repository.contract(typed["after"])) if typed.get("after") else []


class MendContract(EditedRow):
    path, title, kind = "/contract/revise", N_("Mend a contract's details"), "contracts"
    lead = N_("For what was recorded wrongly from the start. For later changes, change the contract or the contact.")
    columns = _OPENING | {
        "contract": replace(CONTRACT, widget="hidden"),
        "reason": replace(fields.REASON, label=fields.REVISION.label, is_required=True),
    }

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        recorded = opening_as_typed(ledger, typed.get("contract", ""))
        return {name: recorded.get(name, "") for name in _OPENING if name != "contract"}


# The box that holds the value of each change that has one.
_VALUES = {
    "tariff": replace(fields.TARIFF, only_for="tariff"),
    "appliances": replace(fields.APPLIANCES, only_for="appliances opening_inspection"),
    "no_device": check(N_("The device is not there"), only_for="opening_inspection"),
    "quantities": replace(fields.QUANTITIES, is_rare=False, only_for="quantities"),
    "paperless": select("choice", "yes", "no", only_for="paperless"),
    "paper_bill": select("choice", "yes", "no", only_for="paper_bill"),
    "no_stop": select("choice", "yes", "no", only_for="no_stop"),
    "route": Field(cells.identifier, hint=N_("Blank takes it off its route."), only_for="route"),
    "walk_order": Field(cells.identifier, only_for="walk_order"),
    "customer": Field(label=N_("The successor's name"), only_for="succession"),
    "cause": select("choice", "customer", "supplier", "temporary", label=N_("Cause"), only_for="suspended terminated"),
    "amount": Field(cells.yen, only_for="main_pipe_works"),
    "payer": Field(cells.identifier, hint=N_("Blank means that the customer pays from that day."), only_for="payer"),
    "use_class": replace(_USE_CLASS, only_for="use_class"),
}


def _boxes_for(change: str) -> list[str]:
    return [name for name, box in _VALUES.items() if change in box.only_for.split()]


class Change(OneRow):
    path, title, kind = "/contract/change", N_("Change a contract"), "changes"
    lead = N_("A device that was removed, another plan, a successor, or supply that stops or resumes.")
    columns: ClassVar = {
        "contract": CONTRACT,
        "change": select("change", *CHANGES),
        **_VALUES,
        "customer_kana": Field(only_for="succession"),
        "date": fields.today(N_("The day it happened")),
        "notified": fields.day(hint=N_("If it is not that day")),
        "withdrawn": check(N_("Withdraw the recorded change of this kind and day"), is_rare=True),
    }

    @classmethod
    def field_for(cls, refused: str, typed: dict[str, str]) -> str:
        return next(iter(_boxes_for(typed.get("change", ""))), "change") if refused == "value" else refused

    def cells(self) -> dict[str, str]:
        boxes = [name for name in _boxes_for(self.row["change"]) if name in self.row]
        value = "no_device" if "no_device" in boxes else " ".join(self.row[name] for name in boxes)
        unused = {*_VALUES} if self.row["change"] == "succession" else {*_VALUES, "customer_kana"}
        return {name: text for name, text in self.row.items() if name not in unused} | {"value": value}


class Mandate(OneRow):
    path, title, kind = "/contract/mandate", N_("Debit or card mandate"), "mandates"
    lead = N_("Records the account or card to debit, or that debits end.")
    refuses_card_numbers = True
    columns: ClassVar = {
        "contract": CONTRACT,
        "date": fields.today(N_("The day from which it holds")),
        "ended": check(),
        "holder": Field(hint=N_("In kana"), section=N_("For a bank account")),
        **fields.bank_account(""),
        "member": Field(
            hint=N_("The card company's member code. Never type the card's number."),
            section=N_("Or for a card"),
            is_needed_in=lambda ledger: bool(ledger.repository.reference().collectors.of_kind("card")),
        ),
        "collector": fields.collector(
            "debit", "card", hint=N_("Blank goes by the bank's code, or is the only card company.")
        ),
    }


class Volumes(OneRow):
    path, title, kind = "/contract/volumes", N_("Contract volumes"), "volumes"
    lead = N_("A commercial contract's year, in m³.")
    columns: ClassVar = {
        "contract": CONTRACT,
        "first_month": fields.month(),
        "take_m3": Field(),
        **dict.fromkeys(VolumesRow.__struct_fields__[-12:], Field()),
    }


class Erase(Action):
    path, title, confirm = "/contract/forget", N_("Erase personal details"), N_("Erase them for good")
    lead = N_("Erases the name, address, bank account and staff's notes of an ended, settled contract, for good.")
    is_long = True

    contract: Annotated[str, fields.CONTRACT_OR_PAYER]
    only_undone: Annotated[
        bool, fields.check(N_("Only the details from an earlier opening that was undone."), is_rare=True)
    ] = False

    def request(self, ledger: LedgerApplication) -> Forget:
        return Forget(self.contract, self.only_undone)

    def carry_out(self, context: FormContext) -> object:
        outcome = super().carry_out(context)
        return Answer("notes.html", outcome.notes) if isinstance(outcome, Saved) and outcome.notes else outcome
