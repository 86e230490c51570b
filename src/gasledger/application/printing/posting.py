"""Records letters as sent, or takes reminders out of the outbox unsent."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby
from typing import NamedTuple

from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.issuer_settings import reminder_deadline
from gasledger.application.mailing import mailing_of
from gasledger.application.payers.accounts import whole_account
from gasledger.application.payers.offsetting import offset_credit
from gasledger.application.plans import BatchHeader
from gasledger.application.printing import outbox
from gasledger.application.printing.arrears_contents import stop_terms
from gasledger.application.printing.contents import Item
from gasledger.application.printing.outbox import Listed
from gasledger.application.request import Request
from gasledger.domain import events as ev
from gasledger.domain.codec import statement_id
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.decisions import objection, refusal
from gasledger.domain.stream_kinds import PAYER
from gasledger.memory import PackedList, pages_of
from gasledger.messages import Message
from gasledger.rules.deadlines import SHORTEST_NOTICE
from gasledger.storage.read_models import accounts, batches
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.printing import notices, reminders, sending, statements

_PAGE = 250


@dataclass
class Chosen:
    """The letters that are not held."""

    seen: int
    """The last log position that was known when they were chosen."""
    own: PackedList[Listed] = field(default_factory=PackedList)
    """Those of contracts, by contract."""
    statements: list[Item] = field(default_factory=list)


@dataclass
class Sent:
    chosen: Chosen
    batch: int
    items: PackedList[Item] = field(default_factory=PackedList)
    """In a preview, the letters to print, each with how it goes out unless it has gone before."""
    counts: dict[str, int] = field(default_factory=lambda: defaultdict(int))
    """How many of each kind go out."""
    oldest: date | None = None
    moved: int = 0
    """How many invoices go out so late that their deadlines count from this day."""
    notes: PackedList[Message] = field(default_factory=PackedList)
    """The reason for leaving out each letter that is held."""


@dataclass(frozen=True)
class SendLetters(Request[Sent]):
    """Records as sent the letters that wait in the outbox, or those of some letters that do."""

    on: date
    among: ContractFilter = WHOLE_BOOK
    only: Sequence[Item] | None = None
    """The letters of a run, a month or a day's reminders, in place of the outbox."""
    issued_through: date | None = None
    """The last day of the letters that went out some other way, if that is all that this records."""
    printed: Chosen | None = None
    """What its preview chose. No later letter is meant, so that a run during the printing does not spoil the plan."""
    publish: Callable[[int], AbstractContextManager[None]] | None = None
    """Puts the printed files in place, given the number of the batch."""

    def header(self) -> BatchHeader:
        return BatchHeader("print", self.on, scope=self.among.scope)

    def delivered(self, result: Sent) -> AbstractContextManager[None]:
        return self.publish(result.batch) if self.publish else nullcontext()

    def decide(self, work: BatchWork) -> Sent:
        notes, chosen = PackedList[Message](), self.printed
        if not chosen or chosen.seen != work.began_at:
            chosen = self._choose(work, notes)
        result = Sent(chosen, batches.next_number(work.db), notes=notes)
        office = work.reference.office
        is_print = self.only is None and not self.issued_through
        is_counted = work.reference.posts_from_outbox or (is_print and not office.gives_bill_at_reading)
        adopts = is_counted and bool(chosen.own or chosen.statements) and not work.reference.posts_from_outbox
        went_as_issued = bool(self.issued_through) and not is_counted
        _Sender(work, self.on, result, _Manner(is_counted, adopts, went_as_issued)).send(chosen)
        if result.counts:
            self._look_over_day(work)
        return result

    def _choose(self, work: BatchWork, notes: PackedList[Message]) -> Chosen:
        chosen, last_meant = Chosen(work.began_at), self.printed.seen if self.printed else work.began_at
        for each in self._listed(work):
            if each.item.position > last_meant:
                continue
            if each.left_out:
                notes.append(each.left_out)
            elif each.item.is_statement:
                chosen.statements.append(each.item)
            else:
                chosen.own.append(each)
        return chosen

    def _listed(self, work: BatchWork) -> Iterator[Listed]:
        if self.only is not None:
            yield from outbox.among_items(work.repository, self.only, self.on)
            return
        day = min(self.on, self.issued_through or self.on)
        yield from outbox.of_contracts(work.repository, day, self.among)
        yield from outbox.of_payers(work.repository, day, self.among)

    def _look_over_day(self, work: BatchWork) -> None:
        """Questions the day. Letters may be printed some days ahead of their posting, which costs customers nothing."""
        today = work.cautions.today
        if self.on > today + SHORTEST_NOTICE:
            work.caution(objection("on", "caution.posting_ahead", day=self.on, today=today))
        elif self.on < today and self.only is None and not self.issued_through:
            work.cautions.ask(Message("caution.posting_behind", day=self.on, today=today))


class _Manner(NamedTuple):
    is_counted: bool
    """Whether the time to pay is judged from the day of sending."""
    adopts: bool
    """Whether the office takes up the outbox, so that every invoice that stays behind is awaited."""
    went_as_issued: bool
    """Whether the letters were posted some time ago, and so not to the day's address."""


class _Sender:
    def __init__(self, work: BatchWork, day: date, result: Sent, manner: _Manner) -> None:
        self._work, self._day, self._result = work, day, result
        self._is_counted, self._adopts, self._went_as_issued = manner
        self._mailing = mailing_of(work.repository)
        self._touched: set[str] = set()

    def send(self, chosen: Chosen) -> None:
        work, of_payers = self._work, chosen.statements
        # A preview cannot read back what it has recorded, so a payer's contracts are all dealt with at one time.
        members = directory.ever_with_a_payer(work.db) if of_payers else set()
        by_contract = ((name, list(letters)) for name, letters in groupby(chosen.own, lambda each: each.item.contract))
        of_members: dict[str, list[Listed]] = defaultdict(list)
        for page in pages_of(by_contract, _PAGE):
            others: dict[str, list[Listed]] = defaultdict(list)
            for name, letters in page:
                (of_members if name in members else others)[name] += letters
            self._send_own(others)
            self._await_the_rest(others)
            work.flush()
        work.contracts.named(of_members, whole=True)
        self._send_own(of_members)
        for payer, items in groupby(sorted(of_payers), lambda item: item.contract):
            self._send_statements(payer, list(items))
        if self._adopts:
            self._await_the_rest(members)
            work.flush()
            for contracts in accounts.pages(work.db, _PAGE):
                self._await_the_rest([name for name, each in contracts.items() if each.letters.count])
                work.flush()
            work.record(ev.OutboxAdopted(on=self._day))

    def _send_own(self, by_contract: dict[str, list[Listed]]) -> None:
        unsent = {name: [each.unsent for each in listed if each.unsent] for name, listed in by_contract.items()}
        contracts = self._work.contracts.named([name for name, letters in unsent.items() if letters])
        self._work.contracts.load_history(contracts, lambda each: _has_enough(each, unsent[each.id]))
        sendings = {name: self._sendings(contract, unsent[name]) for name, contract in contracts.items()}
        for name, listed in by_contract.items():
            events = sendings.get(name, [])
            invoices = [event for event, letter in zip(events, unsent[name], strict=True) if letter.first]
            posted: tuple[ev.LetterSent, ...] = ()
            for item, letter, _, _ in listed:
                if letter:
                    posted += (event := events.pop(0),)
                    if letter.failure:
                        self._complete_notice(event, letter, invoices)
                    elif letter.warns_of_a_stop:
                        self._complete_stop_notice(event, letter)
                    elif letter.kind == "reminder" and not self._went_as_issued:
                        self._complete_reminder(event, letter)
                    self._count(letter.kind, letter.on)
                    self._result.moved += _moves_a_deadline(event, self._work.contracts.get(name))
                    self._work.record(event)
                self._to_print(item, posted if letter else ())

    def _complete_notice(self, event: ev.LetterSent, letter: Unsent, invoices: Sequence[ev.LetterSent]) -> None:
        """Gives the notice of a failed debit its terms. It has no slip beside an invoice whose slip takes it in."""
        reference = self._work.reference
        pay_by = reminder_deadline(reference, reference.office.settings, self._day)
        notices.complete(event, self._work.contracts.get(event.contract), letter, self._mailing, pay_by)
        slips = [each for each in invoices[-1:] if each.is_counted and not each.account]
        if event.account or not any(self._takes_in(each, event) for each in slips):
            event.with_invoice = None
        if letter.payer:
            event.to_payer = self._work.load(PAYER, letter.payer).details

    def _complete_stop_notice(self, event: ev.LetterSent, letter: Unsent) -> None:
        event.stop = stop_terms(self._work.contracts.get(event.contract), letter, self._day, self._work.reference)
        if letter.payer:
            event.to_payer = self._work.load(PAYER, letter.payer).details

    def _takes_in(self, invoice: ev.LetterSent, notice: ev.LetterSent) -> bool:
        """Tells whether an invoice asks for a notice's debts. It left out those that a debit was then fetching."""
        history = self._work.repository.history(invoice.contract)
        issued = next(
            each for each in history if each.version == invoice.version and ev.is_own(each.event, invoice.contract)
        )
        then = HistoryWindow(invoice.contract, history).through(issued.position).folded()
        awaited = {number for each in debits.unanswered_requests(then, invoice.on) for number in each.debts}
        return not notice.notice or awaited.isdisjoint(line.charge for line in notice.notice.lines)

    def _complete_reminder(self, event: ev.LetterSent, letter: Unsent) -> None:
        """Gives a reminder its payer's address of the day, and what else its reader has been asked for."""
        made = list[ev.StatementMade]()
        if letter.payer:
            payer = self._work.load(PAYER, letter.payer)
            event.to_payer = payer.details
            # One that still waits counts too: a route's print leaves it to a print of the same day.
            made = list(payer.statements.values())
        event.others = reminders.other_demands(self._work.contracts.get(event.contract), letter, event, made)

    def _sendings(self, contract: Contract, letters: Sequence[Unsent]) -> list[ev.LetterSent]:
        if self._is_counted:
            return sending.counted_from_the_day(contract, letters, self._day, self._mailing)
        return sending.as_issued(contract, letters, self._day, is_readdressed=not self._went_as_issued)

    def _send_statements(self, name: str, items: list[Item]) -> None:
        work, day = self._work, self._day
        payer = work.load(PAYER, name)
        unsent = [item.number for item in items if item.number and item.number not in payer.sendings]
        account = whole_account(work, name)
        members = statements.on_statements(account, {statement_id(name, number) for number in unsent})
        for event in list(statements.sendings_of(members, day, self._mailing, is_counted=self._is_counted)):
            self._result.moved += _moves_a_deadline(event, work.contracts.get(event.contract))
            work.record(event)
        if unsent and self._is_counted:
            # The page takes off credit that has come since it was made, so no later bill may have that.
            offset_credit(work, name, day)
        lines = [line for number in unsent for line in payer.statements[number].lines]
        for item in items:
            if item.number not in unsent:
                self._to_print(item, ())
                continue
            sent = ev.StatementSent(on=day, payer=name, number=item.number or 0, to=payer.details)
            if self._went_as_issued:
                sent.to = payer.statements[sent.number].to
            elif item.number != unsent[-1]:
                sent.with_statement = unsent[-1]
            elif self._is_counted:
                sent.terms = statements.terms_of(payer, account, lines, day)
            work.record(sent)
            self._count("statement", payer.statements[sent.number].on)
            self._to_print(item, (sent,))

    def _await_the_rest(self, names: Collection[str]) -> None:
        if not self._adopts:
            return
        contracts = self._work.contracts.named(sorted(set(names) - self._touched))
        self._touched.update(contracts)
        waiting = [name for name, contract in contracts.items() if contract.letters.count]
        self._work.contracts.load_history(
            waiting, lambda each: not each.letters.dropped and _has_enough(each, each.letters.unsent)
        )
        for name in waiting:
            self._work.record(ev.LettersAwaited(on=self._day, contract=name))

    def _to_print(self, item: Item, posted: tuple[ev.LetterSent | ev.StatementSent, ...]) -> None:
        if not self._work.is_saving:
            self._result.items.append(item._replace(posted=posted))

    def _count(self, kind: str, day: date) -> None:
        self._result.counts[kind] += 1
        self._result.oldest = min(day, self._result.oldest or day)


def _moves_a_deadline(event: ev.LetterSent, contract: Contract) -> bool:
    """Tells whether sending a letter gives any of its debts other deadlines than they have."""
    if not event.deadlines:
        return False
    letter = contract.letters.at(event.version)
    debts = letter.debts(contract.receivables) if letter else []
    own = [sending.deadlines_of(debt) for debt in debts]
    return any(each not in own for each in event.deadlines)


def _has_enough(contract: Contract, letters: Sequence[Unsent]) -> bool:
    """Tells whether a snapshot still has these letters and their debts. A reminder needs all that is open."""
    keeps_debts_from = contract.receivables.keeps_debts_from
    return all(
        contract.letters.knows_of(each.version)
        and (keeps_debts_from(each.first) if each.first else reminders.knows_all_that_is_open(contract, each))
        for each in letters
    )


@dataclass(frozen=True)
class WithdrawReminders(Request[list[str]]):
    """Takes reminders and notices out of the outbox: one contract's, or else all that are held. It gives their ids."""

    on: date
    among: ContractFilter = WHOLE_BOOK

    def header(self) -> BatchHeader:
        return BatchHeader("withdraw", self.on)

    def decide(self, work: BatchWork) -> list[str]:
        withdrawn = []
        for item, letter, held, _ in list(outbox.of_contracts(work.repository, self.on, self.among)):
            if letter and not letter.first and (held or self.among.contract):
                withdrawn.append(name := letter.id(item.contract))
                work.record(ev.LetterWithdrawn(on=self.on, contract=item.contract, letter=name, version=letter.version))
        if self.among.contract and not withdrawn:
            raise refusal("contract", "paper.no_unsent_reminder", contract=self.among.contract)
        return withdrawn
