"""Matches a bank's debit results to the requests that were recorded."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import date, timedelta
from itertools import count, repeat

from gasledger import clock
from gasledger.application.importing import Importer
from gasledger.application.money import debit_scopes
from gasledger.application.money.bank_money import Holders, load_owners, received, take, who
from gasledger.application.money.duplicates import payment_register
from gasledger.application.money.receipts import Receipts
from gasledger.domain import events as ev
from gasledger.domain.contracts.customers import doubt_over_debit
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.money.debiting import ENDS_THE_MANDATE, KNOWN_FAILURES
from gasledger.domain.money.payment_register import PaymentRegister, Receipt
from gasledger.domain.money.references import debit_prefix
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.files import limits
from gasledger.files.columns import InputRow
from gasledger.files.zengin import ACCOUNT_FIELDS, DebitResult
from gasledger.messages import Message
from gasledger.storage.read_models import debit_requests, payments
from gasledger.storage.read_models.debit_requests import Requested

_ROWS_THAT_SETTLE_THE_YEAR = 200
_RESULTS_COME_WITHIN = timedelta(31)
_NEAR_DAYS = 7
_NAMED = 10


def _stem(item: DebitResult) -> str:
    """Gives the start of a result's reference. A number follows it, since like rows are separate payments."""
    return f"{debit_prefix(item.on)}{item.client}-{item.customer_number}-{item.amount_yen}"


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
    def __init__(self, importer: Importer[InputRow], near: date) -> None:
        self._importer, self._work, self._db, self._near = importer, importer.work, importer.work.db, near
        self._notes = importer.report.notes
        self._receipts = Receipts(importer.work, importer.report.notes)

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
        waiting = [each for each in self._unanswered(days) if debit_requests.under_numbers(self._db, each, numbers)]
        for earlier in reversed(days) if waiting else ():
            if earlier < waiting[-1] and payments.has_debit_results(self._db, earlier):
                references = {f"{_stem(item._replace(on=earlier))}-1" for item in sample if item.amount_yen}
                if references <= PaymentRegister(payments.movements(self._db, references)).latest.keys():
                    raise refusal("debit_date", "bank.which_year", earlier=earlier, waiting=waiting[-1])

    def _unanswered(self, days: Sequence[date]) -> Iterator[date]:
        """Yields those of these days that have an effective request, and no result yet."""
        return (day for day in days if debit_scopes.has_unanswered(self._db, day))

    def _day_of(self, nearest: date, sample: Sequence[DebitResult]) -> date:
        """Finds the year, which the file lacks, from the request or earlier import that most of its rows match."""
        days = _in_each_year(nearest)
        requested = debit_requests.dates_among(self._db, days)
        # With no request to go by, a file that comes just after its day is that day's, though last year's was alike.
        is_fresh = nearest <= self._near <= nearest + _RESULTS_COME_WITHIN
        imported = [day for day in days if not is_fresh and payments.has_debit_results(self._db, day)]
        matches = {day: self._matches(day, sample) for day in {*requested, *imported}}
        best = max(matches, key=lambda day: (matches[day], day <= self._near, -abs(day - self._near)), default=nearest)
        return best if matches.get(best, 0) * 2 > len(sample) else nearest

    def _matches(self, day: date, sample: Sequence[DebitResult]) -> int:
        requests = debit_requests.under_numbers(self._db, day, {item.customer_number for item in sample})
        asked = {(request.number_key, request.amount_yen) for request in requests}
        references = [f"{_stem(item._replace(on=day))}-1" for item in sample]
        known = PaymentRegister(payments.movements(self._db, references)).latest
        return sum(
            (item.customer_number, item.amount_yen) in asked or reference in known
            for item, reference in zip(sample, references, strict=True)
        )

    def take(self, day: date, items: Sequence[DebitResult]) -> None:
        was_requested = bool(debit_requests.dates_among(self._db, [day]))
        answered, recorded_before = set[str | None](), self._importer.report.recorded
        for chunk in self._importer.chunks(_by_number(day, items)):
            numbers = {rows[0].customer_number: rows for rows in chunk}
            requests: dict[str, list[Requested]] = defaultdict(list)
            for request in debit_requests.under_numbers(self._db, day, numbers):
                requests[request.number_key].append(request)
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
        asked = list(debit_requests.in_force(self._db, day))
        # Each request has a file of results of its own. One that answers none of them is short of them all.
        scopes = {each.scope for each in asked if each.contract in answered} or {each.scope for each in asked}
        if left := [each.contract for each in asked if each.scope in scopes and each.contract not in answered]:
            self._notes.append(Message("bank.no_result_for", count=len(left), day=day, contracts=left[:_NAMED]))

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
            stem, most = _stem(item), max(len(by_number[item.customer_number]), len(requests[item.customer_number]))
            return [f"{stem}-{place}" for place in range(1, most + 1)]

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
            decision = self._decide(item, owner, reference, register) if item.amount_yen else ALREADY_RECORDED
            is_new = take(self._importer, self._receipts, item, reference, decision)
            yen = [request.amount_yen for request in asked if request.contract == owner]
            if is_new and yen and item.amount_yen != yen[0]:
                self._notes.append(Message("bank.other_amount", contract=owner, yen=item.amount_yen, asked=yen[0]))

    def _decide(self, item: DebitResult, owner: str | None, reference: str, register: PaymentRegister) -> Decision:
        known, paid = register.latest.get(reference), register.unreversed(reference)
        if paid:
            return self._against_payment(item, paid)
        if known and (item.result or known.is_payment):
            return ALREADY_RECORDED  # It failed before too, or it was paid and has since been reversed by hand.
        if item.result:
            return Decision(self._failure(item, owner, reference))
        payment = received(self._importer, item, reference, owner)
        if not known:
            return Decision([payment])
        contradiction = objection("result", "bank.recorded_as_failed", who=who(item, owner), day=item.on)
        return Decision([payment, *self._doubt(item, owner)], contradiction)

    def _against_payment(self, item: DebitResult, paid: Receipt) -> Decision:
        withdrawn, options = paid.withdrawals(), self._importer.options
        owner = next(iter(paid.parts)) if len(paid.parts) == 1 else None
        supersedes = objection("result", "bank.recorded_as_paid", who=who(item, owner), day=item.on)
        if item.result:
            return Decision([*withdrawn, *self._failure(item, owner, paid.reference)], supersedes)
        if options.supplier_delay and not paid.supplier_delay:
            if options.revise:
                delayed = (
                    received(self._importer, item._replace(on=paid.on, amount_yen=yen), paid.reference, contract)
                    for contract, yen in paid.parts.items()
                )
                return Decision([*withdrawn, *delayed], supersedes)
            self._importer.note_once(Message("bank.delay_not_amended"))
        return ALREADY_RECORDED

    def _failure(self, item: DebitResult, owner: str | None, reference: str) -> list[ev.Event]:
        if item.result in KNOWN_FAILURES:
            failure = Message("bank.debit_failed", yen=item.amount_yen, who=who(item, owner), result=item.result)
        else:
            failure = Message("bank.unknown_result", yen=item.amount_yen, who=who(item, owner), result=item.result)
        self._notes.append(failure)
        if not owner:
            return []
        contract = self._work.contracts.named([owner])[owner]
        failed = contract.note_failed_debit(reference, item.on, item.amount_yen, item.result)
        return [failed, *self._doubt(item, owner)] if item.result in ENDS_THE_MANDATE else [failed]

    def _doubt(self, item: DebitResult, owner: str | None) -> list[ev.Event]:
        if not owner:
            return []
        return doubt_over_debit(self._work.contracts.named([owner])[owner], item.on, self._work.reference)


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
    free = (f"{_stem(item)}-{place}" for place in count(1))
    return next(reference for reference in free if reference not in taken and reference not in register.latest)
