"""The Tariff aggregate: every version of one tariff, and what it refuses."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from datetime import date
from operator import attrgetter
from typing import Any, TypeVar

from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.events import Event, TariffRevised, TariffVersionWithdrawn
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.rules.tariff import Charging, TariffVersion

T = TypeVar("T")
_KEPT_IF_LEFT_OUT = ("general_tariff", "eligibility", "term", "loss", "compensation")


@dataclass
class Tariff(Aggregate):
    id: str
    version: int = 0
    versions: list[TariffVersion] = field(default_factory=list)

    # Commands

    def add_version(self, version: TariffVersion) -> Decision:
        """Adds a version, which supersedes a different one of the same date."""
        recorded = self.effective_on(version.effective)
        if recorded == version:
            return ALREADY_RECORDED
        revised = TariffRevised(on=version.effective, version=version)
        if not recorded:
            return Decision([revised])
        return Decision(
            [revised], objection("effective", "tariff.version_differs", tariff=self.id, effective=version.effective)
        )

    def withdraw_version(self, effective: date) -> TariffVersionWithdrawn:
        """Withdraws a version. Refuses one that it lacks, and its only one."""
        self.version_effective(effective)
        if len(self.versions) == 1:
            raise refusal("effective", "tariff.only_version", tariff=self.id)
        return TariffVersionWithdrawn(on=effective, tariff=self.id)

    def dropped_sections(self, new: TariffVersion) -> list[Message]:
        """Warns of what a new version leaves out, though the one that it follows has it."""
        if not self.versions:
            return []
        before = self.nearest(new.effective)
        return [
            Message("tariff.section_dropped", effective=before.effective, section=section)
            for section in sorted(_optional_prices_in(before) - _optional_prices_in(new))
        ]

    # State

    @folds(TariffRevised)
    def _revised(self, event: TariffRevised) -> None:
        self._drop_version(event)
        self.versions = sorted([*self.versions, event.version], key=lambda kept: kept.effective)

    @folds(TariffVersionWithdrawn)
    def _drop_version(self, event: Event) -> None:
        self.versions = [kept for kept in self.versions if kept.effective != event.on]

    def effective_on(self, day: date) -> TariffVersion | None:
        return next((version for version in self.versions if version.effective == day), None)

    def version_effective(self, day: date) -> TariffVersion:
        if not (version := self.effective_on(day)):
            raise NotFound(Message("tariff.no_such_version", tariff=self.id, effective=day))
        return version

    def nearest(self, day: date) -> TariffVersion:
        """Gives the version in force, or the first if none is yet. It is for what does not set a price."""
        return next((version for version in reversed(self.versions) if version.effective <= day), self.versions[0])

    def whole_version_near(self, day: date) -> TariffVersion:
        """Gives the nearest version, with the sections that it keeps from earlier ones."""
        return self.with_inherited_sections(self.nearest(day))

    def with_inherited_sections(self, version: TariffVersion) -> TariffVersion:
        """Gives the version with the sections that it leaves out, and so keeps from earlier versions."""
        kept: dict[str, Any] = {
            name: self.section_on(version.effective, attrgetter(name)) for name in _KEPT_IF_LEFT_OUT
        }
        return replace(version, **kept)

    def section_on(self, day: date, section: Callable[[TariffVersion], T | None]) -> T | None:
        """Gives a section of the version in force, or of the last before it to have one.

        A file that revises only prices must not silently drop the terms on eligibility or compensation.
        """
        through = self.nearest(day).effective
        sections = (section(version) for version in reversed(self.versions) if version.effective <= through)
        return next((found for found in sections if found), None)


def _optional_prices_in(version: TariffVersion) -> set[str]:
    sections = {
        "fuel": version.fuel,
        "discount": version.all_discounts,
        "fees": version.fees,
        "charge": replace(version.charge, clause=None, assumed=False) != Charging(),
        "proration": version.proration != TariffVersion.proration,
    }
    return {name for name, section in sections.items() if section}
