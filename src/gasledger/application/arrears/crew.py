"""The crew's list: whose supply to stop or resume, and whom to leave alone after all.

It is never stored. Only that a contract was on it is recorded, so that Today can tell when one must come off.
"""

from collections.abc import Collection, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import accumulate
from pathlib import Path
from typing import cast, get_args

from gasledger import clock
from gasledger.application.arrears.standing import Standing, standing_of, standing_pages
from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.money.candidates import InSuspense, Suspect
from gasledger.application.money.suspense import Unmatched
from gasledger.application.personal import contact_on
from gasledger.application.plans import BatchHeader
from gasledger.application.repository import LedgerRepository
from gasledger.application.request import Request
from gasledger.application.route_names import natural_key
from gasledger.domain import events as ev
from gasledger.domain.decisions import refusal
from gasledger.domain.money.allocation import balance_yen
from gasledger.files.printing.pdf import Document
from gasledger.files.saving import provisional_file, require_replaceable
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage import streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import batches, payers
from gasledger.wording.printing.crew import CrewAction, Visit, crew_sheet

_MOST_SHEETS_IN_TWO_DAYS = 100


class Dispatcher:
    """Decides what the crew is to do about each contract. Use it inside one `db.reading()`."""

    def __init__(self, db: Database) -> None:
        self._db = db

    @cached_property
    def _suspense(self) -> InSuspense:
        return InSuspense(self._db)

    def action_for(self, standing: Standing) -> tuple[CrewAction | None, list[Message]]:
        """Gives the action, and what stands in the way of a stop. Money that may be theirs does."""
        stage, is_ordered = standing.stage, standing.contract.awaits_the_crew
        if stage == "may_stop":
            suspected = self._suspense.that_may_be_of(self._suspect(standing)) if self._suspense else []
            if not suspected:
                return "stop", []
            return "call_off" if is_ordered else "check", [_may_be_theirs(each) for each in suspected]
        if is_ordered:
            return "call_off", standing.lacking_for_a_stop
        return "resume" if stage == "may_resume" else None, []

    def visit(self, standing: Standing) -> Visit | None:
        action, reasons = self.action_for(standing)
        if not action:
            return None
        contract, day, course = standing.contract, standing.day, standing.course
        contact = contact_on(self._db, contract, day)
        return Visit(
            crew_action=action,
            contract=contract.id,
            customer=contact.customer,
            address=contact.address,
            phone=contact.phone,
            meter=" ".join(line[-1].id for line in contract.lines()),
            route=contract.route_on(day),
            walk_order=contract.walk_order_on(day),
            noticed_yen=course.yen if course else None,
            listed_on=contract.stop_ordered_on if contract.awaits_the_crew else None,
            reason=Message("arrears.reasons", reasons=reasons) if reasons else None,
        )

    def _suspect(self, standing: Standing) -> Suspect:
        contract, day, owed = standing.contract, standing.day, standing.debtor.collectibles
        contact = contact_on(self._db, contract, day)
        ids, numbers = [contract.id], [contract.customer_number]
        names = [contact.customer, contact.customer_kana, contact.mail_to]
        for name, payer in payers.named(self._db, contract.payers).items():
            details = vault.read(self._db, [payer.details]).get(payer.details, {})
            ids.append(name)
            numbers.append(payer.customer_number)
            names += [details.get("name"), details.get("kana")]
        amounts_yen = {
            *(each.allocation.open_yen for each in owed),
            *accumulate(each.allocation.open_yen for each in owed),
            *(notice.yen for notice in contract.letters.stop_notices[-2:]),
            balance_yen(contract.receivables),
        }
        return Suspect(ids, numbers, names, amounts_yen, min(each.allocation.debt.obligation_date for each in owed))


def _may_be_theirs(item: Unmatched) -> Message:
    who = " ".join(filter(None, (item.payer, item.customer_number)))
    return Message("arrears.may_be_theirs", yen=item.amount_yen, day=item.date, who=who or "–")


def crew_list(repository: LedgerRepository, day: date, only: ContractFilter = WHOLE_BOOK) -> list[Visit]:
    """Works the list out afresh: what to call off first, and then each kind of work in walking order."""
    with repository.db.reading():
        dispatcher = Dispatcher(repository.db)
        visits = [dispatcher.visit(each) for page in standing_pages(repository, day, only) for each in page]
    return sorted(filter(None, visits), key=_in_walking_order)


def listed_lately(db: Database, day: date) -> Iterator[str]:
    """Yields the contracts on the sheets that were printed for that day or the one before."""
    for opened in streams.at(db, batches.openings_before(db, None, "crew-list", _MOST_SHEETS_IN_TWO_DAYS)).values():
        if opened.on < day - DAY or not (row := batches.numbered(db, cast(ev.BatchOpened, opened).number)):
            continue
        events = (each.event for each in streams.decoded(streams.of_batch(db, row.number, row.first, row.last)))
        yield from (event.contract for event in events if isinstance(event, ev.StopOrdered))


def to_call_off(repository: LedgerRepository, names: Collection[str], day: date) -> list[str]:
    """Keeps those of the contracts that the crew has been told to stop, and now must not."""
    with repository.db.reading():
        ordered = [each for each in repository.snapshots(names).values() if each.awaits_the_crew]
        dispatcher = Dispatcher(repository.db)
        standings = (standing_of(repository, each, day) for each in ordered)
        return [each.contract.id for each in standings if dispatcher.action_for(each)[0] == "call_off"]


def _in_walking_order(visit: Visit) -> tuple[object, ...]:
    place = natural_key(visit.route or ""), natural_key(visit.walk_order or "")
    return get_args(CrewAction).index(visit.crew_action), *place, visit.contract


@dataclass
class CrewSheet:
    visits: list[Visit]
    data: bytes = field(repr=False)

    @property
    def notes(self) -> list[Message]:
        """Names those who are kept off the sheet until the office has looked into some money."""
        waiting = (each for each in self.visits if each.crew_action == "check")
        return [Message("arrears.kept_off", contract=each.contract, why=each.reason) for each in waiting]


@dataclass(frozen=True)
class PrintCrewList(Request[CrewSheet]):
    """Prints the list as it stands at that moment, and records whom the crew has been told to stop."""

    on: date
    output: Path
    only: ContractFilter = WHOLE_BOOK
    fonts: Sequence[Path] = ()

    def header(self) -> BatchHeader:
        return BatchHeader("crew-list", self.on, scope=self.only.scope)

    def decide(self, work: BatchWork) -> CrewSheet:
        require_replaceable(self.output)
        visits = crew_list(work.repository, self.on, self.only)
        to_stop = [each.contract for each in visits if each.crew_action == "stop" and each.listed_on != self.on]
        for name in work.contracts.named(to_stop):
            work.record(ev.StopOrdered(on=self.on, contract=name))
        sheet = crew_sheet(visits, self.on, clock.now(), work.reference.office.settings)
        document = Document(sheet.title, self.fonts)
        document.add_sheet(sheet)
        return CrewSheet(visits, document.finish())

    def delivered(self, result: CrewSheet) -> AbstractContextManager[None]:
        return provisional_file(self.output, result.data)


@dataclass(frozen=True)
class CallOff(Request[list[Message]]):
    """Records that the crew has been told not to stop a contract that was on its list."""

    contract: str
    on: date

    def header(self) -> BatchHeader:
        return BatchHeader("call-off", self.on)

    def decide(self, work: BatchWork) -> list[Message]:
        contract = work.contracts.whole(self.contract)
        if not contract.awaits_the_crew:
            raise refusal("contract", "arrears.not_on_the_list", contract=self.contract)
        may_stop = standing_of(work.repository, contract, self.on).stage == "may_stop"
        work.record(ev.StopCalledOff(on=self.on, contract=self.contract))
        return [Message("arrears.listed_again", contract=self.contract)] if may_stop else []
