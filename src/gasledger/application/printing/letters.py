"""Puts an invoice or a reminder into a letter, with the details and settings of its own time."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date

from gasledger.application.issuer_settings import IssuerSettings
from gasledger.application.printing.contents import InvoiceToPrint, Item, ReminderToPrint, first_unsettled, subjects_of
from gasledger.application.repository import LedgerRepository
from gasledger.domain.office import MOST_YEN_ON_A_SLIP, has_slips
from gasledger.files import slip_code
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.read_models.contracts import merged_details
from gasledger.wording.printing.deadlines import pay_by
from gasledger.wording.printing.invoice import invoice_letter, mark_as_copy
from gasledger.wording.printing.letter import Letter, Recipient, Slip
from gasledger.wording.printing.paying import Debit, Paying
from gasledger.wording.printing.reminder import reminder_letter
from gasledger_projections.books.invoices import Invoice, is_cancelled_by
from gasledger_projections.printing.account import working_mandate
from gasledger_projections.printing.facts import InvoiceFacts


@dataclass
class Written:
    letter: Letter
    warnings: list[Message] = field(default_factory=list)


class Writer:
    """Writes each of some items once. Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, items: Sequence[Item], *, as_copy: bool = False) -> None:
        self._issuer, self._as_copy = IssuerSettings(repository.db, repository.reference()), as_copy
        self._subjects = subjects_of(repository, items, self._issuer.pricers)
        self._first_unsettled = first_unsettled(repository, {item.contract for item in items}) if as_copy else {}
        digests: set[str] = set()
        for subject in self._subjects.values():
            digests.update(subject.contract.holder_digests(subject.day))
            digests.update(filter(None, subject.contract.debiting.mandates.values()))
        self._details = vault.read(repository.db, digests)
        self._warnings: list[Message] = []

    def write(self, item: Item) -> Written:
        subject, self._warnings = self._subjects.pop(item), self._issuer.warnings_at(item.position)
        contract = subject.contract
        details = merged_details(contract.holder_digests(subject.day), self._details)
        where = details.get("postcode"), details.get("address")
        to = Recipient(contract.id, contract.customer_number, details.get("customer"), *where)
        if isinstance(subject, ReminderToPrint):
            letter = self._reminder(item, subject, to)
        else:
            letter = self._invoice(item, subject, to)
        if not details and contract.details:
            self._warnings.append(Message("paper.name_erased", contract=item.contract, letter=letter.id))
        else:
            if not to.name and isinstance(subject, InvoiceToPrint):
                self._warnings.append(Message("paper.no_name", contract=item.contract, letter=letter.id))
            if not to.address:
                self._warnings.append(Message("paper.no_address", contract=item.contract, letter=letter.id))
        return Written(letter, self._warnings)

    def _invoice(self, item: Item, subject: InvoiceToPrint, to: Recipient) -> Letter:
        facts, amended_by, last_of_run = subject
        invoice, settings = facts.invoice, self._issuer.settings_at(item.position)
        is_cancelled = is_cancelled_by(invoice, amended_by)
        if is_cancelled and not self._as_copy:
            self._warnings.append(Message("paper.undone", invoice=invoice.id))
        elif amended_by and not self._as_copy:
            self._warnings.append(Message("paper.amended", invoice=invoice.id, later=[each.id for each in amended_by]))
        if self._as_copy and (amended_by or self._is_settled(invoice)):
            how = Paying(0)
        elif last_of_run is not invoice:
            how = Paying(invoice.record.balance_yen, with_invoice=last_of_run.id)
        else:
            how = self._paying(item, facts, to)
        letter = invoice_letter(facts, to, settings, how)
        if self._as_copy:
            mark_as_copy(letter, amended_by, is_cancelled=is_cancelled, is_settled=self._is_settled(invoice))
        return letter

    def _is_settled(self, invoice: Invoice) -> bool:
        """Tells whether all that an invoice asked for has since been paid."""
        first_open = self._first_unsettled[invoice.contract]
        return invoice.record.balance_yen > 0 and first_open > invoice.lines[-1].charge.number

    def _paying(self, item: Item, facts: InvoiceFacts, to: Recipient) -> Paying:
        invoice, settings = facts.invoice, self._issuer.settings_at(item.position)
        terms = facts.terms
        to_pay_yen = invoice.record.balance_yen - sum(terms.awaited.values()) - terms.paid_ahead_yen
        how = _by_transfer(to_pay_yen, settings, to)
        debit_on = invoice.lines[-1].debit_on
        if not debit_on and facts.contract.debit_switches:  # An earlier format, or settings that were made afterwards.
            debit_on = self._issuer.debit_date(item.position, facts.contract, invoice.issued_on)
        if mandate := working_mandate(facts.contract, debit_on or invoice.issued_on):
            debit = Debit(debit_on, self._details.get(mandate))
            return how._replace(debit=debit, amount_yen=how.amount_yen - sum(terms.not_debited_on(debit_on).values()))
        # The tax in a balance that is not just these charges is not known.
        tax_yen = invoice.record.tax_yen if invoice.record.charges_yen == how.amount_yen else 0
        soonest = self._issuer.soonest_deadline(item.position, invoice.issued_on)
        last_day = max(pay_by(facts), terms.free_until or date.min, soonest)
        return how._replace(slip=self._slip(item, invoice.id, how.amount_yen, tax_yen, last_day))

    def _reminder(self, item: Item, subject: ReminderToPrint, to: Recipient) -> Letter:
        sent, settings = subject.sent, self._issuer.settings_at(item.position)
        last_day = self._issuer.soonest_deadline(item.position, sent.on)
        slip = self._slip(item, f"{sent.contract}-{sent.on}", sent.amount_yen, 0, last_day)
        how = _by_transfer(sent.amount_yen, settings, to)._replace(slip=slip)
        return reminder_letter(sent, subject.charges, last_day, to, settings, how)

    def _slip(self, item: Item, letter: str, amount_yen: int, tax_yen: int, last_day: date) -> Slip | None:
        settings = self._issuer.settings_at(item.position)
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


def _by_transfer(amount_yen: int, settings: Mapping[str, str], to: Recipient) -> Paying:
    return Paying(amount_yen, transfer_account=settings.get("transfer_account"), payer_code=to.customer_number)
