"""The test's own record of each letter, from its issue to its delivery. It never asks the ledger what was sent."""

from gasledger.application.printing import selection
from gasledger.application.printing.letters import Writer
from gasledger.storage.read_models import invoices
from tests.simulation.customer import NOTICE, rows_of


def pages(ledger, items, copy_on=None):
    with ledger.db.reading():
        writer = Writer(ledger.repository, items, copy_on=copy_on)
        return [writer.write(item).letter for item in items]


def page_named(ledger, name, copy_on=None):
    with ledger.db.reading():
        item = selection.named(ledger.repository, name)
    return pages(ledger, [item], copy_on)[0]


def differences(page, other):
    return {part: (value, vars(other)[part]) for part, value in vars(page).items() if value != vars(other)[part]}


class PostBook:
    def __init__(self, ledger, town):
        self.ledger, self.town = ledger, town
        self.invoices, self.payer_of = {}, {}
        """By id: each invoice's row, and the payer that its contract had when it was issued."""
        self.waiting = {}
        """By id: the contract or payer of each letter that has yet to be delivered or withdrawn."""
        self.delivered = {}
        """By id: the page, or None for an invoice that was on a statement."""
        self.cancelled, self.finals, self.seen = set(), set(), 0

    def note_invoices(self):
        """Enters those that were issued since it last looked, and returns their rows."""
        with self.ledger.db.reading():
            rows = invoices.after(self.ledger.db, self.seen, 1000)
        for row in rows:
            supply = self.town.supplies[row.contract]
            self.invoices[row.id], self.payer_of[row.id], self.seen = row, supply.payer, row.position
            self.waiting[row.id] = row.contract
            supply.charged_yen += row.charges_yen
            supply.most_charged_yen = max(supply.most_charged_yen, supply.charged_yen)
            if str(supply.ends_on) <= row.issued_on and "最終" in page_named(self.ledger, row.id).title:
                self.finals.add(row.id)
        return rows

    def note_reminder(self, contract, day):
        """A reminder takes the place of one that never went out."""
        for name in self.reminders_waiting():
            if self.waiting[name] == contract:
                del self.waiting[name]
        self.waiting[f"{contract}-{day}"] = contract

    def reminders_waiting(self):
        return [name for name, to in self.waiting.items() if name not in self.invoices and to in self.town.supplies]

    def note_undoing(self, batch):
        """What had not gone out is withdrawn. So is the notice to a customer who had none of it."""
        undone = [row for row in self.invoices.values() if row.batch == batch]
        told = {row.contract for row in undone if row.id in self.delivered}
        for row in [*undone, *(notice for notice in self.note_invoices() if notice.contract not in told)]:
            self.waiting.pop(row.id, None)
            self.cancelled.add(row.id)
        for row in undone:
            supply = self.town.supplies[row.contract]
            if row.id in self.finals:
                supply.final_bill_on = None
            if row.id in self.delivered and self.payer_of[row.id] is not supply.payer:
                supply.goodwill_yen += max(row.charges_yen, 0)  # It is billed again to another.

    def deliver(self, letter, today):
        to = letter.recipient.contract
        site_of = self.town.supplies[to].payer if "督促状" in letter.title else None
        assert letter.recipient.address == self.town.addresses[site_of.name if site_of else to], (
            f"{letter.id} goes to the wrong address"
        )
        if NOTICE in letter.title:
            assert self.town.supplies[to].has_failed, f"{letter.id} tells of a debit that did not fail"
            self.delivered[letter.id] = letter  # That of a second debit may have the id of the first.
        else:
            self.tick_off(letter.id, letter, today)
        if payer := self.town.payers.get(to):
            for name in (row.label for row in rows_of(letter) if row.label in self.invoices):
                assert self.payer_of[name] is payer, f"{name} is on the statement of another"
                self.tick_off(name, None, today)
            payer.receive(letter, today)
        else:
            assert not self.payer_of.get(letter.id), f"{letter.id} should have gone to its payer"
            self.town.supplies[to].customer.receive(letter, today)

    def tick_off(self, name, page, today):
        assert name not in self.delivered, f"{name} is delivered twice"
        assert name in self.waiting, f"{name} is delivered, though it was withdrawn"
        self.delivered[name] = page
        if supply := self.town.supplies.get(self.waiting.pop(name)):
            if supply.is_never_late and not supply.is_revised and self.payer_of.get(name) is supply.payer:
                assert supply.final_bill_on in (None, today), f"{supply.name} hears from us again: {name}"
            if name in self.finals:
                supply.final_bill_on = today

    def check_reprints(self):
        for name, page in self.delivered.items():
            again = page and page_named(self.ledger, name)
            assert again == page, f"{name} is reprinted with another {differences(page, again)}"
