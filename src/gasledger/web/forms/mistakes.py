"""Forms that undo a batch, and that answer a request to a second person."""

from datetime import date
from typing import Annotated, Any

from gasledger.application.approvals import deciding
from gasledger.application.approvals.subjects import with_names
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import AlreadySaved, Plan
from gasledger.application.undoing.batch_list import OpenedBatch, find_batch, opened_batch
from gasledger.application.undoing.undo import Undo
from gasledger.files import cells
from gasledger.messages import N_
from gasledger.web.forms.actions import Action
from gasledger.web.forms.fields import ON, REASON, Field

_NUMBER = Field(cells.whole(1, 10**9), widget="hidden")
_QUICK_KINDS = ("refund", "write-off", "return", "settings")


class UndoBatch(Action):
    path, title, template, confirm, is_long = "/undo", N_("Undo a batch"), "undo.html", N_("Undo it"), True
    lead = N_("From now on it counts as never recorded. History and closed months stay as they are.")

    batch: Annotated[int, _NUMBER]
    on: Annotated[date, ON]
    reason: Annotated[str, REASON]

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> OpenedBatch:
        return opened_batch(ledger.db, find_batch(ledger.db, str(_NUMBER.parse(typed.get("batch", "")))))

    def request(self, ledger: LedgerApplication) -> Undo:
        return Undo(str(self.batch), self.reason, self.on)


class _ApprovalForm(Action):
    template = "approval.html"

    id: Annotated[int, _NUMBER]

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> deciding.Asked:
        asked = deciding.request_numbered(ledger, _NUMBER.parse(typed.get("id", "")))
        (about,) = with_names(ledger, [(asked.row.batch_kind, asked.row.about)])
        return asked._replace(row=asked.row._replace(about=about))


class ApproveRequest(_ApprovalForm):
    path, title, confirm, starts_from_a_link = "/approval", N_("Approve a request"), N_("Approve and record it"), True

    def takes_long(self, ledger: LedgerApplication) -> bool:
        return deciding.request_numbered(ledger, self.id).row.batch_kind not in _QUICK_KINDS

    def preview(self, ledger: LedgerApplication) -> Plan[Any]:
        return deciding.preview(ledger, self.id)

    def save(self, ledger: LedgerApplication, digest: str) -> Plan[Any]:
        row = deciding.request_numbered(ledger, self.id).row
        if row.batch and row.decided_by == ledger.actor:
            raise AlreadySaved(row.batch)
        return deciding.approve(ledger, self.id, digest)


class DeclineRequest(_ApprovalForm):
    path, title, confirm = "/approval/decline", N_("Send a request back"), N_("Send it back")

    reason: Annotated[str, REASON]

    def request(self, ledger: LedgerApplication) -> deciding.Decline:
        return deciding.Decline(self.id, self.reason)
