"""Prints a certificate of a contract's payments (支払証明書). It records nothing."""

from collections.abc import Iterator, Sequence
from datetime import date
from pathlib import Path

from gasledger.application.days import Days
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.printing.single_letters import Paper, holder_of, on_paper
from gasledger.application.repository import opened_contract
from gasledger.domain import events as ev
from gasledger.domain.decisions import refusal
from gasledger.domain.effective import effective_events
from gasledger.domain.money.payment_register import PaymentRegister, Receipt, method_of
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage.database import Database
from gasledger.storage.read_models import payments
from gasledger.wording.printing.receipt import CertificateFacts, Certified, certificate_letter


def certificate(ledger: LedgerApplication, name: str, days: Days, today: date, fonts: Sequence[Path] = ()) -> Paper:
    """Certifies the payments of whoever held the contract at the end of those days, from when they took it over."""
    with ledger.db.reading():
        office, history = ledger.repository.reference().office, ledger.repository.history(name)
        office.require_settings(*REQUIRED)
        contract, last = opened_contract(name, history), min(days.last, today)
        first = max(days.first, contract.succeeded_on(last) or date.min)
        to = holder_of(ledger.db, contract, last, today)
        events = [each.event for each in effective_events(history) if first <= each.event.on <= last]
        standing = [each for each in _payments_in(ledger.db, name, events) if first <= each.on <= last]
    paid = [
        Certified(each.on, each.parts[name], method_of(each.method), name not in each.shares)
        for each in standing
        if not each.is_provisional
    ]
    if not paid:
        raise refusal("first", "receipt.nothing_to_certify", contract=name, first=first, last=days.last)
    refunds = [Certified(each.on, -each.amount_yen) for each in events if isinstance(each, ev.CreditRefunded)]
    facts = CertificateFacts(first, last, sorted(paid + refunds, key=lambda each: each.on), len(standing) - len(paid))
    paper = on_paper(certificate_letter(facts, to, office.settings, today), facts.total_yen, fonts)
    if first > days.first:
        paper.warnings.append(Message("receipt.from_succession", contract=name, day=first, before=first - DAY))
    if facts.unconfirmed:
        paper.warnings.append(Message("receipt.provisional_left_out", count=facts.unconfirmed))
    return paper


def _payments_in(db: Database, contract: str, events: Sequence[ev.Event]) -> Iterator[Receipt]:
    """Yields those payments as they now stand, if the contract still has a part of them."""
    references = dict.fromkeys(each.reference for each in events if isinstance(each, ev.PaymentReceived))
    register = PaymentRegister(payments.movements(db, references))
    return (each for each in map(register.unreversed, references) if each and contract in each.parts)
