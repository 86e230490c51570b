"""Receipts, and certificates of payment."""

ENGLISH = {
    "receipt.erased": "The name of {owner} has been erased, so there is nobody to make it out to.",
    "receipt.from_succession": (
        "{contract} changed hands on {day}, so the certificate begins then. For the earlier holder's payments, make "
        "another that ends on {before}."
    ),
    "receipt.in_suspense": "{reference} is in suspense, so we do not know whose it is. Assign it first.",
    "receipt.needs_stamp": "On paper, this receipt needs a revenue stamp. Put one in its box, and cancel it.",
    "receipt.no_longer_right": (
        "{contract} was given a receipt for {reference} on {day}, which this makes wrong. Ask for it back."
    ),
    "receipt.no_name": "{contract} has no name on record, so it is made out to the contract's number.",
    "receipt.no_such_payment": "No payment has the reference {reference}. Look it up in the list of payments.",
    "receipt.nothing_to_certify": "{contract} has no confirmed payment from {first} to {last}. Check the days.",
    "receipt.provisional": (
        "The store has yet to confirm {reference}, and may still cancel it. Until then, the customer's part of the "
        "slip is their receipt."
    ),
    "receipt.provisional_left_out": "Payments that are left out until a store confirms them: {count:,}.",
    "receipt.still_to_come": "{reference} is dated {day}, so it cannot have a receipt before then.",
    "receipt.taken_back": (
        "{reference} was reversed, replaced or undone, so it has no receipt. The list of payments shows what stands."
    ),
    "receipt.whose": "{reference} was paid for {owners}. Give the one whose receipt this is.",
}
