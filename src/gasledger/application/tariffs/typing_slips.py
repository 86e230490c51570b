"""What looks like a slip in a version that was typed over the one before it. A file is checked less, for its author
can read the whole of it again, and a script may load it."""

import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal

from gasledger.application.tariffs.differences import paths_of, settings_of
from gasledger.messages import Message
from gasledger.rules.months import months_later
from gasledger.rules.tariff import TariffVersion
from gasledger.rules.tariff_check.findings import Finding, looks_like_a_slipped_digit

_RATES = re.compile(r"fuel\.weights\.\w+|tax\.rate_percent")
_MAY_BE_EMPTIED = re.compile(r"fuel\.weights\.\w+|(fuel|discounts?(\[.*\])?)\.cap")
_MONTHS_AHEAD = 12


def typing_slips(before: TariffVersion | None, after: TariffVersion, today: date) -> Iterator[Finding]:
    if after.effective > months_later(today, _MONTHS_AHEAD):
        yield Finding("effective", Message("revision.far_ahead", effective=after.effective))
    if before:
        yield from _beside(before, after)


def _beside(before: TariffVersion, after: TariffVersion) -> Iterator[Finding]:
    new, keys = settings_of(after), paths_of(after)
    for named, was in settings_of(before).items():
        now = new.get(named)
        if now and _RATES.fullmatch(named) and looks_like_a_slipped_digit(Decimal(was), Decimal(now)):
            yield Finding(keys[named], Message("revision.rate_jump", key=named, was=was, now=now))
        elif not now and _MAY_BE_EMPTIED.fullmatch(named):
            # A part that was removed whole was meant to go.
            part, _, box = named.rpartition(".")
            if kept := next((key for name, key in keys.items() if name.rpartition(".")[0] == part), None):
                key = f"{kept.rpartition('.')[0]}.{box}"
                yield Finding(key, Message("revision.emptied", key=named, was=Decimal(was)))
