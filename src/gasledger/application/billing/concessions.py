"""Waives late charges and moves deadlines, for one bill or a list. What they had already cost is given back at once."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import ClassVar, Self

from msgspec import structs

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.run_report import Item, item_of
from gasledger.application.mailing import mailing_of
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.billing import concessions
from gasledger.domain.billing.lateness import lateness_of
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Decision
from gasledger.domain.effective import require_effective
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.errors import LedgerError, NotFound
from gasledger.files.cells import normal
from gasledger.files.layout import Layout
from gasledger.files.problems import Problems
from gasledger.files.rows.money import ListedCharge
from gasledger.files.source import Source
from gasledger.files.table import Table
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.streams import History
from gasledger_projections.billing import waivers
from gasledger_projections.billing.differences import late_difference
from gasledger_projections.billing.invoicing import invoiced
from gasledger_projections.receivables.payoff import payoff
from gasledger_projections.tariffs.pricing import Pricer


@dataclass
class Conceded:
    recorded: int = 0
    skipped: int = 0
    """How many had that concession already."""
    given_back: list[Item] = field(default_factory=list)
    forgone_yen: int = 0
    """How much less it now takes to clear those accounts, counting late charges that were still to be issued."""
    read: Layout | None = None


@dataclass(frozen=True, kw_only=True)
class _Concession(Request[Conceded]):
    """A concession on a list of charges. It is granted to all of them, or to none."""

    charges: Sequence[str] | Source
    """The charges' ids, or a file with a column of them."""
    reason: str
    on: date

    kind: ClassVar[str]
    cause: ClassVar[ev.Cause]
    may_need_second_person = True

    def outgoing_yen(self, result: Conceded) -> int:
        return result.forgone_yen

    def earlier_yen(self, work: BatchWork, result: Conceded) -> int:
        return max(recent.conceded_yen(work, name) for name in set(map(_contract_of, self._table())))

    def to_keep(self, result: Conceded) -> Self:
        return replace(self, charges=[row.charge for row in self._table()])

    def header(self) -> BatchHeader:
        file = self.charges.name if isinstance(self.charges, Source) else None
        return BatchHeader(self.kind, self.on, self.reason, file)

    @abstractmethod
    def grant(self, contract: Contract, charge: ev.Charge, reference: ReferenceData) -> Decision: ...

    def _table(self) -> Table[ListedCharge]:
        if isinstance(self.charges, Source):
            return Table.read(ListedCharge, self.charges)
        return Table.of(ListedCharge, *({"charge": name} for name in self.charges))

    def decide(self, work: BatchWork) -> Conceded:
        table = self._table()
        by_contract: dict[str, list[ListedCharge]] = {}
        for row in table:
            by_contract.setdefault(_contract_of(row), []).append(row)
        names, size, result = list(by_contract), streams.contracts_a_page(work.db), Conceded(read=table.layout)
        mailing = mailing_of(work.repository)
        for page in pages_of(names, size):
            histories = streams.histories(work.db, page)
            work.contracts.named(page)
            for name in page:
                history = histories.get(name, [])
                copy = Contract.fold(name, history)
                granted = self._events(work, copy, history, by_contract[name], table.problems, result)
                events = invoiced(copy, granted, mailing)
                if events and isinstance(first := events[0], ev.LatenessWaived | ev.DeadlinesExtended):
                    first.forgone_yen = forgone_yen(name, history, events, work.repository.pricer(), self.on)
                    result.forgone_yen += first.forgone_yen
                for event in events:
                    work.record(event)
                    result.given_back += filter(None, [item_of(event)])
            work.flush()
        table.problems.refuse()
        return result

    def _events(
        self,
        work: BatchWork,
        contract: Contract,
        history: History,
        rows: list[ListedCharge],
        problems: Problems,
        result: Conceded,
    ) -> Iterator[ev.Event]:
        pricer, why = work.repository.pricer(), structs.replace(self.cause, words=self.reason)
        for row in rows:
            try:
                charge = _effective_charge(history, row.charge)
                decision = self.grant(contract, charge, pricer.reference)
            except LedgerError as error:
                problems.add(row.row, "charge", row.charge, error.text)
                continue
            for caution in decision.cautions:
                work.caution(caution, row.row)
            result.recorded += bool(decision.events)
            result.skipped += not decision.events
            if not decision.events:
                work.skipped.note(CONTRACT.named(contract.id), ("lateness", charge.about or charge.number))
            for event in decision.events:
                event.row = row.row
            yield from with_what_it_cost(contract, charge, decision, pricer, self.on, why)


def with_what_it_cost(
    contract: Contract, charge: ev.Charge, granted: Decision, pricer: Pricer, on: date, why: ev.Cause
) -> Iterator[ev.Event]:
    """Yields a concession's events, and the late charges that go back. Apply each before taking the next."""
    for event in granted.events:
        yield event
        debt = contract.receivables.debt(event.bill if isinstance(event, ev.LatenessWaived) else charge.number)
        if debt.bill:
            yield from waivers.shrink_late_waivers(contract, pricer, debt, on)
            difference = late_difference(contract, pricer, lateness_of(contract, debt.number), on)
            if difference and difference.amount_yen < 0:
                yield contract.issue(difference, on, [why])


def forgone_yen(name: str, history: History, events: Sequence[ev.Event], pricer: Pricer, on: date) -> int:
    """Works out by how much those events lower the account's payoff that day."""
    if not events:
        return 0
    stream = CONTRACT.named(name)
    last = max(each.version for each in history if each.stream == stream)
    added = [ev.Recorded(history[-1].position + at, stream, last + at, event) for at, event in enumerate(events, 1)]
    before, after = (payoff(name, each, pricer, on).owed_yen for each in (history, history + added))
    return before - after


@dataclass(frozen=True, kw_only=True)
class Waive(_Concession):
    """Waives a late charge, or for a gas bill all late charges on it."""

    kind, cause = "waive", ev.cause("cause.lateness_waived")

    def grant(self, contract: Contract, charge: ev.Charge, reference: ReferenceData) -> Decision:
        return concessions.waive_lateness(contract, charge, self.on)


@dataclass(frozen=True, kw_only=True)
class Extend(_Concession):
    due: date
    early: date | None = None

    kind, cause = "extend", ev.cause("cause.extended")

    def grant(self, contract: Contract, charge: ev.Charge, reference: ReferenceData) -> Decision:
        return concessions.extend_deadlines(contract, charge, self.due, self.early, self.on, reference)


def _contract_of(row: ListedCharge) -> str:
    # An export puts an apostrophe before an id that a spreadsheet would take for a formula.
    return split_charge_id(normal(row.charge).removeprefix("'"))[0]


def _effective_charge(history: History, identifier: str) -> ev.Charge:
    number = split_charge_id(normal(identifier))[1]
    for _, issued in ev.issued_charges(history):
        if issued.charge.number == number:
            require_effective(issued, history, identifier)
            return issued.charge
    raise NotFound(Message("billing.no_such_charge", charge=identifier))
