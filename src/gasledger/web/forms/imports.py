"""The form that takes a file in."""

from dataclasses import replace
from datetime import date
from typing import Annotated

from gasledger.application.imports import ImportFile, ImportOptions
from gasledger.application.ledger_application import LedgerApplication
from gasledger.files import kinds
from gasledger.files.headings import pairs_in
from gasledger.files.layout import ReadOptions
from gasledger.files.source import Source
from gasledger.files.text_file import ENCODINGS
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action
from gasledger.web.forms.fields import Field, Option, named

_QUICK_BYTES = 8 * 2**10
_HEADINGS = Field(
    pairs_in,
    N_("Your own headings"),
    N_("As THEIRS=OURS; THEIRS=OURS. Leave OURS blank to leave a column out. The settings can keep these."),
    is_rare=True,
)
_ENCODINGS = [Option(name, "SHIFT_JIS (CP932)" if name == "cp932" else name.upper()) for name in ENCODINGS]
_ENCODING = Field(label=N_("Encoding"), widget="select", options=lambda *_: _ENCODINGS, is_rare=True)
_REASON = replace(
    fields.REVISION, hint=N_("To supersede something that is already recorded. Agreed usage always needs it.")
)
_DEBIT_DATE = fields.day(N_("For a debit result: its debit date, with the year"), is_rare=True)
_COLLECTOR = fields.collector("card", "store", hint=N_("For a card or store file, if you have several."), is_rare=True)


class Import(Action):
    path, title, template = "/import", N_("Import a file"), "import.html"
    lead = N_("Up to 50 MB, as a table or as a bank or agent sent it. All is recorded or none, and nothing twice.")

    kind: Annotated[str, Field(label=N_("Kind of file"), widget="select", options=named("batch", *kinds.INPUT_KINDS))]
    file: Annotated[Source, fields.file(N_("File"))]
    collector: Annotated[str | None, _COLLECTOR] = None
    reason: Annotated[str | None, _REASON] = None
    columns: Annotated[tuple[str, ...], _HEADINGS] = ()
    sheet: Annotated[str | None, Field(label=N_("Sheet to read"), is_rare=True)] = None
    encoding: Annotated[str | None, _ENCODING] = None
    on: Annotated[date | None, fields.day(N_("For a bank file: the day that it came"), is_rare=True)] = None
    debit_date: Annotated[date | None, _DEBIT_DATE] = None
    supplier_delay: Annotated[bool, fields.check(N_("We took these debits late"), is_rare=True)] = False

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> list[str]:
        """Lists the kinds of file that have a template."""
        return list(kinds.KINDS)

    def takes_long(self, ledger: LedgerApplication) -> bool:
        # A workbook is compressed, so its size says little.
        return len(self.file.data) > _QUICK_BYTES or self.file.is_zip

    def request(self, ledger: LedgerApplication) -> ImportFile:
        reading = ReadOptions.of(self.sheet, self.encoding, self.columns)
        options = ImportOptions(
            bool(self.reason),
            self.reason,
            self.override,
            self.on,
            self.supplier_delay,
            reading,
            self.debit_date,
            collector=self.collector,
        )
        return ImportFile(self.kind, self.file, options)
