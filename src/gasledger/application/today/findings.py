"""What a look at one contract finds, and how a whole book's findings are kept until the next look."""

from collections.abc import Iterable, Iterator
from datetime import date
from typing import Literal

from msgspec import Struct, msgpack

from gasledger.memory import pages_of

_A_PACK = 5000

ContractWork = Literal[
    "read",
    "held",
    "bill",
    "post",
    "results",
    "missed",
    "request",
    "again",
    "remake",
    "remind",
    "notify",
    "stop",
    "resume",
    "call_off",
    "check",
    "correct",
    "combine",
    "held_letters",
    "withdraw",
    "tariff",
]
Circumstance = Literal[
    "unpriced", "debit_unannounced", "debit_to_come", "site_to_come", "statement_waits", "depends_on_others"
]
"""These are not counted, but decide whether some work is due, or whether the contract must be looked at again."""
FindingKind = ContractWork | Circumstance


class Finding(Struct, array_like=True, omit_defaults=True, gc=False):
    contract: str
    kind: FindingKind
    route: str | None = None
    count: int = 1
    yen: int = 0
    day: date | None = None
    """The day on which a reading, bill or debit is due, an invoice's day, or a day of the month that lacks prices."""
    payer: str | None = None
    collector: str | None = None
    tariff: str | None = None
    """The tariff for want of which it is held."""


_decode = msgpack.Decoder(list[Finding]).decode


def packed(findings: Iterable[Finding]) -> list[bytes]:
    return [msgpack.encode(page) for page in pages_of(findings, _A_PACK)]


def unpacked(packs: Iterable[bytes]) -> Iterator[Finding]:
    for pack in packs:
        yield from _decode(pack)
