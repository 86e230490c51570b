"""Puts an invoice or a reminder into a letter, with the details and settings of its own time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import NamedTuple

from gasledger.application.paper.stationery import Stationery
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.office import MOST_YEN_ON_A_SLIP, has_slips
from gasledger.files import slip_code
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.streams import History
from gasledger.wording.paper.invoice import invoice_letter, mark_as_copy, pay_by
from gasledger.wording.paper.letter import Letter, Recipient, Slip
from gasledger.wording.paper.paying import Debit, Paying
from gasledger.wording.paper.reminder import reminder_letter
from gasledger_projections.books.invoices import amendments, invoices_in
from gasledger_projections.paper.account import working_mandate
from gasledger_projections.paper.facts import InvoiceFacts, facts_of


class Item(NamedTuple):
    """A reminder, or the last charge of an invoice."""

    contract: str
    position: int


@dataclass
class Written:
    letter: Letter
    warnings: list[Message] = field(default_factory=list)


class Writer:
    """For some contracts. Make it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, items: Sequence[Item], *, as_copy: bool = False) -> None:
        self._stationery, self._as_copy = Stationery(repository.db, repository.reference()), as_copy
        self._histories = streams.histories(repository.db, {item.contract for item in items})
        digests = {digest for history in self._histories.values() for digest in vault.digests_in(history)}
        self._details = vault.read(repository.db, digests)
        self._warnings: list[Message] = []

    def write(self, item: Item) -> Written:
        history = self._histories[item.contract]
        known = [recorded for recorded in history if recorded.position <= item.position]
        event, self._warnings = known[-1].event, self._stationery.warnings_at(item.position)
        details = holder_details(known, self._details)
        number = directory.opening_of(known).customer_number
        to = Recipient(item.contract, number, details.get("customer"), details.get("postcode"), details.get("address"))
        if isinstance(event, ev.ReminderSent):
            letter = self._reminder(item, event, known, to)
        else:
            letter = self._invoice(item, history, to)
        if not details and directory.opening_of(known).details:
            self._warnings.append(Message("paper.name_erased", contract=item.contract, letter=letter.id))
        else:
            if not to.name and not isinstance(event, ev.ReminderSent):
                self._warnings.append(Message("paper.no_name", contract=item.contract, letter=letter.id))
            if not to.address:
                self._warnings.append(Message("paper.no_address", contract=item.contract, letter=letter.id))
        return Written(letter, self._warnings)

    def _invoice(self, item: Item, history: History, to: Recipient) -> Letter:
        invoices = list(invoices_in(item.contract, history))
        invoice = next(each for each in invoices if each.position == item.position)
        facts = facts_of(history, invoices, invoice, self._stationery.pricers)
        settings, amended_by = self._stationery.settings_at(item.position), amendments(invoice, invoices)
        if amended_by and not self._as_copy:
            self._warnings.append(Message("paper.amended", invoice=invoice.id, later=[each.id for each in amended_by]))
        last_of_run = next(each for each in reversed(invoices) if invoice.is_of_run(each.lines[0]))
        if amended_by and self._as_copy:
            how = Paying(0)
        elif last_of_run is not invoice:
            how = Paying(invoice.record.balance_yen, with_invoice=last_of_run.id)
        else:
            how = self._paying(item, facts, to)
        letter = invoice_letter(facts, to, settings, how)
        if self._as_copy:
            mark_as_copy(letter, amended_by)
        return letter

    def _paying(self, item: Item, facts: InvoiceFacts, to: Recipient) -> Paying:
        invoice, settings = facts.invoice, self._stationery.settings_at(item.position)
        how = _by_transfer(invoice.record.balance_yen - sum(facts.account.awaited.values()), settings, to)
        debit_on = self._stationery.debit_date(item.position, invoice.issued_on)
        if mandate := working_mandate(facts.contract, debit_on or invoice.issued_on):
            free_until = facts.gas and facts.gas.charge.free_until
            if how.amount_yen > 0 and debit_on and free_until and debit_on > free_until:
                self._warnings.append(Message("paper.debit_after_deadline", contract=item.contract, letter=invoice.id))
            return how._replace(debit=Debit(debit_on, self._details.get(mandate)))
        # The tax in a balance that is not just these charges is not known.
        tax_yen = invoice.record.tax_yen if invoice.record.charges_yen == how.amount_yen else 0
        last_day = max(pay_by(facts), self._stationery.soonest_deadline(item.position, invoice.issued_on))
        return how._replace(slip=self._slip(item, invoice.id, how.amount_yen, tax_yen, last_day))

    def _reminder(self, item: Item, sent: ev.ReminderSent, known: History, to: Recipient) -> Letter:
        settings = self._stationery.settings_at(item.position)
        last_day = self._stationery.soonest_deadline(item.position, sent.on)
        slip = self._slip(item, f"{sent.contract}-{sent.on}", sent.amount_yen, 0, last_day)
        how = _by_transfer(sent.amount_yen, settings, to)._replace(slip=slip)
        charges = {issued.charge.number: issued.charge for _, issued in ev.issued_charges(known)}
        return reminder_letter(sent, charges, last_day, to, settings, how)

    def _slip(self, item: Item, letter: str, amount_yen: int, tax_yen: int, last_day: date) -> Slip | None:
        settings = self._stationery.settings_at(item.position)
        if amount_yen <= 0 or not has_slips(settings):
            return None
        if amount_yen > (most := MOST_YEN_ON_A_SLIP):
            self._warnings.append(
                Message("paper.too_much_for_a_slip", contract=item.contract, letter=letter, most=most)
            )
            return None
        code = slip_code.SlipCode(settings["slip_issuer_code"], settings["slip_biller_code"], item.position, amount_yen)
        needs_stamp = amount_yen - tax_yen >= slip_code.STAMP_FROM_YEN
        return Slip(
            digits=code.digits(last_day, needs_stamp=needs_stamp, reissued=int(self._as_copy)),
            amount_yen=amount_yen,
            tax_yen=tax_yen,
            pay_by=last_day,
            needs_stamp=needs_stamp,
            payee=settings["issuer_name"],
            agent=settings.get("slip_agent_name", ""),
        )


def holder_details(known: History, details: Mapping[str, vault.Details]) -> vault.Details:
    """Of the customer at the last of those events. A successor takes over only on their day."""
    return directory.merged_details(directory.holder_digests(known, known[-1].event.on), details)


def _by_transfer(amount_yen: int, settings: Mapping[str, str], to: Recipient) -> Paying:
    return Paying(amount_yen, transfer_account=settings.get("transfer_account"), payer_code=to.customer_number)
