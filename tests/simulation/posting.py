"""What the careless office does with its letters."""

from typing import NamedTuple

from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.printing import selection
from gasledger.application.printing.posting import SendLetters
from gasledger.storage.read_models import invoices
from tests.simulation.post_book import pages


class Undoable(NamedTuple):
    batch: int
    payment: str | None = None
    write_off: tuple | None = None


class Posting:
    """A part of `Office`. It keeps in `posted` the pages that each print sent, until that print is undone."""

    def do_post(self, account):
        among = self.random.choice([WHOLE_BOOK, ContractFilter(contract=account.name)])
        return self.send(SendLetters(self.today, among))

    def do_print_run(self, _):
        with self.ledger.db.reading():
            batch = invoices.last_batch(self.ledger.db)
            items = list(selection.of_run(self.ledger.db, batch)) if batch else []
        return self.send(SendLetters(self.today, only=items))

    def send(self, request):
        if self.months < self.posts_from_month:
            return False
        plan = self.ledger.preview(request)
        letters = pages(self.ledger, [item for item in plan.result.items if item.posted])
        if batch := self.ledger.execute(request, plan=plan.digest).batch:
            self.posted[batch] = letters
            self.undoable.append(Undoable(batch))
        return batch

    def do_contact(self, account):
        address = f"見本市{self.random.randrange(999)}番"
        return self.tell("contacts", contract=account.name, date=self.today, mail_address=address)
