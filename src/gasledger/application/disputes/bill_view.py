"""What the desk shows of one bill, for explaining it to a customer."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger import clock
from gasledger.application.audit.replays import Replayed, replayed
from gasledger.application.billing.causes import Attribution
from gasledger.application.billing.invoices import FoundInvoice, find_invoice
from gasledger.application.billing.run_report import Item, item_of
from gasledger.application.disputes.dispute_result import disputed_period_end
from gasledger.application.disputes.dispute_view import DisputeView, disputes_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.effective import effective_events, undone_in
from gasledger.messages import Message
from gasledger.rules.trace import Step, Trace
from gasledger.storage.read_models.contracts import Listing, listings
from gasledger.storage.streams import History
from gasledger_projections.billing.attribution import causes_of
from gasledger_projections.billing.bill_figures import BillDifference, BillFigures, Corrected
from gasledger_projections.billing.corrections import Subject
from gasledger_projections.billing.variance import Effect, variance
from gasledger_projections.printing.delivery import Delivery, delivery_of
from gasledger_projections.printing.sending import deadlines_of
from gasledger_projections.tariffs.pricing import Pricer


class Metered(NamedTuple):
    """What a bill's usage rests on, for trying or proposing something else."""

    readings: dict[str, Decimal | None]
    is_estimate: bool
    meters: list[str]
    """Those that served in its period."""


class RevisedReading(NamedTuple):
    old: Decimal
    new: Decimal


@dataclass
class Standing:
    """A gas bill as it now stands, beside the one before it."""

    figures: BillFigures
    previous: BillFigures | None
    variance: list[Effect]
    revised_openings: list[RevisedReading]
    """The last bill's readings that were revised after it was issued. This bill is measured from them."""
    differences: list[BillDifference]
    """Those that wait in any of the account's bills."""
    waits_for: Message | None
    """The causes of the difference that is still to be issued."""
    steps: list[Step]
    """Its working by today's facts, if it is no longer as it was issued."""
    replaced_by: str | None


@dataclass
class BillView:
    replayed: Replayed
    charge: ev.Charge
    is_undone: bool
    deadlines: ev.NewDeadlines | None
    """Its deadlines as they now stand, if it is a debt that has any."""
    invoice: FoundInvoice
    delivery: Delivery
    listing: Listing
    metered: Metered
    standing: Standing | None
    """None unless it is a gas bill that was not undone."""
    related: list[Item]
    """What was issued or waived on it or with it, and was not undone."""
    disputes: list[DisputeView]


def bill(ledger: LedgerApplication, identifier: str) -> BillView:
    with ledger.db.reading():
        history, position, issued = found = ledger.repository.charge(identifier)
        pricer, name, charge = ledger.repository.pricer(), issued.contract, issued.charge
        contract, result = Contract.fold(name, history), replayed(found, pricer.reference)
        is_undone = issued.batch in undone_in(history)
        stands = charge.kind == "gas" and not is_undone
        invoice = find_invoice(ledger.repository, identifier)
        debts = [debt for debt in contract.receivables.debts if debt.number == charge.number and debt.due_date]
        known = [recorded for recorded in history if recorded.position <= position]
        return BillView(
            replayed=result,
            charge=charge,
            is_undone=is_undone,
            deadlines=deadlines_of(debts[0]) if debts else None,
            invoice=invoice,
            delivery=delivery_of(invoice.invoice, contract, history),
            listing=listings(ledger.db, [contract if contract.is_opened else Contract.fold(name, known)])[0],
            metered=_metered(contract, charge.period_start, disputed_period_end(contract, charge, pricer)),
            standing=_standing(ledger.repository, name, history, charge.number) if stands else None,
            related=_related(history, charge.number),
            disputes=[dispute for dispute in disputes_of(ledger, contract) if dispute.bill == result.id],
        )


def _metered(contract: Contract, start: date, end: date) -> Metered:
    meters = contract.meters.values()
    reads = {meter.id: read for meter in meters if (read := contract.read_ending(meter, end))}
    return Metered(
        readings={meter: read.reading for meter, read in reads.items() if read.kind != "exchange"},
        is_estimate=any(read.kind == "estimated" for read in reads.values()),
        meters=[meter.id for meter in meters if meter.installed_on <= end and start <= (meter.removed_on or date.max)],
    )


def _standing(repository: LedgerRepository, name: str, history: History, number: int) -> Standing:
    pricer, today = repository.pricer(), clock.today()
    account, explaining = (
        Corrected(Contract.fold(name, history), history, pricer, today),
        Pricer(pricer.reference, Trace()),
    )
    figures, previous = account.bill(number), account.bill_before(number)
    if figures.periods and not figures.is_as_issued:
        account.explain(number, explaining)
    behind = Attribution(repository, today).behind(name, history) if figures.waiting_yen else {}
    events = (each.event for each in effective_events(history))
    successor = next((e.successor for e in events if isinstance(e, ev.BillReplaced) and e.bill == number), None)
    return Standing(
        figures=figures,
        previous=previous,
        variance=variance(previous, figures) if previous else [],
        revised_openings=_revised_readings(account.contract, history, previous) if previous else [],
        differences=account.differences,
        waits_for=ev.text_of(causes_of(behind.get(Subject(number), ()))),
        steps=explaining.trace.steps,
        replaced_by=charge_id(name, successor) if successor else None,
    )


def _revised_readings(contract: Contract, history: History, bill: BillFigures) -> list[RevisedReading]:
    if bill.is_as_issued:
        return []
    issued_at = next(at for at, each in ev.issued_charges(history) if each.charge.number == bill.charge.number)
    then = Contract.fold(contract.id, [each for each in history if each.position <= issued_at])
    old, new = (_metered(each, bill.charge.period_start, bill.period_end).readings for each in (then, contract))
    pairs = ((old.get(meter), reading) for meter, reading in new.items())
    return [RevisedReading(was, now) for was, now in pairs if was is not None and now is not None and was != now]


def _related(history: History, number: int) -> list[Item]:
    events = (each.event for each in effective_events(history))
    decided = (each for each in events if isinstance(each, ev.ChargeIssued | ev.ChargeWaived))
    ours = (each for each in decided if number in (each.charge.about, each.charge.billed_with, each.charge.for_bill))
    return list(filter(None, map(item_of, ours)))
