"""What a payer's statement says: as it was made, as it went out, or as a copy."""

from datetime import date
from typing import NamedTuple

from gasledger.application.mailing import mailing_of
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.printing.contents import Item
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import statement_id
from gasledger.domain.payer_account import PayerAccount
from gasledger.domain.payers import Payer
from gasledger.domain.stream_kinds import PAYER
from gasledger_projections.printing import sending, statements


class StatementToPrint(NamedTuple):
    made: ev.StatementMade
    to: str | None
    """The digest of the payer's details."""
    terms: ev.StatementTerms
    day: date
    with_statement: int | None = None


def statement_subject(repository: LedgerRepository, item: Item, copy_on: date | None) -> StatementToPrint:
    payer: Payer = repository.get(PAYER.named(item.contract))
    made = payer.statements[item.number or 0]
    if copy_on:
        return StatementToPrint(made, payer.details, _terms_now(repository, payer, made, copy_on), copy_on)
    sent = item.posted[-1] if item.posted else payer.sendings.get(made.number)
    if not isinstance(sent, ev.StatementSent):
        return StatementToPrint(made, made.to, made.terms, made.on)
    return StatementToPrint(
        made, sent.to, sent.terms or made.terms, sent.on if sent.terms else made.on, sent.with_statement
    )


def _terms_now(repository: LedgerRepository, payer: Payer, made: ev.StatementMade, day: date) -> ev.StatementTerms:
    """Works out what is still to be paid. An unsent statement has at least the time that sending it would give."""
    contracts = repository.whole_contracts(PayerAccounts(repository).contracts_of(payer.id))
    account, mailing = PayerAccount(payer.id, contracts.values()), mailing_of(repository)
    members = statements.on_statements(account, [statement_id(payer.id, each) for each in range(1, made.number + 1)])
    for event in list(statements.sendings_of(members, day, mailing, is_counted=mailing.posts_from_outbox)):
        sending.suppose_sent(contracts[event.contract], event)
    return statements.terms_of(payer, account, made.lines, day)
