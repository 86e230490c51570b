"""What the desk shows of one bill, for explaining it to a customer."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from gasledger.application.audit.replays import Replayed, replayed
from gasledger.application.billing.invoices import FoundInvoice, find_invoice
from gasledger.application.disputes.dispute_view import DisputeView, disputes_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.effective import effective_events
from gasledger.domain.reference_data import ReferenceData
from gasledger.storage.read_models.contracts import Listing, listings
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import Replayer
from gasledger_projections.billing.variance import Effect, variance
from gasledger_projections.printing.delivery import Delivery, delivery_of
from gasledger_projections.printing.sending import deadlines_of
from gasledger_projections.superseded import rulebook_of
from gasledger_projections.tariffs.pricing import Priced


class Related(NamedTuple):
    id: str
    charge: ev.Charge


@dataclass
class BillView:
    replayed: Replayed
    charge: ev.Charge
    deadlines: ev.NewDeadlines | None
    """Its deadlines as they now stand, if it is a debt that has any."""
    invoice: FoundInvoice
    delivery: Delivery
    listing: Listing
    readings: dict[str, Decimal | None]
    is_estimate: bool
    meters: list[str]
    """Those that served in its period."""
    previous: str | None
    variance: list[Effect]
    related: list[Related]
    disputes: list[DisputeView]


def bill(ledger: LedgerApplication, identifier: str) -> BillView:
    with ledger.db.reading():
        history, position, issued = found = ledger.repository.charge(identifier)
        reference, name, charge = ledger.repository.reference(), issued.contract, issued.charge
        contract, result, charges = Contract.fold(name, history), replayed(found, reference), ev.issued_charges(history)
        known = [recorded for recorded in history if recorded.position <= position]
        earlier = [
            (at, each) for at, each in ev.issued_charges(effective_events(known[:-1])) if each.charge.kind == "gas"
        ]
        effects = []
        if earlier and charge.kind == "gas" and result.matches:
            before = _as_issued(history, reference, *earlier[-1])
            effects = variance(*before, *_as_issued(history, reference, position, issued))
        reads = {meter.id: contract.read_ending(meter, charge.period_end) for meter in contract.meters.values()}
        related = [
            each.charge
            for _, each in charges
            if charge.number in (each.charge.about, each.charge.billed_with, each.charge.for_bill)
        ]
        invoice = find_invoice(ledger.repository, identifier)
        debts = [debt for debt in contract.receivables.debts if debt.number == charge.number and debt.due_date]
        return BillView(
            replayed=result,
            charge=charge,
            deadlines=deadlines_of(debts[0]) if debts else None,
            invoice=invoice,
            delivery=delivery_of(invoice.invoice, contract, history),
            listing=listings(ledger.db, [contract if contract.is_opened else Contract.fold(name, known)])[0],
            readings={meter: read.reading for meter, read in reads.items() if read and read.kind != "exchange"},
            is_estimate=any(read and read.kind == "estimated" for read in reads.values()),
            meters=[
                meter.id
                for meter in contract.meters.values()
                if meter.installed_on <= charge.period_end and charge.period_start <= (meter.removed_on or date.max)
            ],
            previous=charge_id(name, earlier[-1][1].charge.number) if effects else None,
            variance=effects,
            related=[Related(charge_id(name, other.number), other) for other in related],
            disputes=[dispute for dispute in disputes_of(ledger, contract) if dispute.bill == result.id],
        )


def _as_issued(
    history: History, reference: ReferenceData, position: int, issued: ev.ChargeIssued
) -> tuple[Priced, Decimal]:
    rules = rulebook_of(issued)
    contract = Replayer(HistoryWindow(issued.contract, history)).before(position, rules.contract_class)
    pricer = rules.pricer_class(reference.before(position))
    period = rules.unbilled_periods(contract, pricer)[0]
    return rules.price(contract, pricer, period), period.usage_m3
