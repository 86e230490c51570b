"""Double-entry books, from the rows of charges and payments."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from typing import NamedTuple

from gasledger.domain.kinds import Kinds
from gasledger.domain.money import accounts
from gasledger.domain.money.kinds import MONEY_KINDS
from gasledger_projections.books.rows import ChargeRow, PaymentRow

_INCOME_ACCOUNTS = Kinds(
    "_INCOME_ACCOUNTS",
    {
        **dict.fromkeys(("gas", "surcharge", "settlement", "correction"), accounts.SALES),
        "interest": accounts.INTEREST,
        "compensation": accounts.COMPENSATION,
        "other": accounts.OTHER,
    },
)
"""The income account of each kind of charge. A reversal goes to the account of the charge that it cancels."""


class Entry(NamedTuple):
    date: str
    id: str
    contract: str | None
    kind: str
    postings: list[tuple[str, int]]
    """Account and yen: a debit is positive, a credit negative."""
    concerns: str
    """The month that it is about, which may be earlier than the one it is booked in."""
    tax_percent: str | None = None

    def tax_percent_of(self, account: str) -> str | None:
        """Returns the tax rate of one posting. A subsidy is outside the tax, though the bill that it lowers is not."""
        return None if account in (accounts.SUBSIDY, accounts.SUBSIDY_RECEIVABLE) else self.tax_percent


def tax_account(percent: str | None) -> str:
    return f"{accounts.TAX}:Rate{(percent or '0').replace('.', '-')}"


def transit_account(collector: str | None) -> str:
    return f"{accounts.IN_TRANSIT}:{collector}"


def charge_entry(row: ChargeRow) -> Entry:
    kind = row.reverses or row.kind
    postings = [(accounts.RECEIVABLES, row.amount_yen), (_INCOME_ACCOUNTS[kind], row.tax_yen - row.amount_yen)]
    if row.tax_yen:
        postings.append((tax_account(row.tax_percent), -row.tax_yen))
    if row.subsidy_yen:
        postings += [(accounts.SUBSIDY_RECEIVABLE, row.subsidy_yen), (accounts.SUBSIDY, -row.subsidy_yen)]
    about = row.period_end if kind in ("correction", "settlement") else row.obligation_date
    return Entry(row.obligation_date, row.id, row.contract, row.kind, postings, about[:7], row.tax_percent)


def payment_entries(row: PaymentRow) -> list[Entry]:
    kind, yen, name = MONEY_KINDS[row.kind], row.credit_yen, f"{row.kind}:{row.reference}:{row.position}"
    if kind.is_collectors:
        account = transit_account(row.collector)
    else:
        account = accounts.RECEIVABLES if row.contract else accounts.SUSPENSE

    def entry(day: str, name: str, debited: str, credited: str) -> Entry:
        return Entry(day, name, row.contract, row.kind, [(debited, yen), (credited, -yen)], row.effective_date[:7])

    contra = cash_account(row) if kind.contra_account == accounts.CASH else kind.contra_account
    if row.kind == "reversal":
        # The payment is as if never made, but the cash left the bank only on the day of the reversal.
        undone = entry(row.effective_date, f"{name}:undone", accounts.RETURNED, account)
        return [undone, entry(row.date, name, contra, accounts.RETURNED)]
    return [entry(row.effective_date, name, contra, account)] if yen else []


def cash_account(row: PaymentRow) -> str:
    """Tells where a movement's cash lies. The journal books a bank or the counter apart only if the office names it."""
    if row.place == "transit":
        return transit_account(row.collector)
    if row.place == "counter":
        return accounts.COUNTER
    return f"{accounts.CASH}:{row.bank}" if row.bank else accounts.CASH


def summed(entries: Iterable[Entry], day_of: Callable[[str], str]) -> Iterator[Entry]:
    """Sums entries by the day that `day_of` gives, kind, tax rate and month concerned. They must be in date order."""
    for day, same_day in groupby(entries, lambda entry: day_of(entry.date)):
        totals: dict[tuple[str, str | None, str], Counter[str]] = defaultdict(Counter)
        for entry in same_day:
            by_account = totals[entry.kind, entry.tax_percent, entry.concerns]
            for account, yen in entry.postings:
                by_account[account] += yen
        for number, ((kind, percent, concerns), by_account) in enumerate(totals.items(), 1):
            if postings := [(account, yen) for account, yen in by_account.items() if yen]:
                yield Entry(day, f"{day}/{number}", None, kind, postings, concerns, percent)
