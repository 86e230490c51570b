"""A request for debits, to a bank, an agent or a card company."""

from collections import Counter
from collections.abc import Iterator
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial
from pathlib import Path

from dateutil.relativedelta import relativedelta

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import debit_file, debit_scopes, printed_dates
from gasledger.application.money.debtors import Collection, Debtor, debtor_pages
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import collectors
from gasledger.domain import events as ev
from gasledger.domain.contracts import debits, failed_debits
from gasledger.domain.decisions import objection, refusal
from gasledger.domain.money.debiting import DebitRequest, RequestKey
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import LedgerError, NotFound
from gasledger.files.zengin import Fields
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.read_models import batches, debit_requests

_AT_ONCE = 2000
_NAMED = 10
_FURTHEST_AHEAD = relativedelta(months=3)
DEBIT_SETTINGS = tuple(f"debit_{name}" for name in collectors.NEEDED_FOR_DEBITS)
"""The settings without which their collector cannot be asked."""


@dataclass
class DebitFile:
    debit_date: date
    collector: str | None
    file: debit_file.Written
    count: int = 0
    total_yen: int = 0
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class RequestDebits(Request[DebitFile]):
    """Asks one collector for what each contract owes whose mandate goes to it.

    It replaces, whole, any earlier request for that date, collector, and route or contract. A contract that another
    request for the date already has stays in that one.
    """

    debit_date: date
    file: Path | None = None
    """Where to write its file. With or without one, `recorded_file` can make it again."""
    only: ContractFilter = WHOLE_BOOK
    collector: str | None = None
    again: bool = False
    """Whether it is a second debit, which asks only for what has failed."""

    def header(self) -> BatchHeader:
        return BatchHeader("debit-request", self.debit_date, scope=debit_scopes.scope_of(self.only))

    def delivered(self, result: DebitFile) -> AbstractContextManager[None]:
        return result.file.at(self.file) if self.file else super().delivered(result)

    def decide(self, work: BatchWork) -> DebitFile:
        collector = collector_to_ask(work.reference, self.collector)
        day = work.reference.holidays.next_bank_day(self.debit_date)
        key = RequestKey(day, collector.id, debit_scopes.scope_of(self.only))
        earlier_numbers = debit_requests.numbers_ever_in(work.db, key)
        earlier = {each.contract: each.amount_yen for each in debit_requests.in_force_for(work.db, key)}
        among = debit_scopes.members(work.db, work.reference, self.only, day, earlier)
        notes = list(self._look_over_date(work, day))
        if earlier and debit_scopes.is_answered(work.db, key):
            raise LedgerError(Message("bank.already_answered", day=day))
        writer = debit_file.FORMATS[collector.kind].begin(collector, day, work.reference.office.settings)
        asked = dict[str, int]()
        for name, row in _Asking(work, key, notes, again=self.again).rows(among, set(earlier)):
            writer.add(row)
            asked[name] = int(row["amount"])
        for page in pages_of(sorted(earlier.keys() - asked.keys()), _AT_ONCE):
            for contract in work.contracts.named(page).values():
                work.record(contract.withdraw_debit_request(key))
            work.flush()
        if earlier and asked and asked != earlier:
            work.cautions.ask(Message("bank.request_replaced", day=day))
        if earlier and not asked:
            work.cautions.ask(Message("bank.request_withdrawn", day=day))
        file = debit_file.Written(collector.kind, day, writer.finish(), bool(asked), earlier_numbers)
        return DebitFile(day, collector.id, file, len(asked), sum(asked.values()), notes)

    def _look_over_date(self, work: BatchWork, day: date) -> Iterator[Message]:
        """Questions a date that is past or far ahead. A bank's file has no year, so the bank would assume this one."""
        today = work.cautions.today
        if day > today + _FURTHEST_AHEAD:
            work.caution(objection("debit_date", "caution.debit_far_ahead", day=day, today=today))
        elif day < today:
            work.cautions.ask(Message("caution.debit_past", day=day, today=today))
        if day != self.debit_date:
            yield Message("bank.date_moved", asked=self.debit_date, day=day)
        if not self.again:
            yield from printed_dates.against_printed_dates(work, day, self.only.route)


def collector_to_ask(reference: ReferenceData, name: str | None) -> ev.Collector:
    """Finds the collector of that name. With none it is the one in the settings, or else the only one."""
    known = reference.debit_collectors
    if not name and known and None not in known:
        if len(known) > 1:
            raise refusal("collector", "collector.name_one", known=known)
        (name,) = known
    if name:
        return reference.collectors.get(name, "debit", "card")
    reference.office.require_settings(*DEBIT_SETTINGS)
    return collectors.collector_in(reference.office.settings)


def recorded_file(
    ledger: LedgerApplication, day: date, only: ContractFilter = WHOLE_BOOK, collector: str | None = None
) -> bytes:
    """Makes a file again from the effective request for that debit date."""
    db = ledger.db
    with db.reading():
        reference = ledger.repository.reference()
        asked_of = collector_to_ask(reference, collector)
        key = RequestKey(day, asked_of.id, debit_scopes.scope_of(only))
        if not (positions := [each.position for each in debit_requests.in_force_for(db, key)]):
            if others := [each for each in debit_requests.keys_on(db, day) if each != key]:
                raise NotFound(Message("route.other_requests", day=day, requests=list(map(_request_named, others))))
            raise NotFound(Message("bank.no_request", day=day))
        writer = debit_file.FORMATS[asked_of.kind].begin(asked_of, day, reference.office.settings)
        for page in pages_of(positions, _AT_ONCE):
            events = streams.at(db, page)
            asked = [event for position in page if isinstance(event := events[position], ev.DebitRequested)]
            accounts = vault.read(db, [each.account for each in asked])
            for each in asked:
                if each.account not in accounts or not each.customer_number:
                    raise LedgerError(Message("bank.request_incomplete", contract=each.contract, day=day))
                writer.add(debit_file.fields_of(each, accounts[each.account]))
        return writer.finish()


def require_in_force(ledger: LedgerApplication, number: int) -> None:
    """Refuses a batch whose request no longer stands, since the file for its date would be another request's."""
    if not (batch := batches.numbered(ledger.db, number)):
        raise NotFound(Message("undo.no_such_batch", batch=number))
    if batch.undone_by:
        raise LedgerError(Message("bank.file_undone", batch=number))
    if later := debit_scopes.replacement_of(ledger.db, batch):
        raise LedgerError(Message("bank.file_replaced", batch=number, later=later))


def _request_named(key: RequestKey) -> Message:
    scope = ContractFilter.of(key.scope).in_words
    return Message("collector.request_of", request=scope, collector=key.collector) if key.collector else scope


class _Asking:
    """Goes through the debtors for one request, records what each is asked for, and notes what is left out."""

    def __init__(self, work: BatchWork, key: RequestKey, notes: list[Message], *, again: bool) -> None:
        self._work, self._key, self._notes, self._again = work, key, notes, again
        self._told_later = cache(partial(printed_dates.billed_after_a_request, work, key.day))
        self._in_another_request: list[str] = []
        self._of_other_collectors = Counter[str | None]()
        self._announced: list[str] = []

    def rows(self, among: list[str] | None, earlier: set[str]) -> Iterator[tuple[str, Fields]]:
        """Yields each contract that is asked for anything, with its row. `earlier` are those that the request had."""
        work, day = self._work, self._key.day
        collection = Collection(work.repository, day, among)
        for page in debtor_pages(work.repository, day, among):
            debtors = collection.debtors(page, replacing=day)
            work.personal.load(each.contract.debiting.mandate_on(day) for each in debtors)
            ours = [each for each in debtors if self._is_ours(each, was_in_it=each.contract.id in earlier)]
            work.contracts.named([each.contract.id for each in ours])
            for debtor in ours:
                if row := self._row(printed_dates.with_printed_dates(debtor, self._told_later)):
                    yield debtor.contract.id, row
            work.flush()
        self._note_the_rest()

    def _is_ours(self, debtor: Debtor, *, was_in_it: bool) -> bool:
        """Tells whether a debtor's mandate goes to this request, and notes why not where that needs someone."""
        contract, day = debtor.contract, self._key.day
        mandate = contract.debiting.mandate_on(day)
        is_in_another = day in contract.debiting.requests and not was_in_it
        if not mandate or not debtor.collectibles:
            if not is_in_another and (yen := debits.owed_from_ended_mandate(contract, debtor.collectibles)):
                self._notes.append(Message("bank.mandate_ended", contract=contract.id, yen=yen))
            return False
        collector = self._work.reference.collectors.for_mandate(self._work.personal.get(mandate) or {})
        if collector != self._key.collector:
            wanted = debtor.that_failed_before(day) if self._again else debtor
            if (
                not is_in_another
                and contract.pays_by_debit(day)
                and wanted.to_debit(day, clock.today(), again=self._again)[0]
            ):
                self._of_other_collectors[collector] += 1
            return False
        if is_in_another:
            self._in_another_request.append(contract.id)
        return not is_in_another

    def _row(self, debtor: Debtor) -> Fields | None:
        contract, day = debtor.contract, self._key.day
        if self._again:
            if any(each.allocation.debt.debit_on == day for each in debtor.to_collect):
                self._announced.append(contract.id)
            if not (debtor := debtor.that_failed_before(day)).collectibles:
                return None
        mandate = contract.debiting.mandate_on(day) or ""
        if ended := contract.debiting.ended_by_the_bank(mandate):
            code = contract.debiting.results[ended]
            self._notes.append(Message("bank.mandate_dead", contract=contract.id, day=ended, result=code))
            return None
        account = self._work.personal.get(mandate)
        if not account or not (contract.customer_number or contract.debiting.is_by_card_on(day)):
            self._notes.append(Message("bank.mandate_unusable", contract=contract.id))
            return None
        self._notes += debtor.left_out(clock.today())
        taken, withheld = debtor.to_debit(day, clock.today(), again=self._again)
        for why, yen in withheld.items():
            self._notes.append(Message("bank.debt_left_out", contract=contract.id, yen=yen, why=why))
        if not taken:
            return None
        requested = contract.request_debit(self._key, taken, mandate)
        if contract.debiting.requests.get(day) != DebitRequest.of(requested):
            notices = failed_debits.notice_of_second_debit(contract, day, taken) if self._again else []
            for event in (requested, *notices):
                self._work.record(event)
        return debit_file.fields_of(requested, account)

    def _note_the_rest(self) -> None:
        day = self._key.day
        if names := self._in_another_request:
            self._notes.append(Message("route.in_another_request", count=len(names), day=day, contracts=names[:_NAMED]))
        if names := self._announced:
            self._notes.append(Message("bank.announced_too", count=len(names), day=day, contracts=names[:_NAMED]))
        for collector, count in self._of_other_collectors.items():
            self._notes.append(Message("collector.has_its_own", count=count, collector=collectors.named(collector)))
