"""What a tariff can ask about a customer, besides the usage."""

import re
import unicodedata
from collections.abc import Mapping
from decimal import Decimal

from msgspec import Struct

from gasledger.rules.rounding import plain

Quantities = Mapping[str, Decimal]


class Customer(Struct, frozen=True, gc=False):
    """In one period. Ratings are remembered by it, so it holds only what that period's tariff asks."""

    appliances: tuple[str, ...] = ()
    meters: int = 1
    quantities: str = ""
    """As `quantities_text` writes them."""
    bill_number: int | None = None
    """Among its bills under this tariff. None in continuing supply, when no discount for first bills is left."""
    pays_by_debit: bool = False


def quantities_text(quantities: Quantities) -> str:
    """The one spelling in which they are recorded: `day_m3=2000 max_m3h=8`."""
    return " ".join(f"{name}={plain(figure)}" for name, figure in sorted(quantities.items()))


def quantities_in(text: str | None) -> dict[str, Decimal]:
    pairs = (word.split("=") for word in (text or "").split())
    return {name: Decimal(figure) for name, figure in pairs}


def is_name(text: str) -> bool:
    """Whether a quantity or appliance of that name reads the same from a file, which narrows and lowers letters."""
    return bool(re.fullmatch(r"\w[\w-]{0,63}", text)) and text == unicodedata.normalize("NFKC", text).lower()
