"""Remembers each invoice and closed month when it first appears, and checks them ever after."""

from datetime import date
from typing import get_args

from gasledger.application.billing.invoices import find_invoice, view_of
from gasledger.application.books import exports, journal, summary
from gasledger.application.books.closing import closed_months
from gasledger.application.books.unbilled import UnbilledRevenue
from gasledger.application.printing.contents import Item
from gasledger.application.printing.outbox import outbox
from gasledger.rules.months import add_months, last_day
from tests.simulation.post_book import page_named, pages


class Record:
    def __init__(self):
        self.invoices, self.months, self.pages = {}, {}, {}

    def check(self, office):
        with office.ledger.db.reading():
            self.check_invoices(office)
            self.check_months(office)

    def check_invoices(self, office):
        known = set(self.invoices)
        self.check_pages(office)
        for account in office.accounts:
            rows = (row for row, _ in self.invoices.values())
            if new := [row for row in rows if row.contract == account.name and row.invoice not in known]:
                check_balance(office, account, new[-1], exports.charges(office.ledger))

    def check_pages(self, office):
        ledger = office.ledger
        charges, rows = list(exports.charges(ledger)), list(exports.invoices(ledger))
        issued = [find_invoice(ledger.repository, row.invoice).invoice for row in rows]
        items = [Item(invoice.contract, invoice.position, invoice.number) for invoice in issued]
        letters = dict(zip((row.invoice for row in rows), pages(ledger, items), strict=True))
        now = {row.invoice: (row, view_of(each)) for row, each in zip(rows, issued, strict=True)}
        assert {name: now.get(name) for name in self.invoices} == self.invoices
        self.check_letters(office, letters)
        lines = [(line.id, line.amount_yen, line.tax_yen) for _, view in now.values() for line in view.lines]
        assert sorted(lines) == sorted((row.id, row.amount_yen, row.tax_yen) for row in charges)
        for row, view in now.values():
            assert row.charges_yen == sum(line.amount_yen for line in view.lines)
            assert (row.invoice, f"{abs(row.balance_yen):,} 円") == (view.lines[0].id, letters[row.invoice].amount)
        self.invoices = now

    def check_letters(self, office, letters):
        """A letter goes out once. It is then reprinted as it went, and otherwise as it was issued."""
        posted = [letter for of_print in office.posted.values() for letter in of_print]
        sent = {letter.id: letter for letter in posted}
        assert len(sent) == len(posted)
        assert sent.keys().isdisjoint(row.letter for row in outbox(office.ledger.repository, office.today))
        for name, letter in sent.items():
            assert (letters.get(name) or page_named(office.ledger, name)) == letter
        for name in letters.keys() - sent.keys():
            assert self.pages.setdefault(name, letters[name]) == letters[name]

    def check_months(self, office, *, is_fresh=True):
        """If it is fresh, a month that is newly closed has had no later fact."""
        ledger, now, before = office.ledger, {}, None
        for closed in closed_months(ledger):
            month, figures = closed.month, closed.figures
            postings = list(journal.postings(ledger, month))
            summaries = [summary.summary(ledger.repository, month, by=by) for by in get_args(summary.By)]
            unbilled = list(UnbilledRevenue(ledger.repository, month))
            now[month] = closed, postings, summaries, unbilled
            moved = sum(row.debit_yen - row.credit_yen for row in postings if row.account == "Assets:Receivables")
            assert figures.closing_yen - figures.opening_yen == moved == sum(figures.movements.values())
            assert figures.opening_yen == (before.figures.closing_yen if before else 0)
            assert not before or month == add_months(before.month, 1)
            before = closed
        assert {month: now.get(month) for month in self.months} == self.months
        if before and before.month not in self.months and is_fresh:
            assert before.figures.closing_yen == sum(office.balances(last_day(before.month)).values())
        self.months = now


def unbilled_fees_yen(office, account):
    """Money waits for a fee that is not yet billed before it recovers a write-off."""
    return sum(max(item.amount_yen, 0) for item in office.ledger.repository.contract(account.name).items)


def check_balance(office, account, invoice, charges):
    """Of an invoice that was just issued, from the office's own count of the money."""
    day = date.fromisoformat(invoice.issued_on)
    charged = sum(row.amount_yen for row in charges if row.contract == account.name)
    owed = charged - sum(yen for on, yen in account.cash.values() if on <= day)
    if account.write_offs:
        assert min(owed, 0) - unbilled_fees_yen(office, account) <= invoice.balance_yen <= owed
    else:
        assert invoice.balance_yen == owed
