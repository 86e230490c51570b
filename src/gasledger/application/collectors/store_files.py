"""Imports what a store agent reports: provisional payments (速報), their confirmations (確報) and cancellations."""

from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from itertools import count, takewhile

from gasledger.application.collectors.own_slips import owners_of
from gasledger.application.importing import Importer
from gasledger.application.money.bank_money import load_owners
from gasledger.application.money.duplicates import payment_register
from gasledger.application.money.receipts import Receipts
from gasledger.domain import events as ev
from gasledger.domain.collectors import channel_of
from gasledger.domain.decisions import Decision, Refused, refusal
from gasledger.domain.money import store_payments
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.money.payment_register import PaymentRegister
from gasledger.domain.money.references import store_reference
from gasledger.domain.stream_kinds import SUSPENSE
from gasledger.files import store_records
from gasledger.files.rows.collectors import StoreRow
from gasledger.memory import PackedList
from gasledger.messages import Message
from gasledger.storage import streams
from gasledger.storage.read_models import payments


class Import(Importer[StoreRow]):
    fixed_records = staticmethod(store_records.table_of)

    def run(self) -> None:
        self._receipts = Receipts(self.work, self.report.notes)
        named = self.options.collector
        self._agent = self.work.reference.collectors.get(named, "store") if named else None
        reported_yen = Counter[str]()
        for chunk in self.chunks(self._in_order_of_events()):
            register = self._register_for(chunk)
            tills = self._tills(register)
            fresh = [row for row in chunk if row.status != "cancelled" and _reference(row, 1) not in register.latest]
            owners = owners_of(self.work, {row.barcode for row in fresh})
            load_owners(self.work, ((owners.get(row.barcode), row.date) for row in fresh))
            self.work.prefetch(SUSPENSE.named(_reference(row, 1)) for row in fresh if row.barcode not in owners)
            self._load_holders(register)
            for row in chunk:
                reported_yen[row.status] += row.barcode.code.amount_yen
                try:
                    self._take_row(row, register, tills, owners.get(row.barcode))
                except Refused as refused:
                    for objection in refused.objections:  # With no value, since a record's is not what was read.
                        self.problems.add(row.row, objection.field, None, objection.message)
        # The trailer is not read, so the clerk gets the sums to compare with the agent's advice.
        provisional, confirmed, cancelled = (reported_yen[each] for each in ("provisional", "confirmed", "cancelled"))
        sums = Message("collector.store_sums", provisional=provisional, confirmed=confirmed, cancelled=cancelled)
        self.report.notes.insert(0, sums)

    def note_skipped(self, row: StoreRow, fact: Hashable) -> None:
        assert isinstance(fact, tuple)
        reference, status = fact
        self.work.skipped.note_money(store_payments.cancellation_of(reference) if status == "cancelled" else reference)

    def _in_order_of_events(self) -> Iterator[StoreRow]:
        """Yields provisional rows, then cancellations, then confirmations, however the file is sorted."""
        later = {"cancelled": PackedList[StoreRow](), "confirmed": PackedList[StoreRow]()}
        for row in self.table:
            if row.status in later:
                later[row.status].append(row)
            else:
                yield row
        for rows in later.values():
            yield from rows

    def _register_for(self, rows: Sequence[StoreRow]) -> PaymentRegister:
        """Loads every payment of these slips on these days. Nearly always there is at most one of each."""
        register = payment_register(self.work, [_reference(row, 1) for row in rows])
        place = 1
        while rows := [row for row in rows if register.was_used(_reference(row, place))]:
            place += 1
            for movement in payments.movements(self.work.db, {_reference(row, place) for row in rows}):
                register.note(movement)
        return register

    def _tills(self, register: PaymentRegister) -> dict[str, ev.Till | None]:
        events = streams.at(self.work.db, [each.position for each in register.latest.values() if each.is_payment])
        return {each.reference: each.till for each in events.values() if isinstance(each, ev.PaymentReceived)}

    def _load_holders(self, register: PaymentRegister) -> None:
        """Loads in one go whoever has the payments that may be confirmed or cancelled."""
        receipts = [each for each in map(register.unreversed, register.latest) if each and each.is_provisional]
        self.work.contracts.named({name for each in receipts for name in each.parts if name})
        self.work.prefetch(SUSPENSE.named(each.reference) for each in receipts if None in each.parts)

    def _take_row(
        self, row: StoreRow, register: PaymentRegister, tills: dict[str, ev.Till | None], owner: str | None
    ) -> None:
        amount_yen, till = row.barcode.code.amount_yen, ev.Till(row.time, row.store or None)
        if not amount_yen or row.amount not in (None, amount_yen):
            raise refusal("amount" if amount_yen else "barcode", "collector.slip_amount", yen=amount_yen)
        # An undo may have left a gap among the day's payments of this slip.
        used = list(takewhile(register.was_used, _references(row)))
        of_the_day = list(filter(None, map(register.receipt, used)))
        known = [each for each in of_the_day if store_payments.may_be_one(tills.get(each.reference), till)]
        if row.status == "cancelled":
            about, decision = store_payments.cancel(known, row.date, amount_yen)
        elif found := store_payments.report(known, is_confirmed=row.status == "confirmed"):
            about, decision = found
        else:
            about = next(each for each in _references(row) if not register.receipt(each))
            if of_the_day:
                owner = owners_of(self.work, [row.barcode]).get(row.barcode)
            tills[about] = till
            self._take_payment(row, about, till, owner)
            return
        if self.take(row, (about, row.status), decision, self._receipts.record) and row.status == "cancelled":
            self._note_cancelled(row, decision)

    def _take_payment(self, row: StoreRow, reference: str, till: ev.Till, owner: str | None) -> None:
        code, work = row.barcode.code, self.work
        owner = owner if owner and self._receipts.can_take(owner, row.date) else None
        payment = ev.PaymentReceived(
            on=row.date,
            contract=owner,
            reference=reference,
            amount_yen=code.amount_yen,
            channel=channel_of(self._agent or work.reference.collectors.for_slip(code.issuer)),
            provisional=row.status == "provisional",
            method="store",
            payer_code=None if owner else row.barcode.free_digits,
            till=till if till.time or till.store else None,
        )
        self.take(row, (reference, row.status), Decision([payment]), self._receipts.record_from_the_bank)
        if not owner:
            self.report.notes.append(Message("collector.slip_in_suspense", yen=code.amount_yen, reference=reference))
        elif contract := work.contracts.named([owner]).get(owner):
            if (yen := -balance_yen(contract.receivables)) > 0:
                self.report.notes.append(Message("money.slip_overpays", contract=owner, yen=yen))
            self.note_corrections(contract)

    def _note_cancelled(self, row: StoreRow, decision: Decision) -> None:
        for event in decision.events:
            if isinstance(event, ev.MoneyEvent) and event.contract:
                note = Message("collector.cancelled", contract=event.contract, yen=event.amount_yen, day=row.date)
                self.report.notes.append(note)
                self.note_corrections(self.work.contracts.get(event.contract))


def _reference(row: StoreRow, place: int) -> str:
    return store_reference(row.date, row.barcode.digits, place)


def _references(row: StoreRow) -> Iterator[str]:
    return (_reference(row, place) for place in count(1))
