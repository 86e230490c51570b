"""Forms for the settings, and for the ledger itself."""

from typing import Any, Self

from gasledger import clock
from gasledger.application.audit.rebuild import rebuild
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.setup import backups, settings
from gasledger.messages import N_, Message
from gasledger.web.forms.actions import Action
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.editing import Editing
from gasledger.web.forms.fields import OVERRIDE, Field
from gasledger.web.guard import ADMIN

# Each heading goes above that setting.
_SECTIONS = {
    "issuer_name": N_("On invoices"),
    "slip_issuer_code": N_("Payment slips"),
    "stop_first_notice_days": N_("Stopping supply for arrears"),
    "second_person_yen": N_("A second person"),
    "debit_day": N_("Direct debits"),
    "account_banks": N_("The journal's accounts"),
    "yayoi_sales_class": N_("Tax classes for Yayoi. For a sub-account, name an account above as ACCOUNT/SUB-ACCOUNT."),
    "columns_readings": N_("Your own headings in files, as THEIRS=OURS; THEIRS=OURS"),
}


class Settings(Editing, Action):
    path, title = "/settings", N_("Settings")
    lead = N_("An invoice keeps the settings that it was issued with.")

    values: dict[str, str]

    @classmethod
    def fields(cls) -> dict[str, Field]:
        keys = settings.Settings.model_fields
        return {key: Field(group="setting", section=_SECTIONS.get(key, "")) for key in keys} | {"override": OVERRIDE}

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        recorded = ledger.repository.reference().office.settings
        return {key: recorded.get(key, "") for key in settings.Settings.model_fields}

    @classmethod
    def edited(cls, answers: dict[str, Any], changed: dict[str, Any]) -> Self:
        return cls(values=changed, override=answers.get("override"))

    def request(self, ledger: LedgerApplication) -> settings.ChangeSettings:
        return settings.ChangeSettings(self.values)


class AdminForm(Form):
    roles, needs_read_models = ADMIN, False


class Backup(AdminForm):
    path, title, button, is_long = "/backup", N_("Back up the ledger"), N_("Make the file"), True
    lead = N_("The file holds personal details and password hashes. Keep it safe.")

    def carry_out(self, context: FormContext) -> Answer:
        events, digest = backups.backup(context.ledger, path := context.file(f"gasledger-{clock.today()}.jsonl.gz"))
        return Answer("notes.html", [Message("ledger.backed_up", events=events, seal=digest.hex())], path.name)


class Rebuild(AdminForm):
    path, title, button, is_long = "/rebuild", N_("Rebuild the read models"), N_("Rebuild them"), True
    lead = N_("Builds the tables behind the reports again from the events. Nobody can record anything meanwhile.")

    def carry_out(self, context: FormContext) -> Answer:
        return Answer("notes.html", [Message("ledger.rebuilt", events=rebuild(context.ledger))])
