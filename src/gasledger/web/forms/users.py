"""Forms for the desk's users."""

from typing import Annotated

from gasledger.application.access import users
from gasledger.domain.decisions import refusal
from gasledger.files import cells
from gasledger.messages import N_, Message
from gasledger.web.forms.base import Answer, FormContext
from gasledger.web.forms.fields import Field, named
from gasledger.web.forms.setup import AdminForm

_USER = Field(cells.identifier, N_("User"), widget="hidden")
_ROLES = Field(cells.word_list, N_("Roles"), widget="checks", options=named("role", *users.ROLES))


class _UserForm(AdminForm):
    template = "user.html"

    name: Annotated[str, _USER]

    def require_someone_else(self, context: FormContext) -> None:
        """Refuses to act on the user who is logged in, so that the last admin cannot lock everyone out."""
        if self.name == context.ledger.actor:
            raise refusal("name", "access.not_yourself")


class AddUser(AdminForm):
    path, title, button = "/user/add", N_("Add a user"), N_("Add them")
    lead = N_("Give each person a user of their own. A password is made for them.")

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


class SuspendUser(_UserForm):
    path, title, button = "/user/suspend", N_("Suspend the user"), N_("Suspend them")
    lead = N_("They cannot log in until you let them back in, and their API tokens end. Their roles and password stay.")

    def carry_out(self, context: FormContext) -> Answer:
        self.require_someone_else(context)
        users.set_suspended(context.ledger, self.name, is_suspended=True)
        return Answer("notes.html", [Message("access.suspended", name=self.name)])


class ReinstateUser(_UserForm):
    path, title, button = "/user/reinstate", N_("Let the user back in"), N_("Let them in")

    def carry_out(self, context: FormContext) -> Answer:
        users.set_suspended(context.ledger, self.name, is_suspended=False)
        return Answer("notes.html", [Message("access.reinstated", name=self.name)])


class RemoveUser(_UserForm):
    path, title, button = "/user/remove", N_("Remove the user"), N_("Remove them")
    lead = N_("What they recorded keeps their name.")

    def carry_out(self, context: FormContext) -> Answer:
        self.require_someone_else(context)
        users.remove_user(context.ledger, self.name)
        return Answer("notes.html", [Message("access.removed", name=self.name)])
