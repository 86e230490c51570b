"""Which contracts each meter has served. It keeps a meter from serving two at once."""

from datetime import date
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import Refused, refusal
from gasledger.domain.meters import Meter, Read
from gasledger.messages import Message
from gasledger.rules.tariff import Metering
from gasledger.rules.usage import is_rollover

C = TypeVar("C", bound=ContractState)


class Handover(NamedTuple):
    """A contract's final reading of a meter."""

    contract: str
    on: date
    reading: Decimal
    digits: int | None

    def overlaps(self, next_start: Decimal) -> bool:
        return next_start < self.reading and not is_rollover(self.reading, next_start, self.digits, Metering())

    def gap_to(self, meter: str, next_contract: str, next_start: Decimal) -> Message:
        return Message(
            "meter.gap_between_contracts",
            meter=meter,
            final=self.reading,
            other=self.contract,
            contract=next_contract,
            start=next_start,
        )


class MeterRegister(Generic[C]):
    """The contracts that each meter has served. It knows only the meters that were loaded into it."""

    def __init__(self) -> None:
        self.served: dict[str, list[C]] = {}
        self.leaving: set[tuple[str, str]] = set()
        """Contracts and meters that the same request parts, so that two contracts can swap."""

    def placements(self, meter: str) -> list[tuple[C, Meter]]:
        """Lists the meter on each of its contracts, earliest first, leaving out any that a revision has undone."""
        found = [
            (contract, contract.meters[meter])
            for contract in self.served.get(meter, ())
            if any(each.id == meter for line in contract.lines() for each in line)
            and (contract.id, meter) not in self.leaving
        ]
        return found if len(found) < 2 else sorted(found, key=lambda placement: placement[1].installed_on)

    def in_place(self, meter: str, day: date) -> tuple[C, Meter] | None:
        served = self.served.get(meter, [])
        alone = len(served) == 1 and meter in served[0].first_meters and meter in served[0].meters
        for contract, placed in [(served[0], served[0].meters[meter])] if alone else self.placements(meter):
            if placed.installed_on <= day <= (placed.removed_on or contract.end_date or date.max):
                return contract, placed
        return None

    def left_behind(self, meter: str, day: date) -> tuple[C, Meter] | None:
        """Finds the ended contract in whose empty flat the meter stands on that day, with the meter as it left it."""
        earlier = [each for each in self.placements(meter) if each[1].installed_on <= day]
        if not earlier:
            return None
        contract, placed = earlier[-1]
        return earlier[-1] if contract.end_date and contract.end_date < day and not placed.successor else None

    def not_in_place(self, meter: str, day: date) -> Refused:
        if not (placements := self.placements(meter)):
            if former := [each.id for each in self.served.get(meter, ()) if each.is_opened]:
                return refusal("meter", "meter.withdrawn", contract=former[-1])
            return refusal("meter", "meter.unknown")
        contract, placed = next((each for each in reversed(placements) if each[1].installed_on <= day), placements[0])
        if day < placed.installed_on:
            return refusal("date", "meter.not_yet_in", meter=meter, contract=contract.id, day=placed.installed_on)
        return refusal(
            "date", "meter.no_longer_in", meter=meter, contract=contract.id, day=placed.removed_on or contract.end_date
        )

    def other_user(self, meter: str, contract: str, since: date, until: date | None) -> str | None:
        """Finds another contract that has the meter in those days. One may hand it to the next on the same day."""
        for other, placed in self.placements(meter):
            last = placed.removed_on or other.end_date or date.max
            if other.id != contract and since < last and placed.installed_on < (until or date.max):
                return other.id
        return None

    def last_handed_back(self, meter: str, contract: str, day: date) -> Handover | None:
        """Finds the final reading with which another contract gave the meter up, if that is how its last use ended."""
        earlier = [each for each in self.placements(meter) if each[0].id != contract and each[1].installed_on <= day]
        if earlier and (last := earlier[-1][1].last_read) and last.kind == "final" and last.reading is not None:
            return Handover(earlier[-1][0].id, last.on, last.reading, earlier[-1][1].digits)
        return None

    def check_final_reading(self, meter: Meter, contract: str, final: Read) -> list[Message]:
        """Refuses a final reading above the next contract's start, and returns a note if it falls short of that."""
        later = [
            each for each in self.placements(meter.id) if each[0].id != contract and each[1].installed_on >= final.on
        ]
        if not later or final.reading is None or later[0][1].replaces:
            return []
        other, start = later[0][0].id, later[0][1].start_reading
        handover = Handover(contract, final.on, final.reading, meter.digits)
        if handover.overlaps(start):
            raise refusal(
                "reading",
                "meter.final_above_next_start",
                other=other,
                start=start,
                final=final.reading,
                contract=contract,
            )
        return [] if start == final.reading else [handover.gap_to(meter.id, other, start)]

    def next_version(self, meter: str, contract: C) -> int:
        """Gives the version of an event that this contract is about to apply. A meter's stream outlives a contract."""
        served = self.served[meter]
        if len(served) == 1 and meter in contract.meters:
            return served[0].version_of(meter) + 1
        version = max((each.version_of(meter) for each in served), default=0)
        if all(each is not contract for each in served):
            served.append(contract)
        return version + 1
