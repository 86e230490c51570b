"""Loads the published fuel prices and subsidies."""

from dataclasses import dataclass
from decimal import Decimal

from msgspec.structs import replace

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import AFFECTS_BILLS, ImportReport
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.decisions import Decision
from gasledger.domain.events import cause
from gasledger.errors import Problem
from gasledger.messages import Message
from gasledger.published import FILE_NAME, published
from gasledger.rules.months import first_day
from gasledger.storage.read_models import charges


@dataclass(frozen=True)
class ImportPublished(Request[ImportReport]):
    """Imports the published figures that the ledger lacks. It counts figures, where a file's import counts rows."""

    reason: str | None = None
    """The reason that allows a subsidy for a month that was billed without one."""

    def header(self) -> BatchHeader:
        return BatchHeader("prices", clock.today(), self.reason, FILE_NAME)

    def decide(self, work: BatchWork) -> ImportReport:
        report = ImportReport()
        self._fuels(work, report)
        self._subsidies(work, report)
        last = max(*published().fuels, *published().subsidies)
        report.notes.append(Message("tariff.published_has_gaps", months=len(published().fuels), last=last))
        return report

    def _fuels(self, work: BatchWork, report: ImportReport) -> None:
        prices = work.reference.prices
        for month, (figures, source) in published().fuels.items():
            own = prices.yen_per_tonne(month)
            for fuel in sorted(own.keys() & figures.keys()):
                _keep(report, month, fuel, own[fuel], figures[fuel])
                work.skipped.note_reference_data((fuel, first_day(month)))
            if new := {fuel: yen for fuel, yen in figures.items() if fuel not in own}:
                self._record(work, prices.record_month(month, new, None, is_billed=False), source)
                report.recorded += len(new)

    def _subsidies(self, work: BatchWork, report: ImportReport) -> None:
        prices, billed_without = work.reference.prices, []
        for month, yen in published().subsidies.items():
            if month in prices.subsidies:
                _keep(report, month, Message("tariff.the_subsidy"), prices.subsidies[month], yen)
                work.skipped.note_reference_data(("subsidy", first_day(month)))
                continue
            bills, _ = charges.gas_bills_in(work.db, month)
            decision = prices.record_month(month, {}, yen, is_billed=bool(bills))
            if decision.supersedes:
                billed_without.append(month)
            if self.reason or not decision.supersedes:
                self._record(work, decision, published().source_of_subsidies)
                report.revised += bool(decision.supersedes)
                report.recorded += not decision.supersedes
        if billed_without and self.reason:
            report.notes.insert(0, AFFECTS_BILLS)
        elif billed_without:
            left_out = Message("caution.billed_without_subsidy", months=billed_without)
            work.cautions.add(Problem.of(left_out))

    def _record(self, work: BatchWork, decision: Decision, source: str) -> None:
        for event in decision.events:
            event.causes = (replace(cause("cause.published", source=source), words=self.reason),)
        work.accept(decision)


def _keep(report: ImportReport, month: str, what: str | Message, own: Decimal, theirs: Decimal) -> None:
    report.skipped += 1
    if own != theirs:
        report.notes.append(Message("tariff.own_figure_kept", what=what, month=month, own=own, theirs=theirs))
