"""Which contracts a meter has served, for imports that name meters."""

from collections.abc import Collection
from datetime import date

from gasledger.application.work import Recording
from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.meter import Meter


class MeterBook:
    """Valid until the recording's next flush."""

    def __init__(self, work: Recording, meters: Collection[str]) -> None:
        self.work = work
        pairs = work.db.query_in("SELECT meter, contract FROM meters WHERE meter {in}", meters)
        contracts = work.contracts([contract for _, contract in pairs])
        self.served: dict[str, list[Contract]] = {}
        for meter, contract in dict.fromkeys(pairs):
            self.served.setdefault(meter, []).append(contracts[contract])

    def placements(self, meter: str) -> list[tuple[Contract, Meter]]:
        """Earliest first, leaving out any that a revision has undone."""
        found = [
            (contract, contract.meters[meter])
            for contract in self.served.get(meter, ())
            if meter in contract.first_meters or any(each.id == meter for line in contract.lines() for each in line)
        ]
        return found if len(found) < 2 else sorted(found, key=lambda placement: placement[1].installed_on)

    def in_place(self, meter: str, day: date) -> tuple[Contract, Meter] | None:
        served = self.served.get(meter, [])
        alone = len(served) == 1 and meter in served[0].first_meters
        for contract, placed in [(served[0], served[0].meters[meter])] if alone else self.placements(meter):
            if placed.installed_on <= day <= (placed.removed_on or contract.end_date or date.max):
                return contract, placed
        return None

    def other_user(self, meter: str, contract: str, since: date, until: date | None) -> str | None:
        """Another contract that has the meter in those days. One may hand it to the next on the same day."""
        for other, placed in self.placements(meter):
            last = placed.removed_on or other.end_date or date.max
            if other.id != contract and since < last and placed.installed_on < (until or date.max):
                return other.id
        return None

    def record(self, contract: Contract, event: ev.MeterEvent) -> None:
        served = self.served.setdefault(event.meter, [])
        version = (
            served[0].meters[event.meter].version
            if len(served) == 1
            else max((c.meters[event.meter].version for c in served), default=0)
        )
        if event.meter not in contract.meters:
            served.append(contract)
        self.work.record(contract, event, version)

    def tell_upstream(self, contract: Contract, upstream: str, day: date) -> None:
        """Links the contract that these meters hang below, and lets it know if its bills may be affected."""
        above = self.work.contracts([upstream], whole=True)[upstream]
        if (
            contract.id not in above.sub_meters
            or above.is_billed_on(day)
            or set(contract.first_meters) - above.sub_meters[contract.id].keys()
        ):
            self.work.record(
                above,
                ev.SubMeterChanged(on=day, contract=upstream, sub_contract=contract.id, meters=contract.first_meters),
            )
