"""The events that take a batch back: a counter-entry for all that is in the books, and a mark on each other stream."""

from collections.abc import Iterator, Sequence
from datetime import date

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.kinds import UndeclaredKind
from gasledger.domain.money.kinds import money_kind
from gasledger.domain.stream_kinds import CONTRACT, stream_kind
from gasledger.rules import RULES_VERSION
from gasledger_projections.billing.invoicing import record_of
from gasledger_projections.billing.reversals import reversal_of
from gasledger_projections.undoing.dependencies import Without


def of_contract(without: Without[Contract], undone: Sequence[ev.Recorded], on: date) -> list[ev.Event]:
    """Cancels the contract's own events of the batch, its meters' included. Its reversals share one invoice."""
    contract, batch = without.aggregate, undone[0].event.batch
    entries, reversals = list[ev.Event](), list[ev.ChargeIssued]()
    for _, _, _, event in undone:
        if isinstance(event, ev.ChargeIssued):
            charge = reversal_of(event.charge)
            charge.number = contract.charge_count + len(reversals) + 1
            reversals.append(
                ev.ChargeIssued(on=on, undoes=batch, contract=contract.id, charge=charge, rules=RULES_VERSION)
            )
            entries.append(reversals[-1])
        elif isinstance(event, ev.MoneyEvent):
            entries.append(_counter_entry(event))
    if reversals:
        reversals[-1].invoice = record_of(contract, reversals)
    own_stream = CONTRACT.named(contract.id)
    own = [each for each in undone if each.stream == own_stream]
    if _needs_recheck(contract, undone, without.has_doubtful_conclusions):
        entries.append(ev.ContractUndone(on=on, undoes=batch, contract=contract.id, recheck=True))
    elif not entries:  # Any of those marks the contract's stream already.
        entries += of_streams(own, on)
    return [*entries, *of_streams([each for each in undone if each.stream != own_stream], on)]


def of_streams(undone: Sequence[ev.Recorded], on: date) -> Iterator[ev.Event]:
    """Cancels events of any other aggregate: a counter-entry for each movement of money, or one mark a stream."""
    marked = set()
    for _, stream, _, event in undone:
        if isinstance(event, ev.MoneyEvent):
            yield _counter_entry(event)
        elif stream not in marked:
            marked.add(stream)
            if not (mark := stream_kind(stream).mark):
                raise UndeclaredKind(f"{stream} has no mark of undoing in STREAM_KINDS")
            yield mark(event, on)


def _counter_entry(money: ev.MoneyEvent) -> ev.MoneyUndone:
    entry = ev.MoneyUndone(
        on=money.on,
        undoes=money.batch,
        contract=money.contract,
        reference=money.reference,
        amount_yen=-money.amount_yen,
        channel=money.channel,
        provisional=money.provisional,
        kind=money_kind(money).name,
    )
    if isinstance(money, ev.PaymentReversed):
        entry.reverses, entry.paid_on = money.reverses, money.paid_on
    return entry


def _needs_recheck(contract: Contract, undone: Sequence[ev.Recorded], has_doubtful_conclusions: bool) -> bool:
    """Tells whether `correct` must look again: an undone difference may be due, though its cause was passed over."""
    if not contract.billed_through:
        return False
    for _, _, _, event in undone:
        if isinstance(event, ev.ChargeWaived) or (isinstance(event, ev.ChargeIssued) and event.causes):
            return True
        if isinstance(event, ev.RecurringItemRecorded) and contract.recurring_item(event.reference):
            return True  # It had ended an item, and bills may since have gone without it.
    return has_doubtful_conclusions
