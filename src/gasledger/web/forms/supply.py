"""Forms for stopping one contract's supply for arrears, and for resuming it."""

from dataclasses import dataclass, replace
from datetime import date
from decimal import Decimal
from typing import Any, ClassVar, Self

from gasledger import clock
from gasledger.application.imports import ImportOptions, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.metering.stoppages import contract_at, switch_rows
from gasledger.domain.contracts.moving_out import meters_in_place
from gasledger.domain.meters import Meter
from gasledger.files import cells
from gasledger.messages import N_
from gasledger.web.forms import fields
from gasledger.web.forms.actions import Action
from gasledger.web.forms.dials import dial_boxes, dials_in, named_in
from gasledger.web.forms.fields import CONTRACT, OVERRIDE, REVISION, Field

_DIAL = Field(cells.volume, is_required=True)


@dataclass
class Supply:
    """What is known of the contract that the form names."""

    meters: list[Meter]
    stopped_on: date | None


class _Switch(Action):
    template = "supply.html"
    kind: ClassVar[str]
    day_label: ClassVar[str]

    contract: str
    on: date
    dials: dict[str, Decimal]
    reason: str | None

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        return {
            "contract": replace(CONTRACT, is_required=True),
            "date": fields.today(cls.day_label, is_required=True),
            **dial_boxes(named_in(ledger, _with_contract(ledger, typed)), _DIAL),
            "reason": REVISION,
            "override": OVERRIDE,
        }

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        return {"date": str(clock.today()), "contract": _with_contract(ledger, given).get("contract", "")}

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> Supply | None:
        contract = named_in(ledger, typed)
        return Supply(meters_in_place(contract), contract.stopped_since(date.max)) if contract else None

    @classmethod
    def field_for(cls, refused: str, typed: dict[str, str]) -> str:
        return "contract" if refused in ("kind", "meter") else refused

    @classmethod
    def of(cls, answers: dict[str, Any]) -> Self:
        contract, reason, override = answers["contract"], answers.get("reason"), answers.get("override")
        return cls(contract=contract, on=answers["date"], dials=dials_in(answers), reason=reason, override=override)

    def request(self, ledger: LedgerApplication) -> ImportRows:
        rows = switch_rows(ledger.repository.contract(self.contract), self.on, self.dials, self.kind)
        return ImportRows("readings", rows, ImportOptions(bool(self.reason), self.reason, self.override))


class StopSupply(_Switch):
    path, title, kind = "/supply/stop", N_("Record a stop of supply"), "stop"
    lead = N_("The reading ends a period. Nothing more is billed or read until supply is resumed.")
    day_label = N_("The day of the stop")


class ResumeSupply(_Switch):
    path, title, kind = "/supply/resume", N_("Record a resumption of supply"), "resume"
    lead = N_("The next period starts from this day and this reading.")
    day_label = N_("The day of the resumption")


def _with_contract(ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, str]:
    """Adds the contract, if a link named only its meter."""
    if typed.get("contract") or not typed.get("meter"):
        return typed
    return typed | {"contract": contract_at(ledger.db, typed["meter"], clock.today()) or ""}
