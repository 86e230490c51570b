"""Adds and withdraws tariff versions."""

from dataclasses import dataclass
from datetime import date
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.application.tariffs.differences import price_jumps
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.errors import Problem
from gasledger.files.tariff_file import TariffFile
from gasledger.messages import Message
from gasledger.rules.tariff import TariffVersion


class Added(NamedTuple):
    is_new: bool
    warnings: list[Message]


@dataclass(frozen=True)
class AddTariff(Request[Added]):
    tariff: TariffFile
    file: str
    reason: str | None = None
    """The reason that allows it to supersede the version of the same date."""

    @property
    def version(self) -> TariffVersion:
        return self.tariff.version

    def header(self) -> BatchHeader:
        return BatchHeader("tariff", self.version.effective, self.reason, self.file)

    def decide(self, work: BatchWork) -> Added:
        tariff = work.reference.tariffs.get(self.version.id, Tariff(self.version.id))
        warnings, slips = list(self.tariff.warnings), tariff.dropped_sections(self.version)
        if tariff.versions:
            slips += price_jumps(tariff.nearest(self.version.effective), self.version)
        if (general := self.version.general_tariff) and general not in work.reference.tariffs:
            warnings.append(Message("tariff.general_unknown", unknown=work.reference.unknown_tariff(general)))
        is_new = work.accept(tariff.add_version(self.version).unless_it_contradicts(revise=bool(self.reason)))
        if is_new:
            for slip in (*self.tariff.slips, *map(Problem.of, slips)):
                work.cautions.add(slip)
        return Added(is_new, warnings)


@dataclass(frozen=True)
class WithdrawVersion(Request[None]):
    tariff: str
    effective: date
    reason: str

    def header(self) -> BatchHeader:
        return BatchHeader("tariff-withdrawal", self.effective, self.reason)

    def decide(self, work: BatchWork) -> None:
        work.record(work.reference.tariff_named(self.tariff).withdraw_version(self.effective))
