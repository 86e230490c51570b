"""Whom a letter is addressed to, and where it comes in the post."""

import re
from collections.abc import Mapping

from gasledger.domain.contracts.contacts import Contact
from gasledger.domain.contracts.state import ContractState
from gasledger.storage.read_models.contracts import search_key
from gasledger.wording.printing.letter import Recipient

_LAST = "\U0010ffff"


def recipient_of(contract: ContractState, details: Mapping[str, str]) -> Recipient:
    """Addresses a letter, given the contract's `merged_details`."""
    contact = Contact.of(details)
    goes_elsewhere = contact.mail_to or contact.mail_address
    return Recipient(
        contract=contract.id,
        customer_number=contract.customer_number,
        name=contact.customer,
        postcode=contact.post_postcode,
        address=contact.post_address,
        mail_to=contact.mail_to,
        supply_address=contact.address if goes_elsewhere else None,
    )


def postal_key(details: Mapping[str, str]) -> str:
    """Builds a key that sorts by the postcode and then the address that post goes to, with blanks last.

    House 9 comes before house 10, however either is written.
    """
    contact = Contact.of(details)
    address = re.sub(r"\d+", lambda digits: digits[0].zfill(10), search_key(contact.post_address or ""))
    return f"{contact.post_postcode or _LAST} {address or _LAST}"
