"""Imports changes of contact, and gives a contract's contact on a day."""

from collections.abc import Mapping
from datetime import date, datetime

from msgspec.structs import replace

from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import ContractFact, Importer
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money.statements import known_by
from gasledger.application.personal import contact_on
from gasledger.application.repository import opened_contract
from gasledger.domain.contracts.contacts import CONTACT, MAIL, Contact, change_of_contact, differences, overlaid
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.errors import NotFound
from gasledger.files.rows.contracts import ContactRow
from gasledger.messages import Message


class Import(Importer[ContactRow]):
    def run(self) -> None:
        for chunk in self.chunks(sorted(self.table, key=lambda row: (row.contract, row.date)), 500):
            contracts = self.work.contracts.named({row.contract for row in chunk}, whole=True)
            self.work.personal.load(digest for each in contracts.values() for digest in each.holder_digests(date.max))
            for row in chunk:
                if contract := self.contract_of(row, contracts):
                    with self.checking(row):
                        decision = contact_change(self.work, contract, row.date, _stated_in(row))
                        if not self.take(row, ContractFact(contract.id, ("contact", row.date)), decision):
                            self.report.notes += decision.notes


def contact_change(work: BatchWork, contract: Contract, on: date, stated: Mapping[str, str]) -> Decision:
    """Decides a change of contact, and puts its old and new values in the plan. An empty value clears its part."""
    if contract.archive.is_forgotten:
        return Decision(notes=[Message("contact.erased", contract=contract.id)])
    standing = work.personal.standing(contract, on)
    of_the_day = work.personal.get(contract.contact_of_day(on)) or {}
    change = change_of_contact(standing, of_the_day, stated)
    afterwards = overlaid(standing, change)
    if stated.get("mail_postcode") and "mail_address" not in afterwards:
        raise refusal("mail_postcode", "contact.no_mail_address", contract=contract.id)
    if afterwards == standing:
        return ALREADY_RECORDED
    work.plan_builder.note_details(differences(contract.id, standing, afterwards))
    decision = Decision([contract.record_contact(on, work.personal.offer(contract.id, change))])
    if on > work.cautions.today:
        decision = replace(decision, notes=[Message("contact.from_a_later_day", contract=contract.id, day=on)])
    if parts := [part for part, value in stated.items() if of_the_day.get(part, value) != value]:
        differs = objection(parts[0], "contact.differs", contract=contract.id, day=on, parts=parts)
        decision = replace(decision, supersedes=differs)
    return decision


def _stated_in(row: ContactRow) -> dict[str, str]:
    given = {part: value for part in CONTACT if (value := getattr(row, part))}
    if both := next((part for part in row.clear if part in given), None):
        raise refusal(both, "contact.given_and_cleared")
    cleared = [each for part in row.clear for each in (MAIL if part == "mail" else [part])]
    return dict.fromkeys(cleared, "") | given


def contact_of(ledger: LedgerApplication, contract: str, day: date, known_at: datetime | None = None) -> Contact:
    with ledger.db.reading():
        if not (history := known_by(ledger.repository.history(contract), known_at)):
            raise NotFound(Message("contract.not_yet_known", contract=contract, moment=known_at))
        return contact_on(ledger.db, opened_contract(contract, history), day)
