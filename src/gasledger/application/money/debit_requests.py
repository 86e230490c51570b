"""The month's direct-debit request."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from datetime import date
from functools import cache, partial
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from gasledger import clock
from gasledger.application.batch_work import BatchWork
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.debit_dates import next_debit_date
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.money import debit_file, debit_scopes
from gasledger.application.money.debtors import Collection, Debtor, debtor_pages
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.application.route_names import NO_ROUTE
from gasledger.domain import events as ev
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contracts import debits
from gasledger.domain.decisions import objection
from gasledger.domain.money.debiting import DebitRequest
from gasledger.errors import LedgerError, NotFound
from gasledger.files.cells import BadValue
from gasledger.files.zengin import Fields
from gasledger.files.zengin_request import DebitRequestFile, bank_name
from gasledger.memory import pages_of
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.read_models import debit_requests, invoices

_AT_ONCE = 2000
_NAMED = 10
_FURTHEST_AHEAD = relativedelta(months=3)
_HEADER = ("client_code", "client_name", "bank", "bank_name", "branch", "branch_name", "account_type", "account")
DEBIT_SETTINGS = tuple(f"debit_{name}" for name in _HEADER if name not in ("bank_name", "branch_name"))
"""The settings without which no request can be made."""


@dataclass
class DebitFile:
    debit_date: date
    scope: str | None = None
    earlier_numbers: set[str | None] = field(default_factory=set)
    """The customer numbers that this request had whenever it was made before, though that may have been undone."""
    data: bytes = b""
    count: int = 0
    total_yen: int = 0
    notes: list[Message] = field(default_factory=list)


@dataclass(frozen=True)
class RequestDebits(Request[DebitFile]):
    """Asks for what each contract with a mandate owes.

    It replaces, whole, any earlier request for that date and that route or contract. A contract that another request
    for the date already has stays in that one.
    """

    debit_date: date
    file: Path | None = None
    """Where to write the bank's file. With or without one, `recorded_file` can make it again."""
    only: ContractFilter = WHOLE_BOOK

    def header(self) -> BatchHeader:
        return BatchHeader("debit-request", self.debit_date, scope=debit_scopes.scope_of(self.only))

    def delivered(self, result: DebitFile) -> AbstractContextManager[None]:
        if not self.file:
            return super().delivered(result)
        return debit_file.written(
            self.file, result.data, has_debits=bool(result.count), earlier_numbers=result.earlier_numbers
        )

    def decide(self, work: BatchWork) -> DebitFile:
        office = work.reference.office
        office.require_settings(*DEBIT_SETTINGS)
        day = work.reference.holidays.next_bank_day(self.debit_date)
        scope = debit_scopes.scope_of(self.only)
        result = DebitFile(day, scope, debit_requests.numbers_ever_in(work.db, day, scope))
        earlier = {each.contract: each.amount_yen for each in debit_requests.in_force_for(work.db, day, scope)}
        among = debit_scopes.members(work.db, work.reference, self.only, day, earlier)
        _look_over_date(work, day)
        if day != self.debit_date:
            result.notes.append(Message("bank.date_moved", asked=self.debit_date, day=day))
        result.notes += _against_printed_dates(work, day, self.only.route)
        if earlier and debit_scopes.is_answered(work.db, day, scope):
            raise LedgerError(Message("bank.already_answered", day=day))
        file, differs, was_requested = _new_file(office.settings, day), False, bool(earlier)
        for name, row in _rows(work, result, among, set(earlier)):
            file.add(_with_sound_names(row, office.settings))
            differs |= earlier.pop(name, None) != int(row["amount"])
        left_out = sorted(earlier)
        for page in pages_of(left_out, _AT_ONCE):
            for contract in work.contracts.named(page).values():
                work.record(contract.withdraw_debit_request(day, scope))
            work.flush()
        if was_requested and file.count and (differs or left_out):
            work.cautions.ask(Message("bank.request_replaced", day=day))
        if was_requested and not file.count:
            work.cautions.ask(Message("bank.request_withdrawn", day=day))
        result.data, result.count, result.total_yen = file.finish(), file.count, file.total_yen
        return result


def _look_over_date(work: BatchWork, day: date) -> None:
    """Questions a debit date that is past or far ahead. The file has no year, so the bank would assume this one."""
    today = work.cautions.today
    if day > today + _FURTHEST_AHEAD:
        work.caution(objection("debit_date", "caution.debit_far_ahead", day=day, today=today))
    elif day < today:
        work.cautions.ask(Message("caution.debit_past", day=day, today=today))


def _against_printed_dates(work: BatchWork, day: date, route: str | None) -> Iterator[Message]:
    """Notes a debit date that neither the schedule nor `debit_day` gives."""
    schedule, usual = work.reference.schedule, work.reference.office.settings.get("debit_day")
    if debit_scopes.rounds_debited_on(work.reference, day, route):
        return
    if (last := schedule.last_round(route, day)) and last.debit_dates:
        yield Message("route.not_its_debit_date", route=route, dates=last.debit_dates, day=day)
    elif usual and day not in _usual_dates(work, day, int(usual)):
        yield Message("bank.not_the_printed_day", debit_day=usual, day=day)


def recorded_file(ledger: LedgerApplication, day: date, only: ContractFilter = WHOLE_BOOK) -> bytes:
    """Makes the bank's file again from the effective request for that debit date."""
    db = ledger.db
    with db.reading():
        scope = debit_scopes.scope_of(only)
        if not (positions := [each.position for each in debit_requests.in_force_for(db, day, scope)]):
            if others := [each for each in debit_requests.scopes_on(db, day) if each != scope]:
                raise NotFound(Message("route.other_requests", day=day, requests=list(map(_request_named, others))))
            raise NotFound(Message("bank.no_request", day=day))
        settings = ledger.repository.reference().office.settings
        file = _new_file(settings, day)
        for page in pages_of(positions, _AT_ONCE):
            events = streams.at(db, page)
            asked = [event for position in page if isinstance(event := events[position], ev.DebitRequested)]
            accounts = vault.read(db, [each.account for each in asked])
            for each in asked:
                if each.account not in accounts or not each.customer_number:
                    raise LedgerError(Message("bank.request_incomplete", contract=each.contract, day=day))
                file.add(_with_sound_names(_fields(accounts[each.account], each, each.customer_number), settings))
        return file.finish()


def _request_named(scope: str | None) -> Message:
    route, contract = ContractFilter.of(scope)
    if contract:
        return Message("route.of_contract", contract=contract)
    if route == NO_ROUTE:
        return Message("route.of_no_route")
    return Message("route.of_route", route=route) if route else Message("route.of_the_book")


def _new_file(settings: Mapping[str, str], day: date) -> DebitRequestFile:
    header = {name: settings.get(f"debit_{name}", "") for name in _HEADER}
    return DebitRequestFile(_with_sound_names(header, settings) | {"date": f"{day:%m%d}"})


def _with_sound_names(fields: Fields, settings: Mapping[str, str]) -> Fields:
    for name in filter(None, map(fields.get, ("client_name", "holder", "bank_name", "branch_name"))):
        try:
            bank_name(name, settings.get("debit_name_symbols", ""))
        except BadValue as error:
            raise LedgerError(Message("bank.name_refused", name=name, why=error.text)) from None
    return fields


def _fields(account: vault.Details, requested: ev.DebitRequested, number: str) -> Fields:
    debit = {"amount": str(requested.amount_yen), "new_code": str(requested.new_code), "customer_number": number}
    return account | debit


def _usual_dates(work: BatchWork, near: date, day_of_month: int) -> list[date]:
    days = (near + relativedelta(months=months, day=day_of_month) for months in (-1, 0))
    return [work.reference.holidays.next_bank_day(day) for day in days]


class _ToldLater(NamedTuple):
    first_charge: int
    debit_on: date


def _billed_after_a_request(work: BatchWork, day: date) -> dict[str, _ToldLater]:
    """Finds the invoices that were issued while a request for that day was effective, and so give the next date."""
    if not (day_of_month := work.reference.office.settings.get("debit_day")):
        return {}
    later = next_debit_date(work.reference, int(day_of_month), day, lambda _: False)
    found: dict[str, _ToldLater] = {}
    for positions in sorted(debit_requests.spans_requested(work.db, day), key=attrgetter("start")):
        for contract, number in map(split_charge_id, invoices.issued_during(work.db, positions)):
            found.setdefault(contract, _ToldLater(number, later))
    return found


def _with_printed_dates(debtor: Debtor, told_later: Callable[[], dict[str, _ToldLater]]) -> Debtor:
    """Fills in the debit date on the debts of a format that did not record it."""
    for debt in (collectible.allocation.debt for collectible in debtor.collectibles):
        told = told_later().get(debtor.contract.id) if debt.debit_on and debt.debit_on == debt.issued_on else None
        if told and debt.number >= told.first_charge:
            debt.debit_on = told.debit_on
    return debtor


def _rows(
    work: BatchWork, result: DebitFile, among: list[str] | None, earlier: set[str]
) -> Iterator[tuple[str, Fields]]:
    """Yields each contract that is asked for anything, with its row. `earlier` are those that the request had."""
    day, elsewhere = result.debit_date, list[str]()
    collection, told_later = Collection(work.repository, day, among), cache(partial(_billed_after_a_request, work, day))
    for page in debtor_pages(work.repository, day, among):
        debtors = []
        for debtor in collection.debtors(page, replacing=day):
            if day in debtor.contract.debiting.requests and debtor.contract.id not in earlier:
                elsewhere.append(debtor.contract.id)
            else:
                debtors.append(debtor)
        mandates = {
            each.contract.id: digest
            for each in debtors
            if each.collectibles and (digest := each.contract.debiting.mandate_on(day))
        }
        work.personal.load(mandates.values())
        work.contracts.named(mandates)
        for debtor in debtors:
            name = debtor.contract.id
            if name not in mandates:
                if yen := debits.owed_from_ended_mandate(debtor.contract, debtor.collectibles):
                    result.notes.append(Message("bank.mandate_ended", contract=name, yen=yen))
            elif row := _row(work, _with_printed_dates(debtor, told_later), mandates[name], result):
                yield name, row
        work.flush()
    if elsewhere:
        result.notes.append(
            Message("route.in_another_request", count=len(elsewhere), day=day, contracts=elsewhere[:_NAMED])
        )


def _row(work: BatchWork, debtor: Debtor, mandate: str, result: DebitFile) -> Fields | None:
    contract, day = debtor.contract, result.debit_date
    account, number = work.personal.get(mandate), contract.customer_number
    if ended := contract.debiting.ended_by_the_bank(mandate):
        code = contract.debiting.results[ended]
        result.notes.append(Message("bank.mandate_dead", contract=contract.id, day=ended, result=code))
        return None
    if not account or not number:
        result.notes.append(Message("bank.mandate_unusable", contract=contract.id))
        return None
    result.notes += debtor.left_out(clock.today())
    collectibles, withheld = debtor.to_debit(day, clock.today())
    for why, yen in withheld.items():
        result.notes.append(Message("bank.debt_left_out", contract=contract.id, yen=yen, why=why))
    if not collectibles:
        return None
    requested, earlier = (
        contract.request_debit(day, collectibles, mandate, result.scope),
        contract.debiting.requests.get(day),
    )
    if earlier != DebitRequest.of(requested):
        work.record(requested)
    return _fields(account, requested, number)
