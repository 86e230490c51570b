"""Where each contract stands in the course of arrears. The list, the notices, the crew and Today all ask here."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Literal

from gasledger.application.contract_filter import ContractFilter
from gasledger.application.money.debtors import Collection, Debtor, owing_among
from gasledger.application.money.dunning import past_a_deadline
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts import debits, stop_notices
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.debits import Collectible
from gasledger.domain.contracts.stop_notices import Course
from gasledger.domain.money.allocation import write_off_effects
from gasledger.domain.office import StopRules
from gasledger.domain.payer_account import PayerAccount
from gasledger.messages import Message

Stage = Literal["overdue", "first_notice", "last_notice", "may_stop", "stopped", "may_resume", "on_plan", "protected"]
_PAGE = 500


@dataclass
class Standing:
    """One contract's arrears on a day, after all the money that is recorded."""

    debtor: Debtor
    day: date
    rules: StopRules

    @property
    def contract(self) -> Contract:
        return self.debtor.contract

    @cached_property
    def overdue(self) -> list[Collectible]:
        """Lists all that is overdue, even if a debit is fetching it or a correction is about to lower it."""
        found = (each for each in self.debtor.collectibles if each.free_yen or each.awaited_on)
        return [each for each in found if debits.is_overdue(self.contract, each.allocation, self.day)]

    @property
    def overdue_yen(self) -> int:
        return sum(each.free_yen + each.awaited_yen for each in self.overdue)

    @property
    def unpaid_yen(self) -> int:
        """Gives what must be paid before supply may resume. Writing off a stopped contract's debt does not pay it."""
        effects = write_off_effects(self.contract.receivables)
        since = self.contract.stopped_since(self.day) or self.day
        written_off_yen = sum(yen if money.kind == "write_off" else -yen for money, yen in effects if money.on >= since)
        return self.overdue_yen + max(written_off_yen, 0)

    @cached_property
    def demandable(self) -> list[Collectible]:
        """Lists what a reminder could demand. Nobody's gas is stopped for what a former payer owes."""
        found = self.debtor.overdue_on(self.day).to_collect
        return [each for each in found if not self.contract.is_left_to_a_former_payer(each.allocation.debt, self.day)]

    @cached_property
    def keeps_a_plan(self) -> bool:
        return any(each.allocation.plan_on(self.day) for each in self.debtor.collectibles)

    @cached_property
    def why_spared(self) -> Message | None:
        return stop_notices.why_spared(self.contract, self.day, keeps_a_plan=self.keeps_a_plan)

    @cached_property
    def course(self) -> Course | None:
        """Gives the notices that are running."""
        course = None if self.why_spared else stop_notices.course_on(self.contract, self.demandable, self.day)
        return course if course and course.yen >= self.rules.least_yen else None

    @property
    def stop_from(self) -> date | None:
        return stop_notices.stop_from(course, self.rules) if (course := self.course) else None

    @cached_property
    def lacking_for_a_stop(self) -> list[Message]:
        """Lists why supply may not be stopped that day. If it may, that is nothing."""
        if spared := self.why_spared:
            return [spared]
        if awaited := [each.awaited_on for each in self.debtor.collectibles if each.awaited_on]:
            return [Message("arrears.because_at_the_bank", day=min(awaited))]
        if self.debtor.about_to_be_lowered:
            return [Message("arrears.because_being_corrected")]
        return list(stop_notices.lacking_for_a_stop(self.contract, self.demandable, self.day, self.rules))

    @cached_property
    def notice_due(self) -> ev.StopNoticeIssued | None:
        """Gives the notice that is due, whether or not one already waits in the outbox."""
        if self.why_spared:
            return None
        return stop_notices.notice_due(self.contract, self.demandable, self.day, self.rules)

    @property
    def unsent_notice_holds(self) -> bool:
        """Tells whether a notice that waits in the outbox is still true."""
        unsent, due = self.contract.letters.stop_notice, self.notice_due
        if not unsent or not due or due.is_last != (unsent.kind == "last_notice"):
            return False
        return sum(due.debts.get(number, 0) for number in unsent.named) >= unsent.yen and due.payer == unsent.payer

    @property
    def notice_to_issue(self) -> ev.StopNoticeIssued | None:
        unsent = self.contract.letters.stop_notice
        return None if unsent and (unsent.on > self.day or self.unsent_notice_holds) else self.notice_due

    @property
    def stage(self) -> Stage | None:
        contract, is_overdue = self.contract, bool(self.overdue)
        if is_stopped(contract, self.day):
            return "stopped" if self.unpaid_yen else "may_resume"
        if self.keeps_a_plan:
            return "on_plan"
        if not is_overdue:
            return None
        if contract.is_protected_on(self.day) and not contract.end_date:
            return "protected"
        if not contract.letters.stop_notices or not (course := self.course):
            return "overdue"
        if not course.last:
            return "first_notice"
        return "last_notice" if self.lacking_for_a_stop else "may_stop"


def is_stopped(contract: Contract, day: date) -> bool:
    """Tells whether its supply is stopped, and the contract goes on."""
    return bool(contract.stoppages and contract.stopped_since(day)) and not contract.end_date


class Standings:
    """Works out contracts' standings on one day. Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, day: date, collection: Collection) -> None:
        self._repository, self._day, self._collection = repository, day, collection
        self._rules = repository.reference().office.stop_rules

    def of(self, contracts: Mapping[str, Contract]) -> list[Standing]:
        return [Standing(debtor, self._day, self._rules) for debtor in self._collection.debtors(contracts)]


def to_look_at(page: Mapping[str, Contract], late: Iterable[str], day: date) -> dict[str, Contract]:
    """Keeps the contracts that are late, and any other that is on a plan, on the crew's list or stopped."""
    names = set(late)
    return {
        name: each
        for name, each in page.items()
        if name in names or each.receivables.plans or each.awaits_the_crew or is_stopped(each, day)
    }


def standing_pages(repository: LedgerRepository, day: date, only: ContractFilter) -> Iterator[list[Standing]]:
    """Yields pages of the standings that matter, in order of contract."""
    standings = Standings(repository, day, Collection(repository, day, only.candidates(repository.db, day)))
    for page in only.pages(repository.db, day, _PAGE):
        late = past_a_deadline(repository, owing_among(repository, page, day), day)
        yield standings.of(to_look_at(page, late, day))


def standings_in(repository: LedgerRepository, account: PayerAccount, day: date) -> list[Standing]:
    """Lists the standings that matter among all the contracts that a payer has had."""
    contracts = {each.id: each for each in account.contracts}
    late = past_a_deadline(repository, owing_among(repository, contracts, day), day)
    if not (wanted := to_look_at(contracts, late, day)):
        return []
    collection = Collection(repository, day, list(wanted))
    collection.use(account)
    return Standings(repository, day, collection).of(wanted)


def standing_of(repository: LedgerRepository, contract: Contract, day: date) -> Standing:
    (standing,) = Standings(repository, day, Collection(repository, day, [contract.id])).of({contract.id: contract})
    return standing
