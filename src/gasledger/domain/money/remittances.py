"""The CollectorAccount aggregate: what one collector has remitted."""

from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal


class Remittance(NamedTuple):
    on: date
    amount_yen: int
    """What reached our bank."""
    fee_yen: int
    bank: str | None = None

    @property
    def gross_yen(self) -> int:
        return self.amount_yen + self.fee_yen


@dataclass
class CollectorAccount(Aggregate):
    """A collector's remittances by reference. The payments that it took are their contracts' events."""

    id: str
    version: int = 0
    remittances: dict[str, Remittance] = field(default_factory=dict)

    def remit(self, reference: str, new: Remittance, in_transit_yen: int) -> Decision:
        """Records a remittance, superseding any of that reference. Refuses more than is in transit without that one."""
        if self.has(reference, new):
            return ALREADY_RECORDED
        known = self.remittances.get(reference)
        if not new.gross_yen and not known:
            raise refusal("amount", "collector.nothing_remitted")
        if new.gross_yen > in_transit_yen:
            raise refusal(
                "amount",
                "collector.remits_too_much",
                collector=self.id,
                day=new.on,
                amount=new.amount_yen,
                fee=new.fee_yen,
                gross=new.gross_yen,
                held=in_transit_yen,
            )
        if not known:
            return Decision(self._events(reference, new))
        recorded = objection(
            "reference", "collector.remittance_differs", yen=known.amount_yen, fee=known.fee_yen, day=known.on
        )
        return Decision([*self._events(reference, known, withdrawn=True), *self._events(reference, new)], recorded)

    def has(self, reference: str, remittance: Remittance) -> bool:
        """Tells whether it is recorded, though perhaps while the collector paid into another account."""
        known = self.remittances.get(reference)
        return known is not None and known._replace(bank=remittance.bank) == remittance

    def like(self, remittance: Remittance) -> str | None:
        """Finds the reference of one with the same day and figures."""
        return next((reference for reference in self.remittances if self.has(reference, remittance)), None)

    def _events(self, reference: str, remittance: Remittance, *, withdrawn: bool = False) -> list[ev.Event]:
        return [
            ev.Remitted(
                on=remittance.on,
                reference=reference,
                amount_yen=-yen if withdrawn else yen,
                channel=ev.Channel(collector=self.id, bank=remittance.bank),
                is_fee=is_fee,
                withdrawn=withdrawn,
            )
            for is_fee, yen in ((False, remittance.amount_yen), (True, remittance.fee_yen))
            if yen
        ]

    @folds(ev.Remitted)
    def _remitted(self, event: ev.Remitted) -> None:
        bank = event.channel.bank if event.channel else None
        known = self.remittances.pop(event.reference, Remittance(event.on, 0, 0, bank))
        if event.is_fee:
            known = known._replace(fee_yen=known.fee_yen + event.amount_yen)
        else:
            known = known._replace(amount_yen=known.amount_yen + event.amount_yen)
        if known.gross_yen:
            self.remittances[event.reference] = known
