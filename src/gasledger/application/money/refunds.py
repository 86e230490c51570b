"""Things an operator does to one contract."""

from datetime import date
from decimal import Decimal

from gasledger import clock
from gasledger.application.ledger_application import Session
from gasledger.application.work import recording
from gasledger.domain import events as ev
from gasledger.domain.allocation import balance_yen
from gasledger.errors import LedgerError, NotFound
from gasledger.storage import vault
from gasledger.words import Words
from gasledger_projections.billing.bill_run import corrections
from gasledger_projections.metering.periods import periods_after
from gasledger_projections.receivables.compaction import next_work


def release(session: Session, identifier: str, period_end: date, usage_m3: Decimal | None, reason: str) -> Decimal:
    """Confirms a held period's usage, or states it where the readings give none. Returns the usage."""
    with recording(session, reason=reason) as work:
        contract, _ = work.whole_contract(identifier)
        period = next((p for p in periods_after(contract, session.pricer(), None) if p.span.end == period_end), None)
        if not period or not period.legs:
            en = f"{identifier} has no fully read period ending {period_end}. See `gasledger holds`."
            raise NotFound(Words(en, f"{identifier} に {period_end} までの検針済みの期間はありません。"))
        if usage_m3 is None and period.hold:
            en = f"{period.hold.message} Give the usage to bill with --usage, or revise the reading."
            raise LedgerError(Words(en, "指示数から使用量を求められません。使用量を入力してください。"))
        usage_m3 = period.usage_m3 if usage_m3 is None else usage_m3
        if contract.releases.get(period_end) != (period.measured_m3, usage_m3):
            work.record(
                contract,
                ev.PeriodReleased(
                    on=period_end, contract=identifier, measured_m3=period.measured_m3, usage_m3=usage_m3
                ),
            )
        return usage_m3


def refund(session: Session, identifier: str, on: date, amount_yen: int | None, reason: str | None = None) -> int:
    """Pays back credit: all of it unless an amount is given."""
    return _adjust(session, ev.CreditRefunded, identifier, on, amount_yen, reason)


def write_off(session: Session, identifier: str, on: date, amount_yen: int | None, reason: str) -> int:
    """Gives up the oldest debts: all of them unless an amount is given."""
    return _adjust(session, ev.DebtWrittenOff, identifier, on, amount_yen, reason)


def _adjust(
    session: Session, kind: type[ev.MoneyEvent], identifier: str, on: date, amount_yen: int | None, reason: str | None
) -> int:
    sign, action, what = (-1, "refund", "credit") if kind is ev.CreditRefunded else (1, "write-off", "debt")
    with recording(session, reason=reason) as work:
        contract, _ = work.whole_contract(identifier)
        # Later entries may have used up what was there on that day.
        available = max(min(sign * balance_yen(contract.receivables, day) for day in (on, date.max)), 0)
        amount_yen = amount_yen or available
        if not 0 < amount_yen <= available:
            raise LedgerError(
                f"{identifier} has {available:,} yen of {what} from {on} on, so that {action} is refused."
            )
        work.record(
            contract,
            kind(
                on=on,
                contract=identifier,
                reference=f"{action}-{identifier}-{contract.version + 1}",
                amount_yen=amount_yen,
            ),
        )
        return amount_yen


def forget(session: Session, identifier: str) -> None:
    with recording(session) as work:
        contract, history = work.whole_contract(identifier)
        latest = {r.event.dispute: r.event for r in history if isinstance(r.event, ev.DisputeEvent)}
        differences = corrections(contract, session.pricer(), clock.today(), None, "", waive_undercharges=False)
        obstacles = {
            "its supply has not ended and been billed": not contract.is_closed,
            f"its balance is {balance_yen(contract.receivables):,} yen": balance_yen(contract.receivables) != 0,
            "`gasledger bill` still has something to issue": next_work(contract) is not None,
            "`gasledger correct` has differences to issue": any(
                isinstance(event, ev.ChargeIssued) for event in differences
            ),
            "a dispute is open": any(not isinstance(event, ev.DisputeClosed) for event in latest.values()),
        }
        if found := [text for text, stands in obstacles.items() if stands]:
            raise LedgerError(f"{identifier} is not ended and settled: {'; '.join(found)}.")
        session.db.query_in("DELETE FROM personal WHERE digest {in}", list(vault.digests_in(history)))
        if not isinstance(history[-1].event, ev.DetailsForgotten):
            work.record(contract, ev.DetailsForgotten(on=clock.today(), contract=identifier))
    session.db.scrub("personal")
    session.db.scrub("contracts")
