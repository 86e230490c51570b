"""Folds a history as if some batches had never been, and finds the later batches that rest on them.

An event rests on them if it is about the same thing as one of theirs, or if without them it would have been
refused, or worked out otherwise.
"""

from collections.abc import Collection, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date

from msgspec.structs import replace

from gasledger.domain import events as ev
from gasledger.domain.contracts import changes
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.state import Change
from gasledger.domain.effective import effective_events, is_effective, undone_in
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.money.payment_register import PaymentRegister
from gasledger.domain.money.receivables import NeedsHistory
from gasledger.domain.money.references import debit_day_of
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import LedgerError
from gasledger.rules import RULES_VERSION
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.billing import waivers
from gasledger_projections.superseded import TODAY, rulebook_of
from gasledger_projections.tariffs.pricing import Pricer
from gasledger_projections.undoing.conflict_keys import conflict_keys

# A run's conclusions that there was nothing to issue. They cannot be derived again, so `correct` must look anew.
_CONCLUSIONS = (ev.ContractCorrected, ev.LossSettled, ev.LateChargeClosed, ev.LateChargeReopened)
_BOOKKEEPING = (ev.ContractCorrected, ev.PricingDoubted, ev.LossSettled, ev.WriteOffRestated)


@dataclass
class Without:
    contract: Contract
    resting: set[int] = field(default_factory=set)
    has_doubtful_conclusions: bool = False


def contract_without(
    contract: Contract, history: Sequence[ev.Recorded], batches: Collection[int], since: int, pricers: PricersOverTime
) -> Without:
    """Applies the history to a new contract, or to a compact one, which may raise `NeedsHistory`.

    Events before the log position `since` are not tested. `pricers` must not know those batches either.
    """
    name, undone = contract.id, undone_in(history)
    found, gone = Without(contract), list[ev.Event]()
    for position, _, version, event in history:
        if event.batch in batches or event.batch in found.resting:
            gone.append(event)
            contract.pass_over(event, version)
        elif undone and not is_effective(event, undone):
            contract.pass_over(event, version)
        elif position < since or not ev.is_own(event, name):
            contract.apply(event, version)
        else:
            found.has_doubtful_conclusions |= isinstance(event, _CONCLUSIONS)
            pricer = pricers.before(position)
            if _conflicts(event, gone) or not _is_taken(contract, pricer, history, event, version):
                found.resting.add(event.batch or 0)
                gone.append(event)
                contract.pass_over(event, version)
    return found


def reference_without(history: Sequence[ev.Recorded], batches: Collection[int]) -> tuple[ReferenceData, set[int]]:
    """The reference data that is left, and the batches of it that rest on those."""
    kept: list[ev.Recorded] = []
    gone: set[Hashable] = set()
    resting: set[int] = set()
    for recorded in effective_events(history):
        event = recorded.event
        if event.batch not in batches and gone and (gone & set(conflict_keys(event)) or _empties_a_tariff(kept, event)):
            resting.add(event.batch or 0)
        if event.batch in batches or event.batch in resting:
            gone.update(conflict_keys(event))
        else:
            kept.append(recorded)
    return ReferenceData(kept), resting


def _empties_a_tariff(before: Sequence[ev.Recorded], event: ev.Event) -> bool:
    if not isinstance(event, ev.TariffVersionWithdrawn):
        return False
    tariff = ReferenceData(before).tariffs.get(event.tariff)
    return not tariff or len(tariff.versions) < 2


def _conflicts(event: ev.Event, gone: Iterable[ev.Event]) -> bool:
    if isinstance(event, ev.MeterWithdrawn):
        # Its readings may have gone on to another contract.
        return any(isinstance(each, ev.MeterEvent) and each.meter == event.meter for each in gone)
    keys = set(conflict_keys(event))
    return bool(keys) and any(not keys.isdisjoint(conflict_keys(each)) for each in gone)


def _is_taken(
    contract: Contract, pricer: Pricer, history: Sequence[ev.Recorded], event: ev.Event, version: int
) -> bool:
    """Applies the event, if it still follows from the contract as it now stands."""
    try:
        if follows := isinstance(event, _BOOKKEEPING) or _follows(contract, pricer, history, event):
            contract.apply(event, version)
    except (LedgerError, LookupError) as error:
        if contract.is_snapshot and isinstance(error, NeedsHistory):
            raise
        return False
    return follows


def _follows(contract: Contract, pricer: Pricer, history: Sequence[ev.Recorded], event: ev.Event) -> bool:
    """It may also raise the refusal or hold that the event would have met."""
    if isinstance(event, ev.DetailsForgotten | ev.CreditRefunded | ev.DebtWrittenOff):
        contract.require_whole()
    if isinstance(event, ev.DetailsForgotten):
        is_settled = contract.is_closed and not balance_yen(contract.receivables)
        return bool(event.before) or not contract.is_opened or is_settled
    if not contract.is_opened and type(event) is not ev.ContractOpened:
        return False
    match event:
        case ev.ChargeIssued():
            return _is_derived(contract, pricer, event)
        case ev.ChargeWaived():
            as_issued = ev.ChargeIssued(on=event.on, contract=contract.id, charge=event.charge, rules=RULES_VERSION)
            return _is_derived(contract, pricer, as_issued)
        case ev.WaiverLowered():
            return ev.unrecorded(event) in _waivers_lowered(contract, pricer, event)
        case ev.Reading():
            return _is_readable(contract, event)
        case ev.ContractOpened():
            return event.tariff in pricer.reference.tariffs
        case ev.ContractChanged(withdrawn=False):
            change = Change(event.on, event.change, event.value, event.notified or event.on)
            changes.unverified_facts(contract, change, pricer.reference)
        case ev.CreditRefunded():
            contract.refund(event.amount_yen, event.on, None, PaymentRegister())
        case ev.DebtWrittenOff():
            contract.write_off(event.amount_yen, event.on)
        case ev.ReminderSent():
            return _has_debts(contract, event.debts)
        case ev.DebitRequested():
            # Once the bank has answered, the request has become money, which stays and pays whatever is billed next.
            is_wanted = _has_debts(contract, event.debts) or _is_answered(history, event.on)
            return is_wanted and contract.debiting.mandate_on(event.on) == event.account
    return True


def _is_derived(contract: Contract, pricer: Pricer, issued: ev.ChargeIssued) -> bool:
    rules = rulebook_of(issued)
    if issued.charge.kind == "gas":
        rules.require_billable(contract, pricer, issued.charge)
    derived = rules.derive(contract, rules.own(pricer), issued)
    return derived is not None and replace(derived, number=issued.charge.number) == issued.charge


def _waivers_lowered(contract: Contract, pricer: Pricer, event: ev.WaiverLowered) -> Iterable[ev.WaiverLowered]:
    if event.is_late:
        return waivers.shrink_late_waivers(contract, pricer, contract.receivables.debt(event.bill), event.on)
    return waivers.shrink_gas_waivers(TODAY.repriced(contract, pricer, event.bill), event.on)


def _is_readable(contract: Contract, reading: ev.Reading) -> bool:
    meter = next((each for line in contract.lines() for each in line if each.id == reading.meter), None)
    if not meter or not meter.installed_on <= reading.on <= (meter.removed_on or contract.end_date or date.max):
        return False
    for ended in {"final": list(contract.meters.values()), "exchange": [meter]}.get(reading.kind, ()):
        ended.require_unread_after(reading.on)
    return True


def _is_answered(history: Sequence[ev.Recorded], debit_date: date) -> bool:
    events = (recorded.event for recorded in effective_events(history))
    return any(isinstance(event, ev.MoneyEvent) and debit_day_of(event.reference) == debit_date for event in events)


def _has_debts(contract: Contract, numbers: Iterable[int]) -> bool:
    if not (has_all := {debt.number for debt in contract.receivables.debts}.issuperset(numbers)):
        contract.require_whole()
    return has_all
