"""Looks at each contract once for all that it needs, with the code of the commands that would do the work."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from functools import cache, partial

from gasledger.application.arrears.crew import Dispatcher
from gasledger.application.arrears.standing import Standings, to_look_at
from gasledger.application.billing.revisions import reaching, to_correct
from gasledger.application.mailing import mailing_of
from gasledger.application.metering.unread import due_among, empty_flats, note_left_behind
from gasledger.application.money.debtors import Collection, owing_among
from gasledger.application.money.dunning import has_time_to_pay, past_a_deadline
from gasledger.application.printing import outbox
from gasledger.application.printing.outdated import Outdated
from gasledger.application.repository import LedgerRepository
from gasledger.application.today.debits import DebitSurvey
from gasledger.application.today.findings import ContractWork, Finding
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.errors import Hold
from gasledger.messages import Message
from gasledger.rules.months import first_day
from gasledger.storage.read_models import accounts
from gasledger_projections.billing.bill_run import bill_run
from gasledger_projections.billing.invoicing import invoice_all
from gasledger_projections.receivables.compaction import next_work

_PAGE = 500
Contracts = Mapping[str, Contract]


class Survey:
    """A look at the whole book on one day, or at some contracts of it. Use it inside one `db.reading()`."""

    def __init__(self, repository: LedgerRepository, day: date, among: Sequence[str] | None = None) -> None:
        self._repository, self._day, self._among = repository, day, among
        self._mailing, self._reference = mailing_of(repository), repository.reference()
        self._to_correct = to_correct(repository.db, self._reference, among=among)
        self._outdated = Outdated(repository, day, among)
        self._collection_on = cache(partial(Collection, repository, among=among))
        self._dispatcher = Dispatcher(repository.db)
        self._debits = DebitSurvey(repository, day, self._collection_on)

    def findings(self) -> Iterator[Finding]:
        db, among = self._repository.db, self._among
        for page in accounts.pages(db, _PAGE) if among is None else accounts.pages_among(db, among, _PAGE):
            contracts = {name: each for name, each in page.items() if each.is_opened}
            yield from self._readings(contracts)
            yield from self._letters(contracts)
            yield from self._for_payers({name: each for name, each in contracts.items() if each.payers})
            owing = owing_among(self._repository, contracts, self._day)
            yield from self._debits.of(contracts, owing)
            late = list(past_a_deadline(self._repository, owing, self._day))
            yield from self._to_remind({name: owing[name] for name in late})
            yield from self._arrears(contracts, late)
            yield from self._runs(contracts)  # It changes the contracts, so it comes last.

    def _found(self, contract: Contract, kind: ContractWork, count: int = 1, yen: int = 0) -> Finding:
        return Finding(contract.id, kind, contract.route_on(self._day), count, yen)

    def _readings(self, contracts: Contracts) -> Iterator[Finding]:
        schedule, ended = self._reference.schedule, dict[str, set[str]]()
        for due in due_among(contracts.values(), schedule, self._day):
            yield Finding(due.contract.id, "read", due.contract.route_on(self._day), day=due.day)
        note_left_behind(ended, contracts.values(), self._day)
        for flat, due_on in empty_flats(self._repository.db, ended, schedule, self._day):
            yield Finding(flat.last_contract.id, "depends_on_others")
            if due_on <= self._day:
                yield self._found(flat.last_contract, "read")
        yield from (Finding(name, "depends_on_others") for name, each in contracts.items() if each.sub_contracts)

    # Letters

    def _letters(self, contracts: Contracts) -> Iterator[Finding]:
        """Counts the unsent letters. Those that a snapshot has dropped wait too, unless something may be in the way."""
        day, to_judge, in_doubt = self._day, dict[str, list[Unsent]](), dict[str, Contract]()
        for name, contract in contracts.items():
            letters = contract.letters
            if not letters.count:
                continue
            if name in self._to_correct or contract.payers:
                in_doubt[name] = contract
                continue
            recent = outbox.own_among(contract, letters.recent, day)
            invoices = [each for each in recent if each.first]
            if count := letters.dropped + len(invoices):
                yield self._found(contract, "post", count, letters.dropped_yen + sum(each.yen for each in invoices))
            if len(invoices) < len(recent):
                to_judge[name] = [each for each in recent if not each.first]
        found = self._repository.for_each(in_doubt, lambda each: outbox.own_among(each, each.letters.unsent, day))
        to_judge.update(zip(in_doubt, found, strict=True))
        for item, letter, why_held, _ in outbox.judged(self._repository, to_judge, self._outdated):
            assert letter
            if_held: ContractWork = "held_letters" if letter.first else "withdraw"
            yield self._found(contracts[item.contract], if_held if why_held else "post", yen=letter.yen)

    def _for_payers(self, contracts: Contracts) -> Iterator[Finding]:
        """Finds the invoices that are on no statement, and the day on which each site next has a bill coming."""
        day, schedule = self._day, self._reference.schedule
        lowered = self._collection_on(day).waiting_corrections(contracts) if contracts else {}
        for name, invoices in zip(contracts, self._repository.for_each(contracts, self._to_combine), strict=True):
            contract = contracts[name]
            yield Finding(name, "depends_on_others")
            yield from invoices
            if name in lowered:
                yield from (Finding(name, "statement_waits", payer=each.payer) for each in invoices)
            readings = (due.day for due in due_among([contract], schedule, date.max) if not contract.end_date)
            if coming := min(filter(None, (next_work(contract), *readings)), default=None):
                yield Finding(name, "site_to_come", day=coming, payer=contract.payer_on(max(coming, day)))

    def _to_combine(self, contract: Contract) -> list[Finding]:
        return [
            Finding(contract.id, "combine", yen=letter.yen, day=letter.on, payer=payer)
            for letter in contract.letters.unsent
            if letter.first and not letter.statement and letter.on <= self._day
            if (payer := contract.payer_on(letter.on))
        ]

    # Money

    def _arrears(self, contracts: Contracts, late: Sequence[str]) -> Iterator[Finding]:
        reminded = [name for name in late if contracts[name].letters.reminded_on]
        if not (chosen := to_look_at(contracts, reminded, self._day)):
            return
        for standing in Standings(self._repository, self._day, self._collection_on(self._day)).of(chosen):
            if notice := standing.notice_to_issue:
                yield self._found(standing.contract, "notify", yen=notice.amount_yen)
            action, _ = self._dispatcher.action_for(standing)
            if action:
                yield self._found(standing.contract, action)
                yield Finding(standing.contract.id, "depends_on_others")  # Money may come into suspense.

    def _to_remind(self, late: Contracts) -> Iterator[Finding]:
        day = self._day
        chosen = {name: each for name, each in late.items() if not has_time_to_pay(each, self._reference, day)}
        for debtor in self._collection_on(day).debtors(chosen) if chosen else ():
            overdue = debtor.overdue_on(day).to_collect
            if debtor.contract.remind(day, overdue, self._reference.office.stop_rules).events:
                yield self._found(debtor.contract, "remind", yen=sum(each.free_yen for each in overdue))

    # Runs

    def _runs(self, contracts: Contracts) -> Iterator[Finding]:
        """Tries `correct` and the bill run, each on its own copy of a contract."""
        repository, day, pricer, held = self._repository, self._day, self._mailing.pricer, set[str]()

        def differences(contract: Contract) -> Iterator[ev.Event]:
            return self._to_correct[contract.id].corrections(contract, pricer, day)

        copies = repository.snapshots([name for name in contracts if name in self._to_correct])
        correcting = partial(self._tried, "correct", differences)
        corrected = repository.for_each(copies, correcting, reaching(copies, self._to_correct))
        due = {name: each for name, each in contracts.items() if (next_work(each) or date.max) <= day}
        billed = repository.for_each(due, partial(self._tried, "bill", lambda each: bill_run(each, pricer, day)))
        for finding in (each for found in (*corrected, *billed) for each in found):
            if finding.kind != "held" or finding.contract not in held:
                yield finding
            if finding.kind == "held":
                held.add(finding.contract)

    def _tried(
        self, kind: ContractWork, run: Callable[[Contract], Iterator[ev.Event]], contract: Contract
    ) -> list[Finding]:
        events, found, due_on = list[ev.Event](), [], next_work(contract)
        if hold := invoice_all(contract, run(contract), events, self._mailing):
            found.append(self._found(contract, "held"))
            if month := _month_unpriced(hold):
                found.append(Finding(contract.id, "unpriced", day=first_day(month)))
            if isinstance(hold.text, Message) and hold.text.code == "hold.missing_tariff":
                found.append(Finding(contract.id, "tariff", tariff=str(hold.text.values["tariff"])))
        if any(not isinstance(each, ev.ContractCorrected | ev.LateChargeClosed) for each in events):
            yen = sum(each.charge.amount_yen for each in events if type(each) is ev.ChargeIssued)
            found.append(Finding(contract.id, kind, contract.route_on(self._day), yen=yen, day=due_on))
        return found


def _month_unpriced(hold: Hold) -> str | None:
    if hold.code in ("missing_price", "missing_subsidy") and isinstance(hold.text, Message):
        return str(hold.text.values["month"])
    return None
