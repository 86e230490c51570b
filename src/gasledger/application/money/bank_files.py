"""Imports a bank's debit results and transfer notices."""

from collections import Counter, defaultdict

from gasledger import clock
from gasledger.application.importing import Importer, ImportOptions
from gasledger.application.money.payment_book import PaymentBook, is_payment
from gasledger.application.work import Recording
from gasledger.domain import events as ev
from gasledger.domain.allocation import balance_yen
from gasledger.files.source import Source
from gasledger.files.table import InputRow, Table
from gasledger.files.zengin import BankItem, read_bank_file
from gasledger.wording.catalogue import wording_for
from gasledger_projections.books.rows import PaymentRow


class Import(Importer[InputRow]):
    def __init__(self, work: Recording, source: Source, options: ImportOptions) -> None:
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
            book, owners = PaymentBook(self.work, [item.key for item in chunk]), self._owners(chunk)
            self.work.contracts([name for name in owners.values() if name])
            for item in chunk:
                self._take(book, item, owners[item.key])
        for item in items:
            if item.cancels:
                self._cancel(item)
                self.work.flush()

    def _owners(self, items: list[BankItem]) -> dict[str, str | None]:
        """A number that several contracts share matches the only one still supplied, or none."""
        sql = (
            "SELECT number_key, contracts.contract, end_date "
            "FROM contracts JOIN accounts USING (contract) WHERE number_key {in}"
        )
        holders = defaultdict(list)
        for number, name, ended in self.work.db.query_in(sql, {item.customer_number for item in items}):
            holders[number].append((name, ended))
        owners = {}
        for item in items:
            found = holders[item.customer_number]
            candidates = (
                found if len(found) == 1 else [(name, ended) for name, ended in found if not ended or self._owes(name)]
            )
            owners[item.key] = candidates[0][0] if len(candidates) == 1 else None
        return owners

    def _owes(self, name: str) -> bool:
        return balance_yen(self.work.contracts([name], whole=True)[name].receivables) > 0

    def _take(self, book: PaymentBook, item: BankItem, owner: str | None) -> None:
        known, who = book.latest.get(item.key), owner or f"customer number {item.customer_number}"
        was_paid = known is not None and is_payment(known) and item.key not in book.reversed_by
        if not item.amount_yen or (known and not (item.result and was_paid) and (item.result or is_payment(known))):
            self.report.skipped += 1
            return
        contradiction = known and f"The debit of {who} on {item.on} is recorded as {'paid' if was_paid else 'failed'}."
        if not self.accept(InputRow(row=item.record), item.key, "result", contradiction):
            return
        if known and was_paid:
            book.reverse(known, f"failed-{item.key}", item.on, item.record)
        elif item.result:
            self.report.notes.append(
                f"The debit of {item.amount_yen:,} yen from {who} failed: "
                f"{wording_for('en').word('debit_result', item.result)}."
            )
            if owner:
                book.record(
                    ev.DebitFailed(
                        on=item.on,
                        row=item.record,
                        contract=owner,
                        reference=item.key,
                        amount_yen=item.amount_yen,
                        result=item.result,
                    )
                )
        else:
            if not owner:
                self.report.notes.append(
                    f"{item.amount_yen:,} yen from {who} matches no single contract and is in suspense as {item.key}."
                )
            event = ev.PaymentReceived(
                on=item.on,
                row=item.record,
                contract=owner,
                reference=item.key,
                amount_yen=item.amount_yen,
                method=item.method,
                supplier_delay=self.options.supplier_delay and item.method == "debit",
                payer_code=item.customer_number or None,
                payer=None if owner or not item.name else self.work.keep_personal(None, {"payer": item.name}),
            )
            book.record(event)

    def _cancel(self, item: BankItem) -> None:
        """Undoes a notice of the same payer and amount: one with the same bank reference or value date."""
        prefix = f"transfer-{item.customer_number}-{item.amount_yen}-"
        rows = self.work.db.query(
            "SELECT reference FROM payments WHERE reference >= ? AND reference < ?", [prefix, f"{prefix[:-1]}."]
        )
        book = PaymentBook(self.work, [item.key, *(reference for (reference,) in rows)])
        if item.key in book.latest:
            self.report.skipped += 1
            return

        def likeness(row: PaymentRow) -> tuple[bool, bool, str]:
            return row.date == item.on.isoformat(), row.reference.split("-")[-2] == item.bank_reference, row.date

        standing = [row for row in book.latest.values() if is_payment(row) and row.reference not in book.reversed_by]
        earlier = [row for row in standing if row.date <= item.on.isoformat()]
        payment = max(earlier, key=likeness, default=None)
        if not payment or (len(earlier) > 1 and not any(likeness(payment)[:2])):
            advice = "Import the earlier notice first, or ask the bank which transfer it undoes."
            self.problems.add(
                item.record,
                "cancellation",
                None,
                f"This cancels {item.amount_yen:,} yen that no single recorded transfer matches. {advice}",
            )
            return
        self.report.recorded += 1
        book.reverse(payment, item.key, item.on, item.record)
