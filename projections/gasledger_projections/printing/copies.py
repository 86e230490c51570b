"""What a copy of an invoice asks for: what is still owed on it, by the deadlines that now hold."""

from dataclasses import replace
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocate
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.receivables import OpenItem
from gasledger_projections.billing.invoicing import Mailing
from gasledger_projections.billing.payment_terms import Asking, terms_for
from gasledger_projections.printing import sending
from gasledger_projections.printing.account import working_mandate
from gasledger_projections.printing.facts import InvoiceFacts, with_its_deadlines
from gasledger_projections.printing.gas import surcharge_if_late


class Copy(NamedTuple):
    facts: InvoiceFacts
    as_sent: ev.LetterSent
    """How it would go out that day. Nothing records it."""
    retry_on: date | None
    """The debit that will take what has failed before, unless the customer has paid it by then."""


def copy_of(facts: InvoiceFacts, contract: Contract, day: date, mailing: Mailing, *, is_cancelled: bool) -> Copy:
    """Brings an invoice's facts up to a day. `contract` is as it is now, and is spoilt."""
    lines, last = facts.invoice.lines, facts.invoice.lines[-1].charge.number
    # A debt that awaits its letter has at least the time that sending it on that day would give.
    if mailing.posts_from_outbox and (unsent := [each for each in contract.letters.unsent if 0 < each.first <= last]):
        for event in sending.counted_from_the_day(contract, unsent, day, mailing):
            sending.suppose_sent(contract, event)

    def is_on_it(debt: OpenItem) -> bool:
        """Money pays the oldest debt first, so what it brought forward is still on it."""
        return debt.number <= last if debt.number else debt.obligation_date <= facts.invoice.issued_on

    arisen_by = max(day, *(line.charge.obligation_date for line in lines))
    collectibles = debits.collectibles(contract, as_asked(allocate(contract.receivables)), arisen_by)
    owed = [] if is_cancelled else [each for each in collectibles if is_on_it(each.allocation.debt)]
    debts = [each.allocation.debt for each in owed if each.free_yen]
    debts = [debt for debt in debts if not contract.awaits_a_former_payer(debt, day)]
    sent = ev.LetterSent(on=day, contract=contract.id, letter=facts.invoice.id, version=0, is_counted=True)
    sent.to = tuple(contract.holder_digests(day))
    # After a failed debit, or one that was never announced, the customer needs a way to pay now.
    retry_on = None
    if all(debt.awaits_debit_on(day) for debt in debts):
        sending.announce_next_debit(sent, contract, debts, mailing)
    elif any(debt.failed_debits for debt in debts):
        retry_on = _next_debit(contract, day, mailing)
    terms = terms_for(contract, owed, facts.invoice.number, Asking(day, arisen_by, sent.debit_on))
    asked_yen = min(sum(each.allocation.open_yen for each in owed), facts.asked_yen)
    if terms.clear_by and terms.clear_by < day:
        terms.clear_by = None
    today = replace(facts, contract=contract, terms=terms, day=day, asked_yen=asked_yen, is_copy=True)
    if facts.gas and facts.gas.charge.number in terms.open_charges:
        bill = with_its_deadlines(facts.gas.charge, contract)
        today.gas = replace(facts.gas, charge=bill, surcharge_yen=surcharge_if_late(bill, mailing.pricer, contract))
    return Copy(today, sent, retry_on)


def _next_debit(contract: Contract, day: date, mailing: Mailing) -> date | None:
    """Gives the next debit date, if a mandate works then."""
    debit_on = mailing.debit_date_after(contract, day)
    return debit_on if debit_on and working_mandate(contract, debit_on) else None
