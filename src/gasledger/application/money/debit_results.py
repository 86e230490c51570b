"""Matches a bank's debit results to the requests that were recorded."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import count, repeat

from gasledger import clock
from gasledger.application.importing import Importer
from gasledger.application.money import debit_scopes
from gasledger.application.money.bank_money import Holders, load_owners
from gasledger.application.money.debit_answers import Answers
from gasledger.application.money.duplicates import payment_register
from gasledger.domain.collectors import our_account
from gasledger.domain.decisions import refusal
from gasledger.domain.money.payment_register import PaymentRegister
from gasledger.domain.money.references import card_key, debit_reference
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.files import limits
from gasledger.files.columns import InputRow
from gasledger.files.zengin import ACCOUNT_FIELDS, DebitHeader, DebitResult
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import debit_requests, payments
from gasledger.storage.read_models.debit_requests import Requested

_ROWS_THAT_SETTLE_THE_YEAR = 200
_RESULTS_COME_WITHIN = timedelta(31)
_NEAR_DAYS = 7


def _reference(item: DebitResult, place: int = 1) -> str:
    """Gives a result's reference. It has its place among like rows, since those are separate payments."""
    return debit_reference(item.on, item.client, item.customer_number, item.amount_yen, place)


def _by_number(day: date, items: Sequence[DebitResult]) -> Iterator[list[DebitResult]]:
    """Groups results by number, dated that day and the paid first. Only numbers with several rows are held."""
    counts = Counter(item.customer_number for item in items)
    several = {number: rows for number, rows in counts.items() if rows > 1}
    del counts
    waiting: dict[str, list[DebitResult]] = defaultdict(list)
    for item in items:
        rows = waiting[item.customer_number]
        rows.append(item if item.on == day else item._replace(on=day))
        if len(rows) == several.get(item.customer_number, 1):
            yield sorted(waiting.pop(item.customer_number), key=lambda row: row.result)


def _in_each_year(day: date) -> list[date]:
    days = []
    for year in range(limits.YEARS[0], max(day.year, clock.today().year) + 2):
        with suppress(ValueError):
            days.append(day.replace(year=year))
    return days


class DebitResults:
    """The results of one collector, for one of our accounts."""

    def __init__(self, importer: Importer[InputRow], near: date, header: DebitHeader) -> None:
        self._importer, self._work, self._db, self._near = importer, importer.work, importer.work.db, near
        self._notes = importer.report.notes
        reference = importer.work.reference
        collector = reference.collectors.for_results(header.client, header.our_account.bank, reference.office.settings)
        self.collector, self._answers = collector.id, Answers(importer, collector, our_account(*header.our_account))

    def true_day(self, nearest: date, items: Sequence[DebitResult]) -> date:
        """Settles the year of a group of results, given the nearest date with its month and day."""
        if stated := self._importer.options.debit_date:
            if (stated.month, stated.day) != (nearest.month, nearest.day):
                raise refusal(
                    "debit_date", "bank.other_debit_date", stated=stated, month=nearest.month, day=nearest.day
                )
            return stated
        sample = items[:_ROWS_THAT_SETTLE_THE_YEAR]
        day = self._day_of(nearest, sample)
        self._require_unambiguous(day, sample)
        if day != nearest:
            self._notes.append(Message("bank.year_from_record", day=day))
        return day

    def _require_unambiguous(self, day: date, sample: Sequence[DebitResult]) -> None:
        """Refuses results that could be both an earlier year's again, and the answer to a request that waits."""
        days = [each for each in _in_each_year(day) if each <= self._near]
        numbers = {item.customer_number for item in sample}
        waiting = [each for each in self._unanswered(days) if self._requests(each, numbers)]
        for earlier in reversed(days) if waiting else ():
            if earlier < waiting[-1] and payments.has_debit_results(self._db, earlier, self.collector):
                references = {_reference(item._replace(on=earlier)) for item in sample if item.amount_yen}
                if references <= PaymentRegister(payments.movements(self._db, references)).latest.keys():
                    raise refusal("debit_date", "bank.which_year", earlier=earlier, waiting=waiting[-1])

    def _unanswered(self, days: Sequence[date]) -> Iterator[date]:
        """Yields those of these days that have an effective request, and no result yet."""
        return (day for day in days if debit_scopes.has_unanswered(self._db, day, self.collector))

    def _requests(self, day: date, numbers: Collection[str]) -> list[Requested]:
        return [
            each for each in debit_requests.under_numbers(self._db, day, numbers) if each.collector == self.collector
        ]

    def _day_of(self, nearest: date, sample: Sequence[DebitResult]) -> date:
        """Finds the year, which the file lacks, from the request or earlier import that most of its rows match."""
        days = _in_each_year(nearest)
        requested = debit_requests.dates_among(self._db, days, self.collector)
        # With no request to go by, a file that comes just after its day is that day's, though last year's was alike.
        is_fresh = nearest <= self._near <= nearest + _RESULTS_COME_WITHIN
        imported = [day for day in days if not is_fresh and payments.has_debit_results(self._db, day, self.collector)]
        matches = {day: self._matches(day, sample) for day in {*requested, *imported}}
        best = max(matches, key=lambda day: (matches[day], day <= self._near, -abs(day - self._near)), default=nearest)
        return best if matches.get(best, 0) * 2 > len(sample) else nearest

    def _matches(self, day: date, sample: Sequence[DebitResult]) -> int:
        requests = self._requests(day, {item.customer_number for item in sample})
        asked = {(request.number_key, request.amount_yen) for request in requests}
        references = [_reference(item._replace(on=day)) for item in sample]
        known = PaymentRegister(payments.movements(self._db, references)).latest
        return sum(
            (item.customer_number, item.amount_yen) in asked or reference in known
            for item, reference in zip(sample, references, strict=True)
        )

    def take(self, day: date, items: Sequence[DebitResult]) -> None:
        was_requested = bool(debit_requests.dates_among(self._db, [day], self.collector))
        has_others = any(key.collector != self.collector for key in debit_requests.keys_on(self._db, day))
        answered, recorded_before = set[str | None](), self._importer.report.recorded
        for chunk in self._importer.chunks(_by_number(day, items)):
            numbers = {rows[0].customer_number: rows for rows in chunk}
            requests: dict[str, list[Requested]] = defaultdict(list)
            for request in self._requests(day, numbers):
                requests[request.number_key].append(request)
            if has_others:
                self._refuse_others(day, {number: rows for number, rows in numbers.items() if not requests[number]})
            holders = Holders(self._work, () if was_requested else numbers)
            owned: list[tuple[DebitResult, str | None]] = []
            for number, rows in numbers.items():
                if was_requested:
                    owned += zip(rows, self._requesters(rows, requests[number]), strict=True)
                else:
                    owned += zip(rows, repeat(holders.owner(number, day)))
            self._take_chunk(owned, requests, numbers)
            answered.update(owner for _, owner in owned)
        if self._importer.report.recorded == recorded_before:
            return
        if not was_requested:
            self._note_requests_near(day)
        self._answers.note_unanswered(day, answered)

    def _refuse_others(self, day: date, unasked: dict[str, list[DebitResult]]) -> None:
        """Refuses the rows that this collector was not asked for, if another was: a bank, or a card company."""
        holders = directory.holders_of(self._db, unasked) if unasked else []
        numbers = {number: number for number in unasked} | {
            card_key(each.contract): each.number_key for each in holders
        }
        requests = debit_requests.under_numbers(self._db, day, numbers) if numbers else []
        for number, request in {numbers[each.number_key]: each for each in reversed(requests)}.items():
            self._answers.refuse_as_anothers(unasked[number][0].record, day, request)

    def _note_requests_near(self, day: date) -> None:
        """Warns of a request for a nearby date. These results do not answer it, so it would wait for ever."""
        for asked in self._unanswered([day + timedelta(offset) for offset in range(-_NEAR_DAYS, _NEAR_DAYS + 1)]):
            self._notes.append(Message("bank.request_near", day=day, asked=asked))

    def _requesters(self, rows: Sequence[DebitResult], requests: Sequence[Requested]) -> list[str | None]:
        """Finds the contract that each row answers. Where several share a number, the account and amount tell."""
        if len({request.contract for request in requests}) < 2:
            return [requests[0].contract if requests else None] * len(rows)
        self._work.personal.load(request.account for request in requests)

        def likeness(row: DebitResult, request: Requested) -> tuple[bool, bool]:
            details = self._work.personal.get(request.account) or {}
            account = tuple(details.get(name) for name in ACCOUNT_FIELDS)
            return account == row.account, request.amount_yen == row.amount_yen

        pairs = [
            (likeness(row, request), place, request) for place, row in enumerate(rows) for request in reversed(requests)
        ]
        owners: list[str | None] = [None] * len(rows)
        for alike, place, request in sorted(pairs, key=lambda pair: pair[0], reverse=True):
            if any(alike) and not owners[place] and request.contract not in owners:
                owners[place] = request.contract
        return owners

    def _take_chunk(
        self,
        owned: list[tuple[DebitResult, str | None]],
        requests: dict[str, list[Requested]],
        by_number: dict[str, list[DebitResult]],
    ) -> None:
        def possible(item: DebitResult) -> list[str]:
            most = max(len(by_number[item.customer_number]), len(requests[item.customer_number]))
            return [_reference(item, place) for place in range(1, most + 1)]

        references = [possible(item) for item, _ in owned]
        register = payment_register(self._work, [reference for each in references for reference in each])
        fresh = (pair for pair, each in zip(owned, references, strict=True) if each[0] not in register.latest)
        load_owners(self._work, ((owner, item.on) for item, owner in fresh))
        unowned = (each for (_, owner), each in zip(owned, references, strict=True) if not owner)
        self._work.prefetch(SUSPENSE.named(reference) for each in unowned for reference in each)
        taken: set[str] = set()
        for (item, owner), each in zip(owned, references, strict=True):
            asked = requests[item.customer_number]
            reference = _reference_for(item, owner, each, register, taken, asked)
            taken.add(reference)
            asked_yen = next((request.amount_yen for request in asked if request.contract == owner), None)
            self._answers.take(item, owner, reference, register, asked_yen)


def _reference_for(
    item: DebitResult,
    owner: str | None,
    possible: list[str],
    register: PaymentRegister,
    taken: set[str],
    asked: Sequence[Requested],
) -> str:
    """Picks the reference under which this result was recorded before, or else the first that is free."""
    if known := [register.latest[each] for each in possible if each in register.latest and each not in taken]:
        others = {request.contract for request in asked if request.amount_yen == item.amount_yen} - {owner}
        known.sort(key=lambda movement: movement.contract != owner)
        if earlier := next((movement for movement in known if movement.contract not in others), None):
            return earlier.reference
    free = (_reference(item, place) for place in count(1))
    return next(reference for reference in free if reference not in taken and reference not in register.latest)
