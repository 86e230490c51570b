"""A customer moves out: the final readings, where post goes, and the final invoice."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import date

from gasledger.application.batch_work import BatchWork
from gasledger.application.billing.run_report import Held, Item
from gasledger.application.billing.runs import BillRun
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.contacts import contact_change
from gasledger.application.importing import AFFECTS_BILLS
from gasledger.application.metering.stoppages import leave_rounds_to_the_empty_flat
from gasledger.application.payers.offsetting import offset_before_the_final_bill
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain.codec import charge_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.moving_out import Readings, dials_at_the_end, final_reading
from gasledger.domain.decisions import Decision, refusal
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.messages import Message


@dataclass
class MovedOut:
    contract: str
    invoice: str | None
    """The final invoice, unless the final bill is held."""
    balance_yen: int
    """The account's balance afterwards."""
    items: list[Item]
    """The charges that it issued."""
    held: list[Held]
    notes: list[Message]
    stopped_on: date | None = None
    """The day of the stop as of which it ended, once that is billed. It then has no final invoice."""


@dataclass(frozen=True)
class MoveOut(Request[MovedOut]):
    """Records a contract's final readings and where its post goes, and issues its final invoice.

    If the bill is held, the rest is still recorded, and the same request or any later run issues it.
    """

    contract: str
    on: date
    readings: Readings
    contact: Mapping[str, str] = field(default_factory=dict)
    """The parts of the contact that change. An empty value clears its part."""
    billed_on: date | None = None
    """The day of the invoice. By default it is the last day of supply, or that of any later invoice."""
    revision_reason: str | None = None

    is_rehearsed = True

    def header(self) -> BatchHeader:
        day = self.billed_on or self.on
        return BatchHeader("move-out", day, self.revision_reason, scope=CONTRACT.named(self.contract))

    def look_ahead(self, work: BatchWork) -> None:
        BillRun(self.header().on).look_ahead(work)

    def decide(self, work: BatchWork) -> MovedOut:
        contract, notes = work.contracts.whole(self.contract), list[Message]()
        if self.billed_on and self.billed_on < self.on:
            raise refusal("billed_on", "contact.billed_before_the_end", end=self.on)
        notes += leave_rounds_to_the_empty_flat(work, contract, self.on)
        for decision in self._facts(work, contract):
            work.accept(decision.unless_it_contradicts(revise=bool(self.revision_reason)))
            notes += decision.notes
        offset_before_the_final_bill(work, contract, self.on)
        billed_on = self.billed_on or max(self.on, contract.invoiced_on or self.on)
        work.flush()  # The run reads the contract back.
        report = BillRun(billed_on, itemise=True, only=ContractFilter(contract=self.contract)).decide(work)

        after = work.repository.contract(contract.id)
        if after.to_correct:
            notes.append(AFFECTS_BILLS)
        return MovedOut(
            contract=after.id,
            invoice=final_invoice(after),
            balance_yen=balance_yen(after.receivables),
            items=list(report.items),
            held=report.held,
            notes=notes + report.warnings + report.notes,
            stopped_on=after.ended_as_of_stop if after.is_closed else None,
        )

    def _facts(self, work: BatchWork, contract: Contract) -> Iterator[Decision]:
        """Yields the readings and the contact. Record each before asking for the next."""
        dials = dials_at_the_end(contract, self.on, self.readings)
        meters = work.contracts.meters(dials)
        for meter, dial in dials.items():
            yield final_reading(contract, contract.meters[meter], self.on, dial, meters)
        if self.contact:
            # It must not lie under a change of contact that is dated later, but before the invoice.
            since = max([self.on, *(each.on for each in contract.contacts if each.on <= self.header().on)])
            yield contact_change(work, contract, since, self.contact)


def final_invoice(contract: Contract) -> str | None:
    bill = contract.final_bill
    return charge_id(contract.id, bill.number) if bill else None  # A gas bill always begins its invoice.
