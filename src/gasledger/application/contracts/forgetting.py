"""Erases the personal details of a contract that has ended, of an opening that was undone, or of a former payer."""

from dataclasses import dataclass

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Refused, objection, refusal
from gasledger.domain.effective import effective_events
from gasledger.domain.stream_kinds import CALL_NOTES, PAYER
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.read_models import payers
from gasledger.storage.streams import History
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.receivables.compaction import next_work


@dataclass(frozen=True)
class Forget(Request[list[Message]]):
    """Deletes the details, and then rewrites their tables. The result says what is left, in full once it is saved."""

    contract: str
    """A contract's id, or a payer's."""
    only_undone: bool = False
    """Whether to erase only those of whoever had the id before. The present contract may still be running."""

    def header(self) -> BatchHeader:
        return BatchHeader("forget", clock.today())

    def decide(self, work: BatchWork) -> list[Message]:
        if self._names_a_payer(work):
            return self._forget_payer(work)
        history = work.repository.history(self.contract)
        forgotten = self._of_undone_openings(history) if self.only_undone else self._of_all(work, history)
        erased = [each for each in history if not forgotten.before or each.position < forgotten.before]
        left: list[Message] = []
        if any(isinstance(each.event, ev.ContractOpened) and each.event.premises for each in erased):
            left.append(Message("contract.premises_stay"))
        _erase(work, [*erased, *self._forget_notes(work, forgotten.before)], left)
        if not isinstance(last := history[-1].event, ev.DetailsForgotten) or last.before != forgotten.before:
            work.record(forgotten)
        return left

    def _names_a_payer(self, work: BatchWork) -> bool:
        return bool(payers.ever_recorded(work.db, [self.contract])) and not work.contracts.named([self.contract])

    def _forget_payer(self, work: BatchWork) -> list[Message]:
        today, stream, left = clock.today(), PAYER.named(self.contract), list[Message]()
        if self.only_undone:
            raise refusal("only_undone", "contract.not_reopened", contract=self.contract)
        accounts = PayerAccounts(work.repository)
        unsettled = accounts.to_read(self.contract, today).unsettled(today)
        work.accept(work.load(PAYER, self.contract).forget_details(today, unsettled))
        # Money that was assigned to it has the name that the bank gave.
        histories = streams.own_histories(work.db, accounts.contracts_of(self.contract)).values()
        receipts = [each for history in histories for each in history if self._is_paid_under_it(each.event)]
        _erase(work, [*streams.of_streams(work.db, [stream])[stream], *receipts, *self._forget_notes(work)], left)
        return left

    def _forget_notes(self, work: BatchWork, before: int | None = None) -> History:
        """Records that its notes of calls are erased, or those before a log position, and gives their events."""
        stream = CALL_NOTES.named(self.contract)
        history = streams.of_streams(work.db, [stream]).get(stream, [])
        erased = [each for each in history if not before or each.position < before]
        through = max((each.event.number for each in erased if isinstance(each.event, ev.CallNoted)), default=0)
        work.accept(work.load(CALL_NOTES, self.contract).erase(through, clock.today()))
        return erased

    def _is_paid_under_it(self, event: ev.Event) -> bool:
        return isinstance(event, ev.PaymentReceived) and event.paid_under == self.contract

    def _of_all(self, work: BatchWork, history: History) -> ev.DetailsForgotten:
        contract = Contract.fold(self.contract, history)
        differences = corrections(contract, work.repository.pricer(), clock.today())
        try:
            return contract.forget_details(
                clock.today(),
                has_charges_to_come=next_work(contract) is not None,
                has_differences=any(isinstance(event, ev.ChargeIssued) for event in differences),
            )
        except Refused as refused:
            if not _reopened_at(history):
                raise
            raise Refused([*refused.objections, objection("only_undone", "contract.has_undone_details")]) from None

    def _of_undone_openings(self, history: History) -> ev.DetailsForgotten:
        if not (position := _reopened_at(history)):
            raise refusal("only_undone", "contract.not_reopened", contract=self.contract)
        return ev.DetailsForgotten(on=clock.today(), contract=self.contract, before=position)


def _erase(work: BatchWork, history: History, left: list[Message]) -> None:
    """Deletes the details that those events refer to. Once that is saved, `left` gains what could not be scrubbed."""

    def scrub() -> None:
        for table in ("personal", "contracts"):
            if (note := work.db.scrub(table)) and note not in left:
                left.append(note)

    if work.is_saving:
        vault.erase(work.db, list(vault.digests_in(history)))
        work.after_saving.append(scrub)


def _reopened_at(history: History) -> int | None:
    """Finds the log position of the effective opening, if an undone one came before it."""
    first, present = (
        next((each.position for each in events if type(each.event) is ev.ContractOpened), None)
        for events in (history, effective_events(history))
    )
    return None if present == first else present
