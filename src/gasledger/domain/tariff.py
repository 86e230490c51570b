"""The Tariff aggregate: every version of one tariff."""

from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import date
from typing import TypeVar

from gasledger.domain.events import Event, TariffRevised, TariffVersionWithdrawn
from gasledger.rules.tariff import TariffVersion

T = TypeVar("T")


@dataclass
class Tariff:
    id: str
    version: int = 0
    versions: list[TariffVersion] = field(default_factory=list)

    def apply(self, event: Event, version: int) -> None:
        self.version = version
        if isinstance(event, TariffRevised | TariffVersionWithdrawn):
            self.versions = [kept for kept in self.versions if kept.effective != event.on]
        if isinstance(event, TariffRevised):
            self.versions = sorted([*self.versions, event.version], key=lambda kept: kept.effective)

    def effective_on(self, day: date) -> TariffVersion | None:
        return next((version for version in self.versions if version.effective == day), None)

    def nearest(self, day: date) -> TariffVersion:
        """The version in force, or the first if none is yet. For what does not set a price."""
        return next((version for version in reversed(self.versions) if version.effective <= day), self.versions[0])

    def standing(self, day: date, section: Callable[[TariffVersion], T | None]) -> T | None:
        """A section of the version in force, or of the last before it to have one.

        A file that revises only prices must not silently drop the terms on eligibility or compensation.
        """
        through = self.nearest(day).effective
        sections = (section(version) for version in reversed(self.versions) if version.effective <= through)
        return next((found for found in sections if found), None)
