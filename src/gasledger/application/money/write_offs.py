"""Gives up debts."""

from dataclasses import dataclass
from datetime import date

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.decisions import refusal


@dataclass(frozen=True)
class WriteOff(Request[int]):
    """Writes debts off, oldest first: all of them, unless an amount is given. The result is the amount."""

    contract: str
    on: date
    reason: str
    amount_yen: int | None = None

    may_need_second_person = True

    def outgoing_yen(self, result: int) -> int:
        return result

    def earlier_yen(self, work: BatchWork, result: int) -> int:
        return recent.moved_yen(work, self.contract, ev.DebtWrittenOff)

    def header(self) -> BatchHeader:
        return BatchHeader("write-off", self.on, self.reason)

    def decide(self, work: BatchWork) -> int:
        history = work.repository.history(self.contract)
        if duplicate := recent.just_recorded(history, ev.DebtWrittenOff, self.on, self.amount_yen, self.reason):
            raise refusal("reason", "money.written_off_already", yen=duplicate.amount_yen, day=duplicate.on)
        written_off = work.contracts.whole(self.contract).write_off(self.amount_yen, self.on)
        work.record(written_off)
        return written_off.amount_yen
