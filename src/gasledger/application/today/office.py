"""The tasks of the whole office, which belong to no route."""

from collections.abc import Iterator
from datetime import date, timedelta

from gasledger.application.approvals.deciding import waiting_count
from gasledger.application.collectors import transit
from gasledger.application.contract_filter import WHOLE_BOOK
from gasledger.application.disputes.dispute_view import proposed
from gasledger.application.issuer import gaps_in
from gasledger.application.issuer_settings import REQUIRED
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.expiries import expiring
from gasledger.application.metering.vacant import gas_passed
from gasledger.application.money.debit_requests import DEBIT_SETTINGS
from gasledger.application.month.figures import missing_prices
from gasledger.application.printing import outbox
from gasledger.application.repository import LedgerRepository
from gasledger.application.tariffs.drafts import missing_general_tariffs
from gasledger.application.today.tasks import Tally, Task
from gasledger.domain.events import CollectorFigures
from gasledger.messages import Message
from gasledger.rules.months import add_months, month_of, months_between
from gasledger.storage.read_models import accounts, books, payments, statements
from gasledger.storage.read_models import contracts as directory

_MONTHS_TO_EXCHANGE_A_METER = 3
_CONFIRMED_WITHIN = timedelta(14)
_REMITTED_WITHIN = timedelta(45)


def office_tasks(ledger: LedgerApplication, tally: Tally, day: date) -> list[Task]:
    repository = ledger.repository
    corrections, withdrawals = tally.in_all("correct"), tally.in_all("withdraw")
    in_suspense = payments.in_suspense(ledger.db)
    expiring_by = add_months(month_of(day), _MONTHS_TO_EXCHANGE_A_METER)
    tasks = [
        *_for_the_crew(repository, tally),
        *_setting_up(repository, tally),
        *_missing_tariffs(repository, tally),
        *_prices(repository, tally, day),
        Task("approve", waiting_count(ledger) + len(proposed(ledger))),
        Task("correct", corrections.number, corrections.yen),
        Task("withdraw", withdrawals.number, withdrawals.yen),
        *_statements_and_held_letters(repository, tally, day),
        *tally.statements_to_make(day),
        Task("suspense", len(in_suspense), sum(row.amount_yen for row in in_suspense)),
        *_from_collectors(repository, day),
        *_closing(repository, tally, day),
        Task("vacant", len(gas_passed(repository, day))),
        Task("expiring", len(expiring(repository, expiring_by, day)), month=expiring_by),
    ]
    return [each for each in tasks if each.number]


def _for_the_crew(repository: LedgerRepository, tally: Tally) -> Iterator[Task]:
    """Yields the crew's work. Whoever must not be stopped after all is named, since every minute counts."""
    names = directory.customers(repository.db, tally.to_call_off)
    for contract in sorted(tally.to_call_off):
        yield Task("call_off", 1, why=f"{contract} {names.get(contract) or ''}".strip())
    yield Task("resume", tally.in_all("resume").number)
    yield Task("check", tally.in_all("check").number)
    yield Task("stop", tally.in_all("stop").number)


def _setting_up(repository: LedgerRepository, tally: Tally) -> Iterator[Task]:
    settings = repository.reference().office.settings
    gaps = list(gaps_in(settings))
    if not all(map(settings.get, REQUIRED)):
        gaps.append(Message("today.no_issuer"))
    if None in tally.collectors("request") and not all(map(settings.get, DEBIT_SETTINGS)):
        gaps.append(Message("today.no_bank_details"))
    yield from (Task("settings", 1, why=each) for each in gaps)
    if not accounts.has_more_than(repository.db, 0):
        yield Task("contracts", 1)


def _missing_tariffs(repository: LedgerRepository, tally: Tally) -> Iterator[Task]:
    plans = missing_general_tariffs(repository.reference())
    for name, held in sorted(tally.held_for_want_of.items()):
        why = Message("revision.general_of", tariff=plans[name].id) if name in plans else name
        yield Task("tariff", len(held), why=why, tariff=name)


def _prices(repository: LedgerRepository, tally: Tally, day: date) -> Iterator[Task]:
    """Yields the months whose prices hold a bill, and this month if its prices would."""
    months = set(map(month_of, tally.days("unpriced")))
    if missing_prices(repository, month_of(day)):
        months.add(month_of(day))
    return (Task("prices", 1, month=month) for month in sorted(months))


def _statements_and_held_letters(repository: LedgerRepository, tally: Tally, day: date) -> Iterator[Task]:
    balance_yen = {row.position: row.balance_yen for row in statements.unsent(repository.db)}
    listed, held_invoices = outbox.of_payers(repository, day, WHOLE_BOOK), tally.in_all("held_letters")

    def asked_yen(some: list[outbox.Listed]) -> int:
        """Adds up each payer's last statement, which brings forward the others."""
        return sum({each.item.contract: balance_yen[each.item.position] for each in some}.values())

    waiting = [each for each in listed if not each.left_out]
    # One that has been corrected already waits for the next statement, which is a task of its own.
    held = [each for each in listed if each.left_out and each.left_out.code != "paper.statement_overtaken"]
    yield Task("statements", len(waiting), asked_yen(waiting))
    yield Task("held_letters", held_invoices.number + len(held), held_invoices.yen + asked_yen(held))


def _from_collectors(repository: LedgerRepository, day: date) -> Iterator[Task]:
    """Yields the money that a collector should have confirmed or remitted by now. It remits the oldest first."""
    db, reference = repository.db, repository.reference()
    standing = {
        name: each for name, each in transit.standing_on(db, reference, date.max).items() if each.closing_yen > 0
    }
    lately = transit.since(db, day - _REMITTED_WITHIN) if standing else {}
    just_now = (
        transit.since(db, day - _CONFIRMED_WITHIN) if any(each.provisional_yen for each in standing.values()) else {}
    )
    for name, held in standing.items():
        if (yen := held.provisional_yen - just_now.get(name, CollectorFigures()).provisional_yen) > 0:
            yield Task("confirmations", 1, yen, collector=name)
        if (yen := held.closing_yen - lately.get(name, CollectorFigures()).taken_yen) > 0:
            yield Task("remittance", 1, yen, collector=name)


def _closing(repository: LedgerRepository, tally: Tally, day: date) -> Iterator[Task]:
    """Offers the last month that has ended with nothing left to read or bill, and no debit of it without a result."""
    closed = repository.reference().office.closed_through
    first = add_months(closed, 1) if closed else books.first_month(repository.db)
    first_unfinished = min([day, *tally.days("read"), *tally.days("bill"), *tally.days("results")])
    last = add_months(month_of(first_unfinished), -1)
    if first and first <= last:
        yield Task("close", months_between(first, last) + 1, month=last)
