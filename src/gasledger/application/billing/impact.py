"""What a plan means for the first few customers in it: their balance, and what the next runs would then issue."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.mailing import mailing_of
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.allocation import balance_yen
from gasledger.messages import Text
from gasledger_projections.billing.bill_run import bill_run
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.billing.invoicing import invoice_all
from gasledger_projections.books.rows import yen_added_by

# What sets a charge that is still to come. A sub-meter's reading is left out, since it needs another contract's too.
_BEARS_ON_BILLS = (
    ev.Reading,
    ev.PeriodReleased,
    ev.UsageEvent,
    ev.ContractChanged,
    ev.ItemRecorded,
    ev.RecurringItemRecorded,
)


class LastBill(NamedTuple):
    """A contract's latest gas bill, with its differences so far."""

    amount_yen: int
    usage_m3: Decimal


@dataclass
class Impact:
    contract: str
    last_bill: LastBill | None
    charges: list[ev.Charge] = field(default_factory=list)
    hold: Text | None = None


@dataclass
class Balances:
    contract: str
    before_yen: int
    after_yen: int


def impacts(repository: LedgerRepository, events: Sequence[ev.Event], today: date) -> list[Impact]:
    """Works out what the next runs would issue after these events. Call it before they are recorded."""
    by_contract: dict[str, list[ev.Event]] = defaultdict(list)
    for event in events:
        if isinstance(event, ev.MeterEvent | ev.ContractEvent):
            by_contract[event.contract].append(event)
    names = [name for name, own in by_contract.items() if any(map(_bears_on_bills, own))]
    found, histories = [], {name: repository.history(name) for name in repository.snapshots(names)}
    for name in filter(histories.__contains__, names):
        contract, own = Contract.fold(name, histories[name]), by_contract[name]
        if contract.is_opened and not contract.sub_contracts and not any(_was_issued(each) for each in own):
            found.append(_after(repository, contract, own, Impact(name, _last_bill(contract)), today))
    return [each for each in found if each.charges or each.hold]


def balances(repository: LedgerRepository, events: Sequence[ev.Event]) -> list[Balances]:
    """Gives the balance before and after, for each contract whose balance those events change."""
    changes: dict[str, int] = defaultdict(int)
    for event in events:
        if isinstance(event, ev.MoneyEvent | ev.ChargeIssued) and event.contract:
            changes[event.contract] += yen_added_by(event)
    contracts = repository.snapshots([name for name, yen in changes.items() if yen])
    before = {name: balance_yen(contract.receivables) for name, contract in sorted(contracts.items())}
    return [Balances(name, yen, yen + changes[name]) for name, yen in before.items()]


def bills_before(repository: LedgerRepository, contracts: Sequence[str]) -> dict[str, int]:
    """Gives the yen of each contract's latest gas bill."""
    snapshots = repository.snapshots(contracts)
    return {name: bill.amount_yen for name, each in snapshots.items() if (bill := _last_bill(each))}


def _last_bill(contract: Contract) -> LastBill | None:
    latest = contract.receivables.latest_bill
    return LastBill(latest.bill.gas.yen, latest.bill.usage_m3) if latest and latest.bill else None


def _bears_on_bills(event: ev.Event) -> bool:
    return isinstance(event, _BEARS_ON_BILLS) or (isinstance(event, ev.ContractRevised) and not event.moves_no_charge)


def _was_issued(event: ev.Event) -> bool:
    return isinstance(event, ev.ChargeIssued) or bool(event.undoes)


def _after(
    repository: LedgerRepository, contract: Contract, events: list[ev.Event], found: Impact, today: date
) -> Impact:
    for event in events:
        contract.apply(event, 0)
    day, pricer, issued = max(today, *(each.on for each in events)), repository.pricer(), list[ev.Event]()
    mailing = mailing_of(repository)
    hold = invoice_all(contract, corrections(contract, pricer, day), issued, mailing)
    hold = hold or invoice_all(contract, bill_run(contract, pricer, day), issued, mailing)
    found.charges = [each.charge for each in issued if isinstance(each, ev.ChargeIssued)]
    found.hold = hold.text if hold else None
    return found
