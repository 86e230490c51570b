"""A snapshot gives the same answer as the whole contract, or asks for its history. It never gives another."""

from datetime import date, timedelta
from decimal import Decimal

import pytest

from gasledger.domain import events as ev
from gasledger.domain.codec import INCOHERENT
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import allocate, balance_yen
from gasledger.domain.money.receivables import NeedsHistory
from gasledger_projections.receivables.compaction import compact

ENDS = [date(2023, month, 15) for month in range(2, 12)]


def billed_ten_times(*, pays):
    """Each bill is for 1,000 yen."""
    start, contract = date(2023, 1, 16), Contract("C")
    contract.apply(ev.ContractOpened(on=start, contract="C", tariff="any", meters=["M"]), 1)
    contract.apply(ev.MeterInstalled(on=start, contract="C", meter="M", reading=Decimal(0)), 1)
    for number, end in enumerate(ENDS, 1):
        contract.apply(ev.Reading(on=end, contract="C", meter="M", reading=Decimal(10 * number)), number + 1)
        days = {"period_start": start, "period_end": end, "obligation_date": end, "version": ENDS[0]}
        bill = ev.Charge(kind="gas", amount_yen=1000, tax_yen=90, tariff="any", **days)
        contract.apply(contract.issue(bill, end), contract.version + 1)
        start = end + timedelta(1)
        if pays:
            paid = ev.PaymentReceived(on=start, contract="C", reference=f"P{number}", amount_yen=1000)
            contract.apply(paid, contract.version + 1)
    return contract


def snapshot(*, pays):
    compact(contract := billed_ten_times(pays=pays))
    return contract


def test_the_balance_counts_a_long_run_of_unpaid_bills_that_was_dropped():
    assert balance_yen(snapshot(pays=False).receivables) == 10 * 1000


@pytest.mark.parametrize("pays", [True, False])
@pytest.mark.parametrize(
    "read",
    [
        lambda contract: contract.receivables.debts,
        lambda contract: contract.receivables.debt(1),
        lambda contract: contract.receivables.has_debt(1),
        lambda contract: contract.receivables.bills_since(None),
        lambda contract: allocate(contract.receivables, ENDS[2]),
        lambda contract: [balance_yen(contract.receivables, ENDS[2])],
        lambda contract: contract.period_ends(),
        lambda contract: contract.read_on(contract.meters["M"], ENDS[0]),
        lambda contract: [contract.reminders_since(ENDS[0])],
        lambda contract: contract.archive,
    ],
)
def test_the_dropped_past_is_asked_for(read, pays):
    assert read(billed_ten_times(pays=pays))
    with pytest.raises(NeedsHistory):
        read(snapshot(pays=pays))


def test_a_debt_that_a_whole_contract_lacks_is_damage_and_one_that_a_snapshot_dropped_is_not():
    with pytest.raises(INCOHERENT):
        billed_ten_times(pays=True).receivables.debt(11)
    assert not issubclass(NeedsHistory, INCOHERENT)
