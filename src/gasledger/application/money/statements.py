"""An account on a business day, as the ledger knew it at a time."""

from collections.abc import Mapping, Sequence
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
        history = known_by(ledger.repository.history(contract), known_at)
        if not history:
            raise NotFound(Message("contract.not_yet_known", contract=contract, moment=known_at))
        opened = opened_contract(contract, history)
        others = _of_its_payer(ledger.repository, opened.payer_on(as_of), as_of, known_at)
        return drawn_up(ledger.repository, history, opened, others, as_of, known_at)


def drawn_up(
    repository: LedgerRepository,
    history: Sequence[ev.Recorded],
    contract: Contract,
    others: Mapping[str, Contract],
    day: date,
    known_at: datetime | None = None,
) -> Statement:
    """Draws up a contract with what is certain to come. `others` are its payer's. The contract is spoilt."""
    pricer = Pricer(reference_known_at(repository.reference(), known_at)) if known_at else repository.pricer()
    return projection.statement(contract.id, history, pricer, day, foreseen(repository, contract, others, pricer, day))


def statement_after(repository: LedgerRepository, name: str, events: Sequence[ev.Event], day: date) -> Statement:
    """Draws up a contract as it would be after the money among a plan's events."""
    history = repository.history(name)
    contract = opened_contract(name, history)
    own: list[ev.Event] = [each for each in events if isinstance(each, ev.MoneyEvent) and each.contract == name]
    longer = projection.Foreseen(last_run=own).applied_to(contract, history)
    return drawn_up(repository, longer, contract, {}, max([day, *(each.on for each in own)]))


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
