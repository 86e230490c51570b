"""The keys that a new version starts with at the desk, before anything is typed."""

from dataclasses import asdict
from typing import Any

from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.tariff import TariffVersion

Keys = dict[str, Any]

_ONLY_CITE = ("clause", "cap_by_month_clause")
"""The other keys that hold a clause also switch a rule on."""
_OF_ITS_PRICES = ("basic", "unit", "gap_yen")


def keys_of(version: TariffVersion) -> Keys:
    """Gives a version's keys, with a single discount as a list of one."""
    keys = asdict(version)
    return keys | {"discount": None, "discounts": (keys["discount"],) if version.discount else keys["discounts"]}


def revision_of(version: TariffVersion) -> Keys:
    """Keeps all but what was true of that version alone: its date, source, notes and any dated transition."""
    is_standing_rule = version.transition and version.transition.split_by_days
    return keys_of(version) | _undated() | ({} if is_standing_rule else {"transition": None})


def copy_of(version: TariffVersion) -> Keys:
    """Keeps the shape of the tables and the rules, without the other tariff's name, prices and clause numbers."""
    keys: Keys = _without(_ONLY_CITE, keys_of(version))
    seasons = [season | {"tables": _without(_OF_ITS_PRICES, season["tables"])} for season in keys["season"]]
    return keys | _undated() | {"id": None, "name": None, "transition": None, "season": tuple(seasons)}


def general_tariff_from(plan: TariffVersion, identifier: str) -> Keys:
    """Copies a plan as its own general tariff, which must price every month itself."""
    keys = copy_of(plan)
    seasons = tuple(season | {"general": False} for season in keys["season"])
    return keys | {"id": identifier, "general_tariff": None, "season": seasons}


def missing_general_tariffs(reference: ReferenceData) -> dict[str, TariffVersion]:
    """Maps each general tariff that the ledger lacks to the latest version of a plan that names it."""
    versions = (version for _, tariff in sorted(reference.tariffs.items()) for version in tariff.versions)
    named = {each.general_tariff: each for each in versions if each.general_tariff}
    return {general: plan for general, plan in named.items() if general not in reference.tariffs}


def _undated() -> Keys:
    return {"effective": None, "source": "", "notes": ()}


def _without(names: tuple[str, ...], value: Any) -> Any:
    if isinstance(value, dict):
        return {key: None if key in names else _without(names, item) for key, item in value.items()}
    return tuple(_without(names, item) for item in value) if isinstance(value, tuple) else value
