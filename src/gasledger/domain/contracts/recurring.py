"""Recording, revising and ending a contract's recurring items, and what that means for the bills that it has had."""

from collections.abc import Iterator
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, Objection, objection, refusal
from gasledger.domain.money.items import outgoing_yen
from gasledger.domain.money.recurring import RecurringItem
from gasledger.messages import Message
from gasledger.rules.months import DAY, months_later

MONTHS_OF_CREDIT_COUNTED = 12
"""A standing credit counts towards the limit of what one person may give as so many bills of it."""


def record(contract: ContractState, item: RecurringItem, today: date) -> Decision:
    """Records an item, which supersedes one of its reference. Refuses dates on which no bill can be read."""
    known = contract.recurring_item(item.reference)
    was = known if known and known.amount_yen else replace(item, amount_yen=0)
    if was == item:
        return ALREADY_RECORDED
    if item.last_day < item.since:
        raise refusal("until", "recurring.ends_before_it_starts", day=item.since)
    if item.amount_yen and contract.is_annulled:
        raise refusal("contract", "contract.annulled", contract=contract.id)
    if item.amount_yen and item.since > (contract.end_date or date.max):
        raise refusal("from", "contract.after_end", contract=contract.id, end=contract.end_date)
    billed = [day for day in contract.period_ends() if contract.is_billed_on(day)]
    changed = [day for day in billed if was.yen_on(day) != item.yen_on(day)]
    forgone_yen = sum(outgoing_yen(was.yen_on(day), item.yen_on(day)) for day in changed)
    recorded = ev.RecurringItemRecorded(
        on=item.since,
        contract=contract.id,
        reference=item.reference,
        until=item.until,
        amount_yen=item.amount_yen,
        description=item.description,
        is_taxed=item.is_taxed,
        forgone_yen=forgone_yen + max(_credit_to_come_yen(contract, item) - _credit_to_come_yen(contract, was), 0),
    )
    return Decision(
        [recorded],
        objection("reference", "recurring.differs", item=described(contract, was)) if was.amount_yen else None,
        notes=list(_effects(contract, was, item, changed)),
        cautions=list(_likely_slips(was, item, billed, today)),
    )


def withdraw(contract: ContractState, reference: str, today: date) -> Decision:
    """Withdraws an item, as one that the contract never should have had."""
    known = contract.recurring_item(reference)
    return record(contract, replace(known, amount_yen=0), today) if known else ALREADY_RECORDED


def end(contract: ContractState, reference: str | None, until: date, today: date) -> Decision:
    """Gives an item its last day. It need not be named if it is the only one that runs on."""
    items = [each for each in contract.recurring if each.amount_yen]
    running = [each for each in items if each.last_day >= until] or items
    chosen = [each for each in items if each.reference == reference] if reference else running
    if not items:
        raise refusal("contract", "recurring.has_none", contract=contract.id)
    if len(chosen) != 1:
        names = [Message("recurring.named", reference=each.reference, description=each.description) for each in running]
        raise refusal("reference", "recurring.name_one", contract=contract.id, items=names)
    return record(contract, replace(chosen[0], until=until), today)


def standing(contract: ContractState, day: date) -> list[RecurringItem]:
    """Lists the items that a bill which is read on that day or later can bear."""
    last_day = contract.end_date or date.max
    return [each for each in contract.recurring if each.amount_yen and day <= min(each.last_day, last_day)]


def described(contract: ContractState, item: RecurringItem) -> Message:
    said = Message(
        "recurring.item", contract=contract.id, yen=item.amount_yen, description=item.description, since=item.since
    )
    return Message("recurring.until", item=said, until=item.until) if item.until else said


def _credit_to_come_yen(contract: ContractState, item: RecurringItem) -> int:
    if item.amount_yen >= 0 or contract.is_closed:
        return 0
    first = max(item.since, contract.billed_through + DAY if contract.billed_through else contract.start_date)
    return -sum(item.yen_on(months_later(first, months)) for months in range(MONTHS_OF_CREDIT_COUNTED))


def _effects(contract: ContractState, was: RecurringItem, now: RecurringItem, days: list[date]) -> Iterator[Message]:
    """Says what `correct` will issue for the bills that were read on those days."""
    name, what = contract.id, now.description
    if raised := [day for day in days if now.yen_on(day) > was.yen_on(day)]:
        yen = sum(now.yen_on(day) - was.yen_on(day) for day in raised)
        yield Message(
            "recurring.will_charge", count=len(raised), since=raised[0], yen=yen, contract=name, description=what
        )
    if lowered := [day for day in days if now.yen_on(day) < was.yen_on(day)]:
        yen = sum(was.yen_on(day) - now.yen_on(day) for day in lowered)
        yield Message(
            "recurring.will_give_back", count=len(lowered), since=lowered[0], yen=yen, contract=name, description=what
        )
    if days and was.amount_yen and now.amount_yen not in (0, was.amount_yen):
        yield Message("recurring.for_a_new_price")


def _likely_slips(was: RecurringItem, now: RecurringItem, billed: list[date], today: date) -> Iterator[Objection]:
    if not now.amount_yen:
        return
    if now.since > months_later(today, 12) and (not was.amount_yen or now.since != was.since):
        yield objection("from", "recurring.starts_far_ahead", day=now.since)
    if now.amount_yen != was.amount_yen and any(was.yen_on(day) for day in billed if day < now.since):
        yield objection("from", "recurring.new_price_drops_the_past", day=now.since)
