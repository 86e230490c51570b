"""The form that takes a file in."""

from datetime import date
from typing import Annotated

from gasledger.application.imports import KINDS, ImportFile, ImportOptions
from gasledger.application.ledger_application import LedgerApplication
from gasledger.files import kinds
from gasledger.files.source import Source
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action
from gasledger.web.forms.fields import Field, named

_QUICK_BYTES = 8 * 2**10
_MONTHLY = ("readings", "payments", "bank", "prices")
_KINDS = named("batch", *_MONTHLY, *(kind for kind in KINDS if kind not in _MONTHLY))


class Import(Action):
    path, title, template = "/import", N_("Import a file"), "import.html"
    lead = N_("All of the file is recorded, or none of it. Rows that are already recorded are skipped.")

    kind: Annotated[str, Field(label=N_("Kind of file"), widget="select", options=_KINDS)]
    file: Annotated[Source, fields.file(N_("File: CSV, xlsx or Zengin, up to 50 MB"))]
    reason: Annotated[str | None, fields.REVISION] = None
    on: Annotated[date | None, fields.day(N_("For a bank file: a day near the debit date"), is_rare=True)] = None
    supplier_delay: Annotated[bool, fields.check(N_("We took these debits late"), is_rare=True)] = False

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> list[str]:
        """The kinds that have a template."""
        return list(kinds.KINDS)

    def takes_long(self, ledger: LedgerApplication) -> bool:
        # A workbook is compressed, so its size says little.
        return len(self.file.data) > _QUICK_BYTES or self.file.data.startswith(b"PK")

    def request(self, ledger: LedgerApplication) -> ImportFile:
        options = ImportOptions(bool(self.reason), self.reason, self.override, self.on, self.supplier_delay)
        return ImportFile(self.kind, self.file, options)
