"""The journal as 弥生会計 takes it: one debit against one credit, with the tax inside the sale.

Consume it inside one `db.reading()`.
"""

from collections.abc import Iterable, Iterator, Mapping
from itertools import groupby
from typing import NamedTuple

from gasledger.application.books import journal
from gasledger.application.books.account_names import AccountNames
from gasledger.application.books.tax_classes import OUTSIDE_THE_TAX, class_of_account, class_of_sale
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.money import accounts
from gasledger.files.yayoi import Side, Slip
from gasledger.rules.months import last_day
from gasledger.wording.catalogue import wording_for
from gasledger.wording.tables import in_words
from gasledger_projections.books.closing import Closings
from gasledger_projections.books.journal import Entry

_TAXABLE = (accounts.SALES, accounts.COMPENSATION, accounts.OTHER)


class _Heading(NamedTuple):
    """What amounts must share to be added up."""

    date: str
    kind: str
    concerns: str
    debit: str
    credit: str
    tax_percent: str | None


class _Transfer(NamedTuple):
    heading: _Heading
    amount_yen: int
    tax_yen: int
    source: str = ""
    """The contract, and the charge or reference. A sum has none."""


def slips(
    ledger: LedgerApplication,
    month: str | None = None,
    sum_by: journal.SumBy | None = None,
    *,
    todays_names: bool = False,
) -> Iterator[Slip]:
    """Yields the journal's slips by date. A closed month keeps the names and tax classes that it closed with."""
    reference = ledger.repository.reference()
    closings = Closings(reference.history)
    for booked, entries in groupby(journal.entries(ledger, month), lambda entry: entry.date[:7]):
        chart = _Chart(reference.settings_before(None if todays_names else closings.month(booked).closed_at))
        transfers: Iterable[_Transfer] = (each for entry in entries for each in _transfers(entry))
        if sum_by:
            transfers = _summed(transfers, last_day(booked).isoformat() if sum_by == "month" else None)
        yield from map(chart.slip, transfers)


def _transfers(entry: Entry) -> Iterator[_Transfer]:
    """Pairs an entry's postings, which come as a debit and its credit. Only the first pair has tax."""
    postings = [(account, yen) for account, yen in entry.postings if not account.startswith(accounts.TAX)]
    tax_yen = sum(yen for _, yen in postings)
    for (debit, yen), (credit, _) in zip(postings[::2], postings[1::2], strict=True):
        # A small difference may move the price one way and its tax the other, which no one row can say.
        parts = [(yen, tax_yen)] if (yen - tax_yen) * tax_yen >= 0 else [(yen - tax_yen, 0), (tax_yen, tax_yen)]
        for part_yen, part_tax_yen in parts:
            if part_yen:
                sides = (debit, credit) if part_yen > 0 else (credit, debit)
                heading = _Heading(entry.date, entry.kind, entry.concerns, *sides, entry.tax_percent)
                yield _Transfer(heading, abs(part_yen), abs(part_tax_yen), _source(entry))
        tax_yen = 0


def _source(entry: Entry) -> str:
    # A charge's id has its contract in it. That of money starts with its kind.
    name = entry.id.removeprefix(f"{entry.kind}:")
    return name if name == entry.id or not entry.contract else f"{entry.contract} {name}"


def _summed(transfers: Iterable[_Transfer], on: str | None) -> Iterator[_Transfer]:
    """Adds up each day's transfers, or all of them `on` one day. Sales and returns stay apart, each with its tax."""
    for day, same_day in groupby(transfers, lambda each: on or each.heading.date):
        totals: dict[_Heading, _Transfer] = {}
        for each in same_day:
            heading = each.heading._replace(date=day)
            total = totals.get(heading) or _Transfer(heading, 0, 0)
            totals[heading] = _Transfer(heading, total.amount_yen + each.amount_yen, total.tax_yen + each.tax_yen)
        yield from totals.values()


class _Chart:
    """An office's accounts and tax classes, by one month's settings."""

    def __init__(self, settings: Mapping[str, str]) -> None:
        self._settings, self._names, self._japanese = settings, AccountNames(settings), wording_for("ja")

    def slip(self, transfer: _Transfer) -> Slip:
        heading, words = transfer.heading, self._japanese
        is_of_another_month = heading.concerns != heading.date[:7]
        month = words.t("for {month:month}", month=heading.concerns) if is_of_another_month else ""
        # A reversed payment shares its kind with a cancelled charge.
        kind = "returned_payment" if accounts.RETURNED in (heading.debit, heading.credit) else heading.kind
        remark = " ".join(filter(None, (str(in_words("kind", kind, words)), month, transfer.source)))
        debit, credit = self._side(heading.debit, transfer), self._side(heading.credit, transfer)
        return Slip(heading.date, debit, credit, transfer.amount_yen, remark)

    def _side(self, account: str, transfer: _Transfer) -> Side:
        name, _, sub_account = (each.strip() for each in self._names.of(account).name.replace("／", "/").partition("/"))
        percent = transfer.heading.tax_percent
        if account in _TAXABLE and (transfer.tax_yen or percent not in (None, "0")):
            tax_class = class_of_sale(self._settings, percent, is_return=account == transfer.heading.debit)
            return Side(name, sub_account, tax_class, transfer.tax_yen)
        # We hold no tax for a fee or a bad debt, so if the office makes one taxable the package must work it out.
        tax_class = class_of_account(self._settings, account)
        return Side(name, sub_account, tax_class, 0 if tax_class == OUTSIDE_THE_TAX else None)
