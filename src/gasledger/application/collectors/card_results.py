"""Imports a card company's results, each matched to its request by reference, or else by member, date and amount."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from datetime import date
from functools import cache, cached_property
from typing import NamedTuple

from gasledger.application.importing import Importer
from gasledger.application.money.bank_money import load_owners
from gasledger.application.money.debit_answers import Answers
from gasledger.application.money.duplicates import payment_register
from gasledger.domain import events as ev
from gasledger.domain.contracts import debits
from gasledger.domain.decisions import Refused, refusal
from gasledger.domain.money.debiting import CARD_DECLINED
from gasledger.domain.money.references import DebitReference, card_key, debit_reference
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.files.rows.collectors import ResultRow
from gasledger.files.zengin import DebitResult
from gasledger.storage import vault
from gasledger.storage.read_models import debit_requests
from gasledger.storage.read_models.debit_requests import Requested

Requests = dict[tuple[date, str], list[Requested]]
"""The requests by debit date and card key, latest first."""


class _Card(NamedTuple):
    contract: str
    mandate: str
    collector: str


class _Matched(NamedTuple):
    row: ResultRow
    collector: ev.Collector
    day: date
    reference: str
    owner: str | None
    asked_yen: int | None


class Import(Importer[ResultRow]):
    def run(self) -> None:
        self._answers_of = cache(lambda collector: Answers(self, collector))
        self._seen = Counter[tuple[str | None, date, int]]()
        answered: dict[tuple[ev.Collector, date], set[str | None]] = defaultdict(set)
        for chunk in self.chunks(self.table):
            matched = list(self._matched(chunk))
            register = payment_register(self.work, [each.reference for each in matched])
            load_owners(
                self.work, ((each.owner, each.day) for each in matched if each.reference not in register.latest)
            )
            self.work.prefetch(SUSPENSE.named(each.reference) for each in matched if not each.owner)
            for row, collector, day, reference, owner, asked_yen in matched:
                result = CARD_DECLINED if row.result == "failed" else 0
                item = DebitResult(row.row, day, 0, "", row.amount or asked_yen or 0, (), row.member or "", result)
                self._answers_of(collector).take(item, owner, reference, register, asked_yen)
                answered[collector, day].add(owner)
        for (collector, day), owners in answered.items() if self.report.recorded else ():
            self._answers_of(collector).note_unanswered(day, owners)

    def note_skipped(self, row: ResultRow, fact: Hashable) -> None:
        self.work.skipped.note_money(str(fact))

    @cached_property
    def _cards(self) -> dict[str, list[_Card]]:
        """Gives every card mandate by its member code. Those codes are personal details, which no index holds."""
        found = defaultdict(list)
        for kept in vault.having(self.work.db, "member"):
            details = kept.details
            found[details["member"]].append(_Card(kept.contract or "", kept.digest, details["collector"]))
        return found

    def _matched(self, rows: Sequence[ResultRow]) -> Iterator[_Matched]:
        requests = self._requests_for(rows)
        for row in rows:
            try:
                found = self._by_reference(row, requests) if row.reference else self._by_member(row, requests)
            except Refused as refused:
                self.object_to(row, refused)
            else:
                yield from filter(None, [found])

    def _requests_for(self, rows: Sequence[ResultRow]) -> Requests:
        keys, found = defaultdict(set), defaultdict(list)
        for row in rows:
            if given := DebitReference.of(row.reference):
                keys[given.day].add(given.number)
            elif row.date and row.member:
                keys[row.date].update(card_key(each.contract) for each in self._cards.get(row.member, ()))
        for day, numbers in keys.items():
            for request in debit_requests.under_numbers(self.work.db, day, numbers):
                found[day, request.number_key].append(request)
        if any(row.reference and row.member for row in rows):
            self.work.personal.load(each.account for own in found.values() for each in own)
        return found

    def _by_reference(self, row: ResultRow, requests: Requests) -> _Matched | None:
        given = DebitReference.of(row.reference)
        asked = (
            [each for each in requests[given.day, given.number] if each.amount_yen == given.amount_yen] if given else []
        )
        if not given or not asked:
            raise refusal("reference", "collector.no_such_request")
        named = self._named(row)
        request = next((each for each in asked if named and each.collector == named.id), asked[0])
        if named and request.collector != named.id:
            self._answers_of(named).refuse_as_anothers(row.row, given.day, request)
            return None
        collector = self.work.reference.collectors.by_id.get(request.collector or "")
        if not collector or collector.kind != "card" or row.reference != _reference_of(given.day, request):
            raise refusal("reference", "collector.no_such_request")
        member = (self.work.personal.get(request.account) or {}).get("member")
        if row.member and member and row.member != member:
            raise refusal("member", "collector.another_member", contract=request.contract, yen=request.amount_yen)
        return _Matched(row, collector, given.day, row.reference, request.contract, request.amount_yen)

    def _by_member(self, row: ResultRow, requests: Requests) -> _Matched | None:
        if not (row.member and row.date and row.amount):
            missing = next(name for name in ("member", "date", "amount") if not getattr(row, name))
            raise refusal(missing, "collector.result_incomplete")
        collector, day = self._named(row) or self.work.reference.collectors.only_card_company(), row.date
        cards = self._cards.get(row.member, [])
        asked = [
            each for card in cards for each in requests[day, card_key(card.contract)] if each.account == card.mandate
        ]
        if asked and all(each.collector != collector.id for each in asked):
            self._answers_of(collector).refuse_as_anothers(row.row, day, asked[0])
            return None
        # One member may pay for two contracts. Like rows are then taken in the order of those contracts.
        turn = self._seen[row.member, day, row.amount]
        self._seen[row.member, day, row.amount] += 1
        own = [each for each in asked if each.collector == collector.id]
        latest = {each.contract: each for each in reversed(own)}
        alike = {each.contract: each for each in reversed(own) if each.amount_yen == row.amount}
        candidates = [each for _, each in sorted((alike or (latest if len(latest) == 1 else {})).items())]
        if turn < len(candidates):
            request = candidates[turn]
            return _Matched(row, collector, day, _reference_of(day, request), request.contract, request.amount_yen)
        owner = None if own else self._holder(day, [each for each in cards if each.collector == collector.id])
        key = card_key(owner or f"{collector.id}\n{row.member}")
        return _Matched(row, collector, day, debit_reference(day, 0, key, row.amount, turn + 1), owner, None)

    def _holder(self, day: date, cards: Sequence[_Card]) -> str | None:
        """Finds the one contract that has the card on a day for which it was not requested, as by another system."""
        contracts = self.work.contracts.named({each.contract for each in cards})
        for name, contract in contracts.items():
            for request in debits.unanswered_requests(contract, day):
                if request.on != day:
                    raise refusal("date", "collector.other_date", contract=name, yen=request.amount_yen, day=request.on)
        holding = {
            each.contract
            for each in cards
            if each.contract in contracts and contracts[each.contract].debiting.mandate_on(day) == each.mandate
        }
        return holding.pop() if len(holding) == 1 else None

    def _named(self, row: ResultRow) -> ev.Collector | None:
        name = row.collector or self.options.collector
        return self.work.reference.collectors.get(name, "card") if name else None


def _reference_of(day: date, request: Requested) -> str:
    return debit_reference(day, 0, request.number_key, request.amount_yen)
