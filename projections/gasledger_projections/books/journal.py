"""Double-entry books, from the rows of charges and payments."""

from typing import NamedTuple

from gasledger_projections.books.rows import ChargeRow, PaymentRow

RECEIVABLES = "Assets:Receivables"
SUBSIDY_RECEIVABLE = "Assets:SubsidyReceivable"
CASH = "Assets:Cash"
SUSPENSE = "Liabilities:Suspense"
RETURNED = "Liabilities:ReturnedPayments"
TAX = "Liabilities:ConsumptionTax"
BAD_DEBT = "Expenses:BadDebt"
SUBSIDY = "Income:Subsidy"
_INCOME = {"interest": "Income:Interest", "compensation": "Income:Compensation"}
SALES = "Income:Sales"
RECOVERED = "Income:RecoveredBadDebt"
_SOURCES = {"assigned": SUSPENSE, "write_off": BAD_DEBT, "write_off_lowered": BAD_DEBT, "recovered": RECOVERED}


class Entry(NamedTuple):
    date: str
    id: str
    contract: str | None
    kind: str
    postings: list[tuple[str, int]]
    """Account and yen: a debit is positive, a credit negative."""


def tax_account(percent: str | None) -> str:
    return f"{TAX}:Rate{(percent or '0').replace('.', '-')}"


def charge_entry(row: ChargeRow) -> Entry:
    postings = [(RECEIVABLES, row.amount_yen), (_INCOME.get(row.kind, SALES), row.tax_yen - row.amount_yen)]
    if row.tax_yen:
        postings.append((tax_account(row.tax_percent), -row.tax_yen))
    if row.subsidy_yen:
        postings += [(SUBSIDY_RECEIVABLE, row.subsidy_yen), (SUBSIDY, -row.subsidy_yen)]
    return Entry(row.obligation_date, row.id, row.contract, row.kind, postings)


def payment_entries(row: PaymentRow) -> list[Entry]:
    account, yen = RECEIVABLES if row.contract else SUSPENSE, row.credit_yen
    name = f"{row.kind}:{row.reference}:{row.position}"
    if row.kind == "reversal":
        # The payment counts as never made, but the cash left the bank only on the day of the reversal.
        return [
            Entry(row.effective_date, f"{name}:undone", row.contract, row.kind, [(RETURNED, yen), (account, -yen)]),
            Entry(row.date, name, row.contract, row.kind, [(CASH, yen), (RETURNED, -yen)]),
        ]
    source = _SOURCES.get(row.kind, CASH)
    return [Entry(row.effective_date, name, row.contract, row.kind, [(source, yen), (account, -yen)])] if yen else []
