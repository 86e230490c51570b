"""When each meter's verification expires (検満): importing that, and listing the meters that must be exchanged."""

from collections.abc import Hashable, Iterable
from datetime import date
from typing import Any, NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import with_hint
from gasledger.application.metering.standing_meters import in_walking_order, meters_of, standing
from gasledger.application.repository import LedgerRepository
from gasledger.domain.stream_kinds import METER_CARD
from gasledger.files.columns import InputRow
from gasledger.files.rows.metering import MeterRow
from gasledger.messages import Message
from gasledger.rules.months import add_months, month_of
from gasledger.storage.read_models import meter_cards
from gasledger.storage.read_models import meters as installed


class Import(Importer[MeterRow]):
    def run(self) -> None:
        for chunk in self.chunks(self.table):
            known = {meter for meter, _ in installed.contracts_served(self.work.db, {row.meter for row in chunk})}
            prefetch(self.work, known)
            for row in chunk:
                if row.meter in known:
                    card = self.work.load(METER_CARD, row.meter)
                    self.take(row, row.meter, card.record_expiry(row.meter_expires, "meter_expires"))
                else:
                    alike = installed.alike(self.work.db, "meter", [row.meter])
                    self.refuse(row, "meter", with_hint(Message("meter.unknown"), alike))

    def note_skipped(self, row: MeterRow, fact: Hashable) -> None:
        self.work.skipped.note(METER_CARD.named(row.meter), "expiry")


def prefetch(work: BatchWork, meters: Iterable[str]) -> None:
    work.prefetch(map(METER_CARD.named, meters))


def record_beside(importer: Importer[Any], row: InputRow, meter: str, column: str) -> bool:
    """Records the expiry in a column of a row that is about something else. Returns whether it was news."""
    work = importer.work
    decision = work.load(METER_CARD, meter).record_expiry(getattr(row, column), column)
    if not decision.events:
        work.skipped.note(METER_CARD.named(meter), "expiry")
        return False
    return importer.may_record(row, ("expiry", meter), decision) and work.accept(decision, row.row)


class Expiring(NamedTuple):
    route: str | None
    walk_order: str | None
    meter: str
    meter_expires: str
    contract: str | None
    customer: str | None
    address: str | None
    vacant: bool


def expiring(repository: LedgerRepository, month: str | None, day: date, route: str | None = None) -> list[Expiring]:
    """Lists the meters that stand on that day and expire by that month, or else within a year, in walking order."""
    db, month = repository.db, month or add_months(month_of(day), 12)
    if (names := ContractFilter(route).candidates(db, day)) is None:
        months = meter_cards.expiring_by(db, month)
    else:
        on_route = meter_cards.expiries_of(db, meters_of(db, names))
        months = {meter: expires for meter, expires in on_route.items() if expires <= month}
    return [
        Expiring(
            each.route,
            each.walk_order,
            each.meter,
            months[each.meter],
            each.contract,
            each.customer,
            each.address,
            each.is_vacant,
        )
        for each in in_walking_order(standing(db, months, day))
        if ContractFilter(route).covers(each.route)
    ]
