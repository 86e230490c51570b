"""Forms that record. Each shows its plan first, and then saves exactly that or nothing."""

from dataclasses import dataclass, field, replace
from typing import Annotated, Any, ClassVar, Self

from gasledger import clock
from gasledger.application import old_and_new
from gasledger.application.approval_requests import AwaitsApproval
from gasledger.application.billing import impact
from gasledger.application.billing.run_report import RunReport
from gasledger.application.calls.situation import Situation, situations_in
from gasledger.application.cautions import NeedsOverride
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.contracts.search import customers_of
from gasledger.application.empty_plans import why_empty
from gasledger.application.imports import ImportOptions, ImportReport, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.month.figures import Sum, bills_in
from gasledger.application.old_and_new import Changed
from gasledger.application.plans import EVENTS_SHOWN, AlreadySaved, Plan, StalePlan
from gasledger.application.request import Request
from gasledger.application.undoing.batch_list import find_batch, first_events_of
from gasledger.application.undoing.undo import Undone
from gasledger.domain import events as ev
from gasledger.files.columns import columns_of
from gasledger.files.kinds import KINDS
from gasledger.messages import N_, Message
from gasledger.rules.months import add_months, month_of
from gasledger.web.forms.base import Form, FormContext
from gasledger.web.forms.editing import Editing
from gasledger.web.forms.fields import OVERRIDE, REVISION, Field
from gasledger.wording.narrative import narrate_together
from gasledger.wording.stated import states_a_value

MOST_ROWS_SHOWN = 200


@dataclass
class Shown:
    """A plan, with what helps a person to judge it."""

    plan: Plan[Any]
    failure: StalePlan | None
    notes: list[Message]
    names: dict[str, str]
    changed: list[Changed] = field(default_factory=list)
    revised: list[Changed] = field(default_factory=list)
    """For a correction run, the revisions that cause its differences."""
    undone: list[tuple[ev.Event, Message]] = field(default_factory=list)
    """For an undo, the first events of the batch that it undoes."""
    balances: list[impact.Balances] = field(default_factory=list)
    impacts: list[impact.Impact] = field(default_factory=list)
    situations: list[Situation] = field(default_factory=list)
    bills_before: dict[str, int] = field(default_factory=dict)
    month_before: Sum | None = None
    needs_a_reason: bool = False
    """Whether its cautions must be overridden before it can be recorded."""

    @property
    def kind(self) -> str:
        """Names the template of its own summary, if there is one."""
        return type(self.plan.result).__name__

    @property
    def entries(self) -> list[tuple[ev.Event, Message]]:
        return narrate_together(self.plan.first_events)

    @property
    def has_more_to_tell(self) -> bool:
        """Tells whether its entries say anything that old beside new does not."""
        return not self.changed or not all(map(states_a_value, self.plan.first_events))

    @property
    def why_empty(self) -> Message:
        return why_empty(self.plan)


@dataclass
class Saved:
    batch: int | None
    notes: list[Message] = field(default_factory=list)


@dataclass
class Awaiting:
    approval: int


class Action(Form):
    button = N_("Check before recording")
    confirm: ClassVar[str] = N_("Record it")

    override: Annotated[str | None, OVERRIDE] = None

    def request(self, ledger: LedgerApplication) -> Request[Any]:
        raise NotImplementedError

    @property
    def only(self) -> ContractFilter:
        """Gives what it is limited to, so that its plan is compared with the same contracts' past."""
        return WHOLE_BOOK

    def preview(self, ledger: LedgerApplication) -> Plan[Any]:
        return ledger.preview(self.request(ledger), override=self.override)

    def save(self, ledger: LedgerApplication, digest: str) -> Plan[Any]:
        return ledger.execute(self.request(ledger), plan=digest, override=self.override)

    def carry_out(self, context: FormContext) -> object:
        if context.plan is None:
            try:
                return shown(context.ledger, self.preview(context.ledger), only=self.only)
            except NeedsOverride as stopped:
                assert stopped.unsaved
                return replace(shown(context.ledger, stopped.unsaved, only=self.only), needs_a_reason=True)
        try:
            plan = self.save(context.ledger, context.plan)
            return Saved(plan.batch, _notes_of(plan.result))
        except AlreadySaved as saved:
            return Saved(saved.batch)
        except AwaitsApproval as awaits:
            return Awaiting(awaits.approval)
        except StalePlan as stale:
            return shown(context.ledger, stale.plan, stale, self.only)


class OneRow(Action):
    """A form for one row of an input file. It goes as text to the importer, whose checks are the file's."""

    kind: ClassVar[str]
    columns: ClassVar[dict[str, Field]]

    row: dict[str, str]
    reason: str | None = None

    @classmethod
    def fields(cls) -> dict[str, Field]:
        needed = {name for name, (_, required) in columns_of(KINDS[cls.kind]).items() if required}
        columns = {
            name: replace(each, is_required=each.is_required or name in needed) for name, each in cls.columns.items()
        }
        return columns | {"reason": columns.get("reason", REVISION), "override": OVERRIDE}

    @classmethod
    def of(cls, answers: dict[str, Any]) -> Self:
        row = {name: str(value) for name, value in answers.items() if name not in ("reason", "override")}
        return cls(row=row, reason=answers.get("reason"), override=answers.get("override"))

    def cells(self) -> dict[str, str]:
        return self.row

    def options(self) -> ImportOptions:
        return ImportOptions(bool(self.reason), self.reason, self.override)

    def request(self, ledger: LedgerApplication) -> Request[ImportReport]:
        return ImportRows(self.kind, [self.cells()], self.options())


class EditedRow(Editing, OneRow):
    """A form that edits one recorded row."""

    def cells(self) -> dict[str, str]:
        """Returns a cell for every column, so that a box that was emptied clears its fact."""
        return {name: "" for name in self.columns if name != "reason"} | self.row


def shown(
    ledger: LedgerApplication, plan: Plan[Any], failure: StalePlan | None = None, only: ContractFilter = WHOLE_BOOK
) -> Shown:
    result, repository = plan.result, ledger.repository
    with ledger.db.reading():
        found = Shown(plan, failure, _notes_of(result), {}, old_and_new.of_plan(repository, plan))
        if plan.kind == "correct":
            found.revised = old_and_new.behind_differences(repository, plan)
        if isinstance(result, Undone):
            batch = find_batch(ledger.db, str(result.undone.batch))
            found.undone = narrate_together(first_events_of(ledger.db, batch, EVENTS_SHOWN))
        found.names = customers_of(ledger, _contracts_in(found))
        found.situations = situations_in(ledger, plan)
        found.impacts = impact.impacts(repository, plan.first_events, clock.today())
        if plan.event_count == len(plan.first_events):
            found.balances = impact.balances(repository, plan.first_events)
        if isinstance(result, RunReport) and result.largest:
            found.bills_before = impact.bills_before(repository, [item.contract for item in result.largest])
            period_end = max(item.period_end for item in result.largest)
            among = [only.contract] if only.contract else only.candidates(ledger.db, period_end)
            found.month_before = bills_in(ledger, add_months(month_of(period_end), -1), among)
    return found


def _notes_of(result: Any) -> list[Message]:
    notes = result if isinstance(result, list) else [*getattr(result, "notes", ()), *getattr(result, "warnings", ())]
    return [each for each in notes if isinstance(each, Message)]


def _contracts_in(found: Shown) -> set[str]:
    plan = found.plan
    rows: list[object] = [
        *plan.first_events,
        *plan.changed_usage,
        *found.changed,
        *(event for event, _ in found.undone),
    ]
    for name in ("items", "largest", "held", "given_back"):
        rows += getattr(plan.result, name, [])[:MOST_ROWS_SHOWN]
    return {contract for row in rows if (contract := getattr(row, "contract", None))}
