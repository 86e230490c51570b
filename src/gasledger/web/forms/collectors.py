"""Forms for those who take money for us."""

from dataclasses import replace
from datetime import date
from typing import Annotated, ClassVar

from msgspec.structs import asdict

from gasledger import clock
from gasledger.application.collectors.transit import CollectorRow, collector_rows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.clock import business_day
from gasledger.files import cells
from gasledger.files.output import Report
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import EditedRow, OneRow
from gasledger.web.forms.fields import Field, check, select
from gasledger.web.forms.reports import Tabular

_DETAILS = {
    "name": Field(label=N_("The collector's name")),
    "banks": Field(
        hint=N_("Bank codes, such as 9900. Mandates at any other bank go to the one in the settings."),
        section=N_("For direct debits"),
    ),
    "remits": check(N_("It is an agent, which holds the money until it remits it")),
    "client_code": Field(hint=N_("Up to 10 digits. For a store agent, its slips' issuer code.")),
    "client_name": Field(hint=N_("In kana")),
    **fields.bank_account(N_("Our account that its money reaches")),
}


class AddCollector(OneRow):
    path, title, kind = "/collector/add", N_("Add a collector"), "collectors"
    lead = N_("A bank or agent that takes debits, a card company or a store agent. The last two need only a name.")
    columns: ClassVar = {
        "collector": Field(cells.identifier, N_("The collector's code"), N_("Your own, such as YUCHO or CARD")),
        "kind": select("method", "debit", "card", "store"),
        **_DETAILS,
    }


class ChangeCollector(EditedRow):
    path, title, kind = "/collector/change", N_("Change a collector"), "collectors"
    columns: ClassVar = {
        "collector": fields.HIDDEN,
        "kind": fields.HIDDEN,
        **_DETAILS,
        "reason": replace(fields.REASON, is_required=True),
    }

    @classmethod
    def stored(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
        if not (known := ledger.repository.reference().collectors.by_id.get(typed.get("collector", ""))):
            return {}
        texts = asdict(known) | {"banks": " ".join(known.banks), "remits": "yes" * known.remits}
        return {name: texts.get(name, "") for name in ("kind", *_DETAILS)}


class OneRemittance(OneRow):
    path, title, kind = "/remittance", N_("Enter a remittance"), "remittances"
    lead = N_("Records that money which a collector held has reached our bank. Copy the figures from its statement.")
    columns: ClassVar = {
        "collector": Field(cells.identifier, widget="select", options=fields.holders_of_money),
        "date": fields.today(N_("The day that it reached our bank")),
        "amount": Field(label=N_("What reached our bank")),
        "fee": Field(hint=N_("What the collector kept, with any tax")),
        "reference": fields.new_reference(N_("Remittance's number")),
    }


class InTransit(Tabular):
    path, title, template = "/collectors", N_("Collectors and money in transit"), "collectors.html"
    lead = N_("What each collector took from customers, what it remitted to our bank, and what it still holds.")

    first: Annotated[date | None, fields.day(N_("First day"), N_("Blank is the first of that month."))] = None
    as_of: Annotated[date | None, fields.day(N_("As of"), N_("Blank is today, or the day that it is known at."))] = None

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        days = {} if given else {"first": str(clock.today().replace(day=1)), "as_of": str(clock.today())}
        return super().opening_values(ledger, given) | days | {"go": "1"}

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> object:
        return list(ledger.repository.reference().collectors.by_id.values())

    def report(self, ledger: LedgerApplication) -> Report:
        day = business_day(self.as_of, self.known_at)
        rows = collector_rows(ledger.db, ledger.repository.reference(), day, self.first)
        if self.format == "csv":
            return Report.of(CollectorRow, rows)
        columns = [name for name in CollectorRow._fields if name != "in_transit_yen"]
        columns.insert(-1, "in_transit_yen")
        read_as = {"name": "collector_name", "kind": "method", "opening_yen": "held_before_yen"}
        return Report(columns, ([getattr(row, name) for name in columns] for row in rows), read_as)
