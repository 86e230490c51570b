"""Adds and withdraws tariff versions."""

from dataclasses import dataclass, replace
from datetime import date
from typing import ClassVar

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.application.tariffs.differences import key_by_name, price_jumps
from gasledger.application.tariffs.drafts import missing_general_tariffs
from gasledger.application.tariffs.samples import samples_of
from gasledger.application.tariffs.typing_slips import typing_slips
from gasledger.application.tariffs.version_change import VersionChange
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.errors import Problem
from gasledger.files.tariff_file import TariffFile
from gasledger.messages import Message
from gasledger.rules.tariff import TariffDocument, TariffVersion
from gasledger.rules.tariff_check.findings import Finding
from gasledger.rules.tariff_check.version import slips, warnings
from gasledger.storage.read_models import charges


class _ChangeOfPrices(Request[VersionChange]):
    """It bears on every bill to come, so no limit in yen lets one person do it."""

    may_need_second_person: ClassVar[bool] = True

    def loosens_limit(self, result: VersionChange, limit_yen: int) -> bool:
        return True


@dataclass(frozen=True)
class AddTariff(_ChangeOfPrices):
    tariff: TariffFile
    file: str | None
    reason: str | None = None
    """The reason that allows it to supersede the version of the same date."""
    guards_billed_days: bool = False
    """Whether a date among days that are already billed needs a reason, as it does at the desk."""

    @property
    def version(self) -> TariffVersion:
        return self.tariff.version

    def header(self) -> BatchHeader:
        return BatchHeader("tariff", self.version.effective, self.reason, self.file)

    def to_keep(self, result: VersionChange) -> "EnterVersion":
        document = TariffDocument(**vars(self.version), examples=self.tariff.examples)
        return EnterVersion(document, self.file, self.reason, self.guards_billed_days)

    def decide(self, work: BatchWork) -> VersionChange:
        version, day = self.version, self.version.effective
        tariff = work.reference.tariffs.get(version.id, Tariff(version.id))
        before = tariff.whole_version_near(day) if tariff.versions else None
        until = next((each.effective for each in tariff.versions if each.effective > day), None)
        doubts = [Finding("", dropped) for dropped in tariff.dropped_sections(version)]
        doubts += price_jumps(before, version) if before else ()
        notes = list(self.tariff.warnings)
        if (general := version.general_tariff) in missing_general_tariffs(work.reference):
            notes.append(Message("revision.general_missing"))
        elif general and general not in work.reference.tariffs:
            notes.append(Message("tariff.general_unknown", unknown=work.reference.unknown_tariff(general)))
        mends = bool(tariff.effective_on(day))
        if is_new := work.accept(tariff.add_version(version).unless_it_contradicts(revise=bool(self.reason))):
            for slip in (*self.tariff.slips, *(Problem.of(doubt.message) for doubt in doubts)):
                work.cautions.add(slip)
            doubts += self._billed_days(work, until, mends=mends) if before else ()
            notes += [Message("revision.later_version", effective=until)] if until else []
        after = work.reference.tariffs[version.id].with_inherited_sections(version)
        samples = samples_of(before, after, work.reference.prices)
        return VersionChange(
            day, before, after, samples, is_new=is_new, examples=self.tariff.examples, warnings=notes, doubts=doubts
        )

    def _billed_days(self, work: BatchWork, until: date | None, *, mends: bool) -> list[Finding]:
        """Notes a date among billed days. Mending a version is meant to reach them, and has its reason already."""
        day = self.version.effective
        if not (billed := charges.latest_billed_on(work.db, self.version.id, day, until or date.max)):
            return []
        message = Message("revision.already_billed", effective=day, billed=billed)
        work.cautions.add(Problem.of(message), has_own_reason=mends or not self.guards_billed_days)
        return [] if mends else [Finding("effective", message)]


@dataclass(frozen=True)
class EnterVersion(_ChangeOfPrices):
    """A version that has passed a file's checks, and needs no file: typed at the desk, or kept for a second person."""

    document: TariffDocument
    file: str | None = None
    reason: str | None = None
    guards_billed_days: bool = True
    copied_from: str | None = None
    """The tariff whose unit prices a new one's are held against, since it has no earlier version."""
    is_typed: bool = False
    """Whether it was typed at the desk, and so is also looked over for a typist's slips."""

    def header(self) -> BatchHeader:
        return BatchHeader("tariff", self.document.effective, self.reason, self.file)

    def decide(self, work: BatchWork) -> VersionChange:
        version = self.document.version

        def placed(findings: list[Finding]) -> list[Message]:
            return [Message("tariff.finding", key=key_by_name(version, key), fault=fault) for key, fault in findings]

        gaps, jumps = list[Finding](), self._jumps_from_its_original(work)
        if self.is_typed:
            gaps = self._new_gaps(work)
            jumps += self._typing_slips(work)
        slipped, unusual = slips(version) + gaps, [each for each in warnings(version) if each not in gaps]
        problems = [*map(Problem.of, [*placed(slipped), *(jump.message for jump in jumps)])]
        as_a_file = TariffFile(version, placed(unusual), self.document.examples, problems)
        change = AddTariff(as_a_file, self.file, self.reason, self.guards_billed_days).decide(work)
        return replace(change, doubts=[*change.doubts, *jumps, *slipped])

    def _new_gaps(self, work: BatchWork) -> list[Finding]:
        """Finds where typed tables newly fail to meet. However narrow that is, it is what swapped digits look like."""
        tariff = work.reference.tariffs.get(self.document.id)
        known = warnings(tariff.nearest(self.document.effective)) if tariff else []
        gaps = [each for each in warnings(self.document.version) if each.message.code == "tariff.tables_do_not_meet"]
        return [gap for gap in gaps if gap not in known]

    def _typing_slips(self, work: BatchWork) -> list[Finding]:
        tariff = work.reference.tariffs.get(self.copied_from or self.document.id)
        before = tariff.whole_version_near(self.document.effective) if tariff else None
        return list(typing_slips(before, self.document.version, clock.today()))

    def _jumps_from_its_original(self, work: BatchWork) -> list[Finding]:
        if not (original := work.reference.tariffs.get(self.copied_from or "")):
            return []
        jumps = price_jumps(original.nearest(self.document.effective), self.document.version)
        return [jump for jump in jumps if jump.key.endswith(".unit")]  # Plans' basic charges really differ that much.


@dataclass(frozen=True)
class WithdrawVersion(_ChangeOfPrices):
    tariff: str
    effective: date
    reason: str

    def header(self) -> BatchHeader:
        return BatchHeader("tariff-withdrawal", self.effective, self.reason)

    def decide(self, work: BatchWork) -> VersionChange:
        tariff, day = work.reference.tariff_named(self.tariff), self.effective
        before = tariff.with_inherited_sections(tariff.version_effective(day))
        work.record(tariff.withdraw_version(day))
        after = tariff.whole_version_near(day)
        samples = samples_of(before, replace(after, effective=day), work.reference.prices)
        return VersionChange(day, before, after, samples, is_withdrawal=True)
