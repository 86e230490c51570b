"""Which keys of a tariff have boxes, and in what order, when it is revised, mended or copied."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from functools import partial
from typing import Any, Literal

from gasledger.application.tariffs import drafts
from gasledger.domain.reference_data import ReferenceData
from gasledger.files import cells
from gasledger.messages import N_, Message
from gasledger.rules import tariff as model
from gasledger.rules.tariff import FUELS, TariffVersion
from gasledger.web.forms.fields import Field, Option, tariffs
from gasledger.web.forms.tariff_sheet import values
from gasledger.web.forms.tariff_sheet.parts import LEAVE_OUT, Part
from gasledger.wording.catalogue import Wording
from gasledger.wording.tariff_keys import label_of
from gasledger.wording.terms.printed import conditions_in_words
from gasledger.wording.terms.settings import line_of

Purpose = Literal["revise", "mend", "copy"]

_ADD_A_ROW = N_("Add a row")


@dataclass(frozen=True)
class Start:
    """What a sheet starts from."""

    purpose: Purpose
    reference: ReferenceData
    version: TariffVersion
    general: str | None = None
    """The id of the missing general tariff that a copy is to be."""

    @property
    def is_a_copy(self) -> bool:
        return self.purpose == "copy"

    def keys(self) -> drafts.Keys:
        if self.general:
            return drafts.general_tariff_from(self.version, self.general)
        return {"revise": drafts.revision_of, "mend": drafts.keys_of, "copy": drafts.copy_of}[self.purpose](
            self.version
        )


def sheet_of(start: Start, typed: Mapping[str, Any]) -> Part:
    keys, was = (_with_caps_as_rows(each) for each in (start.keys(), drafts.keys_of(start.version)))
    sheet = Part(typed=typed, section=model.TariffDocument, keys=keys, was=was | {"id": None})
    for lay_out in (_heading, _seasons, _fuel, _charge, _discounts, _fees, _transition, _tax, _payment):
        lay_out(sheet, start)
    if start.is_a_copy:
        _other_rules(sheet, start)
        _conditions(sheet, start)
    _examples(sheet, start)
    return sheet


def _with_caps_as_rows(keys: drafts.Keys) -> drafts.Keys:
    if not (fuel := keys["fuel"]):
        return keys
    return keys | {"fuel": fuel | {"cap_by_month": [{"month": m, "cap": c} for m, c in fuel["cap_by_month"].items()]}}


def _heading(sheet: Part, start: Start) -> None:
    version = start.version
    if start.is_a_copy:
        sheet.add("name")
        if not start.general:
            sheet.add("id", parse=cells.identifier, hint=N_("Such as floor-heating. It cannot be changed later."))
        sheet.add("supplier", parse=values.untranslated(start.reference.suppliers))
    if start.purpose != "mend":
        earliest = N_("It must be in force for every period that it is to price or settle.")
        sheet.add("effective", hint=earliest if start.general else N_("It prices the periods that end from this day."))
    if start.is_a_copy and not start.general:
        sheet.add("general_tariff", widget="select", options=partial(_general_tariffs, version.general_tariff))
    hint = N_("The notice or terms that you are copying from")
    sheet.add("source", parse=values.untranslated([version.source]), is_required=False, hint=hint)
    if not start.is_a_copy:
        sheet.add("name", is_rare=True)
    sheet.add("notes", parse=values.lines(values.untranslated(version.notes)), widget="area", is_rare=True)
    if start.is_a_copy:
        sheet.add("usage_step_m3", is_rare=version.usage_step_m3 == 1)


def _general_tariffs(own: str | None, reference: ReferenceData, words: Wording) -> list[Option]:
    missing = [Option(own, words.t("Not yet added: {id}", id=own))] if own and own not in reference.tariffs else []
    return [*missing, *tariffs(reference, words)]


def _citation(part: Part) -> None:
    part.add("clause", is_rare=True)
    if part.keys.get("assumed"):
        part.add("assumed")


def _optional(part: Part, start: Start, *, only_for_plans: bool = False) -> None:
    """A copy must be told whether each of these is right for it. A general tariff has none that is only for plans."""
    part.is_optional = True
    if not part.keys:
        part.is_rare = True
    elif start.is_a_copy:
        part.ask_whether_to_carry(LEAVE_OUT if only_for_plans and start.general else "")
    else:
        part.offer_to_leave_out()


def _seasons(sheet: Part, start: Start) -> None:
    seasons = sheet.add_rows("season", model.Season, label_of(sheet.section, "season"), adding=N_("Add a season"))
    if is_alone := len(seasons.entries) == 1:
        seasons.entries[0].fate = None
    for season in seasons.entries:
        season.add("name", parse=values.untranslated([season.keys.get("name")]), is_rare=is_alone)
        season.add("months", hint=N_("Such as 12-3. Blank is every month that is left."), is_rare=is_alone)
        if season.keys.get("general"):
            season.add("general")
        else:
            _tables(season, start)
        for key in ("basic_percent", "free_at_zero_usage"):
            season.add(key, is_rare=season.keys.get(key) in (None, False))
        _citation(season)


def _tables(season: Part, start: Start) -> None:
    recorded = season.keys.get("tables", ())
    quantities = list(dict.fromkeys(name for table in recorded for name in table["per_quantity"]))
    further = [key for key in ("gap_yen", "clause") if any(table[key] is not None for table in recorded)]
    bound = Message("revision.load_up_to") if start.version.charge.table_by_load else Message("revision.up_to")
    title = label_of(model.Season, "tables")
    rows = season.add_rows("tables", model.Table, title, 1, is_a_table=True, bound="up_to_m3", adding=_ADD_A_ROW)
    for table in rows.entries:
        table.add("name")
        table.add_as("up_to_m3", Field(values.price), bound)
        table.add("basic", "unit", *further)
        table.add_prices("per_quantity", quantities)


def _fuel(sheet: Part, start: Start) -> None:
    fuel = sheet.add_part("fuel", model.Fuel)
    _optional(fuel, start)
    fuel.add("base_price", "yen_per_100", "cap")
    fuel.add("change_rounding", "unit_step", is_rare=not start.is_a_copy)
    _citation(fuel)
    fuel.add("cap_by_month_clause", is_rare=True)
    fuel.add_prices("weights", [*dict.fromkeys([*fuel.keys.get("weights", ()), *FUELS])])
    title, is_carried = label_of(model.Fuel, "cap_by_month"), start.is_a_copy and bool(fuel.keys.get("cap_by_month"))
    caps = fuel.add_rows("cap_by_month", None, title, is_a_table=True, is_rare=not is_carried, adding=_ADD_A_ROW)
    for cap in caps.entries:
        cap.add_as("month", Field(cells.month), Message("revision.months"), is_required=True)
        cap.add_as("cap", Field(values.price), label_of(model.Fuel, "cap"), is_required=True)
    _within(fuel, "soft_cap", model.SoftCap, "above", "percent", "from_month", "through_month")


def _within(outer: Part, key: str, section: type, *keys: str) -> None:
    """Adds an optional section of a section."""
    part = outer.add_part(key, section, is_optional=True, is_rare=not outer.keys.get(key))
    part.add(*keys)
    if issubclass(section, model.Section):
        _citation(part)
    if part.keys:
        part.offer_to_leave_out()


def _charge(sheet: Part, start: Start) -> None:
    terms = start.version.charge
    is_usual = replace(terms, clause=None, assumed=False) == model.Charging()
    has_prices = bool(terms.per_quantity or terms.by_meter_size)
    charge = sheet.add_part("charge", model.Charging, is_rare=is_usual or not (has_prices or start.is_a_copy))
    charge.add("subsidy", "basic_per_meter", "floor_parts", is_rare=has_prices and not start.is_a_copy)
    _citation(charge)
    if terms.per_quantity:
        charge.add_prices("per_quantity", list(terms.per_quantity), is_required=not start.is_a_copy)
    if terms.by_meter_size:
        title = label_of(model.Charging, "by_meter_size")
        kind: dict[str, Any] = {"is_a_table": True, "bound": "up_to_m3h", "adding": _ADD_A_ROW}
        for band in charge.add_rows("by_meter_size", model.MeterSize, title, **kind).entries:
            band.add("up_to_m3h", "basic")
    if terms.table_by_load:
        _within(charge, "table_by_load", model.Load, "quantity", "rounding")


def _discounts(sheet: Part, start: Start) -> None:
    rows = sheet.add_rows(
        "discounts", model.Discount, label_of(sheet.section, "discounts"), adding=N_("Add a discount")
    )
    for discount in rows.entries:
        keys = discount.keys
        if keys:
            _optional(discount, start, only_for_plans=True)
        discount.add("name", is_rare=len(rows.entries) == 1 and bool(keys) and not keys["name"])
        if keys.get("appliances"):
            discount.facts = partial(_appliances_line, keys["appliances"])
            discount.add("percent_by_count", is_required=True)
        elif keys.get("by_appliances"):
            title = label_of(model.Discount, "by_appliances")
            for entry in discount.add_rows("by_appliances", model.ApplianceSet, title, is_a_table=True).entries:
                entry.facts = partial(_appliances, entry.keys.get("has", ()))
                entry.add("percent")
        elif keys.get("by_usage"):
            kind: dict[str, Any] = {"is_a_table": True, "bound": "up_to_m3", "adding": _ADD_A_ROW}
            for band in discount.add_rows(
                "by_usage", model.UsageBand, label_of(model.Discount, "by_usage"), **kind
            ).entries:
                band.add("up_to_m3", "percent")
        else:
            discount.add("percent", "yen")
        discount.add("cap", "rounding", is_rare=bool(keys.get("yen")))
        for key in ("of", "prorate_cap", "first_bills", "direct_debit", "at_zero_usage"):
            discount.add(key, is_rare=keys.get(key) in (None, getattr(model.Discount, key)))
        _citation(discount)


def _appliances_line(names: tuple[str, ...], words: Wording) -> list[str]:
    return [line_of(model.Discount(appliances=names), "appliances", words)]


def _appliances(names: tuple[str, ...], words: Wording) -> list[str]:
    return [" + ".join(words.word("choice", name) for name in names)]


def _fees(sheet: Part, start: Start) -> None:
    for fee in sheet.add_rows("fees", model.Fee, label_of(sheet.section, "fees"), adding=N_("Add a fee")).entries:
        if fee.keys:
            _optional(fee, start)
        fee.add("name", "when", "yen")
        _citation(fee)


def _transition(sheet: Part, start: Start) -> None:
    if start.is_a_copy:
        return
    transition = sheet.add_part("transition", model.Transition, is_optional=True)
    transition.facts = lambda words: [
        words.t("With none of these, the new prices apply to the whole of any period that ends from their date.")
    ]
    transition.add("previous_through", "applies_to", "split_by_days")
    _citation(transition)


def _tax(sheet: Part, start: Start) -> None:
    tax = sheet.add_part("tax", model.Tax)
    tax.add("prices", "rate_percent")
    tax.add("first_bill_keeps_old_rate", is_rare=True)
    _citation(tax)


def _payment(sheet: Part, start: Start) -> None:
    payment = sheet.add_part("payment", model.Payment, is_rare=not start.is_a_copy)
    payment.facts = lambda words: [
        line_of(start.version.payment, key, words) for key in ("weekly_holidays", "yearly_holidays")
    ]
    payment.add("due_days", "counted_from", "due_moves_past_holidays", "excuse_supplier_delay")
    _citation(payment)
    _within(payment, "due", model.DueDay, "months", "day")
    _within(payment, "interest", model.Interest, "percent_per_day", "grace_days", "instalments")
    _within(payment, "surcharge", model.Surcharge, "percent", "early_days", "extend_past_holidays")


def _own_keys(part: Part) -> list[str]:
    return [key for key in part.keys if key not in ("clause", "assumed", "conditions")]


def _other_rules(sheet: Part, start: Start) -> None:
    """A copy's rules are folded away only where they are the general ones."""
    for key, section in (("proration", model.Proration), ("metering", model.Metering)):
        part = sheet.add_part(key, section, is_rare=sheet.keys[key] == asdict(section()))
        part.add(*_own_keys(part))
        _citation(part)


def _conditions(sheet: Part, start: Start) -> None:
    sections = {"eligibility": model.Eligibility, "term": model.Term, "loss": model.Loss}
    for key, section in (sections | {"compensation": model.Compensation}).items():
        if sheet.keys[key]:
            part = sheet.add_part(key, section)
            _optional(part, start, only_for_plans=True)
            part.add(*_own_keys(part))
            _citation(part)
            if key == "eligibility" and start.version.eligibility:
                part.facts = partial(conditions_in_words, start.version.eligibility)


def _examples(sheet: Part, start: Start) -> None:
    version, title = start.version, label_of(sheet.section, "examples")
    appliances = sorted(set[str]().union(*(each.appliances_named for each in version.all_discounts)))
    quantities = sorted(version.quantities_in(*version.season))
    for example in sheet.add_rows("examples", model.Example, title, 1, adding=N_("Add another example")).entries:
        example.facts = lambda words: [
            words.t("Optional. If the supplier published a bill at these prices, they are refused unless they give it.")
        ]
        example.add_as("month", Field(cells.month), Message("revision.months"), is_required=True)
        example.add("usage_m3", "total_yen", "unit_price")
        hint = N_("Blank is that month's fuel prices in the ledger.")
        example.add_as("average_fuel_price", Field(values.price, hint=hint), Message("revision.average"))
        example.add("subsidy", hint=N_("Blank is none."))
        if appliances and not start.general:
            options = partial(_appliance_options, appliances)
            example.add("appliances", parse=cells.word_list, widget="checks", options=options)
        example.add("direct_debit", "days", is_rare=True)
        example.add_as(
            "bill_number", values.field_for(model.Example, "bill_number"), Message("revision.bill_number"), is_rare=True
        )
        if quantities:
            example.add_prices("quantities", quantities)


def _appliance_options(names: list[str], reference: ReferenceData, words: Wording) -> list[Option]:
    return [Option(name, words.word("choice", name)) for name in names]
