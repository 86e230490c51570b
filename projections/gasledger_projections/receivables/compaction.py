"""Drops a contract's settled past, so that a month's work does not grow with its history.

The result depends on the events alone, never on reference data or on when compaction ran. `verify`
relies on that to compare the stored state with one folded afresh.
"""

from collections import Counter
from datetime import date

from gasledger.domain.billing.lateness import late_charges_to_fix
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.stopping import days_in_doubt
from gasledger.domain.money.allocated import Allocation
from gasledger.domain.money.allocation import allocate, goes_as_directed, oldest_first
from gasledger.domain.money.directions import yields_to_arrears
from gasledger.domain.money.receivables import OpenItem, Receivables
from gasledger.rules.months import DAY
from gasledger_projections.metering.periods import measuring_point

MOST_ARREARS_KEPT = 5


def compact(contract: Contract) -> None:
    if not contract.is_snapshot:
        for period_end, usage_m3 in sorted(contract.archive.carried_m3.items()):
            contract.usage_dropped.add(period_end, usage_m3)
    contract.kept_archive = None
    if not isinstance(contract.held_debiting, bytes):
        contract.held_debiting = contract.held_debiting.packed()
    if contract.is_snapshot and contract.snapshot_version == contract.version:
        return  # Only new readings have come since, and those settle nothing.
    contract.is_snapshot, contract.snapshot_version = True, contract.version
    if contract.kept_sub_meters:
        contract.kept_sub_meters = {owner: {} for owner in sorted(contract.kept_sub_meters)}
    if contract.invoiced_on:
        contract.letters.drop_old(contract.invoiced_on)
    if contract.billed_through:
        if not _drops_the_usual_read(contract):
            _drop_reads(contract, contract.billed_through)
        # A write-off, a compensation or an instalment plan makes every later payment depend on the whole past.
        if len(contract.receivables.kept_debts) > 1 and contract.receivables.is_plain:
            for debt in _drop_the_usual_debt(contract.receivables) or _drop_debts(contract.receivables):
                if debt.bill:
                    contract.usage_dropped.add(debt.bill.period_end, debt.bill.usage_m3)
        was_reminded = contract.kept_reminders or contract.letters.kept_reminders_sent
        if was_reminded and (dropped_through := contract.receivables.debts_dropped_through):
            contract.kept_reminders = tuple(day for day in contract.kept_reminders if day >= dropped_through)
            letters = contract.letters
            letters.kept_reminders_sent = tuple(day for day in letters.kept_reminders_sent if day >= dropped_through)


def next_work(contract: Contract) -> date | None:
    """Finds the first business day on which the bill run may have something to do."""
    days = [contract.loss_to_settle] if contract.loss_to_settle else []
    billed_through = contract.billed_through or date.min
    if contract.stoppages:
        days += days_in_doubt(contract)
    for meter in contract.meters_as_billed():
        for read in reversed(meter.kept_reads):
            if read.on <= billed_through:
                break
            if read.kind not in ("exchange", "resume"):
                days.append(read.on)
    if contract.is_closed:
        days += [item.on for item in contract.items]
        if not contract.is_annulled:
            days += [each.fixed_on for each in late_charges_to_fix(contract)]
    elif contract.changes and (termination := contract.latest_change("terminated")):
        days.append(termination.on)
    return min(days) if days else None


def _drops_the_usual_read(contract: Contract) -> bool:
    """Does as `_drop_reads` after an ordinary bill, which leaves two regular readings. Returns whether it was one."""
    meter = contract.only_meter
    if not meter or len(meter.kept_reads) != 3 or (contract.changes and contract.latest_change("tariff")):
        return False
    oldest, last, new = meter.kept_reads
    if new.on != contract.billed_through or not oldest.kind == last.kind == new.kind == "regular":
        return False
    del meter.kept_reads[0]
    contract.periods_dropped += 1
    contract.reads_dropped_before = last.on
    return True


def _drop_reads(contract: Contract, billed_through: date) -> None:
    since = measuring_point(contract.lines_outside_stoppages(), billed_through, spare_period=True)
    if since and since != contract.reads_dropped_before:
        for change in contract.changes:
            if change.change == "tariff" and change.on < since:
                contract.periods_before_plans[change.on] = contract.periods_before_plan(change.on)
        days_dropped = set()
        for meter in contract.meters.values():
            # An exchange is the link to the next meter, so it always stays. It is a meter's last reading.
            reads = meter.kept_reads
            while reads and reads[0].on < since and reads[0].kind != "exchange":
                days_dropped.add(reads.pop(0).on)
        if contract.stoppages:
            kept_from = contract.reads_dropped_before or date.min
            days_dropped.update(each.stopped_on for each in contract.stoppages if kept_from <= each.stopped_on < since)
            days_dropped = {day for day in days_dropped if not contract.is_idle_on(day)}
        contract.periods_dropped += len(days_dropped)
        contract.reads_dropped_before = since


def _drop_the_usual_debt(receivables: Receivables) -> list[OpenItem] | None:
    """Does as `_drop_debts` in most months: one payment paid the earlier bill exactly, in time and before the last."""
    if len(receivables.kept_debts) != 2 or len(receivables.kept_money) != 1:
        return None
    (paid, last), (money,) = receivables.kept_debts, receivables.kept_money
    if not paid.bill or not last.bill or receivables.spent_yen or receivables.arrears_dropped:
        return None
    is_in_time = money.on <= (paid.bill.free_until or date.max) and money.on < last.obligation_date
    could_go_elsewhere = paid.is_extended or money.not_for or money.payer_left_on or money.is_for_arrears
    if not 0 < paid.amount_yen == money.amount_yen or not is_in_time or could_go_elsewhere:
        return None
    receivables.kept_debts, receivables.kept_money = [last], []
    receivables.debts_dropped_through, receivables.money_dropped_through = paid.obligation_date, money.on
    return [paid]


def _drop_debts(receivables: Receivables) -> list[OpenItem]:
    """Drops and returns the debts before both the last bill and the first debt that can still bring a late charge."""
    debts = receivables.kept_debts
    last_bill = len(debts) - 1
    while not debts[last_bill].bill:
        last_bill -= 1
    if not last_bill:
        return []
    settled = 0
    if not receivables.arrears_dropped:
        allocations = oldest_first(receivables)
        is_in_order = goes_as_directed(receivables, allocations)
        if not is_in_order:
            allocations = allocate(receivables)
        while settled < last_bill and not allocations[settled].open_yen and not allocations[settled].awaits_late_charge:
            settled += 1
        while not is_in_order and settled and not _are_self_contained(receivables, allocations[:settled]):
            settled -= 1
        _drop_settled(receivables, allocations[:settled])
        if last_bill - settled <= MOST_ARREARS_KEPT or not allocations[settled].open_yen or receivables.is_directed:
            return debts[:settled]
    # Nothing more can come of a long run of unpaid bills until money moves, which loads the history.
    owed_yen = receivables.spent_yen + sum(debt.amount_yen for debt in debts[settled:last_bill])
    receivables.dropped_balance_yen += owed_yen - sum(money.amount_yen for money in receivables.kept_money)
    if receivables.kept_money:
        receivables.money_dropped_through = receivables.kept_money[-1].on
    receivables.kept_debts, receivables.kept_money, receivables.spent_yen = debts[last_bill:], [], 0
    receivables.debts_dropped_through = debts[last_bill].obligation_date - DAY
    receivables.arrears_dropped = True
    return debts[:last_bill]


def _are_self_contained(receivables: Receivables, settled: list[Allocation]) -> bool:
    """Tells whether those debts took all of the oldest money, and no debt still to come could take any from them."""
    last_day = settled[-1].debt.obligation_date
    taken = Counter[int]()
    for allocation in settled:
        if allocation.debt.is_extended and allocation.debt.first_deadline >= last_day:
            return False
        for money, yen in allocation.parts:
            could_skip_it = allocation.debt.number in money.not_for or money.is_from_another(allocation.debt)
            if money.on >= last_day and (could_skip_it or yields_to_arrears(allocation.debt, money)):
                return False
            taken[id(money)] += yen
    oldest = receivables.kept_money[: len(taken)]
    spent_yen = receivables.spent_yen + taken.total() - (taken[id(oldest[-1])] if oldest else 0)
    is_spent = len(oldest) < 2 or spent_yen == sum(money.amount_yen for money in oldest[:-1])
    return is_spent and all(id(money) in taken for money in oldest)


def _drop_settled(receivables: Receivables, settled: list[Allocation]) -> None:
    receivables.kept_debts = receivables.kept_debts[len(settled) :]
    money = receivables.kept_money
    for allocation in settled:
        day = allocation.debt.obligation_date
        receivables.debts_dropped_through = max(day, receivables.debts_dropped_through or day)
        for part, yen in allocation.parts:
            receivables.money_dropped_through = max(part.on, receivables.money_dropped_through or part.on)
            receivables.spent_yen += yen
    while money and receivables.spent_yen >= money[0].amount_yen:
        receivables.spent_yen -= money.pop(0).amount_yen
