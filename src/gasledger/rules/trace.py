"""The working of a charge. A rule rounds through the trace, so what is shown is what was computed."""

from decimal import Decimal
from typing import Any, Literal, NamedTuple

from gasledger.rules.rounding import Exact, Rounding

Basis = Literal["terms", "general", "assumption", "record"]


class Source(NamedTuple):
    """What a step rests on."""

    basis: Basis
    clause: str | None = None


GENERAL = Source("general")
ASSUMPTION = Source("assumption")
RECORD = Source("record")


class Step(NamedTuple):
    key: str
    source: Source
    inputs: dict[str, Any]
    exact: Exact | None
    rounding: Rounding | None
    result: object


class Trace:
    """Collects steps. `SILENT` runs the same rules and keeps nothing."""

    def __init__(self, *, explains: bool = True) -> None:
        self.explains = explains
        self.steps: list[Step] = []

    def note(self, key: str, result: object, source: Source, /, **inputs: object) -> None:
        if self.explains:
            self.steps.append(Step(key, source, inputs, None, None, result))

    def round(self, key: str, exact: Exact, rounding: Rounding, source: Source, /, **inputs: object) -> Decimal:
        result = rounding(exact)
        if self.explains:
            self.steps.append(Step(key, source, inputs, exact, rounding, result))
        return result

    def yen(self, key: str, exact: Exact, rounding: Rounding, source: Source, /, **inputs: object) -> int:
        return int(self.round(key, exact, rounding, source, **inputs))


SILENT = Trace(explains=False)
