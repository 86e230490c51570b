"""Makes each payer's combined statement."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.issuer import gaps_in
from gasledger.application.money.debtors import Collection
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.payers.offsetting import offset_credit
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.codec import statement_id
from gasledger.domain.decisions import refusal
from gasledger.domain.payer_account import PayerAccount
from gasledger.domain.payers import Payer
from gasledger.domain.stream_kinds import PAYER
from gasledger.messages import Message
from gasledger.storage.read_models import payers
from gasledger_projections.books.invoices import Invoice, invoices_in
from gasledger_projections.printing import statements
from gasledger_projections.printing.statements import Member


class Made(NamedTuple):
    statement: str
    payer: str
    name: str | None
    invoices: int
    balance_yen: int
    early_deadline: date | None
    due_date: date | None


@dataclass
class Combined:
    statements: list[Made] = field(default_factory=list)
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class Combine(Request[Combined]):
    """Makes each payer's statement of the invoices that are not yet on one, and gives them all the same deadlines."""

    on: date
    payer: str | None = None

    def header(self) -> BatchHeader:
        return BatchHeader("combine", self.on)

    def decide(self, work: BatchWork) -> Combined:
        known = payers.named(work.db, [self.payer]) if self.payer else payers.everyone(work.db)
        if self.payer and not known:
            raise refusal("payer", "payer.unknown", payer=self.payer)
        result, collection = Combined(), Collection(work.repository, self.on)
        accounts = PayerAccounts(work.repository)
        # A contract may have had two payers, so all stay loaded until the end.
        for name in known:
            account = accounts.whole(work, name)
            if not (members := statements.to_combine(account, self.on)):
                continue
            if waiting := collection.waiting_corrections(member.contract.id for member in members):
                result.notes.append(Message("paper.statement_waits", payer=name, contracts=sorted(waiting)))
            else:
                offset_credit(work, name, self.on, accounts)
                result.statements.append(self._make(work, work.load(PAYER, name), account, members))
        if result.statements:
            result.notes += gaps_in(work.reference.office.settings)
        return result

    def _make(self, work: BatchWork, payer: Payer, account: PayerAccount, members: list[Member]) -> Made:
        last = max(payer.statements.values(), key=lambda each: each.number, default=None)
        if last and self.on < last.on:
            raise refusal("on", "paper.statement_is_later", statement=statement_id(payer.id, last.number), day=last.on)
        number, awaits_letter = payer.last_statement + 1, work.reference.posts_from_outbox
        name, invoices = statement_id(payer.id, number), _invoices(work, members)
        # Statements that have not gone out will go with this one, which then asks for their debts too.
        unsent = [made for made in payer.statements.values() if awaits_letter and made.number not in payer.sendings]
        enclosed = statements.on_statements(account, {statement_id(payer.id, each.number) for each in unsent})
        deadlines = statements.common_deadlines([*members, *enclosed], self.on, work.repository.pricer())
        for (contract, letter), own in zip(members, deadlines[: len(members)], strict=True):
            work.record(
                ev.InvoiceCombined(
                    on=self.on,
                    contract=contract.id,
                    letter=letter.id(contract.id),
                    version=letter.version,
                    statement=name,
                    deadlines=own,
                    awaits_letter=awaits_letter,
                )
            )
        lines = tuple(statements.line_of(each, invoices[each.letter.id(each.contract.id)], self.on) for each in members)
        asked_for = [*(line for each in unsent for line in each.lines), *lines]
        made = ev.StatementMade(
            on=self.on,
            payer=payer.id,
            number=number,
            to=payer.details or "",
            customer_number=payer.customer_number,
            lines=lines,
            balance_yen=statements.whole_balance_yen(account, self.on),
            terms=statements.terms_of(payer, account, asked_for, self.on),
        )
        work.record(made)
        work.personal.load([payer.details])
        called = (work.personal.get(payer.details) or {}).get("name")
        early, due = (max(each, default=None) for each in (made.terms.early, made.terms.due))
        return Made(name, payer.id, called, len(lines), made.balance_yen, early, due)


def _invoices(work: BatchWork, members: list[Member]) -> dict[str, Invoice]:
    """Loads the members' invoices by id, from no more of each history than they need."""
    most_charges = {member.contract.id: member.letter.first - 1 for member in reversed(members)}
    found = work.repository.for_each_window(most_charges, lambda _: True, lambda window: list(invoices_in(window)))
    return {invoice.id: invoice for of_contract in found for invoice in of_contract}
