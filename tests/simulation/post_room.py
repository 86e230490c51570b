"""How the slow office posts its letters: from the outbox when it gets round to it, or at once without the outbox."""

from gasledger.application.billing.runs import BillRun
from gasledger.application.contract_filter import WHOLE_BOOK
from gasledger.application.printing import outbox, selection
from gasledger.application.printing.combining import Combine
from gasledger.application.printing.outdated import Outdated
from gasledger.application.printing.posting import SendLetters, WithdrawReminders
from gasledger.application.undoing.undo import Undo
from tests.simulation.customer import DEBIT, NOTICE, read
from tests.simulation.post_book import page_named, pages


class PostRoom:
    """A part of `SlowOffice`."""

    uses_outbox = has_printed = False

    def take_up_the_outbox(self):
        """Says that all letters so far have gone. One that is held would go again, so that waits for `correct`."""
        self.catch_up()
        request = SendLetters(self.today, issued_through=self.today)
        if not self.ledger.preview(request).result.notes:
            self.ledger.execute(request)
            self.uses_outbox = True

    def catch_up(self):
        """Posts what is issued, unless the outbox is in use. Until then, the ledger takes an invoice to have gone."""
        self.book.note_invoices()
        if not self.uses_outbox:
            self.hand_over()
        elif not self.has_printed:
            self.post_everything()

    def hand_over(self):
        """Prints each invoice by itself, which records nothing. If a correction must come first, the clerk makes it."""
        book = self.book
        rows = [book.invoices[name] for name in book.waiting if name in book.invoices and not book.payer_of[name]]
        items = list(map(selection.item_of, rows))
        with self.ledger.db.reading():
            is_outdated = items and Outdated(self.ledger.repository, self.today).among(items)
        if is_outdated and self.do_correct():
            self.catch_up()
            return
        self.deliver(pages(self.ledger, items))
        self.deliver([page_named(self.ledger, name) for name in book.reminders_waiting()])

    def deliver(self, letters):
        for letter in letters:
            self.check_debit_date(letter)
            self.book.deliver(letter, self.today)

    def check_debit_date(self, letter):
        """A letter does not announce a debit for a day whose file went to the bank without it."""
        supply = self.supplies.get(letter.recipient.contract)
        for day, _ in read(DEBIT, "".join(letter.terms)) if supply and NOTICE not in letter.title else ():
            at_the_bank = [each.number for rows in self.files_at_bank[day].values() for each in rows]
            assert supply.number not in at_the_bank, f"{letter.id} gives {day}, which is already requested"

    def print_letters(self, among=WHOLE_BOOK, only=None):
        """Makes the pages before the batch is recorded, as `pdf` does."""
        request = SendLetters(self.today, among, only)
        plan = self.ledger.preview(request)
        letters = pages(self.ledger, list(plan.result.items))
        batch = self.ledger.execute(request, plan=plan.digest).batch
        self.has_printed |= bool(batch) and self.uses_outbox
        return batch, letters, plan.result.notes

    def post_everything(self):
        _, letters, held = self.print_letters()
        self.deliver(letters)
        if held and self.do_correct():
            self.post_everything()

    def do_post(self):
        if self.uses_outbox:
            _, letters, _ = self.print_letters(self.any_part())
            self.deliver(letters)
            return letters
        return False

    def do_jam(self):
        """The printer jams, so nothing is delivered, and the print is undone."""
        if self.uses_outbox and (batch := self.print_letters(self.any_part())[0]):
            return self.ledger.execute(Undo(str(batch), "Paper jam", self.today))
        return False

    def do_combine(self, *, may_undo=True):
        plan = self.ledger.execute(Combine(self.today))
        self.book.waiting |= {each.statement: each.payer for each in plan.result.statements}
        if plan.batch and not self.uses_outbox:
            with self.ledger.db.reading():
                items = selection.of_run(self.ledger.db, plan.batch)
            self.deliver(self.print_letters(only=list(items))[1])
        elif plan.batch and may_undo and self.random.random() < 0.15:
            self.ledger.execute(Undo(str(plan.batch), "Too soon", self.today))
            for each in plan.result.statements:
                del self.book.waiting[each.statement]
        elif plan.batch:
            assert not self.ledger.execute(Combine(self.today)).batch
            self.catch_up()
        return plan.batch

    def do_copy(self):
        """Someone has lost their last page, or has yet to get it. They are given a copy, and go by that."""
        book, supply = self.book, self.any_supply()
        reader = supply.payer or supply.customer
        if supply.payer:
            names = [name for name in (*book.delivered, *book.waiting) if name.startswith(f"{reader.name}-S")]
        else:
            names = [name for name, row in book.invoices.items() if row.contract == reader.name]
        if not names or names[-1] in book.cancelled or book.payer_of.get(names[-1]):
            return False
        if supply.has_failed:
            return False  # Nothing records a copy, so a notice can only warn that it may ask for the same money.
        self.enter_all_money()
        copy = page_named(self.ledger, names[-1], self.today)
        assert copy.recipient.address == self.town.addresses[reader.name]
        reader.receive(copy, self.today)
        return True

    def clear_the_outbox(self):
        """Does for once all the work that waits."""
        self.enter_all_money()
        self.do_correct()
        self.ledger.execute(BillRun(self.today))
        self.catch_up()
        self.do_combine(may_undo=False)
        if not self.uses_outbox:
            return
        self.post_everything()
        for name in self.ledger.execute(WithdrawReminders(self.today)).result:
            if "-F" in name:
                continue  # The notice of a failed debit, with nothing left to ask for.
            supply = self.town.supplies[self.book.waiting.pop(name)]
            reminded_on = name.removeprefix(f"{supply.name}-")
            is_paid = any(str(day) >= reminded_on for day in (supply.payer or supply.customer).paid)
            has_more_time = str(supply.final_bill_on or "") >= reminded_on  # A final invoice gives it.
            assert is_paid or has_more_time or supply.is_revised or supply.has_failed, f"{name} is held for no reason"
        with self.ledger.db.reading():
            assert list(outbox.outbox(self.ledger.repository, self.today)) == []
