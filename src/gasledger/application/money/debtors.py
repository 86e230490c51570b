"""What may be asked of each debtor, by debit or by reminder."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from typing import NamedTuple

from gasledger.application.billing.revisions import reaching, to_correct
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.money.allocation import allocate, balance_yen
from gasledger.domain.money.directions import as_asked
from gasledger.domain.money.receivables import OpenItem
from gasledger.domain.payer_account import PayerAccount
from gasledger.errors import Hold
from gasledger.messages import Message
from gasledger.storage.read_models import accounts

_PAGE = 500


class Debtor(NamedTuple):
    contract: Contract
    collectibles: list[Collectible]
    lowered: set[int]
    """The numbers of the debts that `correct` is about to lower."""

    @property
    def to_collect(self) -> list[Collectible]:
        return [each for each in self.collectibles if each.free_yen and each.allocation.debt.number not in self.lowered]

    @property
    def about_to_be_lowered(self) -> list[Collectible]:
        return [each for each in self.collectibles if each.free_yen and each.allocation.debt.number in self.lowered]

    def overdue_on(self, day: date) -> "Debtor":
        """Keeps the collectibles that a reminder of that day may demand, and those that are wholly at the bank."""
        kept = [
            each
            for each in self.collectibles
            if debits.is_overdue(self.contract, each.allocation, day) or (each.awaited_on and not each.free_yen)
        ]
        return self._replace(collectibles=kept)

    def that_failed_before(self, day: date) -> "Debtor":
        """Keeps the collectibles that a second debit on that day is for."""
        kept = [each for each in self.collectibles if min(each.allocation.debt.failed_debits, default=day) < day]
        return self._replace(collectibles=kept)

    def to_debit(
        self, debit_date: date, today: date, *, again: bool = False
    ) -> tuple[list[Collectible], Counter[Message]]:
        """Gives what a request that is made today for that date takes, and the yen that it leaves for each reason."""
        taken, withheld = [], Counter[Message]()
        for collectible in self.to_collect:
            debt = collectible.allocation.debt
            why = debits.why_not_debited(self.contract, debt, debit_date, today, again=again)
            if not why and not again and self._is_beyond_a_notice(debt, debit_date):
                why = Message("bank.because_beyond_a_notice")
            if why:
                withheld[why] += collectible.free_yen
            else:
                taken.append(collectible)
        return taken, withheld

    def _is_beyond_a_notice(self, debt: OpenItem, debit_date: date) -> bool:
        """Tells whether a debt would add to a second debit that is requested, and whose amount a notice has given."""
        request = self.contract.debiting.requests.get(debit_date)
        if not request or debt.number in request.debts or debit_date in (debt.debit_on, debt.retry_on):
            return False
        return any(each.allocation.debt.retry_on == debit_date for each in self.collectibles)

    def left_out(self, today: date) -> list[Message]:
        name, awaited = self.contract.id, Counter[date]()
        for collectible in self.collectibles:
            if collectible.awaited_on:
                awaited[collectible.awaited_on] += collectible.awaited_yen
        notes = [
            Message("bank.request_unanswered", contract=name, yen=yen, day=day)
            if day <= today
            else Message("bank.request_to_come", contract=name, yen=yen, day=day)
            for day, yen in awaited.items()
        ]
        if credited_yen := sum(collectible.credited_yen for collectible in self.collectibles):
            notes.append(Message("money.credit_to_come", contract=name, yen=credited_yen))
        if offset_yen := sum(collectible.offset_yen for collectible in self.collectibles):
            notes.append(Message("payer.credit_elsewhere", contract=name, yen=offset_yen))
        if lowered := self.about_to_be_lowered:
            charges = [charge_id(name, number) for each in lowered if (number := each.allocation.debt.number)]
            yen = sum(collectible.free_yen for collectible in lowered)
            notes.append(Message("money.about_to_be_lowered", contract=name, yen=yen, charges=charges))
        return notes


def debtor_pages(
    repository: LedgerRepository, as_of: date, among: Sequence[str] | None = None
) -> Iterator[dict[str, Contract]]:
    """Yields pages of the contracts that owed that day, each with enough of its past to say what was open."""
    db = repository.db
    for page in accounts.pages(db, _PAGE) if among is None else accounts.pages_among(db, among, _PAGE):
        yield owing_among(repository, page, as_of)


def owing_among(repository: LedgerRepository, contracts: Mapping[str, Contract], as_of: date) -> dict[str, Contract]:
    def is_enough(contract: Contract) -> bool:
        return contract.receivables.is_complete_on(as_of)

    repository.load_history({name: each for name, each in contracts.items() if not is_enough(each)}, is_enough)
    return {name: each for name, each in contracts.items() if balance_yen(each.receivables, as_of) > 0}


class WaitingCorrection(NamedTuple):
    """What `correct` is about to do to a contract."""

    bills: set[int]
    """The numbers of the charges that it will lower."""
    debts: set[int]
    """The numbers of the debts of which less will then be open."""


class Collection:
    """Works out what may be asked for on one day, after all the money and credit that is recorded."""

    def __init__(self, repository: LedgerRepository, day: date, among: Sequence[str] | None = None) -> None:
        self._repository, self._day, self._pricer = repository, day, repository.pricer()
        self._to_correct = to_correct(repository.db, self._pricer.reference, among=among)
        self._accounts, self._covered = PayerAccounts(repository), dict[str, Counter[str]]()

    def debtors(self, contracts: Mapping[str, Contract], *, replacing: date | None = None) -> list[Debtor]:
        """Gives each with the debts that have arisen by the day. A request for the date `replacing` is not awaited."""
        waiting = self.waiting_corrections(contracts)

        def debtor(contract: Contract) -> Debtor:
            contract.receivables.require_complete_on(self._day)
            collectibles = debits.collectibles(contract, as_asked(allocate(contract.receivables)), self._day, replacing)
            debits.take_off_unbilled_credit(contract, collectibles)
            for payer in sorted(contract.payers):
                debits.take_off_payers_credit(collectibles, self._covered_by(payer)[contract.id])
            if replacing:
                contract.debiting.require_before(replacing)
            return Debtor(contract, collectibles, waiting[contract.id].debts if contract.id in waiting else set())

        return self._repository.for_each(contracts, debtor, lambda then: then.receivables.is_complete_on(self._day))

    def use(self, account: PayerAccount) -> None:
        """Takes a payer's account that is already loaded for the day."""
        self._covered[account.payer] = account.covered_yen(max(account.last_day, self._day))

    def waiting_corrections(self, contracts: Iterable[str]) -> dict[str, WaitingCorrection]:
        """Finds those of these contracts on which `correct` would lower something."""
        copies = self._repository.snapshots([name for name in contracts if name in self._to_correct])
        found = self._repository.for_each(copies, self._correct, reaching(copies, self._to_correct))
        return {name: waiting for name, waiting in zip(copies, found, strict=True) if waiting.bills}

    def _covered_by(self, payer: str) -> Counter[str]:
        if payer not in self._covered:
            self.use(self._accounts.to_read(payer, self._day))
        return self._covered[payer]

    def _correct(self, copy: Contract) -> WaitingCorrection:
        """Corrects a copy, to see what falls. A debt also falls when a correction to an earlier bill frees money."""

        def open_yen() -> Counter[int]:
            totals: Counter[int] = Counter()
            for allocation in allocate(copy.receivables):
                totals[allocation.debt.number] += allocation.open_yen
            return totals

        copy.receivables.require_complete_on(self._day)
        before, lowered = open_yen(), set()
        with suppress(Hold):
            for event in self._to_correct[copy.id].corrections(copy, self._pricer, self._day):
                copy.apply(event, copy.version + 1)
                if isinstance(event, ev.ChargeIssued) and event.charge.amount_yen < 0:
                    lowered.add(event.charge.about or event.charge.number)
        return WaitingCorrection(lowered, set(before - open_yen()))
