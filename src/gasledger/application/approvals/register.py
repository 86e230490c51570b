"""Everything that was put before a second person, for an auditor: requests, and then disputes' proposals."""

from collections.abc import Iterator
from datetime import datetime
from typing import NamedTuple

from gasledger.application.approvals import deciding
from gasledger.application.billing.runs import given_up_yen
from gasledger.application.disputes.dispute_result import result_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain import events as ev
from gasledger.domain.codec import dispute_id
from gasledger.domain.contracts.archive import ContractArchive
from gasledger.files.output import Report
from gasledger.memory import HANDFUL, pages_of
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.read_models import disputes as dispute_rows
from gasledger.wording.narrative import narrate


class ProposalRow(NamedTuple):
    """A dispute's proposal, in the columns of a request. It has no number, and no amount until it is approved."""

    approval: None
    batch_kind: str
    about: str
    amount_yen: int | None
    reason: Message
    asked_by: str
    asked_at: datetime | None
    approval_status: str = "waiting"
    decided_by: str | None = None
    batch: int | None = None


def register(ledger: LedgerApplication) -> Report:
    return Report.of(deciding.ApprovalRow, _rows(ledger))


def _rows(ledger: LedgerApplication) -> Iterator[deciding.ApprovalRow | ProposalRow]:
    yield from deciding.listed(ledger)
    for names in pages_of(dispute_rows.with_proposals(ledger.db), HANDFUL):
        histories = streams.own_histories(ledger.db, names)
        for name in names:
            yield from _proposals(histories[name])


def _proposals(history: streams.History) -> Iterator[ProposalRow]:
    """Yields each answer to a proposal, even one that was undone since, and then the proposals that wait."""
    latest: dict[int, ProposalRow] = {}
    for _, _, _, event in history:
        if isinstance(event, ev.CorrectionProposed):
            about = dispute_id(event.contract, event.dispute)
            latest[event.dispute] = ProposalRow(None, "approve", about, None, narrate(event), event.by, event.at)
        elif isinstance(event, ev.CorrectionDeclined):
            yield latest[event.dispute]._replace(approval_status="declined", decided_by=event.by)
        elif isinstance(event, ev.DisputeClosed) and event.outcome != "upheld":
            yen = given_up_yen(result_of(event, history).items)
            approved = latest[event.dispute]._replace(approval_status="approved", decided_by=event.by)
            yield approved._replace(amount_yen=yen, batch=event.batch)
    for dispute in ContractArchive.fold(history).disputes.values():
        if dispute.status == "proposed":
            yield latest[dispute.number]
