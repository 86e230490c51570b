"""Disputes as people read them."""

from dataclasses import dataclass
from datetime import datetime
from typing import NamedTuple

from gasledger.application.disputes.dispute_result import (
    DisputeResult,
    ProposedFact,
    proposed_facts,
    result_of,
    whole_result,
)
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.codec import charge_id, dispute_id, split_charge_id
from gasledger.domain.contracts.archive import ContractArchive
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.disputes import Dispute
from gasledger.domain.events import issued_charges
from gasledger.errors import NotFound
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import disputes as dispute_rows
from gasledger.wording.narrative import narrate


@dataclass
class Entry:
    at: datetime | None
    by: str
    what: Message
    text: str


@dataclass
class DisputeView:
    id: str
    contract: str
    number: int
    bill: str
    status: str
    proposal: dict[str, str] | None
    proposed_by: str | None
    entries: list[Entry]


class FoundDispute(NamedTuple):
    view: DisputeView
    facts: list[ProposedFact]
    result: DisputeResult | None
    """What it did, once it has ended."""


class DisputeRow(NamedTuple):
    id: str
    contract: str
    status: str
    date: str
    """The date of its last step."""
    customer: str | None
    bill: str
    bill_yen: int
    outcome_yen: int | None
    """What its approval added to the balance, over all the bills that it moved."""
    period_end: str
    """The end of its bill's period."""


def proposed(ledger: LedgerApplication) -> list[str]:
    """Lists the disputes that wait for an approver."""
    steps = dispute_rows.last_steps(ledger.db, ended=False)
    return [dispute_id(step.contract, step.dispute) for step in steps if step.status == "proposed"]


def listed(ledger: LedgerApplication, *, ended: bool = False, part: slice = slice(None)) -> list[DisputeRow]:
    steps, rows = dispute_rows.last_steps(ledger.db, ended=ended)[part], []
    names = {step.contract for step in steps}
    histories, customers = streams.own_histories(ledger.db, names), directory.customers(ledger.db, names)
    for step in steps:
        history = histories[step.contract]
        dispute = ContractArchive.fold(history).disputes[step.dispute]
        bill = next(each.charge for _, each in issued_charges(history) if each.charge.number == dispute.bill)
        rows.append(
            DisputeRow(
                id=dispute_id(step.contract, step.dispute),
                contract=step.contract,
                status=step.status,
                date=step.date,
                customer=customers.get(step.contract),
                bill=charge_id(step.contract, bill.number),
                bill_yen=bill.amount_yen,
                outcome_yen=result_of(dispute.events[-1], history).change_yen if ended else None,
                period_end=bill.period_end.isoformat(),
            )
        )
    return rows


def find(ledger: LedgerApplication, identifier: str) -> FoundDispute:
    with ledger.db.reading():
        dispute = dispute_in(ledger.repository.contract(contract_of(identifier)), identifier)
        history, pricer = ledger.repository.history(dispute.contract), ledger.repository.pricer()
        result = None if dispute.is_running else whole_result(dispute, history, pricer)
        return FoundDispute(_view(ledger, dispute), proposed_facts(dispute, history, pricer), result)


def disputes_of(ledger: LedgerApplication, contract: Contract) -> list[DisputeView]:
    return [_view(ledger, dispute) for dispute in contract.archive.disputes.values()]


def contract_of(identifier: str) -> str:
    contract, number = _split(identifier)
    if not number:
        raise _unknown(identifier)
    return contract


def dispute_in(contract: Contract, identifier: str) -> Dispute:
    if not (dispute := contract.archive.disputes.get(_split(identifier)[1])):
        raise _unknown(identifier)
    return dispute


def _split(identifier: str) -> tuple[str, int]:
    return split_charge_id("-".join(identifier.rsplit("-D", 1)))


def _unknown(identifier: str) -> NotFound:
    return NotFound(Message("dispute.unknown", dispute=identifier))


def _view(ledger: LedgerApplication, dispute: Dispute) -> DisputeView:
    texts = vault.read(ledger.db, [event.text for event in dispute.events if event.text])
    return DisputeView(
        id=dispute.id,
        contract=dispute.contract,
        number=dispute.number,
        bill=charge_id(dispute.contract, dispute.bill),
        status=dispute.status,
        proposal=dispute.proposal,
        proposed_by=dispute.proposed_by,
        entries=[Entry(e.at, e.by, narrate(e), texts.get(e.text or "", {}).get("text", "")) for e in dispute.events],
    )
