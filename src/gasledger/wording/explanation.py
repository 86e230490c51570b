"""Steps in words that a clerk can read to a customer."""

from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from fractions import Fraction

from gasledger.rules.rounding import Rounding, plain
from gasledger.rules.trace import Step
from gasledger.wording.messages.step import STEPS
from gasledger.words import Words, in_language

_SIX_PLACES = Rounding("down", Decimal("0.000001"))
_BASES = {
    "terms": Words("tariff", "料金表"),
    "general": Words("general practice", "一般的な供給約款の扱い"),
    "assumption": Words("our assumption", "当システムの仮定"),
    "record": Words("the record", "記録"),
}
_DIRECTIONS = {
    "down": Words("rounded down to {unit}", "{unit}未満切り捨て"),
    "up": Words("rounded up to {unit}", "{unit}未満切り上げ"),
    "half_up": Words("rounded half up to {unit}", "{unit}未満四捨五入"),
}
_UNITS = {
    "yen": Words(" yen", "円"),
    "m3": Words(" m³", "m³"),
    "%": Words("%"),
    "days": Words(" days", "日"),
    "": Words(""),
}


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
    if isinstance(value, Fraction):
        near = _SIX_PLACES(value)
        return show(near) + ("" if near == value else "…")
    if isinstance(value, Decimal):
        whole, _, places = plain(value).partition(".")
        if places and value.as_tuple().exponent == -2:
            places = places.ljust(2, "0")  # A price in sen reads 186.40, not 186.4.
        return f"{Decimal(whole):,}" + (f".{places}" if places else "")
    if isinstance(value, date):
        return f"{value.year}年{value.month}月{value.day}日" if language == "ja" else str(value)
    if isinstance(value, str):
        return in_language(value, language)
    return "" if value is None else f"{value:,}"


def explain(steps: list[Step], language: str) -> list[Explained]:
    return [_explain(step, language) for step in steps]


def compared_tariffs(steps: list[Step]) -> list[dict[str, object]]:
    """Each pricing that the working went through, to be shown side by side."""
    return [step.inputs | {"amount": step.result} for step in steps if step.key == "amount"]


def _explain(step: Step, language: str) -> Explained:
    title, template, unit_key = STEPS[step.key]
    unit = in_language(_UNITS[unit_key], language)
    values = {name: show(value, language) for name, value in step.inputs.items()}
    if step.key == "table":
        values["season"] = f" ({values['season']})" if values["season"] else ""
    working = in_language(template, language).format(**values)
    rounding = None
    if step.rounding:
        rounding = in_language(_DIRECTIONS[step.rounding.direction], language).format(
            unit=f"{step.rounding.unit}{unit}"
        )
    basis = in_language(_BASES[step.source.basis], language)
    clause = step.source.clause or basis
    if step.source.clause and step.source.basis != "terms":
        clause = f"{clause}, {basis}"
    result = "" if step.result is None else show(step.result, language) + unit
    if step.rounding:
        working = f"{working} = {show(step.exact)}" if working else show(step.exact)
    heading = in_language(title, language)
    text = f"{heading}: {' → '.join(filter(None, [', '.join(filter(None, [working, rounding])), result]))} [{clause}]"
    inputs = {name: _exactly(value) for name, value in step.inputs.items() if value is not None}
    exact = None if step.exact is None else _exactly(step.exact)
    return Explained(step.key, heading, working, inputs, exact, rounding, result, clause, step.source.basis, text)


def _exactly(value: object) -> str:
    return plain(value) if isinstance(value, Decimal) else str(value)
