"""The events that take a batch back: a counter-entry for all that is in the books, and a mark on each other stream."""

from collections.abc import Iterator, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain import events as ev
from gasledger.domain.codec import contract_stream
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.money.kinds import money_kind
from gasledger.rules import RULES_VERSION
from gasledger_projections.billing.invoicing import record_of
from gasledger_projections.billing.reversals import reversal_of
from gasledger_projections.undoing.dependencies import Without


class Cancellation(NamedTuple):
    stream: str
    event: ev.Event


def of_contract(without: Without, undone: Sequence[ev.Recorded], on: date) -> list[Cancellation]:
    """`undone` are the contract's own events of the batch. Its reversals share one invoice."""
    contract, batch = without.contract, undone[0].event.batch
    own_stream, found, lines = contract_stream(contract.id), list[Cancellation](), list[ev.ChargeIssued]()
    meters: dict[str, str] = {}
    needs_mark = False
    for _, stream, _, event in undone:
        if isinstance(event, ev.ChargeIssued):
            reversal = reversal_of(event.charge)
            reversal.number = contract.charge_count + len(lines) + 1
            lines.append(
                ev.ChargeIssued(on=on, undoes=batch, contract=contract.id, charge=reversal, rules=RULES_VERSION)
            )
            found.append(Cancellation(stream, lines[-1]))
        elif isinstance(event, ev.MoneyEvent):
            found.append(Cancellation(stream, _counter_entry(event)))
        elif isinstance(event, ev.MeterEvent):
            meters[stream] = event.meter
        else:
            needs_mark = True
    if lines:
        lines[-1].invoice = record_of(contract, lines)
    recheck = _needs_recheck(contract, undone, without.has_doubtful_conclusions)
    if recheck or (needs_mark and not found):
        found.append(
            Cancellation(own_stream, ev.ContractUndone(on=on, undoes=batch, contract=contract.id, recheck=recheck))
        )
    for stream, meter in meters.items():
        found.append(Cancellation(stream, ev.MeterUndone(on=on, undoes=batch, contract=contract.id, meter=meter)))
    return found


def of_no_contract(undone: Sequence[ev.Recorded], on: date) -> Iterator[Cancellation]:
    """For money in suspense, and for reference data."""
    marked = set()
    for _, stream, _, event in undone:
        if isinstance(event, ev.MoneyEvent):
            yield Cancellation(stream, _counter_entry(event))
        elif stream not in marked:
            marked.add(stream)
            yield Cancellation(stream, ev.ReferenceUndone(on=on, undoes=event.batch, stream=stream))


def _counter_entry(money: ev.MoneyEvent) -> ev.MoneyUndone:
    entry = ev.MoneyUndone(
        on=money.on,
        undoes=money.batch,
        contract=money.contract,
        reference=money.reference,
        amount_yen=-money.amount_yen,
        kind=money_kind(money).name,
    )
    if isinstance(money, ev.PaymentReversed):
        entry.reverses, entry.paid_on = money.reverses, money.paid_on
    return entry


def _needs_recheck(contract: Contract, undone: Sequence[ev.Recorded], has_doubtful_conclusions: bool) -> bool:
    """An undone difference may still be due, though a later `correct` has since passed over its cause."""
    if not contract.billed_through:
        return False
    for _, _, _, event in undone:
        if isinstance(event, ev.ChargeWaived) or (isinstance(event, ev.ChargeIssued) and event.causes):
            return True
    return has_doubtful_conclusions
