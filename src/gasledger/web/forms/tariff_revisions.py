"""Forms that type a tariff version in, starting from one that the ledger has."""

from dataclasses import replace
from datetime import date
from typing import Any, ClassVar, NamedTuple, Self

from gasledger.application.cautions import NeedsOverride
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.plans import Plan
from gasledger.application.tariffs.drafts import Keys, missing_general_tariffs
from gasledger.application.tariffs.versions import EnterVersion
from gasledger.domain.decisions import refusal
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.files import cells
from gasledger.files.tariff_file import FaultyTariff, checked
from gasledger.messages import N_, Message
from gasledger.rules.tariff_check.findings import Finding
from gasledger.web.forms.fields import HIDDEN, OVERRIDE, REASON, REVISION, Field
from gasledger.web.forms.tariff_sheet.faults import SheetRefused, beside_their_boxes, with_costs
from gasledger.web.forms.tariff_sheet.layout import Purpose, Start, sheet_of
from gasledger.web.forms.tariff_sheet.parts import Part
from gasledger.web.forms.tariffs import ChangeOfTariff
from gasledger.wording.catalogue import Wording
from gasledger.wording.terms.printed import PrintedTerms, terms_at_the_desk

_POSITION = cells.whole(0, 10**12)
# They fix the version that the boxes belong to: the tariff's, in force on that day, as the ledger had it at that place.
_ORIGIN = {"tariff": replace(HIDDEN, is_required=True), "on": HIDDEN, "seen": HIDDEN, "general": HIDDEN}


class SheetPage(NamedTuple):
    tariffs: list[Tariff]
    """What there is to start from, for a page that has not been told."""
    start: Start | None = None
    sheet: Part | None = None

    def terms(self, words: Wording) -> PrintedTerms | None:
        if not (start := self.start):
            return None
        return terms_at_the_desk(
            start.reference.tariffs[start.version.id].with_inherited_sections(start.version), words
        )


class _Sheet(ChangeOfTariff):
    template = "tariff_sheet.html"
    purpose: ClassVar[Purpose]
    reason_box: ClassVar[Field | None] = None

    answers: dict[str, Any]

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        origin = {"seen": str(ledger.repository.reference().position)}
        if not (start := cls._start(ledger, origin | given)):
            return origin
        return origin | {cell.name: cell.opens for cell in sheet_of(start, {}).boxes()}

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        start = cls._start(ledger, typed)
        boxes = {cell.name: cell for cell in sheet_of(start, typed).boxes()} if start else {}
        return {**_ORIGIN, **boxes, **({"reason": cls.reason_box} if cls.reason_box else {}), "override": OVERRIDE}

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> SheetPage:
        start = cls._start(ledger, typed)
        tariffs = [tariff for _, tariff in sorted(ledger.repository.reference().tariffs.items())]
        return SheetPage(tariffs, start, sheet_of(start, typed) if start else None)

    @classmethod
    def of(cls, answers: dict[str, Any]) -> Self:
        return cls(answers=answers, override=answers.get("override"))

    @classmethod
    def _start(cls, ledger: LedgerApplication, typed: dict[str, str]) -> Start | None:
        if not typed.get("tariff", "").strip():
            return None
        reference = ledger.repository.reference()
        if typed.get("seen") and (seen := _POSITION(typed["seen"])) < reference.position:
            reference = reference.before(seen + 1)
        tariff = reference.tariff_named(typed["tariff"].strip())
        version = tariff.nearest(cells.day(typed["on"]) if typed.get("on") else date.max)
        if cls.purpose != "copy":
            return Start(cls.purpose, reference, version)
        return Start("copy", reference, tariff.with_inherited_sections(version), typed.get("general") or None)

    def _filled_in(self, ledger: LedgerApplication) -> tuple[Start, Part]:
        start = self._start(ledger, self.answers)
        assert start
        return start, sheet_of(start, self.answers)

    def request(self, ledger: LedgerApplication) -> EnterVersion:
        start, sheet = self._filled_in(ledger)
        try:
            document = checked(_as_a_file(sheet.value() or {}, start, ledger.repository.reference()))
        except FaultyTariff as faulty:
            raise SheetRefused(beside_their_boxes(sheet, faulty.findings), faulty.steps, needs_a_reason=False) from None
        copied_from = start.version.id if start.is_a_copy else None
        return EnterVersion(document, reason=self.answers.get("reason"), copied_from=copied_from, is_typed=True)

    def preview(self, ledger: LedgerApplication) -> Plan[Any]:
        """Gives the plan. A likely mistake goes back to the sheet instead, beside its box."""
        start, sheet = self._filled_in(ledger)
        self._require_unmoved(start, ledger.repository.reference())
        try:
            plan = super().preview(ledger)
        except NeedsOverride as stopped:
            assert stopped.unsaved
            doubts = with_costs(stopped.unsaved.result)
        else:
            if self.override or not (doubts := plan.result.too_late()):
                return plan
        raise SheetRefused(beside_their_boxes(sheet, doubts), None, needs_a_reason=True)

    def _require_unmoved(self, start: Start, now: ReferenceData) -> None:
        """Refuses to put back figures that someone else has changed since the sheet was opened."""
        name = start.version.id
        if now.tariff_named(name).versions != start.reference.tariffs[name].versions:
            raise refusal("", "revision.moved")


class ReviseTariff(_Sheet):
    path, title, purpose, reason_box = "/tariff/revise", N_("Revise the prices"), "revise", REVISION
    lead = N_("Type the new prices over the old, and give their date. You will see what they do before they count.")


class MendTariff(_Sheet):
    path, title, purpose = "/tariff/mend", N_("Mend a tariff version"), "mend"
    lead = N_("For a version that was entered wrongly. It is replaced from its own date, so issued bills may change.")
    reason_box = replace(REASON, is_required=True)


class CopyTariff(_Sheet):
    path, title, purpose = "/tariff/copy", N_("Add a new tariff"), "copy"
    lead = N_("It starts as a copy, without the prices and clause numbers. Check each part against its own terms.")

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        """A link that names a missing general tariff starts from the plan that needs it, unless it names another."""
        plan = missing_general_tariffs(ledger.repository.reference()).get(given.get("id", ""))
        origin = {"tariff": plan.id, "general": given["id"]} if plan else {}
        return origin | super().opening_values(ledger, origin | given)

    def _require_unmoved(self, start: Start, now: ReferenceData) -> None:
        if (name := start.general or self.answers["id"]) in now.tariffs:
            raise refusal("id", "revision.id_taken", tariff=name)


def _as_a_file(keys: Keys, start: Start, reference: ReferenceData) -> Keys:
    """Turns what the sheet holds in its own way into the keys of a file."""
    keys = {"source": ""} | keys
    if len(keys["discounts"]) == 1 and not start.version.discounts:
        keys["discount"] = keys.pop("discounts")[0]
    if fuel := keys.get("fuel"):
        months = [row["month"] for row in fuel["cap_by_month"]]
        if twice := next((at for at, month in enumerate(months) if month in months[:at]), None):
            raise FaultyTariff([Finding(f"fuel.cap_by_month[{twice + 1}].month", Message("revision.month_twice"))])
        fuel["cap_by_month"] = {row["month"]: row["cap"] for row in fuel["cap_by_month"]}
    for example in keys["examples"]:
        if "average_fuel_price" not in example:
            example["fuel_prices"] = reference.prices.yen_per_tonne(example["month"])
    return keys
