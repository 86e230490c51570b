"""Ends a recurring item, and lists those that stand."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date

from gasledger import clock
from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import ImportReport
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.contracts import recurring
from gasledger.files.output import Report
from gasledger.storage.read_models import accounts, recurring_items

_COLUMNS = ("contract", "reference", "description", "amount_yen", "tax", "from", "until")
_PAGE = 500


@dataclass(frozen=True)
class EndRecurringItem(Request[ImportReport]):
    """Sets or moves the last day on which a bill can be read and still bear an item."""

    contract: str
    until: date
    reason: str
    reference: str | None = None
    """It may be left out if the contract has only one item that runs on."""

    may_need_second_person = True

    def outgoing_yen(self, result: ImportReport) -> int:
        return result.outgoing_yen

    def earlier_yen(self, work: BatchWork, result: ImportReport) -> int:
        return recent.conceded_yen(work, self.contract)

    def header(self) -> BatchHeader:
        return BatchHeader("recurring", clock.today(), self.reason)

    def decide(self, work: BatchWork) -> ImportReport:
        decision = recurring.end(work.contracts.whole(self.contract), self.reference, self.until, work.cautions.today)
        if not work.accept(decision):
            return ImportReport(skipped=1)
        yen = sum(event.forgone_yen for event in decision.events if isinstance(event, ev.RecurringItemRecorded))
        return ImportReport(revised=1, notes=list(decision.notes), outgoing_yen=yen)


def standing_items(ledger: LedgerApplication, as_of: date, contract: str | None = None) -> Report:
    """Lists the items that a bill read on that day or later can bear. `import recurring` takes the list as it is."""
    if contract:
        ledger.repository.contract(contract)  # Refuses one that is unknown.

    def rows() -> Iterator[tuple[object, ...]]:
        names = [contract] if contract else recurring_items.contracts(ledger.db)
        for page in accounts.pages_among(ledger.db, names, _PAGE):
            for each in page.values():
                for item in recurring.standing(each, as_of):
                    tax = "included" if item.is_taxed else "none"
                    yield each.id, item.reference, item.description, item.amount_yen, tax, item.since, item.until

    return Report(_COLUMNS, rows(), is_input=True)
