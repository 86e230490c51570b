"""Puts an invoice, reminder, notice or statement into a letter: as it went out, or as a copy of a later day."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from gasledger.application.issuer_settings import IssuerSettings
from gasledger.application.printing.arrears_contents import PlanToPrint, accrued_yen
from gasledger.application.printing.contents import (
    InvoiceToPrint,
    Item,
    NoticeToPrint,
    ReminderToPrint,
    addressed_with,
    subjects_of,
)
from gasledger.application.printing.recipients import recipient_of
from gasledger.application.printing.statement_contents import StatementToPrint, statement_subject
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, plan_letter_id, statement_id
from gasledger.domain.money.instalments import GRACE
from gasledger.domain.office import MOST_YEN_ON_A_SLIP, STAMP_FROM_YEN, has_slips
from gasledger.files import slip_code
from gasledger.in_step import Steps, alone, in_step
from gasledger.messages import Message
from gasledger.storage import vault
from gasledger.storage.read_models.contracts import merged_details
from gasledger.wording.printing.arrears import plan_letter, stop_notice_letter
from gasledger.wording.printing.deadlines import pay_by
from gasledger.wording.printing.invoice import invoice_letter, mark_as_copy, mark_as_debited_again, mark_as_sent_on
from gasledger.wording.printing.letter import Letter, Recipient, Slip
from gasledger.wording.printing.letter import day as in_japanese
from gasledger.wording.printing.notice import notice_letter
from gasledger.wording.printing.paying import Debit, Paying, way_on
from gasledger.wording.printing.reminder import Demand, reminder_letter
from gasledger.wording.printing.statement import Site, StatementFacts, mark_statement_as_copy, statement_letter
from gasledger_projections.books.closing import END_OF_LOG
from gasledger_projections.books.invoices import is_cancelled_by
from gasledger_projections.printing.account import working_mandate
from gasledger_projections.printing.facts import InvoiceFacts

_DAYS_TO_ENTER_A_SLIP = timedelta(15)
"""How long after a reminder's deadline a debit must be, for a request 10 days ahead to know of a payment by slip."""
_SLIP_OUTLASTS_A_STOP_BY = timedelta(30)
"""A notice's slip is still good after its day, since paying it is what averts or ends the stop."""


@dataclass
class Written:
    letter: Letter
    warnings: list[Message] = field(default_factory=list)


class Writer:
    """Writes each of some items once. Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, items: Sequence[Item], *, copy_on: date | None = None) -> None:
        """Loads what the items need. With `copy_on`, they are copies as of that day."""
        self._issuer, self._copy_on = IssuerSettings(repository.db, repository.reference()), copy_on
        own = [item for item in items if not item.is_statement]
        self._subjects = subjects_of(repository, own, self._issuer.pricers, copy_on)
        self._statements = {
            item.position: statement_subject(repository, item, copy_on) for item in items if item.is_statement
        }
        digests: set[str | None] = set()
        for subject in self._subjects.values():
            digests.update(addressed_with(subject), subject.contract.debiting.mandates.values())
            digests.add(subject.sending.account if subject.sending else None)
            digests.add(None if isinstance(subject, InvoiceToPrint) else subject.to_payer)
        for statement in self._statements.values():
            digests.update([statement.to], *(line.site for line in statement.made.lines))
        self._details = vault.read(repository.db, set(filter(None, digests)))
        self._warnings: dict[int, list[Message]] = {}
        """Those of each letter that is being written, by its log position."""
        self._erased: set[int] = set()
        """The log positions of the letters whose reader's details have been erased."""

    def write(self, item: Item) -> Written:
        return alone(self._write(item))

    def write_all(self, items: Sequence[Item]) -> list[Written]:
        return in_step(map(self._write, items))

    def _write(self, item: Item) -> Steps[Written]:
        self._warnings[item.position] = self._issuer.warnings_at(self._as_known_at(item))
        if item.is_statement:
            statement = self._statements.pop(item.position)
            if statement.to not in self._details:
                self._erased.add(item.position)
            letter = self._statement(item, statement)
        else:
            subject = self._subjects.pop(item.position)
            details = merged_details(addressed_with(subject), self._details)
            if subject.contract.details and not details:
                self._erased.add(item.position)
            to = recipient_of(subject.contract, details)
            yield
            if isinstance(subject, ReminderToPrint):
                letter = self._reminder(item, subject, self._by_way_of_its_payer(subject, details, to))
            elif isinstance(subject, NoticeToPrint):
                letter = self._notice(item, subject, self._by_way_of_its_payer(subject, details, to))
            elif isinstance(subject, PlanToPrint):
                letter = self._plan(item, subject, to)
            else:
                letter = yield from self._invoice(item, subject, to)
        if item.position in self._erased:
            self._warn(item, Message("paper.name_erased", contract=item.contract, letter=letter.id))
        else:
            if item.number and not letter.recipient.name:
                self._warn(item, Message("paper.no_name", contract=item.contract, letter=letter.id))
            if not letter.recipient.address:
                self._warn(item, Message("paper.no_address", contract=item.contract, letter=letter.id))
        return Written(letter, self._warnings.pop(item.position))

    def _warn(self, item: Item, warning: Message) -> None:
        self._warnings[item.position].append(warning)

    def _as_known_at(self, item: Item) -> int:
        """Gives the log position of the settings that a letter is printed with."""
        return END_OF_LOG if self._copy_on else item.position

    def _settings(self, item: Item) -> Mapping[str, str]:
        return self._issuer.settings_at(self._as_known_at(item))

    def _soonest_deadline(self, item: Item, day: date) -> date:
        return self._issuer.soonest_deadline(self._as_known_at(item), day)

    def _invoice(self, item: Item, subject: InvoiceToPrint, to: Recipient) -> Steps[Letter]:
        facts, amended_by, sending = subject.facts, subject.amended_by, subject.sending
        invoice, is_cancelled = facts.invoice, is_cancelled_by(facts.invoice, amended_by)
        how = self._paying(item, subject, to)
        yield
        letter = yield from invoice_letter(facts, to, self._settings(item), how)
        if self._copy_on:
            mark_as_copy(letter, facts, amended_by, is_cancelled=is_cancelled)
            if subject.retry_on:
                mark_as_debited_again(letter, subject.retry_on, way_on(facts.contract, subject.retry_on))
            return letter
        if sending and sending.deadlines and not (sending.statement or sending.with_invoice or sending.account):
            mark_as_sent_on(letter, sending.on)
        if is_cancelled:
            self._warn(item, Message("paper.undone", invoice=invoice.id))
        elif amended_by and not (sending and sending.with_invoice):
            self._warn(item, Message("paper.amended", invoice=invoice.id, later=[each.id for each in amended_by]))
        return letter

    def _paying(self, item: Item, subject: InvoiceToPrint, to: Recipient) -> Paying:
        facts, last_of_run, sending = subject.facts, subject.last_of_run, subject.sending
        invoice, terms, contract = facts.invoice, facts.terms, facts.contract
        if (sending and sending.statement) or contract.payer_on(invoice.issued_on):
            return Paying(facts.asked_yen, by_payer=True)
        if sending and sending.with_invoice:
            enclosed = charge_id(contract.id, sending.with_invoice)
            return Paying(facts.asked_yen, self._debit_of(sending), with_invoice=enclosed, is_enclosed=True)
        # From the outbox, the run's last invoice may be held. This one must then ask for its own balance.
        if last_of_run is not invoice and not _if_counted(sending):
            return Paying(facts.asked_yen, with_invoice=last_of_run.id)
        to_pay_yen = facts.asked_yen - sum(terms.awaited.values()) - terms.paid_ahead_yen - terms.former_payers_yen
        how, counted = _by_transfer(to_pay_yen, self._settings(item), to), _if_counted(sending)
        mandate, debit_on = (counted.account, counted.debit_on) if counted else self._debit_as_issued(item, facts)
        if mandate:
            if not debit_on:
                self._warn(item, Message("paper.no_debit_day"))
            debit = Debit(debit_on, self._details.get(mandate))
            left_for_later_yen = sum(terms.not_debited_on(debit_on).values()) + terms.planned_after(debit_on)
            return how._replace(debit=debit, amount_yen=how.amount_yen - left_for_later_yen)
        how = how._replace(amount_yen=how.amount_yen - terms.planned_yen)  # The plan's own letter asks for that.
        # The tax in a balance that is not just these charges is not known.
        tax_yen = invoice.record.tax_yen if invoice.record.charges_yen == how.amount_yen else 0
        soonest = self._soonest_deadline(item, counted.on if counted else invoice.issued_on)
        last_day = max(pay_by(facts), terms.free_until or date.min, soonest)
        return how._replace(slip=self._slip(item, invoice.id, how.amount_yen, tax_yen, last_day))

    def _debit_as_issued(self, item: Item, facts: InvoiceFacts) -> tuple[str | None, date | None]:
        """Gives the digest of the account to debit, if there is one, and the debit date."""
        invoice = facts.invoice
        debit_on = invoice.lines[-1].debit_on
        if not debit_on and facts.contract.debit_switches:  # An earlier format, or settings that were made afterwards.
            debit_on = self._issuer.debit_date(item.position, facts.contract, invoice.issued_on)
        return working_mandate(facts.contract, debit_on or invoice.issued_on), debit_on

    def _debit_of(self, sending: ev.LetterSent | None) -> Debit | None:
        return Debit(sending.debit_on, self._details.get(sending.account)) if sending and sending.account else None

    def _reminder(self, item: Item, subject: ReminderToPrint, to: Recipient) -> Letter:
        sent, settings, counted = subject.sent, self._settings(item), _if_counted(subject.sending)
        last_day = self._soonest_deadline(item, counted.on if counted else sent.on)
        how = _by_transfer(sent.amount_yen, settings, to)
        debit = self._debit_of(counted)
        others = subject.sending.others if subject.sending else None
        if counted and counted.with_invoice:
            invoice = charge_id(sent.contract, counted.with_invoice)
            how = Paying(sent.amount_yen, debit, with_invoice=invoice, is_enclosed=True)
        elif debit and debit.on and debit.on < last_day + _DAYS_TO_ENTER_A_SLIP:
            how = Paying(sent.amount_yen + (others.debited_yen if others else 0), debit)
        else:
            how = how._replace(slip=self._slip(item, f"{sent.contract}-{sent.on}", sent.amount_yen, 0, last_day))
        return reminder_letter(sent, subject.charges, Demand(last_day, how, debit, others), to, settings)

    def _notice(self, item: Item, subject: NoticeToPrint, to: Recipient) -> Letter:
        issued, sending, settings = subject.issued, subject.sending, self._settings(item)
        if isinstance(issued, ev.StopNoticeIssued):
            return self._stop_notice(item, issued, subject, to)
        terms = sending.notice or ev.NoticeTerms(())
        how = _by_transfer(terms.amount_yen, settings, to)
        if sending.with_invoice:
            how = Paying(
                terms.amount_yen, with_invoice=charge_id(issued.contract, sending.with_invoice), is_enclosed=True
            )
        elif terms.pay_by:
            # It lasts no longer, since a debit may then take these debts.
            how = how._replace(slip=self._slip(item, sending.letter, terms.amount_yen, 0, terms.pay_by))
        else:
            how = Paying(terms.second_debit_yen, self._debit_of(sending))
        return notice_letter(issued, sending, how, to, settings)

    def _stop_notice(self, item: Item, issued: ev.StopNoticeIssued, subject: NoticeToPrint, to: Recipient) -> Letter:
        sending, settings = subject.sending, self._settings(item)
        assert sending.stop
        slip = self._slip(item, sending.letter, issued.amount_yen, 0, sending.stop.stop_from + _SLIP_OUTLASTS_A_STOP_BY)
        how = _by_transfer(issued.amount_yen, settings, to)._replace(slip=slip)
        return stop_notice_letter(issued, sending, subject.contract, how, to, settings)

    def _plan(self, item: Item, subject: PlanToPrint, to: Recipient) -> Letter:
        agreed, settings, slips = subject.agreed, self._settings(item), []
        how = _by_transfer(agreed.parts[0].yen, settings, to)
        if mandate := working_mandate(subject.contract, agreed.parts[0].due):
            how = how._replace(debit=Debit(None, self._details.get(mandate)))
        for place, part in enumerate(() if mandate else agreed.parts, 1):
            if slip := self._slip(item, plan_letter_id(agreed.contract, agreed.on), part.yen, 0, part.due + GRACE):
                slips.append(slip._replace(caption=f"第{place}回 期日 {in_japanese(part.due)}"))
        late_yen = accrued_yen(subject, self._issuer.pricers.before(item.position))
        return plan_letter(agreed, subject.contract, late_yen, how, slips, to, settings)

    def _by_way_of_its_payer(
        self, subject: ReminderToPrint | NoticeToPrint, details: Mapping[str, str], to: Recipient
    ) -> Recipient:
        """Addresses a reminder or notice to the payer who was asked for its debts, and names the site."""
        if not (payer := self._details.get(subject.to_payer or "")):
            return to
        name, postcode, address = map(payer.get, ("name", "postcode", "address"))
        return to._replace(mail_to=name, postcode=postcode, address=address, supply_address=details.get("address"))

    def _statement(self, item: Item, subject: StatementToPrint) -> Letter:
        made, details = subject.made, self._details.get(subject.to or "", {})
        where = details.get("postcode"), details.get("address")
        to = Recipient(made.payer, made.customer_number, details.get("name"), *where, is_payer=True)
        at_sites = {line.contract: merged_details(line.site, self._details) for line in made.lines}
        sites = {name: Site(each.get("customer"), each.get("address")) for name, each in at_sites.items()}
        facts = StatementFacts(made, subject.terms, subject.day, sites, subject.with_statement, bool(self._copy_on))
        how = _by_transfer(0 if subject.with_statement else facts.to_pay_yen, self._settings(item), to)
        last_day = max([*subject.terms.due, self._soonest_deadline(item, subject.day)])
        slip = self._slip(item, statement_id(made.payer, made.number), how.amount_yen, 0, last_day)
        letter = statement_letter(facts, to, self._settings(item), how._replace(slip=slip))
        if self._copy_on:
            mark_statement_as_copy(letter, facts)
        return letter

    def _slip(self, item: Item, letter: str, amount_yen: int, tax_yen: int, last_day: date) -> Slip | None:
        settings = self._settings(item)
        if amount_yen <= 0 or not has_slips(settings) or (self._copy_on and item.position in self._erased):
            return None
        if amount_yen > (most := MOST_YEN_ON_A_SLIP):
            self._warn(item, Message("paper.too_much_for_a_slip", contract=item.contract, letter=letter, most=most))
            return None
        code = slip_code.SlipCode(settings["slip_issuer_code"], settings["slip_biller_code"], item.position, amount_yen)
        needs_stamp = amount_yen - tax_yen >= STAMP_FROM_YEN
        return Slip(
            digits=code.digits(last_day, needs_stamp=needs_stamp, reissued=1 if self._copy_on else 0),
            amount_yen=amount_yen,
            tax_yen=tax_yen,
            pay_by=last_day,
            needs_stamp=needs_stamp,
            payee=settings["issuer_name"],
            agent=settings.get("slip_agent_name", ""),
        )


def _if_counted(sending: ev.LetterSent | None) -> ev.LetterSent | None:
    return sending if sending and sending.is_counted else None


def _by_transfer(amount_yen: int, settings: Mapping[str, str], to: Recipient) -> Paying:
    return Paying(amount_yen, transfer_account=settings.get("transfer_account"), payer_code=to.customer_number)
