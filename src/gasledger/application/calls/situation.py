"""What is under way on an account today, and so bears on whatever a clerk says or records."""

from collections import Counter
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

import msgspec

from gasledger import clock
from gasledger.application.approvals import deciding
from gasledger.application.approvals.deciding import ApprovalRow
from gasledger.application.arrears.listing import InArrears, payers_arrears
from gasledger.application.billing.holds import holds_among
from gasledger.application.billing.revisions import to_correct
from gasledger.application.billing.run_report import Held
from gasledger.application.calls.sums import Sums
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.statements import statement_after
from gasledger.application.payers.listing import PayerDetails, details_of
from gasledger.application.plans import Plan
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import dispute_id, split_charge_id
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.office import has_slips
from gasledger.domain.payer_account import PayerAccount
from gasledger.storage import streams, vault
from gasledger.storage.read_models import approvals
from gasledger.wording.printing.paying import masked
from gasledger_projections.printing.statements import to_combine

_MOST_IN_A_PLAN = 5


class Mandate(NamedTuple):
    method: Literal["debit", "card"]
    collector: str | None
    """Its name."""
    account: str | None
    refused_on: date | None
    """The debit date whose result showed that it does not work."""
    starts_on: date | None
    """Its first day, if that is still to come."""


class WayOfPaying(NamedTuple):
    payer: PayerDetails | None
    mandate: Mandate | None
    by_hand: list[str]
    """The methods that its letters offer. There are none while a mandate works."""


class AtTheBank(NamedTuple):
    """A debit that has been requested, and whose result is not yet entered."""

    on: date
    amount_yen: int
    method: Literal["debit", "card"]


@dataclass
class Situation:
    contract: str
    day: date
    way: WayOfPaying
    at_the_bank: list[AtTheBank]
    holds: list[Held]
    waiting: list[ApprovalRow]
    """The requests about it that await a second person."""
    afterwards: Sums | None = None
    """The account as a plan would leave it."""


def situation(ledger: LedgerApplication, identifier: str) -> Situation:
    today = clock.today()
    with ledger.db.reading():
        history = ledger.repository.history(identifier)
        contract = Contract.fold(identifier, history)
        return Situation(
            contract=identifier,
            day=today,
            way=_way_of_paying(ledger, contract, today),
            at_the_bank=_at_the_bank([contract], today),
            holds=holds_among(ledger.repository, [identifier], today),
            waiting=_waiting_about(ledger, [contract], {each.event.batch for each in history}),
        )


@dataclass
class PayerSituation:
    ways: Counter[str]
    """How many of its supplied contracts pay by `debit`, by `card` and by `hand`."""
    by_hand: list[str]
    at_the_bank: list[AtTheBank]
    holds: list[Held]
    waiting: list[ApprovalRow]
    disputes: list[str]
    """The ids of those that are running."""
    arrears: list[InArrears]
    """Its contracts that have a stage."""
    to_combine: int
    """How many of its invoices are on no statement."""


def payer_situation(ledger: LedgerApplication, account: PayerAccount) -> PayerSituation:
    today, repository, payer = clock.today(), ledger.repository, account.payer
    with ledger.db.reading():
        contracts = [each for each in account.contracts if each.payer_on(today) == payer]
        names = [each.id for each in contracts]
        histories = streams.histories(ledger.db, names).values() if approvals.waiting(ledger.db) else ()
        return PayerSituation(
            ways=Counter(_method_of(each, today) for each in contracts if not each.end_date),
            by_hand=_offered(ledger),
            at_the_bank=_at_the_bank(contracts, today),
            holds=holds_among(repository, names, today),
            waiting=_waiting_about(ledger, contracts, {each.event.batch for own in histories for each in own}, payer),
            disputes=[dispute_id(each.id, number) for each in contracts for number in each.running_disputes],
            arrears=list(payers_arrears(repository, account, today)),
            to_combine=_to_combine(repository, account, today),
        )


def _to_combine(repository: LedgerRepository, account: PayerAccount, day: date) -> int:
    unsent = {each.id: each for each in account.contracts if each.letters.count}
    return sum(repository.for_each(unsent, lambda each: len(to_combine(PayerAccount(account.payer, [each]), day))))


def _method_of(contract: Contract, day: date) -> str:
    if not contract.pays_by_debit(day):
        return "hand"
    return "card" if contract.debiting.is_by_card_on(day) else "debit"


def _offered(ledger: LedgerApplication) -> list[str]:
    settings = ledger.repository.reference().office.settings
    offered = {"slip": has_slips(settings), "transfer": bool(settings.get("transfer_account"))}
    return [method for method, is_offered in offered.items() if is_offered]


def situations_in(ledger: LedgerApplication, plan: Plan[Any]) -> list[Situation]:
    """Gives the situation of each account that a plan takes money from or refunds, if they are few."""
    moved = (each for each in plan.first_events if isinstance(each, ev.PaymentReceived | ev.CreditRefunded))
    names = sorted({each.contract for each in moved if each.contract})
    is_small = len(names) <= _MOST_IN_A_PLAN and plan.event_count == len(plan.first_events)
    found = [situation(ledger, name) for name in names] if is_small else []
    for each in found:
        each.afterwards = Sums.of(statement_after(ledger.repository, each.contract, plan.first_events, each.day))
    return found


def _way_of_paying(ledger: LedgerApplication, contract: Contract, day: date) -> WayOfPaying:
    payer = contract.payer_on(day)
    return WayOfPaying(
        payer=details_of(ledger, [payer]).get(payer, PayerDetails(payer)) if payer else None,
        mandate=_mandate(ledger, contract, day),
        by_hand=[] if contract.pays_by_debit(day) else _offered(ledger),
    )


def _mandate(ledger: LedgerApplication, contract: Contract, day: date) -> Mandate | None:
    """Finds the mandate of that day. If none works then, a later one is what a caller has sent in."""
    debiting = contract.debiting
    later = (on for on in sorted(debiting.mandates) if on > day and debiting.mandate_on(on))
    starts_on = None if contract.pays_by_debit(day) else next(later, None)
    digest = debiting.mandate_on(starts_on or day)
    if not digest or not (details := vault.read(ledger.db, [digest]).get(digest)):
        return None
    collectors = ledger.repository.reference().collectors
    collector = collectors.by_id.get(collectors.for_mandate(details) or "")
    name, refused_on = (collector.name or collector.id) if collector else None, debiting.ended_by_the_bank(digest)
    if "member" in details:
        return Mandate("card", name, None, refused_on, starts_on)
    return Mandate("debit", name, masked(details), refused_on, starts_on)


def _at_the_bank(contracts: list[Contract], day: date) -> list[AtTheBank]:
    """Adds up the unanswered requests for each date and method."""
    yen = Counter[tuple[date, bool]]()
    for contract in contracts:
        for request in debits.unanswered_requests(contract, day):
            yen[request.on, contract.debiting.is_by_card_on(request.on)] += request.amount_yen
    return [AtTheBank(on, total, "card" if by_card else "debit") for (on, by_card), total in sorted(yen.items())]


def _waiting_about(
    ledger: LedgerApplication, contracts: list[Contract], batches: set[int | None], payer: str | None = None
) -> list[ApprovalRow]:
    """Lists the waiting requests that name those contracts, their charges or meters, one of the batches or the payer.

    A correction of a route or of the whole book counts where it has one of them to correct.
    """
    names = {each.id for each in contracts} | {payer} - {None}
    meters = {meter for each in contracts for meter in (*each.meters, *each.former_meters)}

    def concerns_them(asked: ev.ApprovalAsked) -> bool:
        arguments = msgspec.json.decode(asked.arguments)
        if asked.request == "Correct":
            only = ContractFilter(arguments.get("route"), arguments.get("only"))
            among = [each.id for each in contracts if only.admits(each, asked.on)]
            return bool(among and to_correct(ledger.db, ledger.repository.reference(), among=among))
        if asked.request == "Undo":
            return int(arguments["batch"]) in batches
        named = {arguments.get("contract"), *(split_charge_id(each)[0] for each in arguments.get("charges", ()))}
        return bool(named & names) or arguments.get("meter") in meters

    waiting = (deciding.find(ledger.repository, number) for number in approvals.waiting(ledger.db))
    return [deciding.row_of(each) for each in waiting if concerns_them(each.asked)]
