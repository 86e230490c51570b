"""Imports a commercial contract's agreed volumes."""

from decimal import Decimal

from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.rate_plans import plan_for
from gasledger.files.kinds import VolumesRow
from gasledger.rules.compensation import load_factor
from gasledger.rules.eligibility import VOLUME_FACTS, assess
from gasledger.rules.months import first_day, last_day, month_of, months_between
from gasledger.rules.rounding import Rounding, plain, ratio
from gasledger.rules.trace import SILENT
from gasledger.storage import streams
from gasledger_projections.billing.compensations import agreed_volumes

_PERCENT = Rounding("down", Decimal("0.000001"))


class Import(Importer[VolumesRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table, 500):
            contracts = self.work.contracts({row.contract for row in chunk})
            agreed = {
                name: agreed_volumes(history)
                for name, history in streams.own_histories(self.work.db, contracts).items()
            }
            for row in chunk:
                if contract := self.contract_of(row, row.contract, contracts):
                    self._take(row, contract, agreed[contract.id])

    def _take(self, row: VolumesRow, contract: Contract, agreed: dict[str, ev.VolumesAgreed]) -> None:
        key, known = (contract.id, row.first_month), agreed.get(row.first_month)
        if known and (known.take_m3, known.monthly_m3) == (row.take_m3, row.monthly_m3):
            self.skip(row, key)
            return
        overlapping = next((month for month in agreed if 0 < abs(months_between(month, row.first_month)) < 12), None)
        contradiction = (
            f"{contract.id} has other volumes recorded from {row.first_month if known else overlapping}."
            if known or overlapping
            else None
        )
        if self._is_sound(row, contract) and self.accept(
            row, key, "take_m3" if known else "first_month", contradiction
        ):
            event = ev.VolumesAgreed(
                on=first_day(row.first_month),
                row=row.row,
                contract=contract.id,
                take_m3=row.take_m3,
                monthly_m3=row.monthly_m3,
            )
            self.work.record(contract, event)
            agreed[row.first_month] = event

    def _is_sound(self, row: VolumesRow, contract: Contract) -> bool:
        faults, day, annual = len(self.problems.found), last_day(row.first_month), sum(row.monthly_m3, ev.ZERO)
        tariff = self.work.reference.tariffs.get(plan_for(contract, self.work.reference, day, day).tariff)
        terms = tariff and tariff.standing(day, lambda version: version.compensation)
        if row.first_month < month_of(contract.start_date):
            self.refuse(
                row, "first_month", f"{contract.id} starts on {contract.start_date}. Give a month from then on."
            )
        elif not tariff or not terms:
            self.refuse(
                row,
                "contract",
                f"In {row.first_month} {contract.id} is on a tariff without contract volumes. Check the contract.",
            )
        elif not annual:
            self.refuse(row, "jan", "Every month's volume is zero. Give the agreed volumes.")
        else:
            factor = load_factor(terms, dict(enumerate(row.monthly_m3, 1)), SILENT)
            figures = plain(annual), plain(_PERCENT(ratio(row.take_m3 * 100, annual))), factor
            facts = {name: str(value) for name, value in zip(VOLUME_FACTS, figures, strict=True) if value is not None}
            for fact, sentence in assess(tariff.standing(day, lambda version: version.eligibility), facts, ()).broken:
                if fact in VOLUME_FACTS:
                    self.refuse(
                        row, "take_m3", f"{contract.id} is not eligible for {tariff.id}: {sentence}. Check the volumes."
                    )
        return len(self.problems.found) == faults
