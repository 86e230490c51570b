"""Forms that give the contracts and the payers, as files that can be imported again."""

from typing import ClassVar

from gasledger.application.contracts.listing import contracts_file, payers_file
from gasledger.application.ledger_application import LedgerApplication
from gasledger.clock import business_day
from gasledger.files.columns import columns_of
from gasledger.files.kinds import KINDS
from gasledger.files.output import Report, write_workbook
from gasledger.messages import N_
from gasledger.web.forms.base import Answer, FormContext
from gasledger.web.forms.reports import Tabular, table_of


class _Listing(Tabular):
    kind: ClassVar[str]
    """The kind of input file that it is."""
    on_screen: ClassVar[tuple[str, ...]]
    """The columns that the screen has room for."""

    def carry_out(self, context: FormContext) -> Answer:
        if self.format == "csv":
            return super().carry_out(context)
        with context.as_known_at(self.known_at) as ledger, ledger.db.reading():
            report = self.report(ledger)
            if self.format == "screen":
                rows = ([record[name] for name in self.on_screen] for record in report.records())
                return table_of(Report(self.on_screen, rows), context)
            # Other workbooks put their headings and codes into words that no import reads.
            columns, name = columns_of(KINDS[self.kind]), f"{self.file_stem(context.words)}.xlsx"
            japanese = [columns[each][0].japanese.split()[0] for each in report.columns]
            with context.file(name).open("wb") as file:
                write_workbook(report, file, japanese if context.language == "ja" else ())
            return Answer("notes.html", [], name)


class Contracts(_Listing):
    path, title, kind = "/report/contracts", N_("List of contracts"), "contracts"
    lead = N_(
        "Its file has every column, and can be imported into another ledger once that has the tariffs and payers. "
        "It has no regular readings, money, debit mandates or mailing addresses."
    )
    on_screen = ("contract", "customer", "address", "route", "meter", "start_date", "out_date")

    def report(self, ledger: LedgerApplication) -> Report:
        return contracts_file(ledger, business_day(None, self.known_at))


class Payers(_Listing):
    path, title, kind = "/report/payer-details", N_("Payers' names and addresses"), "payers"
    lead = N_("Its file can be imported into another ledger, before the contracts.")
    on_screen = ("payer", "name", "phone", "address", "customer_number")

    def report(self, ledger: LedgerApplication) -> Report:
        return payers_file(ledger)
