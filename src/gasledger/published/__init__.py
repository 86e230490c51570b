"""The fuel prices and subsidies that ship with the program."""

import tomllib
from decimal import Decimal
from functools import cache
from importlib.resources import files
from typing import NamedTuple

FILE_NAME = "published-prices.toml"


class Fuels(NamedTuple):
    yen_per_tonne: dict[str, Decimal]
    source: str


class Published(NamedTuple):
    """By billing month."""

    fuels: dict[str, Fuels]
    subsidies: dict[str, Decimal]
    source_of_subsidies: str


@cache
def published() -> Published:
    document = tomllib.loads(files(__name__).joinpath(FILE_NAME).read_text("utf-8"), parse_float=Decimal)
    fuels = {}
    for month, figures in document["fuel"].items():
        source = figures.pop("source")
        fuels[month] = Fuels({fuel: Decimal(yen) for fuel, yen in figures.items()}, source)
    subsidies = {month: Decimal(yen) for month, yen in document["subsidy"]["yen_per_m3"].items()}
    return Published(fuels, subsidies, document["subsidy"]["source"])
