"""What debit results and transfers share: finding whose money it is, and recording it."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import date
from typing import Any

from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import Importer
from gasledger.application.money.receipts import Receipts
from gasledger.domain import events as ev
from gasledger.domain.decisions import Decision
from gasledger.domain.money.allocation import balance_yen
from gasledger.files.columns import InputRow
from gasledger.files.zengin import DebitResult, Transfer
from gasledger.messages import Message, Text
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models.contracts import Holder


class Holders:
    """The contracts that have these customer numbers today."""

    def __init__(self, work: BatchWork, numbers: Collection[str]) -> None:
        self._work = work
        self._by_number: dict[str, list[Holder]] = defaultdict(list)
        for holder in directory.holders_of(work.db, numbers) if numbers else ():
            self._by_number[holder.number_key].append(holder)

    def owner(self, number: str, day: date) -> str | None:
        """Finds a number's contract. Of several, it is the only one that had begun by then and is supplied or owes."""
        found = self._by_number[number]
        if len(found) > 1:
            found = [each for each in found if each.start_date <= day.isoformat()] or found
        if len(found) > 1:
            found = [each for each in found if not each.end_date or self._owes(each.contract)]
        return found[0].contract if len(found) == 1 else None

    def has(self, number: str) -> bool:
        return bool(self._by_number[number])

    def _owes(self, contract: str) -> bool:
        return balance_yen(self._work.contracts.whole(contract).receivables) > 0


def load_owners(work: BatchWork, owners_and_days: Iterable[tuple[str | None, date]]) -> None:
    """Loads contracts with as much of the past as their money reaches into, in a few queries and not one each."""
    first_days: dict[str, date] = {}
    for owner, day in owners_and_days:
        if owner:
            first_days[owner] = min(day, first_days.get(owner, day))
    work.contracts.load_history(
        work.contracts.named(first_days), lambda each: each.receivables.accepts_money_on(first_days[each.id])
    )


def take(
    importer: Importer[Any], receipts: Receipts, item: DebitResult | Transfer, reference: str, decision: Decision
) -> bool:
    """Records a bank's record, in place of any duplicate that was typed. Returns whether it added anything."""
    return importer.take(InputRow(row=item.record), reference, decision, receipts.record_from_the_bank)


def who(item: DebitResult | Transfer, owner: str | None) -> Text:
    if not owner and not item.customer_number:
        return Message("bank.no_customer_number")
    return owner or Message("bank.customer_number", number=item.customer_number)


def received(
    importer: Importer[Any],
    item: DebitResult | Transfer,
    reference: str,
    owner: str | None,
    method: str,
    channel: ev.Channel,
) -> ev.PaymentReceived:
    """Builds the payment for a bank's record. With no owner it goes to suspense, and a note says so."""
    if not owner:
        importer.report.notes.append(
            Message("bank.in_suspense", yen=item.amount_yen, who=who(item, None), reference=reference)
        )
    return ev.PaymentReceived(
        on=item.on,
        contract=owner,
        reference=reference,
        amount_yen=item.amount_yen,
        channel=channel,
        method=method,
        supplier_delay=isinstance(item, DebitResult) and importer.options.supplier_delay,
        payer_code=item.customer_number or None,
        payer=None if owner or not item.name else importer.work.personal.offer(None, {"payer": item.name}),
    )
