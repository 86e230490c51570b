"""A payer's account: the contracts that it pays for, seen together. Receivables stay with each contract."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from itertools import accumulate
from typing import NamedTuple

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import SentNotice
from gasledger.domain.decisions import refusal
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate, balance_yen, unspent
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.receivables import CreditItem, OpenItem
from gasledger.rules.months import DAY


def is_asked_for(debt: OpenItem, day: date) -> bool:
    """Tells whether money of that day can have been sent for the debt."""
    return debt.obligation_date <= day and not debt.is_unsent and (debt.sent_on or day) <= day


def left_to_former_payers_yen(contract: Contract, day: date) -> int:
    allocations = allocate(contract.receivables, day) if contract.payer_left_on(day) else ()
    return sum(each.open_yen for each in allocations if contract.is_left_to_a_former_payer(each.debt, day))


@dataclass
class Claim:
    """One of a payer's debts, with what is open of it."""

    contract: Contract
    debt: OpenItem
    open_yen: int

    def is_left_to_the_bank(self, day: date) -> bool:
        return self.debt.awaits_debit_on(day) or self.debt.number in self.contract.debiting.debts_awaited()

    @property
    def is_disputed(self) -> bool:
        return debits.is_disputed(self.contract, self.debt)

    def can_wait(self, day: date) -> bool:
        """Tells whether money of that day may skip it. A disputed bill that is paid in time must not become late so."""
        free_until = self.debt.bill and self.debt.bill.free_until
        return self.is_left_to_the_bank(day) or (self.is_disputed and not (free_until and day <= free_until))


@dataclass
class _Spare:
    """Money of one contract that could pay another's debt."""

    contract: Contract
    money: CreditItem
    yen: int
    prepays: Claim | None = None
    """The debt that arose after it and took it, and which an older debt may take it from."""


class Offset(NamedTuple):
    """Credit of one contract that should pay a debt of another, from the day on which both were there."""

    giver: Contract
    money: CreditItem
    taker: str
    on: date
    yen: int


class PayerAccount:
    """A payer's contracts. Each must have enough of its past to say what was open on the day that is asked about."""

    def __init__(self, payer: str, contracts: Iterable[Contract]) -> None:
        """Keeps those of the contracts that have ever had the payer."""
        self.payer = payer
        self.contracts = sorted((each for each in contracts if payer in each.payers), key=lambda each: each.id)

    @property
    def last_day(self) -> date:
        """Gives the latest day of any debt or money."""
        return max((contract.receivables.last_day for contract in self.contracts), default=date.min)

    def contracts_on(self, day: date) -> list[Contract]:
        return [contract for contract in self.contracts if contract.payer_on(day) == self.payer]

    def answers_for(self, contract: Contract, debt: OpenItem, day: date) -> bool:
        """Tells whether a debt is the payer's on that day. A former contract's is, if issued to the payer."""
        is_left = contract.is_left_to_a_former_payer(debt, day)
        return contract.payer_on(debt.invoice_date if is_left else day) == self.payer

    def open_debts(self, contract: Contract, day: date) -> list[Allocation]:
        """Lists what is open of the payer's debts on one contract, after all the money that is recorded."""
        allocations = allocate(contract.receivables)
        return [each for each in allocations if each.open_yen and self.answers_for(contract, each.debt, day)]

    def balance_of(self, contract: Contract, day: date) -> int:
        """Gives the payer's part of a contract's balance on that day: all of it, unless its payer has changed."""
        if contract.payer_on(day) == self.payer:
            return balance_yen(contract.receivables, day) - left_to_former_payers_yen(contract, day)
        allocations = allocate(contract.receivables, day)
        return sum(each.open_yen for each in allocations if self.answers_for(contract, each.debt, day))

    def balance_yen(self, day: date) -> int:
        return sum(self.balance_of(contract, day) for contract in self.contracts)

    def unsettled(self, day: date) -> list[str]:
        """Lists the contracts for which it may yet be billed or repaid, from that day on."""
        found = []
        for contract in self.contracts:
            days = [day, *(change.on for change in contract.changes if change.on > day)]
            is_supplied = self.payer in map(contract.payer_on, days) and not contract.is_closed
            if is_supplied or self.balance_of(contract, date.max):
                found.append(contract.id)
        return found

    # Its receipts

    def receipts(self) -> list[ev.StatementReceipt]:
        """Lists in order of day the money that came for its contracts, each receipt with its parts added up."""
        found = Counter[tuple[date, str]]()
        for contract in self.contracts:
            for money in contract.receivables.money:
                if money.kind in ("payment", "delayed_debit") and _payer_of(money, contract) == self.payer:
                    found[money.on, money.reference] += money.amount_yen
        return [ev.StatementReceipt(reference, on, yen) for (on, reference), yen in sorted(found.items())]

    def can_take_money(self, day: date) -> bool:
        return bool(self.contracts_on(day) or self._open_claims(day))

    def noticed_for(self, receipt: ev.PaymentReceived, yen: int) -> dict[str, SentNotice]:
        """Finds by contract the notices of stopping that a receipt of that much is for: one site's, or all of them.

        A transfer bears the payer's number, so only its amount can keep it from an older debt of another site.
        """
        day, asking = receipt.on, dict[str, list[SentNotice]]()
        for contract in self.contracts:
            if contract.letters.stop_notices and receipt.contract in (self.payer, contract.id):
                open_debts = {each.debt.number for each in self.open_debts(contract, day)}
                if notices := contract.letters.notices_asking(open_debts, day):
                    asking[contract.id] = notices
        latest = {name: notices[-1] for name, notices in asking.items()}
        if sum(each.left_yen for each in latest.values()) == yen:
            return latest
        return {name: each for name, notices in asking.items() for each in notices if yen in (each.yen, each.left_yen)}

    def divide(self, receipt: ev.PaymentReceived, noticed: Mapping[str, SentNotice]) -> list[ev.PaymentReceived]:
        """Divides a receipt that names the payer or one of its contracts, into one payment for each contract.

        The debts that those notices name come first.
        """
        if not self.can_take_money(receipt.on):
            raise refusal("contract", "payer.has_no_contract", payer=self.payer, day=receipt.on)
        named, left_yen, parts = receipt.contract, receipt.amount_yen, Counter[str]()
        claims = _meant_first(self._open_claims(receipt.on), receipt)
        if noticed:
            first = {(name, number) for name, notice in noticed.items() for number in notice.debts}
            claims.sort(key=lambda claim: (claim.contract.id, claim.debt.number) not in first)
        for claim in claims:
            if yen := min(claim.open_yen, left_yen):
                parts[claim.contract.id] += yen
                left_yen -= yen
        if left_yen:
            holders = self.contracts_on(receipt.on) or [claim.contract for claim in claims]
            holder = min(holders, key=lambda each: (bool(each.end_date), each.is_annulled, each.id != named))
            parts[holder.id] += left_yen
        return [
            replace(
                receipt,
                contract=contract,
                amount_yen=yen,
                paid_under=None if contract == named else named,
                receipt_yen=receipt.receipt_yen or (receipt.amount_yen if len(parts) > 1 else None),
            )
            for contract, yen in parts.items()
        ]

    def _open_claims(self, day: date) -> list[Claim]:
        """Lists the debts as money of that day finds them, whatever later money was recorded before it."""
        claims = []
        for contract in self.contracts:
            later = [each for each in allocate(contract.receivables) if each.debt.obligation_date > day]
            for allocation in (*as_asked(allocate(contract.receivables, day)), *later):
                if allocation.open_yen and self.answers_for(contract, allocation.debt, day):
                    claims.append(Claim(contract, allocation.debt, allocation.open_yen))
        return _in_turn(claims, day)

    # Credit on one contract, while another owes

    def offsets(self, day: date) -> list[Offset]:
        """Works out how the credit that its contracts have by that day should pay their debts, oldest first."""
        claims, spares = self._claims_and_spares(day)
        found: dict[tuple[int, str, date], Offset] = {}
        for claim in _in_turn(claims, day) if spares else ():
            for spare in spares:
                on = _value_date(spare.money, claim)
                is_free = not spare.prepays or _may_take_from(spare.prepays.debt, claim.debt, on)
                if not (yen := min(spare.yen, claim.open_yen)) or not is_free:
                    continue
                spare.yen, claim.open_yen = spare.yen - yen, claim.open_yen - yen
                if spare.prepays:
                    spare.prepays.open_yen += yen
                if spare.contract is not claim.contract:
                    key = id(spare.money), claim.contract.id, on
                    yen += found[key].yen if key in found else 0
                    found[key] = Offset(spare.contract, spare.money, claim.contract.id, on, yen)
            # Its turn is over, so nothing could make up for money that is taken from it now.
            spares = [spare for spare in spares if spare.yen and spare.prepays is not claim]
        return list(found.values())

    def covered_yen(self, day: date) -> Counter[str]:
        """Gives how much of each contract's debts the credit of the others will pay, billed or not."""
        covered, open_yen = Counter[str](), Counter[str]()
        for claim in self._open_claims(day):
            open_yen[claim.contract.id] += claim.open_yen
        for offset in self.offsets(day):
            covered[offset.taker] += offset.yen
        unbilled_yen = 0
        for contract in self.contracts_on(day):
            credit_yen = -sum(item.amount_yen for item in contract.items if item.amount_yen < 0)
            own_yen = min(credit_yen, max(open_yen[contract.id] - covered[contract.id], 0))
            open_yen[contract.id] -= own_yen
            unbilled_yen += credit_yen - own_yen
        for name, yen in (open_yen - covered).items():
            covered[name] += min(yen, unbilled_yen)
            unbilled_yen -= min(yen, unbilled_yen)
        return covered

    def _claims_and_spares(self, day: date) -> tuple[list[Claim], list[_Spare]]:
        """Lists the debts that are open or may give up money, and the money to spare, earliest first.

        Credit that waited on one contract has been taken by that contract's next bill. Until that bill's deadline,
        the credit can still go to an older debt of another contract, as it would have if it had been offset at once.
        """
        claims, spares = [], []
        for contract in self.contracts:
            allocations, is_ours = allocate(contract.receivables), contract.payer_on(day) == self.payer
            for each, asked in zip(allocations, as_asked(allocations), strict=True):
                claim = Claim(contract, each.debt, asked.open_yen)
                has_time = each.debt.is_unsent or day <= each.debt.first_deadline
                may_give = is_ours and has_time and not claim.is_left_to_the_bank(day)
                prepaid = [part for part in each.parts if may_give and not is_asked_for(each.debt, part[0].on)]
                # What a late bill took from a debt that was billed before it is still that debt's.
                kept_yen = max(asked.open_yen - each.open_yen, 0)
                for money, yen in prepaid:
                    if yen > kept_yen:
                        spares.append(_Spare(contract, money, yen - kept_yen, claim))
                    kept_yen = max(kept_yen - yen, 0)
                is_owed = each.debt.obligation_date <= day and self.answers_for(contract, each.debt, day)
                if is_owed and (claim.open_yen or prepaid):
                    claims.append(claim)
            if is_ours:
                spares += [_Spare(contract, money, yen) for money, yen in unspent(contract.receivables, allocations)]
        in_hand = (spare for spare in spares if spare.money.on <= day)
        return claims, sorted(in_hand, key=lambda spare: (spare.money.on, bool(spare.prepays)))


def _payer_of(money: CreditItem, contract: Contract) -> str | None:
    if money.is_former_payers and money.payer_left_on:
        return contract.payer_on(money.payer_left_on - DAY)
    return contract.payer_on(money.on)


def _may_take_from(prepaid: OpenItem, taker: OpenItem, day: date) -> bool:
    """Tells whether a debt comes first on that day for money that paid another before it was asked for."""
    return day < prepaid.obligation_date or (is_asked_for(taker, day) and not is_asked_for(prepaid, day))


def _value_date(money: CreditItem, claim: Claim) -> date:
    """Gives the first day on which the money could pay the debt. Before a write-off, it would pay that instead."""
    written_off = (day for day, is_recovery in claim.contract.receivables.booked if not is_recovery)
    return max(money.on, claim.debt.obligation_date, *written_off)


def by_age(debt: OpenItem) -> tuple[bool, date, bool]:
    """Gives the key that sorts a payer's debts oldest first."""
    return debt.kind != "opening", debt.obligation_date, debt.kind != "gas"


def _in_turn(claims: Iterable[Claim], day: date) -> list[Claim]:
    """Puts debts in the order in which the payer's money pays them: oldest first, but where we asked for it."""
    oldest_first = sorted(claims, key=lambda claim: by_age(claim.debt))
    # Until it is due, a debt that was extended or billed late lets pass those that are due sooner, and only those.
    first_places: dict[tuple[date, date], int] = {}
    for at, debt in enumerate(claim.debt for claim in oldest_first):
        if day <= debt.first_deadline:
            first_places.setdefault((debt.first_deadline, date.max if debt.is_extended else debt.billed_on), at)

    def turn(place: int) -> tuple[bool, bool, bool, bool, int, date]:
        claim, debt, ahead = oldest_first[place], oldest_first[place].debt, place
        for (deadline, billed_on), at in first_places.items():
            if debt.first_deadline < deadline and debt.billed_on < billed_on:
                ahead = min(ahead, at)
        waits = claim.is_left_to_the_bank(day), claim.can_wait(day), not is_asked_for(debt, day)
        return *waits, debt.kind == "compensation", ahead, debt.first_deadline

    return [oldest_first[place] for place in sorted(range(len(oldest_first)), key=turn)]


def _meant_first(claims: Sequence[Claim], receipt: ev.PaymentReceived) -> list[Claim]:
    """Puts first the debts of the contract that a receipt names, unless its amount shows that it is for them all."""

    def is_own(claim: Claim) -> bool:
        return claim.contract.id == receipt.contract and is_asked_for(claim.debt, receipt.on)

    def clears_the_oldest(among: Iterable[Claim]) -> bool:
        return receipt.amount_yen in accumulate(claim.open_yen for claim in among)

    def turn(claim: Claim) -> tuple[bool, bool, bool]:
        is_pressing = is_asked_for(claim.debt, receipt.on) and not claim.can_wait(receipt.on)
        is_named = claim.contract.id == receipt.contract
        return not is_own(claim), not is_pressing, not is_named

    undisputed = [claim for claim in claims if not claim.is_disputed]
    if clears_the_oldest(undisputed) and not clears_the_oldest(claims):  # The payer is keeping back what it disputes.
        claims = [*undisputed, *(claim for claim in claims if claim.is_disputed)]
    if clears_the_oldest(claims) and not clears_the_oldest(filter(is_own, claims)):
        return list(claims)
    return sorted(claims, key=turn)
