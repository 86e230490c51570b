"""Forms that give a table: on the screen, as a workbook for people, or as the CSV that programs know."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Annotated, Any, ClassVar, Literal, get_args

from gasledger.application.billing.compensations import Outlook, forecasts
from gasledger.application.billing.holds import holds
from gasledger.application.books import exports, journal, summary, yayoi
from gasledger.application.books.closing import ClosingRow, closed_months
from gasledger.application.books.unbilled import UnbilledRevenue
from gasledger.application.contract_filter import ContractFilter
from gasledger.application.contracts.search import customers_of
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.unread import Unread, unread
from gasledger.application.money import ageing, dunning
from gasledger.application.money.suspense import Unmatched, unmatched
from gasledger.application.tariffs.holidays import Holiday, holidays_in
from gasledger.clock import business_day
from gasledger.files import cells, limits
from gasledger.files.beancount import write_beancount
from gasledger.files.output import Report, write_csv, write_workbook
from gasledger.files.yayoi import write_yayoi
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import Field, KnownAt, check, select
from gasledger.web.guard import BOOKKEEPERS, EVERYONE
from gasledger.wording.catalogue import Wording
from gasledger.wording.tables import in_words

ROWS_ON_SCREEN = 200
Format = Literal["screen", "xlsx", "csv", "beancount", "yayoi"]

AS_OF = fields.day(N_("As of"), hint=N_("Blank is today, or the day that it is known at."))
_ANY_MONTH = fields.month(hint=N_("Blank is every month."))
_SALES_BY = select("column", *get_args(summary.By), label=N_("Group by"), opens_with=lambda _: "tariff")
# Adding these up means nothing.
_NOT_TO_ADD = ("opening_yen", "closing_yen", "brought_forward_yen")
_FIRST_DAYS = {"first", "dated_from", "recorded_from"}
"""The boxes that say only where a report begins."""


def _formats(*more: str) -> Field:
    return select("format", "screen", "xlsx", "csv", *more, label=N_("Output"), opens_with=lambda _: "screen")


@dataclass
class Table:
    columns: Sequence[str]
    rows: list[Sequence[Any]] = field(default_factory=list)
    """The first rows, as many as the screen shows."""
    count: int = 0
    totals: dict[str, int] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)

    def tally(self, rows: Iterable[Sequence[Any]]) -> Iterator[Sequence[Any]]:
        sums = [(at, name) for at, name in enumerate(self.columns) if name in self.totals]
        for row in rows:
            self.count += 1
            if self.count <= ROWS_ON_SCREEN:
                self.rows.append(row)
            for at, name in sums:
                self.totals[name] += row[at] or 0
            yield row


def table_of(
    report: Report,
    context: FormContext,
    workbook: str | None = None,
    *,
    adds_up: bool = True,
    also_added: Sequence[str] = (),
) -> Answer:
    """Gives a report's first rows for the screen, and writes all of them to a workbook if one is named."""
    columns, words = report.for_people().columns, context.words
    added = [name for name in columns if adds_up and name.endswith("_yen") and name not in _NOT_TO_ADD]
    table = Table(columns, totals=dict.fromkeys((*added, *also_added), 0))
    rows = table.tally(report.rows)
    if workbook:
        worded = ([in_words(*cell, words) for cell in zip(columns, row, strict=True)] for row in rows)
        with context.file(workbook).open("wb") as file:
            write_workbook(Report(columns, worded), file, [words.word("column", name) for name in columns])
    deque(rows, maxlen=0)
    if "contract" in columns and "customer" not in columns:
        at = columns.index("contract")
        table.names = customers_of(context.ledger, {row[at] for row in table.rows if row[at]})
    return Answer("table.html", table, workbook)


class Tabular(Form):
    roles: ClassVar[tuple[str, ...]] = BOOKKEEPERS
    is_long = starts_from_a_link = True
    template = "report.html"
    adds_up: ClassVar[bool] = True
    also_added: ClassVar[tuple[str, ...]] = ()
    """The columns that have a total, besides those of yen."""

    known_at: KnownAt = None
    format: Annotated[Format, _formats()] = "screen"

    def report(self, ledger: LedgerApplication) -> Report:
        raise NotImplementedError

    def file_stem(self, words: Wording) -> str:
        """Names its file by its title, by any contract or route that it is limited to, and by its months or days."""
        route = fields.route_title(getattr(self, "route", None) or "", words)
        limited_to = re.sub(r"\W", "_", getattr(self, "contract", None) or route)[:40]
        return "-".join(filter(None, (words.t(self.title), limited_to, self.time_covered())))

    def time_covered(self) -> str:
        """Gives the months or days that were asked for. With no last one, it runs to the day that it is known at."""
        parsers = {name: field.parse for name, field in self.fields().items() if getattr(self, name, None)}
        months = [getattr(self, name) for name, parse in parsers.items() if parse is cells.month]
        days = {name: getattr(self, name) for name, parse in parsers.items() if parse is cells.day}
        if not months and not days.keys() - _FIRST_DAYS:
            days["today"] = business_day(None, self.known_at)
        return "-".join([*months, *(f"{day:%Y%m%d}" for day in days.values())])

    def carry_out(self, context: FormContext) -> Answer:
        with context.as_known_at(self.known_at) as ledger, ledger.db.reading():
            return self.answer_with(self.report(ledger), context)

    def answer_with(self, report: Report, context: FormContext) -> Answer:
        name = f"{self.file_stem(context.words)}.{self.format}"
        if self.format != "csv":
            workbook = name if self.format == "xlsx" else None
            return table_of(report, context, workbook, adds_up=self.adds_up, also_added=self.also_added)
        with context.file(name).open("w", encoding="utf-8-sig", newline="") as text:
            write_csv(report, text, line_end="\r\n")
        return Answer("notes.html", [], name)


class UnreadMeters(Tabular):
    path, title = "/report/unread", N_("Unread meters")
    lead = N_("As a workbook, this is the sheet for a round: fill in the readings, and import it as it is.")

    through: Annotated[date | None, AS_OF] = None
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def report(self, ledger: LedgerApplication) -> Report:
        meters = unread(
            ledger.repository, business_day(self.through, self.known_at), ContractFilter(self.route, self.contract)
        )
        return Report.of(Unread, meters, due_date="reading_due_date")


class AllHolds(Tabular):
    path, title = "/report/holds", N_("List of held contracts")

    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None

    def report(self, ledger: LedgerApplication) -> Report:
        held = holds(ledger, only=ContractFilter(self.route, self.contract))
        return Report(("contract", "reason"), [(each.contract, each.reason) for each in held])


class Ageing(Tabular):
    path, title = "/report/ageing", N_("Ageing")
    lead = N_(
        "The ages in days add up to the total. Those in years are parts of what is over 90 days. "
        "However old a debt is, only a person writes it off."
    )

    as_of: Annotated[date | None, AS_OF] = None
    age: Annotated[str | None, select("column", *ageing.AGES, label=N_("Only those that owe"))] = None

    def report(self, ledger: LedgerApplication) -> Report:
        rows = ageing.ageing(ledger, business_day(self.as_of, self.known_at))
        return Report.of(ageing.Aged, (row for row in rows if not self.age or getattr(row, self.age)))


class Dunning(Tabular):
    path, title = "/report/dunning", N_("Overdue contracts")

    as_of: Annotated[date | None, AS_OF] = None
    route: Annotated[str | None, fields.ROUTE] = None
    contract: Annotated[str | None, fields.ONE_CONTRACT] = None
    to_remind: Annotated[bool, check(N_("Only those to remind now"))] = False

    def report(self, ledger: LedgerApplication) -> Report:
        listed = dunning.to_remind if self.to_remind else dunning.dunning
        day, only = business_day(self.as_of, self.known_at), ContractFilter(self.route, self.contract)
        return Report.of(dunning.Overdue, listed(ledger, day, only))


class Balances(Tabular):
    path, title = "/report/balances", N_("Balances")

    as_of: Annotated[date | None, AS_OF] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(exports.Balance, exports.balances(ledger, business_day(self.as_of, self.known_at)))


class Suspense(Tabular):
    path, title = "/report/suspense", N_("Payments in suspense")

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(Unmatched, unmatched(ledger.db), payer="remitter")


class Charges(Tabular):
    path, title = "/report/charges", N_("Charges issued")

    month: Annotated[str | None, _ANY_MONTH] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(exports.ExportedCharge, exports.charges(ledger, self.month))


class Invoices(Tabular):
    path, title, adds_up = "/report/invoices", N_("Invoices issued"), False

    month: Annotated[str | None, _ANY_MONTH] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(exports.ExportedInvoice, exports.invoices(ledger, self.month))


class Summary(Tabular):
    path, title = "/report/summary", N_("Sales and volume")
    also_added = ("usage_m3", "bills")

    month: Annotated[str, fields.this_month()]
    through: Annotated[str | None, fields.month(N_("Through the month"), N_("Blank is that month alone."))] = None
    by: Annotated[summary.By, _SALES_BY] = "tariff"
    add_up: Annotated[bool, check(N_("Add the months together"))] = False

    def report(self, ledger: LedgerApplication) -> Report:
        report = summary.summary(ledger.repository, self.month, self.through, self.by, add_up=self.add_up)
        return report if self.format == "csv" else summary.with_blank_named(report, self.by)


class Unbilled(Tabular):
    path, title = "/report/unbilled", N_("Unbilled revenue")
    lead = N_("Estimates the sales from each contract's last bill to the month's end, before tax. It books nothing.")

    month: Annotated[str, fields.this_month()]

    def carry_out(self, context: FormContext) -> Answer:
        with context.as_known_at(self.known_at) as ledger, ledger.db.reading():
            revenue = UnbilledRevenue(ledger.repository, self.month)
            answer = self.answer_with(revenue.report(with_basis=self.format != "csv"), context)
        return replace(answer, warnings=revenue.warnings)


class Journal(Tabular):
    path, title = "/report/journal", N_("Journal")

    format: Annotated[Format, _formats("yayoi", "beancount")] = "screen"
    month: Annotated[str | None, _ANY_MONTH] = None
    sum_by: Annotated[journal.SumBy | None, select("sum_by", "day", "month", label=N_("Add the entries up"))] = None
    todays_names: Annotated[bool, check(N_("Use today's account names in closed months too"), is_rare=True)] = False

    def report(self, ledger: LedgerApplication) -> Report:
        postings = journal.postings(ledger, self.month, self.sum_by, todays_names=self.todays_names)
        if self.format == "csv":
            return Report.of(journal.Posting, postings)
        # People know an account by its name.
        columns = ["date", "entry", "account_code", "account_name", "debit_yen", "credit_yen", "contract", "kind"]
        columns += ["concerns", "tax_percent"]
        return Report(columns, ([getattr(each, name) for name in columns] for each in postings))

    def carry_out(self, context: FormContext) -> Answer:
        if self.format == "yayoi":
            return self._for_yayoi(context)
        if self.format != "beancount":
            return super().carry_out(context)
        path = context.file(f"journal-{self.time_covered()}.beancount")
        with (
            context.as_known_at(self.known_at) as ledger,
            ledger.db.reading(),
            path.open("w", encoding="utf-8") as text,
        ):
            write_beancount(journal.entries(ledger, self.month, self.sum_by), text)
        return Answer("notes.html", [], path.name)

    def _for_yayoi(self, context: FormContext) -> Answer:
        path = context.file(f"yayoi-{self.time_covered()}.csv")
        with context.as_known_at(self.known_at) as ledger, ledger.db.reading(), path.open("wb") as file:
            warnings = write_yayoi(yayoi.slips(ledger, self.month, self.sum_by, todays_names=self.todays_names), file)
        return Answer("notes.html", [], path.name, warnings)


class Closings(Tabular):
    path, title = "/report/closings", N_("Closed months")

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(ClosingRow, (each.row for each in closed_months(ledger)))


class Forecasts(Tabular):
    path, title = "/report/forecast", N_("Forecast of commercial years")

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(Outlook, forecasts(ledger))


class TaxRates(Tabular):
    path, title, roles = "/report/tax", N_("Tax rates"), EVERYONE

    def report(self, ledger: LedgerApplication) -> Report:
        return Report(("from", "percent"), ledger.repository.reference().tax.rates)


class Holidays(Tabular):
    path, title, roles = "/report/holidays", N_("Holidays"), EVERYONE

    year: Annotated[int | None, Field(cells.whole(limits.YEARS[0], limits.YEARS[-1]), N_("Year"))] = None

    def report(self, ledger: LedgerApplication) -> Report:
        return Report.of(Holiday, holidays_in(ledger.repository.reference(), self._year()))

    def time_covered(self) -> str:
        return str(self._year())

    def _year(self) -> int:
        return self.year or business_day(None, self.known_at).year


class SettingsThen(Tabular):
    path, title = "/report/settings", N_("Settings in force")

    def report(self, ledger: LedgerApplication) -> Report:
        return Report(("setting", "setting_value"), list(ledger.repository.reference().office.settings.items()))
