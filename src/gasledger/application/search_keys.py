"""Turns what was typed into the keys that contracts and payers are searched by."""

import re
from contextlib import suppress

from gasledger.files.cells import BadValue, phone
from gasledger.storage.read_models import contracts as directory


def keys_of(text: str) -> list[str]:
    """Makes the search keys. A phone number is one, however it is grouped."""
    with suppress(BadValue):
        # What follows Japan's country code is in the number, whichever way that was recorded.
        return [re.sub(r"^\+810?", "", phone(text).replace("-", ""))]
    return directory.search_words(text)
