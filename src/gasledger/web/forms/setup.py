"""Forms for the settings, the users and the ledger itself."""

from typing import Annotated, Any, Self

from gasledger import clock
from gasledger.application.access import users
from gasledger.application.audit.rebuild import rebuild
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.setup import backups, settings
from gasledger.domain.decisions import refusal
from gasledger.files import cells
from gasledger.messages import N_, Message
from gasledger.web.forms.actions import Action
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.editing import Editing
from gasledger.web.forms.fields import OVERRIDE, Field, named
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
_USER = Field(cells.identifier, N_("User"), widget="hidden")
_ROLES = Field(cells.word_list, N_("Roles"), widget="checks", options=named("role", *users.ROLES))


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


class _AdminForm(Form):
    roles, needs_read_models = ADMIN, False


class _UserForm(_AdminForm):
    template = "user.html"

    name: Annotated[str, _USER]

    def require_someone_else(self, context: FormContext) -> None:
        """Refuses to act on the user who is logged in, so that the last admin cannot lock everyone out."""
        if self.name == context.ledger.actor:
            raise refusal("name", "access.not_yourself")


class AddUser(_AdminForm):
    path, title, button = "/user/add", N_("Add a user"), N_("Add them")
    lead = N_("Give each person a user of their own. A password is made for them, and shown once.")

    name: Annotated[str, Field(cells.identifier, N_("User"))]
    given_roles: Annotated[tuple[str, ...], _ROLES]

    def carry_out(self, context: FormContext) -> Answer:
        users.add_user(context.ledger, self.name, self.given_roles, password := users.new_password())
        return Answer("secret.html", {"note": Message("access.password_of", name=self.name), "secret": password})


class ChangeRoles(_UserForm):
    path, title, button = "/user/roles", N_("Change roles"), N_("Save them")

    given_roles: Annotated[tuple[str, ...], _ROLES]

    def carry_out(self, context: FormContext) -> Answer:
        if "admin" not in self.given_roles:
            self.require_someone_else(context)
        users.set_roles(context.ledger, self.name, self.given_roles)
        return Answer("notes.html", [Message("access.roles_saved", name=self.name, roles=self.given_roles)])


class NewPassword(_UserForm):
    path, title, button = "/user/password", N_("Reset the password"), N_("Reset it")
    lead = N_("It ends their log-ins and API tokens, and lifts a lock-out.")

    def carry_out(self, context: FormContext) -> Answer:
        users.set_password(context.ledger, self.name, password := users.new_password())
        return Answer("secret.html", {"note": Message("access.password_of", name=self.name), "secret": password})


class NewToken(_UserForm):
    path, title, button = "/user/token", N_("Issue an API token"), N_("Issue it")

    days: Annotated[int, Field(cells.whole(1, 3650), N_("Days that it lasts"), opens_with=lambda _: 90)]

    def carry_out(self, context: FormContext) -> Answer:
        token = users.issue_token(context.ledger, self.name, self.days)
        return Answer("secret.html", {"note": Message("access.token_of", name=self.name), "secret": token})


class RevokeTokens(_UserForm):
    path, title, button = "/user/revoke", N_("Revoke API tokens"), N_("Revoke them")

    def carry_out(self, context: FormContext) -> Answer:
        users.revoke_tokens(context.ledger, self.name)
        return Answer("notes.html", [Message("access.tokens_revoked", name=self.name)])


class RemoveUser(_UserForm):
    path, title, button = "/user/remove", N_("Remove the user"), N_("Remove them")
    lead = N_("What they recorded keeps their name.")

    def carry_out(self, context: FormContext) -> Answer:
        self.require_someone_else(context)
        users.remove_user(context.ledger, self.name)
        return Answer("notes.html", [Message("access.removed", name=self.name)])


class Backup(_AdminForm):
    path, title, button, is_long = "/backup", N_("Back up the ledger"), N_("Make the file"), True
    lead = N_("The file holds personal details and password hashes. Keep it safe.")

    def carry_out(self, context: FormContext) -> Answer:
        events, digest = backups.backup(context.ledger, path := context.file(f"gasledger-{clock.today()}.jsonl.gz"))
        return Answer("notes.html", [Message("ledger.backed_up", events=events, seal=digest.hex())], path.name)


class Rebuild(_AdminForm):
    path, title, button, is_long = "/rebuild", N_("Rebuild the read models"), N_("Rebuild them"), True
    lead = N_("Builds the tables behind the reports again from the events. Nobody can record anything meanwhile.")

    def carry_out(self, context: FormContext) -> Answer:
        return Answer("notes.html", [Message("ledger.rebuilt", events=rebuild(context.ledger))])
