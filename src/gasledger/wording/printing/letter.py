"""A letter to a customer, in words and ready to lay out."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from msgspec import Struct

from gasledger.wording.explanation import show

# A company's name with nothing after it. Where a person may follow, as in "株式会社見本 見本太郎", 様 is right.
_ORGANISATION = re.compile(
    r"\S*(?:会社|法人|組合|[（(][株有][）)]|[㈱㈲])\S*|(?:株式|有限)会社\s\S+|\S+\s(?:株式|有限)会社"
)


class Row(Struct, frozen=True, gc=False):
    label: str
    figure: str = ""
    detail: str = ""
    is_total: bool = False


class Table(Struct, frozen=True):
    title: str
    rows: Sequence[Row]


class Chart(Struct, frozen=True):
    title: str
    labels: tuple[str, ...]
    values: Sequence[Decimal | None]
    """Each month's figure, or None for a month with no bill."""


class Notes(Struct, frozen=True):
    title: str
    paragraphs: Sequence[str]


Block = Table | Chart | Notes


class Recipient(NamedTuple):
    contract: str
    customer_number: str | None
    name: str | None
    """The customer's name, whoever the letter is addressed to."""
    postcode: str | None
    address: str | None
    """Where the letter goes."""
    mail_to: str | None = None
    supply_address: str | None = None
    """The supply address, if the letter goes to another address or person."""
    is_payer: bool = False
    """Whether it goes to a payer, whose id is then in `contract`."""

    @property
    def customer(self) -> str:
        return _with_honorific(self.name or f"契約番号 {self.contract}")

    @property
    def addressed_as(self) -> str:
        if not self.mail_to:
            return self.customer
        return self.mail_to if self.mail_to.endswith(("様", "御中")) else _with_honorific(self.mail_to)

    @property
    def whose_supply(self) -> list[str]:
        """Says whose gas a letter is about and where it was used, if its address does not."""
        lines = [f"ご契約者　{self.customer}"] if self.name and (self.mail_to or self.supply_address) else []
        return lines + ([f"ご使用場所　{self.supply_address}"] if self.supply_address else [])

    @property
    def numbers(self) -> list[str]:
        return [
            f"{'支払者番号' if self.is_payer else '契約番号'} {self.contract}",
            *([f"お客さま番号 {self.customer_number}"] if self.customer_number else []),
        ]


def _with_honorific(name: str) -> str:
    return f"{name} {'御中' if _ORGANISATION.fullmatch(name) else '様'}"


class Slip(NamedTuple):
    digits: str
    amount_yen: int
    tax_yen: int
    pay_by: date
    needs_stamp: bool
    payee: str
    agent: str
    caption: str = ""
    """What tells it from the letter's other slips."""


@dataclass
class Letter:
    id: str
    title: str
    references: list[str]
    """The lines that identify it, such as its number and date."""
    recipient: Recipient
    issuer: list[str]
    """The lines about the issuer, with its name first."""
    amount_label: str
    amount: str
    terms: list[str]
    """The sentences beside the amount. The first is the most important."""
    opening: list[str] = field(default_factory=list)
    bands: list[Sequence[Block]] = field(default_factory=list)
    """The body from top to bottom. Each band is one block across the page, or two side by side."""
    slip: Slip | None = None
    stamp: str | None = None
    needs_revenue_stamp: bool = False
    later_slips: Sequence[Slip] = ()
    """Slips that follow on pages of their own."""


class Sheet(NamedTuple):
    """A list for the office's own use, which goes in no envelope."""

    title: str
    opening: Sequence[str]
    blocks: Sequence[Block]


@lru_cache(maxsize=1024)
def day(value: date | None) -> str:
    return show(value, "ja")


@lru_cache(maxsize=1024)
def month(value: str) -> str:
    return f"{value[:4]}年{int(value[5:])}月"


@lru_cache(maxsize=16_384, typed=True)
def yen(amount: int | Decimal) -> str:
    return f"{price(amount)} 円" if isinstance(amount, Decimal) else f"{amount:,} 円"


@lru_cache(maxsize=1024)
def price(amount: Decimal) -> str:
    """Writes a price to the sen, or to as many places as it has."""
    return f"{amount:,.2f}" if amount == round(amount, 2) else f"{amount.normalize():,f}"


def figure(value: Decimal | None) -> str:
    """Writes a number as `show` does. It is remembered by its text, since 30 and 30.00 are equal but print unalike."""
    return "" if value is None else _figure(str(value))


@lru_cache(maxsize=16_384)
def _figure(text: str) -> str:
    return show(Decimal(text))


def volume(m3: Decimal | None) -> str:
    return f"{figure(m3)} m³"


def issuer_lines(settings: Mapping[str, str]) -> list[str]:
    lines = [settings["issuer_name"], f"登録番号 {settings['registration_number']}"]
    labels = {"issuer_address": "", "issuer_phone": "お問い合わせ　", "emergency_phone": "ガス漏れなどの緊急時　"}
    return lines + [label + settings[key] for key, label in labels.items() if settings.get(key)]
