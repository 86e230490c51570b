"""An account on a business day, as the ledger knew it at a time."""

from collections.abc import Sequence
from datetime import date, datetime
from itertools import takewhile

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.foreseen import foreseen
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.repository import LedgerRepository, opened_contract
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger_projections.receivables import statement as projection
from gasledger_projections.receivables.statement import Statement
from gasledger_projections.tariffs.pricing import Pricer


def statement(ledger: LedgerApplication, contract: str, as_of: date, known_at: datetime | None = None) -> Statement:
    with ledger.db.reading():
        history, pricer = known_by(ledger.repository.history(contract), known_at), ledger.repository.pricer()
        if not history:
            raise NotFound(Message("contract.not_yet_known", contract=contract, moment=known_at))
        opened = opened_contract(contract, history)
        if known_at:
            pricer = Pricer(reference_known_at(pricer.reference, known_at))
        others = _of_its_payer(ledger.repository, opened.payer_on(as_of), as_of, known_at)
        to_come = foreseen(ledger.repository, opened, others, pricer, as_of)
    return projection.statement(contract, history, pricer, as_of, to_come)


def _of_its_payer(
    repository: LedgerRepository, payer: str | None, day: date, known_at: datetime | None
) -> dict[str, Contract]:
    if not payer:
        return {}
    accounts = PayerAccounts(repository)
    if not known_at:
        return {each.id: each for each in accounts.to_read(payer, day).contracts}
    histories = streams.histories(repository.db, accounts.contracts_of(payer))
    return {name: Contract.fold(name, known_by(history, known_at)) for name, history in histories.items()}


def reference_known_at(reference: ReferenceData, moment: datetime) -> ReferenceData:
    return ReferenceData(known_by(reference.history, moment))


def known_by(history: Sequence[ev.Recorded], moment: datetime | None) -> list[ev.Recorded]:
    """Cuts a history at a moment. It is a prefix, so a clock that stepped back shows no effect without its cause."""
    return list(takewhile(lambda recorded: not moment or not recorded.event.at or recorded.event.at <= moment, history))
