"""Waives late charges and moves deadlines, for one bill or a list. What they had already cost is given back at once."""

from abc import abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from msgspec.structs import replace

from gasledger.application.billing.run_report import Item, item_of
from gasledger.application.plans import Heading
from gasledger.application.request import Request
from gasledger.application.work import Work
from gasledger.domain import events as ev
from gasledger.domain import relief
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.decisions import Decision
from gasledger.domain.reference import Reference
from gasledger.domain.undoing import require_standing
from gasledger.errors import LedgerError, NotFound
from gasledger.files.cells import normal
from gasledger.files.kinds import ListedCharge
from gasledger.files.source import Source
from gasledger.files.table import Problems, Table
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.streams import History
from gasledger_projections.billing import waivers
from gasledger_projections.billing.differences import late_difference
from gasledger_projections.billing.invoicing import invoiced


@dataclass
class Relieved:
    recorded: int = 0
    skipped: int = 0
    """How many had that relief already."""
    given_back: list[Item] = field(default_factory=list)


@dataclass(frozen=True, kw_only=True)
class _Relief(Request[Relieved]):
    """All of the list, or none of it."""

    charges: Sequence[str] | Source
    """Their ids, or a file with a column of them."""
    reason: str
    on: date

    kind: ClassVar[str]
    cause: ClassVar[ev.Cause]
    is_run = True

    def heading(self) -> Heading:
        return Heading(self.kind, self.on, self.reason, self.charges.name if isinstance(self.charges, Source) else None)

    @abstractmethod
    def grant(self, contract: Contract, charge: ev.Charge, reference: Reference) -> Decision: ...

    def decide(self, work: Work) -> Relieved:
        if isinstance(self.charges, Source):
            table = Table.read(ListedCharge, self.charges)
        else:
            table = Table.of(ListedCharge, *({"charge": name} for name in self.charges))
        by_contract: dict[str, list[ListedCharge]] = {}
        for row in table:
            # An export puts an apostrophe before an id that a spreadsheet would take for a formula.
            by_contract.setdefault(split_charge_id(normal(row.charge).removeprefix("'"))[0], []).append(row)
        names, size, result = list(by_contract), streams.contracts_a_page(work.db), Relieved()
        for at in range(0, len(names), size):
            histories = streams.histories(work.db, page := names[at : at + size])
            work.contracts(page)
            for name in page:
                copy, history = Contract.fold(name, histories.get(name, [])), histories.get(name, [])
                events = self._events(work, copy, history, by_contract[name], table.problems, result)
                for event in invoiced(copy, events):
                    work.record(event)
                    result.given_back += filter(None, [item_of(event)])
            work.flush()
        table.problems.refuse()
        return result

    def _events(
        self,
        work: Work,
        contract: Contract,
        history: History,
        rows: list[ListedCharge],
        problems: Problems,
        result: Relieved,
    ) -> Iterator[ev.Event]:
        pricer, why = work.repository.pricer(), replace(self.cause, words=self.reason)
        for row in rows:
            try:
                charge = _standing_charge(history, row.charge)
                decision = self.grant(contract, charge, pricer.reference)
            except LedgerError as error:
                problems.add(row.row, "charge", row.charge, error.text)
                continue
            result.recorded += bool(decision.events)
            result.skipped += not decision.events
            for event in decision.events:
                event.row = row.row
                yield event
                debt = contract.receivables.debt(event.bill if isinstance(event, ev.LatenessWaived) else charge.number)
                if debt.bill:
                    yield from waivers.shrink_late_waivers(contract, pricer, debt, self.on)
                    difference = late_difference(contract, pricer, debt, self.on)
                    if difference and difference.amount_yen < 0:
                        yield contract.issue(difference, self.on, [why])


@dataclass(frozen=True, kw_only=True)
class Waive(_Relief):
    """A late charge, or for a gas bill all late charges on it."""

    kind, cause = "waive", ev.cause("cause.lateness_waived")

    def grant(self, contract: Contract, charge: ev.Charge, reference: Reference) -> Decision:
        return relief.waive_lateness(contract, charge, self.on)


@dataclass(frozen=True, kw_only=True)
class Extend(_Relief):
    due: date
    early: date | None = None

    kind, cause = "extend", ev.cause("cause.extended")

    def grant(self, contract: Contract, charge: ev.Charge, reference: Reference) -> Decision:
        return relief.extend_deadlines(contract, charge, self.due, self.early, self.on, reference)


def _standing_charge(history: History, identifier: str) -> ev.Charge:
    number = split_charge_id(normal(identifier))[1]
    for _, issued in ev.issued_charges(history):
        if issued.charge.number == number:
            require_standing(issued, history, identifier)
            return issued.charge
    raise NotFound(Message("billing.no_such_charge", charge=identifier))
