"""Forms that suspend a user, and let them back in."""

from gasledger.application.access import users
from gasledger.messages import N_, Message
from gasledger.web.forms.base import Answer, FormContext
from gasledger.web.forms.setup import _UserForm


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
