"""Finds identifiers that a person would take for each other."""

import re
from functools import lru_cache

# Cyrillic and Greek capitals that look Latin, what a Japanese keyboard gives for a hyphen, and O for 0.
_SAME_SHAPE = str.maketrans("АВЕКМНРСТХΑΒΕΖΗΙΚΜΝΡΤΥΧОΟOー一─_〇", "ABEKMHPCTXABEZHIKMNPTYX000----0")
# It starts with a literal, which the engine finds quickly.
_LEADING_ZEROS = re.compile(r"0(?<!\d0)0*(?=\d)")


@lru_cache(maxsize=8192)
def likeness_key(identifier: str) -> str:
    """Reduces an identifier to a key that ignores leading zeros, case, spaces and look-alikes. Read models store it."""
    key = identifier.upper()
    key = key.replace("O", "0").replace("_", "-") if key.isascii() else key.translate(_SAME_SHAPE)
    return _LEADING_ZEROS.sub("", key.replace(" ", "")).replace("I", "1").replace("L", "1")
