"""Notes of calls, and what is entered from the page of an account."""

ENGLISH = {
    "call.card_number": "This looks like a card's number, which must never be kept. Write the note without it.",
    "call.cash_before_a_debit": (
        "{contract} has a debit of {requested:,} yen for {day} that is already requested, so {yen:,} yen of this cash "
        "would be paid twice. Take it only if that debit has failed or been stopped, or the customer wants the credit."
    ),
    "call.day_of_another": (
        "This form was opened for {contract}, which was not supplied on {day}. Check the day, or open the account of "
        "whoever was supplied then."
    ),
    "call.meter_of_another": "This form was opened for {contract}, and {meter} is not its meter. Check the meter.",
    "call.empty_note": "Write what was said.",
    "call.forgotten": "The personal details of {contract} were erased, so it takes no more notes.",
    "call.no_such_note": "{contract} has no note {number}. Check the number in the list of its notes.",
    "call.note_is_final": "Withdraw the note instead.",
    "call.noted": "Note {number} of a call",
    "call.note_withdrawn": "Note {number} of a call withdrawn",
    "call.notes_erased": "Notes of calls erased",
}
