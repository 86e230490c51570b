"""Forms that try other facts beside the real ones. Nothing is recorded."""

from dataclasses import replace
from datetime import date
from decimal import Decimal
from typing import Annotated

from gasledger.application.migration.comparison import compare
from gasledger.application.tariffs.comparisons import book_under, last_year_under
from gasledger.application.tariffs.quotes import quote
from gasledger.application.tariffs.ranking import rank_plans
from gasledger.clock import business_day
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.files.source import Source
from gasledger.messages import N_
from gasledger.rules.customer import Customer
from gasledger.web.forms import fields
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import CONTRACT, QUANTITIES, TARIFF, Field, KnownAt, check
from gasledger.web.forms.reports import table_of
from gasledger.web.forms.tariffs import TARIFF_FILE, tariff_in
from gasledger.web.guard import BOOKKEEPERS, EVERYONE

_WORKINGS_SHOWN = 50
_BILL_NUMBER = Field(cells.whole(1, 9999), N_("Which bill it is on the plan"), is_rare=True)
_REPLACED = replace(TARIFF, label=N_("In place of"), hint=N_("Blank is the draft's own."))


class Quote(Form):
    path, title, roles, starts_from_a_link = "/quote", N_("Price a month"), EVERYONE, True
    lead = N_("One full month of continuing supply.")

    tariff: Annotated[str, TARIFF]
    usage: Annotated[Decimal, Field(cells.volume)]
    period_end: Annotated[date, fields.today()]
    appliances: Annotated[str, fields.APPLIANCES] = ""
    quantities: Annotated[str, QUANTITIES] = ""
    direct_debit: Annotated[bool, check(N_("Pays by direct debit"), is_rare=True)] = False
    bill_number: Annotated[int | None, _BILL_NUMBER] = None
    known_at: KnownAt = None

    def carry_out(self, context: FormContext) -> Answer:
        customer = Customer(cells.word_list(self.appliances), 1, self.quantities, self.bill_number, self.direct_debit)
        with context.as_known_at(self.known_at) as ledger:
            reference = ledger.repository.reference()
        return Answer("quote.html", quote(reference, self.tariff, self.usage, self.period_end, customer))


class CheapestPlan(Form):
    path, title, roles, starts_from_a_link = "/what-if/year", N_("Which plan is cheapest"), EVERYONE, True
    lead = N_("What a customer's last twelve months would have cost on each plan, without fees and late charges.")

    contract: Annotated[str, CONTRACT]
    tariff: Annotated[str | None, replace(TARIFF, hint=N_("Choose one to see it month by month."))] = None
    any_supplier: Annotated[bool, check(N_("Rank other suppliers' plans too"))] = False
    quantities: Annotated[str, QUANTITIES] = ""
    known_at: KnownAt = None

    def carry_out(self, context: FormContext) -> Answer:
        with context.as_known_at(self.known_at) as ledger:
            if self.tariff:
                months = last_year_under(ledger, self.contract, self.tariff, self.quantities)[:-1]
                return table_of(Report(("period_end", "real_yen", "what_if_yen", "difference_yen"), months), context)
            ranking = rank_plans(ledger, self.contract, self.quantities, any_supplier=self.any_supplier)
        return Answer("ranking.html", ranking)


class DraftTariff(Form):
    path, title, roles, is_long = "/what-if/book", N_("Try a draft tariff on every contract"), BOOKKEEPERS, True

    file: Annotated[Source, TARIFF_FILE]
    replaces: Annotated[str | None, _REPLACED] = None
    known_at: KnownAt = None

    def carry_out(self, context: FormContext) -> Answer:
        with context.as_known_at(self.known_at) as ledger:
            return Answer("book.html", book_under(ledger, tariff_in(self.file).version, self.replaces))


class CompareWithOld(Form):
    path, title, roles, is_long = "/compare", N_("Compare with another system's bills"), BOOKKEEPERS, True
    lead = N_("The file has the columns contract, period end and amount, and usage if you have it.")

    file: Annotated[Source, fields.file(N_("File: CSV or xlsx, up to 50 MB"))]
    known_at: KnownAt = None

    def carry_out(self, context: FormContext) -> Answer:
        with context.as_known_at(self.known_at) as ledger:
            result = compare(ledger, self.file, _WORKINGS_SHOWN)
        name = f"differences-{business_day(None, self.known_at):%Y%m%d}.xlsx"
        download = table_of(result.report(), context, name).download if result.differences else None
        return Answer("comparison.html", result, download)
