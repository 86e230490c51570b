"""How to reach a customer: their name, their phone, and where their post goes.

A change of contact holds only what it changes. An empty value in it clears that part.
"""

from collections.abc import Mapping
from typing import NamedTuple

Details = dict[str, str]

MAIL = ("mail_to", "mail_postcode", "mail_address")
CONTACT = ("customer", "customer_kana", "phone", *MAIL)
"""The parts that can change from a date. The supply address is not among them."""
MENDABLE = ("customer", "customer_kana", "phone", "postcode", "address")
"""The parts of an opening that bear on no charge."""

_MARK = {"kind": "contact"}
"""Sets a change of contact apart from a new holder's details, since either may have only a name."""
_BELONGS_TO = {"customer_kana": "customer", "mail_postcode": "mail_address"}


class Contact(NamedTuple):
    """A contract's contact on one day, with its supply address."""

    customer: str | None
    customer_kana: str | None
    phone: str | None
    postcode: str | None
    address: str | None
    mail_to: str | None
    mail_postcode: str | None
    mail_address: str | None

    @classmethod
    def of(cls, details: Mapping[str, str]) -> "Contact":
        return cls(*map(details.get, cls._fields))

    @property
    def post_postcode(self) -> str | None:
        """Gives the postcode that post goes to. A mailing address never borrows that of the supply address."""
        return self.mail_postcode if self.mail_address else self.postcode

    @property
    def post_address(self) -> str | None:
        return self.mail_address or self.address


class DetailChange(NamedTuple):
    """One part of a customer's details, before and after a request."""

    contract: str
    part: str
    old: str | None
    new: str | None


def overlaid(standing: Mapping[str, str], later: Mapping[str, str]) -> Details:
    """Gives the details after a change of contact or of holder. A new holder inherits only the supply address."""
    if _MARK.items() <= later.items():
        details = _still_right(standing, standing, later) | {name: later[name] for name in CONTACT if name in later}
        return {name: value for name, value in details.items() if value}
    if "customer" in later:
        standing = {name: value for name, value in standing.items() if name not in CONTACT}
    return {**standing, **later}


def change_of_contact(standing: Mapping[str, str], of_the_day: Mapping[str, str], stated: Mapping[str, str]) -> Details:
    """Builds a day's one change of contact, from what it already holds and what is now stated."""
    return _still_right(of_the_day, standing, stated) | dict(stated) | _MARK


def differences(contract: str, old: Mapping[str, str], new: Mapping[str, str]) -> list[DetailChange]:
    """Lists the parts that differ. An addressee who stays is listed beside a new mailing address, to be checked."""
    parts = {part for part in Contact._fields if old.get(part) != new.get(part)}
    if "mail_address" in parts and "mail_to" in new:
        parts.add("mail_to")
    return [DetailChange(contract, part, old.get(part), new.get(part)) for part in Contact._fields if part in parts]


def _still_right(details: Mapping[str, str], standing: Mapping[str, str], change: Mapping[str, str]) -> Details:
    """Leaves out the kana of a name that the change replaces, and the postcode of an address that it replaces."""
    replaced = {name for name, value in change.items() if value != standing.get(name, "")}
    return {name: value for name, value in details.items() if _BELONGS_TO.get(name) not in replaced}
