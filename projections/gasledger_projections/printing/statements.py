"""A payer's combined statement: its lines, its balance, and the deadlines that it gives all of its invoices."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate, invoiced_balance_yen, unspent
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.receivables import OpenItem
from gasledger.domain.payer_account import PayerAccount, by_age, left_to_former_payers_yen
from gasledger.domain.payers import Payer
from gasledger.rules.deadlines import Deadlines
from gasledger.rules.rounding import plain
from gasledger_projections.billing.invoicing import Mailing
from gasledger_projections.billing.payment_terms import PaymentTerms, add_deadlines
from gasledger_projections.books.invoices import Invoice
from gasledger_projections.printing import sending
from gasledger_projections.tariffs.pricing import Pricer


class Member(NamedTuple):
    """An unsent invoice of one of the payer's contracts."""

    contract: Contract
    letter: Unsent

    @property
    def debts(self) -> list[OpenItem]:
        return sending.movable(self.letter.debts(self.contract.receivables))


def goes_to_a_payer(contract: Contract, letter: Unsent) -> bool:
    """Tells whether a letter is an invoice that is not posted by itself."""
    return bool(letter.first and (letter.statement or contract.payer_on(letter.on)))


def to_combine(account: PayerAccount, day: date) -> list[Member]:
    """Lists the payer's invoices up to that day that are on no statement."""
    return [
        Member(contract, letter)
        for contract in account.contracts
        for letter in contract.letters.unsent
        if letter.first and not letter.statement and letter.on <= day and contract.payer_on(letter.on) == account.payer
    ]


def on_statements(account: PayerAccount, statements: Collection[str]) -> list[Member]:
    """Lists the invoices on those unsent statements."""
    return [
        Member(contract, letter)
        for contract in account.contracts
        for letter in contract.letters.unsent
        if letter.statement in statements
    ]


def common_deadlines(members: Sequence[Member], day: date, pricer: Pricer) -> list[tuple[ev.NewDeadlines, ...]]:
    """Gives every invoice the latest of their deadlines. If that leaves too little time, they count from the day."""
    deadlines = [sending.deadlines_of(debt) for member in members for debt in member.debts]
    if deadlines and sending.is_short_notice((latest := _latest(deadlines)).early or latest.due, day):
        fresh = (sending.counted_from(day, member.contract, member.debts, pricer) for member in members)
        deadlines = [each for of_member in fresh for each in of_member]
    return [tuple(sending.no_sooner_than(_latest(deadlines), debt) for debt in member.debts) for member in members]


def sendings_of(members: Sequence[Member], day: date, mailing: Mailing, *, is_counted: bool) -> Iterator[ev.LetterSent]:
    """Sends the invoices that go out on a statement."""
    deadlines = common_deadlines(members, day, mailing.pricer) if is_counted else [()] * len(members)
    for member, own in zip(members, deadlines, strict=True):
        (event,) = sending.as_issued(member.contract, [member.letter], day)
        event.statement, event.is_counted, event.deadlines = member.letter.statement, is_counted, own
        if is_counted:
            sending.announce_debit(event, member.contract, member.debts, mailing)
        yield event


def line_of(member: Member, invoice: Invoice, day: date) -> ev.StatementLine:
    taxes: dict[str, ev.TaxedYen] = {}
    for total in invoice.taxes:
        taxed = taxes.setdefault("" if total.tax_percent is None else plain(total.tax_percent), ev.TaxedYen(0, 0))
        taxed.amount_yen += total.amount_yen
        taxed.tax_yen += total.tax_yen
    first, letter = invoice.lines[0].charge, member.letter
    return ev.StatementLine(
        contract=member.contract.id,
        invoice=letter.first,
        last_charge=letter.last,
        version=letter.version,
        site=tuple(member.contract.holder_digests(day)),
        kinds=tuple(dict.fromkeys(line.charge.kind for line in invoice.lines)),
        period_end=first.period_end,
        taxes=taxes,
        usage_m3=first.usage_m3 if first.kind == "gas" else None,
    )


def whole_balance_yen(account: PayerAccount, day: date) -> int:
    """Adds up what the payer owes on a day, leaving to the next statement any invoice that is dated later."""
    yen = 0
    for contract in account.contracts:
        if contract.payer_on(day) == account.payer:
            later_yen = sum(letter.yen for letter in contract.letters.unsent if letter.first and letter.on > day)
            yen += (
                invoiced_balance_yen(contract.receivables, day) - later_yen - left_to_former_payers_yen(contract, day)
            )
        else:
            yen += sum(allocation.open_yen for allocation in account.open_debts(contract, day))
    return yen


def terms_of(payer: Payer, account: PayerAccount, lines: Sequence[ev.StatementLine], day: date) -> ev.StatementTerms:
    """Works out by when the payer is to pay what those lines and earlier statements ask for, and is still open."""
    last_charges: Mapping[str, int] = {line.contract: line.last_charge for line in lines}
    terms, by_hand = ev.StatementTerms(receipts=_new_receipts(payer, account)), list[Allocation]()
    credit_yen, are_by_card = 0, set[bool]()
    for contract in account.contracts:
        allocations = allocate(contract.receivables)
        collectibles = debits.collectibles(contract, as_asked(allocations), date.max)
        if contract.payer_on(day) == account.payer:
            # A surplus lowers no other debt yet: it may come after that debt's deadline.
            requests = debits.unanswered_requests(contract, date.max)
            terms.surplus_yen += sum(each.amount_yen for each in requests) - sum(c.awaited_yen for c in collectibles)
            are_by_card.update(contract.debiting.is_by_card_on(each.on) for each in requests)
            credit_yen += sum(yen for _, yen in unspent(contract.receivables, allocations))
        for each in collectibles:
            debt = each.allocation.debt
            is_later = debt.number > last_charges[contract.id] if contract.id in last_charges else debt.is_unsent
            if is_later or not account.answers_for(contract, debt, day):
                continue
            debited_yen = each.allocation.open_yen if debt.awaits_debit_on(day) else each.awaited_yen
            if debited_yen:
                debit_on = each.awaited_on or max(debt.debit_on or day, day)
                terms.debited_yen += debited_yen
                terms.debit_on = min(debit_on, terms.debit_on or debit_on)
                are_by_card.add(contract.debiting.is_by_card_on(debit_on))
            if debited_yen < each.allocation.open_yen:
                by_hand.append(Allocation(debt, [], each.allocation.open_yen - debited_yen))
    if any(are_by_card):
        terms.by_card = "all" if all(are_by_card) else "some"
    deadlines = PaymentTerms({}, {}, set())
    by_hand.sort(key=lambda each: by_age(each.debt))
    _take_off_credit(by_hand, credit_yen)
    add_deadlines(deadlines, [each for each in by_hand if each.open_yen], day)
    terms.due, terms.early = dict(sorted(deadlines.due.items())), dict(deadlines.early)
    return terms


def _take_off_credit(asked: Sequence[Allocation], credit_yen: int) -> None:
    """Lowers the debts in turn by credit that will pay them at the next offset."""
    for allocation in asked:
        yen = min(allocation.open_yen, credit_yen)
        allocation.open_yen, credit_yen = allocation.open_yen - yen, credit_yen - yen


def _new_receipts(payer: Payer, account: PayerAccount) -> tuple[ev.StatementReceipt, ...]:
    """Lists the money that no sent statement has shown, so that the payer can tell whether it has crossed this one."""
    sent_terms = (
        sent.terms or payer.statements[sent.number].terms for sent in payer.sendings.values() if not sent.with_statement
    )
    shown = {receipt.reference for terms in sent_terms for receipt in terms.receipts}
    return tuple(each for each in account.receipts() if each.reference not in shown)


def _latest(deadlines: Sequence[ev.NewDeadlines]) -> Deadlines:
    early = max(filter(None, (each.early_deadline for each in deadlines)), default=None)
    return Deadlines(early, max(each.due_date for each in deadlines), None)
