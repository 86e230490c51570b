"""Imports a bank's debit results and transfer notices."""

from collections import Counter, defaultdict

from gasledger import clock
from gasledger.application.importing import Importer, ImportOptions
from gasledger.application.work import Work
from gasledger.domain import events as ev
from gasledger.domain.allocation import balance_yen
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection
from gasledger.domain.payment_register import Movement, PaymentRegister
from gasledger.files.source import Source
from gasledger.files.table import InputRow, Table
from gasledger.files.zengin import BankItem, read_bank_file
from gasledger.messages import Message, Text
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models import payments as recorded_payments


class Import(Importer[InputRow]):
    def __init__(self, work: Work, source: Source, options: ImportOptions) -> None:
        super().__init__(work, Table.of(InputRow), options)
        self.problems.file = source.name
        self.items = read_bank_file(source, options.on or clock.today())

    def run(self) -> None:
        # Two like rows in one file are two payments, so each is numbered. The same file again repeats the numbers.
        seen: Counter[str] = Counter()
        items = []
        for item in sorted(self.items, key=lambda item: (item.cancels, item.result)):
            seen[item.key] += 1
            items.append(item._replace(key=f"{item.key}-{seen[item.key]}"))
        for chunk in self.chunks(item for item in items if not item.cancels):
            payments, owners = self.work.payments([item.key for item in chunk]), self._owners(chunk)
            self.work.contracts([name for name in owners.values() if name])
            for item in chunk:
                self._take_item(item, owners[item.key], payments)
        for item in items:
            if item.cancels:
                self._cancel(item)
                self.work.flush()

    def _owners(self, items: list[BankItem]) -> dict[str, str | None]:
        """A number that several contracts share matches the only one still supplied or owing, or none."""
        holders = defaultdict(list)
        for holder in directory.holders_of(self.work.db, {item.customer_number for item in items}):
            holders[holder.number_key].append(holder)
        owners = {}
        for item in items:
            found = holders[item.customer_number]
            if len(found) > 1:
                found = [
                    each
                    for each in found
                    if not each.end_date or balance_yen(self.work.contract(each.contract).receivables) > 0
                ]
            owners[item.key] = found[0].contract if len(found) == 1 else None
        return owners

    def _take_item(self, item: BankItem, owner: str | None, payments: PaymentRegister) -> None:
        who: Text = owner or Message("bank.customer_number", number=item.customer_number)
        row, known, paid = InputRow(row=item.record), payments.latest.get(item.key), payments.standing(item.key)
        if item.amount_yen and item.result and paid:
            supersedes = objection("result", "bank.recorded_as_paid", who=who, day=item.on)
            self.take(row, item.key, Decision([paid.reversal(f"failed-{item.key}", item.on)], supersedes))
        elif not item.amount_yen or (known and (item.result or known.is_payment)):
            self.take(row, item.key, ALREADY_RECORDED)
        elif item.result:
            self.report.notes.append(Message("bank.debit_failed", yen=item.amount_yen, who=who, result=item.result))
            if owner:
                failed = self.work.contracts([owner])[owner].note_failed_debit(
                    item.key, item.on, item.amount_yen, item.result
                )
                self.take(row, item.key, Decision([failed]))
            else:
                self.report.recorded += 1
        else:
            if not owner:
                self.report.notes.append(Message("bank.in_suspense", yen=item.amount_yen, who=who, reference=item.key))
            contradiction = objection("result", "bank.recorded_as_failed", who=who, day=item.on)
            self.take(row, item.key, Decision([self._received(item, owner)], contradiction if known else None))

    def _received(self, item: BankItem, owner: str | None) -> ev.PaymentReceived:
        return ev.PaymentReceived(
            on=item.on,
            contract=owner,
            reference=item.key,
            amount_yen=item.amount_yen,
            method=item.method,
            supplier_delay=self.options.supplier_delay and item.method == "debit",
            payer_code=item.customer_number or None,
            payer=None if owner or not item.name else self.work.personal.offer(None, {"payer": item.name}),
        )

    def _cancel(self, item: BankItem) -> None:
        """Undoes a notice of the same payer and amount: one with the same bank reference or value date."""
        alike = recorded_payments.references_starting(
            self.work.db, f"transfer-{item.customer_number}-{item.amount_yen}-"
        )
        payments = self.work.payments([item.key, *alike])
        if item.key in payments.latest:
            self.report.skipped += 1
            return

        def likeness(payment: Movement) -> tuple[bool, bool, object]:
            return payment.on == item.on, payment.reference.split("-")[-2] == item.bank_reference, payment.on

        earlier = [each for name in payments.latest if (each := payments.standing(name)) and each.on <= item.on]
        payment = max(earlier, key=likeness, default=None)
        if not payment or (len(earlier) > 1 and not any(likeness(payment)[:2])):
            self.problems.add(item.record, "cancellation", None, Message("bank.cancels_nothing", yen=item.amount_yen))
            return
        self.take(InputRow(row=item.record), item.key, Decision([payment.reversal(item.key, item.on)]))
