"""What is under way on an account today, and so bears on whatever a clerk says or records."""

from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

import msgspec

from gasledger import clock
from gasledger.application.approvals import deciding
from gasledger.application.approvals.deciding import ApprovalRow
from gasledger.application.billing.holds import holds
from gasledger.application.billing.revisions import to_correct
from gasledger.application.billing.run_report import Held
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers.listing import PayerDetails, details_of
from gasledger.application.plans import Plan
from gasledger.domain import events as ev
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.office import has_slips
from gasledger.storage import vault
from gasledger.storage.read_models import approvals
from gasledger.wording.printing.paying import masked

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

    contract: str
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


def situation(ledger: LedgerApplication, identifier: str) -> Situation:
    today = clock.today()
    with ledger.db.reading():
        history = ledger.repository.history(identifier)
        contract = Contract.fold(identifier, history)
        return Situation(
            contract=identifier,
            day=today,
            way=way_of_paying(ledger, contract, today),
            at_the_bank=at_the_bank(contract, today),
            holds=holds(ledger, only=ContractFilter(contract=identifier)),
            waiting=waiting_about(ledger, [contract], {each.event.batch for each in history}),
        )


def situations_in(ledger: LedgerApplication, plan: Plan[Any]) -> list[Situation]:
    """Gives the situation of each account that a plan takes money from or refunds, if they are few."""
    moved = (each for each in plan.first_events if isinstance(each, ev.PaymentReceived | ev.CreditRefunded))
    names = sorted({each.contract for each in moved if each.contract})
    is_small = len(names) <= _MOST_IN_A_PLAN and plan.event_count == len(plan.first_events)
    return [situation(ledger, name) for name in names] if is_small else []


def way_of_paying(ledger: LedgerApplication, contract: Contract, day: date) -> WayOfPaying:
    payer, settings = contract.payer_on(day), ledger.repository.reference().office.settings
    offered = {"slip": has_slips(settings), "transfer": bool(settings.get("transfer_account"))}
    return WayOfPaying(
        payer=details_of(ledger, [payer]).get(payer, PayerDetails(payer)) if payer else None,
        mandate=_mandate(ledger, contract, day),
        by_hand=[] if contract.pays_by_debit(day) else [method for method, is_offered in offered.items() if is_offered],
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


def at_the_bank(contract: Contract, day: date) -> list[AtTheBank]:
    is_by_card_on = contract.debiting.is_by_card_on
    return [
        AtTheBank(contract.id, each.on, each.amount_yen, "card" if is_by_card_on(each.on) else "debit")
        for each in debits.unanswered_requests(contract, day)
    ]


def waiting_about(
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
