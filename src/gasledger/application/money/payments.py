"""Imports payments and their reversals."""

from collections.abc import Hashable, Iterator, Sequence
from datetime import date

from gasledger.application import recent
from gasledger.application.importing import Importer
from gasledger.application.look_alikes import LookAlikes, warning
from gasledger.application.money import slips
from gasledger.application.money.bank_money import load_owners
from gasledger.application.money.duplicates import payment_register
from gasledger.application.money.receipts import Receipts
from gasledger.domain import events as ev
from gasledger.domain.collectors import AT_THE_COUNTER, channel_of
from gasledger.domain.contracts import debits
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.decisions import Objection, Refused, objection, refusal
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.money.payment_register import PaymentRegister, Receipt, method_of
from gasledger.files import slip_code
from gasledger.files.card_numbers import has_card_number
from gasledger.files.cells import BadValue
from gasledger.files.rows.money import PaymentInput
from gasledger.files.slip_code import SlipCode
from gasledger.messages import Message
from gasledger.storage.read_models import payers


class Import(Importer[PaymentInput]):
    def run(self) -> None:
        self._receipts = Receipts(self.work, self.report.notes)
        for rows in self.chunks(self._reversals_last()):
            chunk = self._with_contracts(rows)
            named = {name for row in chunk for name in (row.reference, row.reverses) if name}
            payments = payment_register(self.work, named)
            contracts = self.work.contracts.named({row.contract for row in chunk})
            named_payers = payers.ids_in_use(self.work.db, {row.contract for row in chunk} - contracts.keys())
            fresh = [row for row in chunk if row.contract in contracts and row.reference not in payments.latest]
            days = ((row.contract, _day_reached(row, payments)) for row in fresh)
            load_owners(self.work, days)
            references = LookAlikes(payments.latest)
            for row in chunk:
                if method_of(row.method) == "card" and has_card_number(row.reference):
                    self.problems.add(row.row, "reference", None, Message("input.card_number_as_reference"))
                    continue
                if (alike := references.add(row.reference)) and self._is_paid_already(row, alike, payments):
                    continue
                if row.contract in named_payers or self.contract_of(row, contracts):
                    try:
                        self._take_row(row, contracts.get(row.contract), payments)
                    except Refused as refused:
                        self.object_to(row, refused)

    def note_skipped(self, row: PaymentInput, fact: Hashable) -> None:
        self.work.skipped.note_money(row.reference)

    def _is_paid_already(self, row: PaymentInput, alike: tuple[str, ...], payments: PaymentRegister) -> bool:
        """Refuses a payment recorded under a look-alike, as 123 for 000123. With other details it only warns."""
        for known in filter(None, map(payments.unreversed, alike)) if not row.reverses else ():
            if (known.owner, known.on, known.amount_yen) == (row.contract, row.date, row.amount):
                self.refuse(row, "reference", Message("input.same_under_another_reference", known=known.reference))
                return True
        self.report.notes.append(warning(row.reference, alike[0], "reference", row.row))
        return False

    def _reversals_last(self) -> Iterator[PaymentInput]:
        """Yields the rows, reversals last. One of a refused row is left out, so that its fault is reported once."""
        reversals = []
        for row in self.table:
            if row.reverses:
                reversals.append(row)
            else:
                yield row
        refused = {cells.get("reference") for cells in self.table.rejected}
        yield from (row for row in reversals if row.reverses not in refused)

    def _with_contracts(self, rows: list[PaymentInput]) -> list[PaymentInput]:
        """Finds each row's contract, from a barcode in either column if need be. A row with neither is refused."""
        rows = [row for row in rows if len(row.contract) < slip_code.LENGTH or self._is_readable(row)]
        letters = slips.letters_of(self.work.repository, {row.barcode for row in rows if row.barcode})
        owners = {code: letter.owner for code, letter in letters.items()}
        return [row for row in rows if (row.contract and not row.barcode) or self._has_found_contract(row, owners)]

    def _is_readable(self, row: PaymentInput) -> bool:
        if slip_code.looks_like_one(row.contract) and not self.work.contracts.named([row.contract]):
            try:
                row.barcode, row.contract = slip_code.parse(row.contract), ""
            except BadValue as error:
                self.refuse(row, "contract", error.text)
                return False
        return True

    def _has_found_contract(self, row: PaymentInput, owners: dict[SlipCode, str]) -> bool:
        if not row.barcode:
            self.refuse(row, "contract", Message("input.contract_or_barcode"))
        elif not (owner := owners.get(row.barcode)):
            self.problems.add(row.row, "barcode", None, Message("input.no_such_slip"))
        elif row.contract not in ("", owner):
            self.refuse(row, "contract", Message("input.slip_of_another", contract=owner))
        elif row.amount != row.barcode.amount_yen:
            self.refuse(row, "amount", Message("input.slip_amount_differs", yen=row.barcode.amount_yen, contract=owner))
        else:
            row.contract = owner
            return True
        return False

    def _take_row(self, row: PaymentInput, contract: Contract | None, payments: PaymentRegister) -> None:
        """Records a row, which has no contract if it names a payer."""
        if row.reverses:
            decision = payments.reverse(row.contract, row.reference, row.reverses, row.date, row.amount)
        else:
            decision = payments.receive(self._payment_in(row, payments.unreversed(row.reference)))
        replaced = payments.unreversed(row.reverses or row.reference)
        former_owner, former_yen = (replaced.owner or row.contract, replaced.amount_yen) if replaced else (None, 0)
        is_new = self.take(row, row.reference, decision, self._receipts.record)
        payer = contract.payer_on(row.date) if contract else row.contract
        contracts = self._receipts.account(payer, row.date).contracts if payer and is_new else []
        for each in contracts or filter(None, [contract]):
            self.note_corrections(each)
        if is_new and former_owner:
            kept_yen = row.amount if former_owner == row.contract and not row.reverses else 0
            self.note_outgoing(row, former_owner, max(former_yen - kept_yen, 0), recent.taken_back_yen)
        if is_new and not row.reverses:
            self._look_over(row, contract or min(contracts, key=lambda each: each.start_date))
            if method_of(row.method) == "cash" and not replaced:
                self._look_for_debits(row, contracts or list(filter(None, [contract])))

    def _look_for_debits(self, row: PaymentInput, contracts: Sequence[Contract]) -> None:
        """Questions cash that has just paid what a requested debit will take again. It can still be handed back."""
        if requests := [each for contract in contracts for each in debits.unanswered_requests(contract, row.date)]:
            requested_yen, day = sum(each.amount_yen for each in requests), min(each.on for each in requests)
            left_yen = max(sum(balance_yen(contract.receivables) for contract in contracts), 0)
            if (twice_yen := min(requested_yen - left_yen, row.amount)) > 0:
                twice = Message(
                    "call.cash_before_a_debit", contract=row.contract, requested=requested_yen, day=day, yen=twice_yen
                )
                self.work.caution(Objection("amount", twice), row.row)

    def _look_over(self, row: PaymentInput, contract: Contract) -> None:
        """Checks a payment that has just been recorded. A payer's is checked against its first contract."""
        if row.barcode and (yen := -balance_yen(contract.receivables)) > 0:
            self.report.notes.append(Message("money.slip_overpays", contract=contract.id, yen=yen))
        if row.date.year < contract.start_date.year - 1:
            early = objection(
                "date", "caution.long_before_start", contract=contract.id, day=row.date, start=contract.start_date
            )
            self.work.caution(early, row.row)
        # A reference cannot show that a payment was entered twice: a form makes one up, and each file has its own.
        if duplicates := self._receipts.earlier_duplicates(row.contract, row.reference, row.date, row.amount):
            other = duplicates[0].reference
            twice = Message("caution.paid_twice", contract=row.contract, day=row.date, yen=row.amount, twin=other)
            self.work.caution(Objection("reference", twice), row.row)

    def _collector_of(self, row: PaymentInput, known: Receipt | None) -> ev.Collector | None:
        """Finds who took a payment. A card's or a store's money is with its collector, if the office has one."""
        collectors, method = self.work.reference.collectors, method_of(row.method)
        if row.collector:
            return collectors.get(row.collector)
        if known and row.method in (None, known.method):  # The money is still where it was.
            return None
        if row.barcode and method in (None, "store") and collectors.of_kind("store"):
            return collectors.for_slip(row.barcode.issuer)
        found = [each for each in collectors.of_kind("card", "store") if each.kind == method]
        if len(found) > 1:
            raise refusal("collector", "collector.who_took_it", known=[each.id for each in found])
        return found[0] if found else None

    def _payment_in(self, row: PaymentInput, known: Receipt | None) -> ev.PaymentReceived:
        method, channel = row.method, AT_THE_COUNTER if method_of(row.method) == "cash" else None
        if collector := self._collector_of(row, known):
            if method_of(method) not in (None, collector.kind):
                raise refusal("collector", "collector.of_another_kind", collector=row.collector, kind=collector.kind)
            method, channel = method or collector.kind, channel_of(collector)
        return ev.PaymentReceived(
            on=row.date,
            contract=row.contract,
            reference=row.reference,
            amount_yen=row.amount,
            channel=channel,
            method=method,
            supplier_delay=row.supplier_delay,
        )


def _day_reached(row: PaymentInput, payments: PaymentRegister) -> date:
    reversed_payment = payments.latest.get(row.reverses) if row.reverses else None
    return reversed_payment.on if reversed_payment else row.date
