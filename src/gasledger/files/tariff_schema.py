"""Describes the tariff file as a JSON Schema, for editors.

It knows keys, types and ranges; `tariff check` knows the rest.
"""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema, JsonSchemaValue
from pydantic_core import core_schema

from gasledger.files.tariff_file import MODEL
from gasledger.rules.eligibility import CHOICE_FACTS, NUMBER_FACTS
from gasledger.rules.tariff import FUELS
from gasledger.rules.tariff_check.findings import MONTH, range_of
from gasledger.wording.catalogue import Wording
from gasledger.wording.terms.settings import label_of

_A_MONTH = {"pattern": f"^{MONTH}$"}
_NARROWER: dict[str, JsonSchemaValue] = {
    "weights": {"propertyNames": {"enum": list(FUELS)}},
    "fuel_prices": {"propertyNames": {"enum": list(FUELS)}},
    "cap_by_month": {"propertyNames": _A_MONTH},
    "from_month": _A_MONTH,
    "through_month": _A_MONTH,
    "month": _A_MONTH,
    "fact": {"enum": [*NUMBER_FACTS, *CHOICE_FACTS]},
}


class _ForToml(GenerateJsonSchema):
    """Generates a schema for TOML, which has no null, and whose numbers need no quotes to stay exact."""

    def nullable_schema(self, schema: core_schema.NullableSchema) -> JsonSchemaValue:
        return self.generate_inner(schema["schema"])

    def decimal_schema(self, schema: core_schema.DecimalSchema) -> JsonSchemaValue:
        return {"type": "number"}

    def sort(self, value: JsonSchemaValue, parent_key: str | None = None) -> JsonSchemaValue:
        return value


def tariff_schema(words: Wording) -> JsonSchemaValue:
    schema = MODEL.json_schema(schema_generator=_ForToml, ref_template="#/definitions/{model}")
    schema["definitions"] = schema.pop("$defs")
    for section, definition in (("TariffDocument", schema), *schema["definitions"].items()):
        definition.pop("description", None)
        for key, entry in definition["properties"].items():
            _describe(entry, key, label_of(section, key, words))
    schema["definitions"]["Payment"]["oneOf"] = [{"required": ["due_days"]}, {"required": ["due"]}]
    schema["definitions"]["DueDay"]["properties"]["months"]["maximum"] = range_of("payment.due.months")[1]
    return {"$schema": "http://json-schema.org/draft-07/schema#", **schema, "title": "gasledger tariff"}


def _describe(entry: dict[str, Any], key: str, label: str) -> None:
    entry.pop("title", None)
    entry |= _NARROWER.get(key, {}) | {"description": label}
    default = entry.pop("default", None)
    if default not in (None, []) and "$ref" not in entry:
        entry["default"] = json.loads(default) if entry["type"] == "number" else default
    figure = entry.get("items") or entry.get("additionalProperties") or entry
    if figure.get("type") in ("number", "integer"):
        figure["minimum"], figure["maximum"] = range_of(key)
