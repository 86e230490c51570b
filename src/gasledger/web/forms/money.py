"""Forms for money coming in, going out and being given up."""

import re
from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import Annotated, ClassVar, NamedTuple

from gasledger.application.billing.concessions import Extend, Waive
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.search import paid_for
from gasledger.application.imports import EnterItem, EnterPayment
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.candidates import Candidate, candidates
from gasledger.application.money.debit_file import FORMATS
from gasledger.application.money.debit_requests import RequestDebits, collector_to_ask, recorded_file, require_in_force
from gasledger.application.money.dunning import Remind
from gasledger.application.money.refunds import Refund
from gasledger.application.money.suspense import Assign, SendBack, Unmatched, one_unmatched
from gasledger.application.money.write_offs import WriteOff
from gasledger.domain.decisions import refusal
from gasledger.files import cells
from gasledger.files.saving import whole_file
from gasledger.files.source import Source
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, OneRow
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import CONTRACT, HIDDEN, ON, REASON, Field, check, select

_DEBIT_DATE = fields.day(N_("Debit date"))
_COLLECTOR = fields.collector("debit", "card", hint=N_("Blank is the bank in the settings. Each has its own file."))
_AS_REQUESTED = N_("Only if the request was limited to it.")


class OnePayment(OneRow):
    path, title, kind = "/payment", N_("One payment"), "payments"
    lead = N_("It pays the oldest debt first, and what is left is credit.")
    columns: ClassVar = {
        "contract": Field(hint=N_("Or a payer's number, the customer number or a slip's barcode"), look_up=paid_for),
        "amount": Field(cells.yen),
        "date": fields.today(N_("The day of payment")),
        "method": select("method", "cash", "transfer", "debit", "card", "slip"),
        "reference": fields.new_reference(N_("Payment's number")),
        "collector": fields.collector(
            "debit", "card", "store", hint=N_("Only if it took the money, and its file will not tell us."), is_rare=True
        ),
        "reverses": Field(hint=N_("For a payment that bounced. Give the same amount."), is_rare=True),
        "supplier_delay": check(N_("We took this debit late"), is_rare=True),
    }

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        """Needs the method wherever it decides the account, or cash may meet a debit. A reversal has its payment's."""
        found, reference = super().fields_in(ledger, typed), ledger.repository.reference()
        settings = reference.office.settings
        matters = settings.get("account_counter") or settings.get("debit_client_code") or reference.collectors.by_id
        is_required = bool(matters) and not typed.get("reverses")
        return found | {"method": replace(found["method"], is_required=is_required)}

    def request(self, ledger: LedgerApplication) -> EnterPayment:
        return EnterPayment(self.row["contract"], self.row, bool(self.reason), self.reason)


class OneItem(OneRow):
    path, title, kind = "/charge", N_("A fee or other one-off item"), "charges"
    lead = N_("It is billed with the next gas bill.")
    columns: ClassVar = {
        "contract": CONTRACT,
        "amount": Field(cells.signed_yen, hint=N_("Whole yen with any tax; negative for credit")),
        "description": Field(hint=N_("As the customer will read it")),
        "date": fields.today(N_("The day it arose")),
        "tax": select("taxed", "included", "none", is_required=True, opens_with=lambda _: "included"),
        "reference": fields.new_reference(N_("Item's number")),
    }

    def request(self, ledger: LedgerApplication) -> EnterItem:
        return EnterItem(self.row["contract"], self.row, bool(self.reason), self.reason)


class RefundForm(Action):
    path, title = "/refund", N_("Refund")
    lead = N_("Records that a customer's credit was paid back.")

    contract: Annotated[str, CONTRACT]
    amount: Annotated[int | None, Field(cells.yen, hint=N_("Blank is all of the credit."))] = None
    on: Annotated[date, fields.today(N_("The day of the refund"))]
    in_cash: Annotated[bool, check(N_("Paid in cash at the counter"))] = False
    reason: Annotated[str | None, REASON] = None
    reference: Annotated[str | None, fields.new_reference(N_("Refund's number"))] = None

    def request(self, ledger: LedgerApplication) -> Refund:
        return Refund(self.contract, self.on, self.amount, self.reason, self.reference, self.in_cash)


class WriteOffForm(Action):
    path, title = "/write-off", N_("Write off")
    lead = N_("Gives up a debt, oldest first. What is written off bears no late charge.")

    contract: Annotated[str, CONTRACT]
    amount: Annotated[int | None, Field(cells.yen, hint=N_("Blank is all that is owed."))] = None
    on: Annotated[date, ON]
    reason: Annotated[str, REASON]

    def request(self, ledger: LedgerApplication) -> WriteOff:
        return WriteOff(self.contract, self.on, self.reason, self.amount)


class _Concession(Action):
    charge: Annotated[str, Field(hint=N_("One to a line"), widget="area")] = ""
    file: Annotated[Source | None, replace(fields.file(N_("Or a file with a column of them")), is_rare=True)] = None
    on: Annotated[date, ON]
    reason: Annotated[str, REASON]

    def takes_long(self, ledger: LedgerApplication) -> bool:
        return bool(self.file)

    def charges(self) -> list[str] | Source:
        if bool(self.charge) == bool(self.file):
            raise refusal("charge", "relief.ids_or_file")
        return self.file or [line.strip() for line in self.charge.splitlines() if line.strip()]


class WaiveLateness(_Concession):
    path, title = "/waive", N_("Waive late charges")
    lead = N_("Name a late charge; or a gas bill, for all late charges on it, issued yet or not.")

    def request(self, ledger: LedgerApplication) -> Waive:
        return Waive(charges=self.charges(), reason=self.reason, on=self.on)


class ExtendDeadlines(_Concession):
    path, title = "/extend", N_("Extend deadlines")
    lead = N_("Paying by the new date costs nothing more, and late charges that were issued go back.")

    due: Annotated[date, fields.day()]
    early: Annotated[date | None, fields.day(N_("An early deadline before that"), is_rare=True)] = None

    def request(self, ledger: LedgerApplication) -> Extend:
        return Extend(charges=self.charges(), reason=self.reason, on=self.on, due=self.due, early=self.early)


def _file_name(ledger: LedgerApplication, day: date, collector: str | None, limited_to: str | None) -> str:
    asked = collector_to_ask(ledger.repository.reference(), collector)
    parts = (re.sub(r"\W", "_", each)[:40] for each in (f"{day:%Y%m%d}", asked.id, limited_to) if each)
    return FORMATS[asked.kind].file_name.format("-".join(parts))


class RequestTheDebits(Action):
    path, title, is_long = "/debit", N_("Debit request"), True
    lead = N_("Asks for what each contract with a mandate owes. Once it is recorded, you get its file.")

    debit_date: Annotated[date, _DEBIT_DATE]
    collector: Annotated[str | None, _COLLECTOR] = None
    again: Annotated[bool, check(N_("A second debit: ask only for what has failed"))] = False
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None
    written_to: Path | None = None

    def request(self, ledger: LedgerApplication) -> RequestDebits:
        only = ContractFilter(self.route, self.contract)
        return RequestDebits(self.debit_date, self.written_to, only, self.collector, self.again)

    def carry_out(self, context: FormContext) -> object:
        # Downloads come from the job's folder. If that cannot hold the file, the request must not stand.
        name = _file_name(context.ledger, self.debit_date, self.collector, self.contract or self.route)
        with_file = replace(self, written_to=context.file(name))
        return Action.carry_out(with_file, context)


class DebitFile(Form):
    path, title, button = "/debit/file", N_("The file of a debit request"), N_("Make the file")
    is_long = starts_from_a_link = True

    debit_date: Annotated[date, _DEBIT_DATE]
    collector: Annotated[str | None, _COLLECTOR] = None
    route: Annotated[str | None, replace(fields.ROUTE, hint=_AS_REQUESTED)] = None
    contract: Annotated[str | None, replace(CONTRACT, hint=_AS_REQUESTED)] = None
    batch: Annotated[int | None, Field(cells.whole(1, 10**9), widget="hidden")] = None
    """The batch from whose page it was asked for."""

    def carry_out(self, context: FormContext) -> Answer:
        if self.batch:
            require_in_force(context.ledger, self.batch)
        day = context.ledger.repository.reference().holidays.next_bank_day(self.debit_date)
        name = _file_name(context.ledger, day, self.collector, self.contract or self.route)
        with whole_file(context.file(name)) as file:
            file.write(recorded_file(context.ledger, day, ContractFilter(self.route, self.contract), self.collector))
        return Answer("notes.html", [], name)


class SendReminders(Action):
    path, title, is_long = "/remind", N_("Reminders"), True
    lead = N_(
        "Records a reminder for each contract that is past a deadline. Once they are recorded, you can print them."
    )

    on: Annotated[date, ON]
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None
    skip_recent: Annotated[
        bool, check(N_("Leave out those whose last reminder still gives them time"), opens_with=lambda _: "yes")
    ] = False

    def request(self, ledger: LedgerApplication) -> Remind:
        return Remind(self.on, ContractFilter(self.route, self.contract), self.skip_recent)


class InSuspense(NamedTuple):
    item: Unmatched
    candidates: list[Candidate]


class AssignSuspense(Action):
    path, title, template = "/suspense/assign", N_("Assign money in suspense"), "assign.html"
    lead = N_("It counts from the day it arrived. Undoing this returns it to suspense.")

    reference: Annotated[str, HIDDEN]
    contract: Annotated[str, fields.CONTRACT_OR_PAYER]
    amount: Annotated[int | None, Field(cells.yen, hint=N_("Blank is all of it. The rest stays in suspense."))] = None

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> InSuspense:
        item = one_unmatched(ledger, typed.get("reference", ""))
        return InSuspense(item, [] if "contract" in typed else candidates(ledger, item))

    def request(self, ledger: LedgerApplication) -> Assign:
        return Assign(self.reference, self.contract, self.amount)


class ReturnSuspense(Action):
    path, title, template = "/suspense/return", N_("Return money in suspense"), "assign.html"
    lead = N_("Records that it was sent back to the payer.")

    reference: Annotated[str, HIDDEN]
    on: Annotated[date, fields.today(N_("The day of the refund"))]
    reason: Annotated[str, REASON]

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> InSuspense:
        return InSuspense(one_unmatched(ledger, typed.get("reference", "")), [])

    def request(self, ledger: LedgerApplication) -> SendBack:
        return SendBack(self.reference, self.on, self.reason)
