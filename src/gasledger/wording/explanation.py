"""Puts the steps of a calculation into words that a clerk can read to a customer."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gasledger.messages import Message
from gasledger.rules.rounding import Rounding, plain
from gasledger.rules.trace import Step
from gasledger.wording.catalogue import Wording, is_defined, wording_for

_SIX_PLACES = Rounding("down", Decimal("0.000001"))
# The steps whose result is not in yen, by its unit.
_NOT_YEN = {
    "days": "plan_days period suspension",
    "m3": "meter rollover meters_added sub_meters released estimate after_estimate shared monthly_usage split_usage "
    "while_stopped load stated_estimate agreed agreed_unmeasured meter_error adjusted",
    "percent": "old_tax_rate load_factor usage_band appliance_set",
    "date": "version transition early_deadline due_date holiday free_until billed_with lowers_original "
    "stopped resumed plan_agreed plan_ended "
    "fresh_deadlines counted_from_issue due_on_a_fixed_day due_at_months_end due_with_early_deadline extended",
    "text": "lost full_basic table general_months",
}
_UNITS = {key: unit for unit, keys in _NOT_YEN.items() for key in keys.split()}


@dataclass
class Explained:
    key: str
    title: str
    working: str
    inputs: dict[str, str]
    exact: str | None
    rounding: str | None
    result: str
    clause: str
    basis: str
    text: str


def show(value: object, language: str = "en") -> str:
    if isinstance(value, Decimal):
        whole, _, places = plain(value).partition(".")
        if places and value.as_tuple().exponent == -2:
            places = places.ljust(2, "0")  # A price in sen reads 186.40, not 186.4.
        return f"{Decimal(whole):,}" + (f".{places}" if places else "")
    if isinstance(value, Fraction):
        near = _SIX_PLACES(value)
        return show(near) + ("" if near == value else "…")
    if isinstance(value, date):
        return wording_for(language).day(value)
    if isinstance(value, str | Message):
        return wording_for(language).of(value)
    return "" if value is None else f"{value:,}"


def explain(steps: Iterable[Step], language: str) -> list[Explained]:
    return [explain_step(step, wording_for(language)) for step in steps]


def explain_step(step: Step, words: Wording) -> Explained:
    unit_name = _UNITS.get(step.key, "yen")
    unit = "" if unit_name in ("date", "text") else words.word("unit", unit_name)
    title, working, rounding = words.template(f"step.{step.key}.title"), _working(step, words), None
    if step.rounding:
        working = f"{working} = {show(step.exact)}" if working else show(step.exact)
        rounding = words.word("rounding", step.rounding.direction).format(unit=f"{step.rounding.unit}{unit}")
    basis = words.word("basis", step.source.basis)
    clause = _with_its_tariff_named(step.source.clause, words) if step.source.clause else basis
    if step.source.clause and step.source.basis != "terms":
        clause = f"{clause}, {basis}"
    outcome = words.name_of("tariff", step.result) if step.key in ("lost", "general_months") else step.result
    result = "" if outcome is None else show(outcome, words.language) + unit
    text = f"{title}: {' → '.join(filter(None, [', '.join(filter(None, [working, rounding])), result]))} [{clause}]"
    inputs = {name: _exactly(value) for name, value in step.inputs.items() if value is not None}
    exact = None if step.exact is None else _exactly(step.exact)
    return Explained(step.key, title, working, inputs, exact, rounding, result, clause, step.source.basis, text)


def lender_of(step: Step, words: Wording) -> object | None:
    """Names the other tariff that a step's clause is borrowed from, where the words know tariffs by name."""
    first = (step.source.clause or "").partition(" ")[0]
    name = words.name_of("tariff", first)
    return name if first and name != first else None


def _with_its_tariff_named(clause: str, words: Wording) -> str:
    """Words a clause that may begin with the id of another tariff, whose terms it is borrowed from."""
    first, space, rest = clause.partition(" ")
    return show(words.name_of("tariff", first), words.language) + space + rest


def _working(step: Step, words: Wording) -> str:
    if not is_defined(code := f"step.{step.key}.working"):
        return ""
    values = {name: show(words.name_of(name, value), words.language) for name, value in step.inputs.items()}
    if values.get("fuel"):
        values["fuel"] = words.word("fuel", values["fuel"]) if words.language == "ja" else values["fuel"]
    if values.get("month"):
        values["month"] = words.month(values["month"])
    if values.get("season"):
        values["season"] = f" ({words.bundled(values['season'])})"
    return words.vformat(words.template(code), (), values)


def _exactly(value: object) -> str:
    return plain(value) if isinstance(value, Decimal) else str(value)
