"""Forms for tariffs, prices, tax rates and holidays."""

from datetime import date
from decimal import Decimal
from typing import Annotated, Any, ClassVar

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.month.figures import is_small
from gasledger.application.plans import Plan
from gasledger.application.tariffs.effects import preview_with_effect
from gasledger.application.tariffs.holidays import ExtendHolidays, SetHoliday
from gasledger.application.tariffs.published import ImportPublished
from gasledger.application.tariffs.tax_rates import AddTaxRate
from gasledger.application.tariffs.versions import AddTariff, WithdrawVersion
from gasledger.domain.decisions import refusal
from gasledger.domain.reference_data import ReferenceData
from gasledger.files import cells, limits
from gasledger.files.source import Source
from gasledger.files.tariff_file import TariffFile, read_tariff
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action, OneRow
from gasledger.web.forms.base import Answer, Form, FormContext
from gasledger.web.forms.fields import REASON, REVISION, TARIFF, Field, Option, check
from gasledger.web.guard import EVERYONE
from gasledger.wording.catalogue import Wording
from gasledger.wording.terms.printed import terms_at_the_desk

TARIFF_FILE = fields.file(N_("Tariff file (TOML)"))


def tariff_in(source: Source) -> TariffFile:
    if len(source.data) > limits.TARIFF_BYTES:
        raise refusal("file", "input.file_too_large", path=source.name, megabytes=limits.TARIFF_BYTES // 2**20)
    return read_tariff(source)


def _suppliers(reference: ReferenceData, words: Wording) -> list[Option]:
    return [Option(name, words.bundled(name)) for name in reference.suppliers]


_SUPPLIER = Field(hint=N_("Blank is every supplier."), widget="select", options=_suppliers)
_BY_HAND = check(N_("Declare that year complete with only the days added by hand"), is_rare=True)


class Prices(OneRow):
    path, title, kind = "/prices", N_("A month's fuel prices"), "prices"
    lead = N_("Give the fuels that your tariffs use. To mend a price, give a reason for revising.")
    columns: ClassVar = {
        "billing_month": fields.this_month(),
        **dict.fromkeys(("lng", "lpg", "propane", "butane"), Field(hint=N_("Yen a tonne"))),
        "subsidy": Field(hint=N_("Yen a m³, tax included")),
    }


class Published(Action):
    path, title = "/prices/published", N_("Published prices")
    lead = N_("Loads the national fuel prices and subsidies that ship with the program, where the ledger lacks them.")

    reason: Annotated[str | None, REVISION] = None

    def request(self, ledger: LedgerApplication) -> ImportPublished:
        return ImportPublished(self.reason)


class CheckTariff(Form):
    path, title, roles = "/tariff/check", N_("Check a tariff file"), EVERYONE
    lead = N_("Looks for faults, prices its published examples, and shows it as printed terms. Nothing is recorded.")

    file: Annotated[Source, TARIFF_FILE]

    def carry_out(self, context: FormContext) -> Answer:
        found = tariff_in(self.file)
        return Answer("tariff_check.html", {"file": found, "terms": terms_at_the_desk(found.version, context.words)})


class ChangeOfTariff(Action):
    """A form whose plan shows its effect on the whole book."""

    def takes_long(self, ledger: LedgerApplication) -> bool:
        self.request(ledger)  # What is wrong with it is said at once, and not by a job.
        return not is_small(ledger)

    def preview(self, ledger: LedgerApplication) -> Plan[Any]:
        return preview_with_effect(ledger, self.request(ledger), self.override)


class NewTariff(ChangeOfTariff):
    path, title = "/tariff/add", N_("Add a tariff version from a file")
    lead = N_("Bills that are already issued stay as they are until the correction run.")

    file: Annotated[Source, TARIFF_FILE]
    reason: Annotated[str | None, REVISION] = None

    def request(self, ledger: LedgerApplication) -> AddTariff:
        return AddTariff(tariff_in(self.file), self.file.name, self.reason, guards_billed_days=True)


class WithdrawTariff(ChangeOfTariff):
    path, title = "/tariff/withdraw", N_("Withdraw a tariff version")
    lead = N_("For one that was entered with the wrong date. Its bills still replay.")

    tariff: Annotated[str, TARIFF]
    effective: Annotated[date, fields.day()]
    reason: Annotated[str, REASON]

    def request(self, ledger: LedgerApplication) -> WithdrawVersion:
        return WithdrawVersion(self.tariff, self.effective, self.reason)


class TaxRate(Action):
    path, title = "/tax", N_("Add a tax rate")
    lead = N_("Tariffs whose prices include tax then need a revised version.")

    percent: Annotated[Decimal, Field(cells.number)]
    start: Annotated[date, fields.day(N_("The day from which it holds"))]
    reason: Annotated[str | None, REVISION] = None

    def request(self, ledger: LedgerApplication) -> AddTaxRate:
        return AddTaxRate(self.start, self.percent, self.reason)


class Holiday(Action):
    path, title = "/holiday", N_("Add or remove a holiday")
    lead = N_("Deadlines that are already issued do not move.")

    day: Annotated[date, fields.day(N_("Date"))]
    name: Annotated[str, Field(cells.identifier, opens_with=lambda _: "休業日")] = "休業日"
    supplier: Annotated[str | None, _SUPPLIER] = None
    remove: Annotated[bool, check(N_("Make it a working day again"))] = False

    def request(self, ledger: LedgerApplication) -> SetHoliday:
        return SetHoliday(self.day, None if self.remove else self.name, self.supplier)


class MoreHolidays(Action):
    path, title, is_long = "/holiday/extend", N_("Add more years of holidays"), True

    year: Annotated[int, Field(cells.whole(limits.YEARS[0], limits.YEARS[-1] + 1), N_("The year to reach"))]
    by_hand: Annotated[bool, _BY_HAND] = False

    def request(self, ledger: LedgerApplication) -> ExtendHolidays:
        return ExtendHolidays(self.year, self.by_hand)
