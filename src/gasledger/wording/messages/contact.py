"""Contacts, and moving out."""

ENGLISH = {
    "contact.already_ended": "{contract} already ended on {end}. If that day is wrong, first undo what ended it.",
    "contact.before_last_reading": "Meter {meter} was last read on {day}. Give a day from then on.",
    "contact.billed_before_the_end": "The final invoice cannot come before the last day of supply, {end}.",
    "contact.differs": "A change of contact for {contract} on {day} is recorded with another {parts:and@column}.",
    "contact.erased": "The details of {contract} were erased, so no contact is recorded for it.",
    "contact.from_a_later_day": "The new contact of {contract} is used only from {day}.",
    "contact.given_and_cleared": "This row both gives it and clears it. Do one or the other.",
    "contact.kana_without_successor": "Only a succession takes a name in kana. Leave it blank.",
    "contact.meter_twice": "A meter has two different readings. Give each meter one.",
    "contact.no_mail_address": (
        "{contract} has no mailing address for this postcode. Give that too. A wrong postcode of the supply address "
        "is mended in the contract's details."
    ),
    "contact.not_a_phone": "Expected a phone number with its area code, such as 03-0000-0000 or 090-0000-0000.",
    "contact.phone_without_zero": (
        "A phone number starts with 0. If Excel dropped it, format the column as text and enter the number again."
    ),
    "contact.read_every_meter": "Give one final reading for each meter of {contract}, and for no other: {meters}.",
    "contact.taken_over": (
        "{contract} has a change of contact on {day}, which would become the successor's. If it is the predecessor's, "
        "undo it first, or date the succession after it."
    ),
}
