"""All that an invoice's page shows, but for people's details and the supplier's settings."""

from collections.abc import Sequence
from dataclasses import dataclass

from gasledger.domain import events as ev
from gasledger.domain.contract import Contract
from gasledger.domain.undoing import counts, undone_in
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.books.invoices import Invoice
from gasledger_projections.paper.account import Account, account_of
from gasledger_projections.paper.gas import Gas, gas_of
from gasledger_projections.paper.lines import Line, line_of


@dataclass
class InvoiceFacts:
    invoice: Invoice
    contract: Contract
    """Just after the invoice."""
    account: Account
    gas: Gas | None
    lines: list[Line]
    invoice_of: dict[int, str]
    """The id of the invoice that holds each of the contract's charges so far."""
    replaces: list[str]
    """The undone invoices that had billed its days."""


def facts_of(
    history: Sequence[ev.Recorded], invoices: Sequence[Invoice], invoice: Invoice, pricers: PricersOverTime
) -> InvoiceFacts:
    """`invoices` are all of the contract's."""
    known = [recorded for recorded in history if recorded.position <= invoice.known_through]
    earlier = [each for each in invoices if each.number < invoice.number]
    contract = Contract.fold(invoice.contract, known)
    charges = ev.issued_charges(known)[-len(invoice.lines) :]
    position, first = charges[0]
    undone = undone_in([recorded for recorded in known if recorded.position < position])
    previous = next((each for each in reversed(earlier) if counts(each.lines[0], undone)), None)
    return InvoiceFacts(
        invoice=invoice,
        contract=contract,
        account=account_of(known, invoice, previous, contract),
        gas=gas_of(known, position, first, pricers, contract) if first.charge.kind == "gas" else None,
        lines=[line_of(known, at, issued, pricers) for at, issued in charges],
        invoice_of={issued.charge.number: each.id for each in (*earlier, invoice) for issued in each.lines},
        replaces=[each.id for each in earlier if each.lines[0].batch in undone and _bill_the_same_days(each, invoice)],
    )


def _bill_the_same_days(one: Invoice, other: Invoice) -> bool:
    first, second = one.lines[0].charge, other.lines[0].charge
    overlap = first.period_start <= second.period_end and second.period_start <= first.period_end
    return overlap and first.kind == second.kind == "gas"
