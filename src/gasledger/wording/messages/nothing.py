"""Why a plan has nothing to record."""

ENGLISH = {
    "nothing.all_held": "Every contract that is due is held. Mend the causes that are listed above.",
    "nothing.already": "The ledger already has all of this, just as it was entered. Perhaps it was entered before.",
    "nothing.left_out": "What there is was left out, for the reasons that are given above.",
    "nothing.no_debts": (
        "No contract with a mandate for this collector owes anything to debit then, unless it was left out above."
    ),
    "nothing.no_differences": (
        "No revised fact changes a bill that has been issued. Mend the reading, price or contract first."
    ),
    "nothing.no_letters": "No letter is waiting to go out. Those that have been printed are not printed again.",
    "nothing.no_notices": "No contract is due a notice of stopping on that day. A reminder must have been sent first.",
    "nothing.no_readings": (
        "No reading up to that day is still to be billed. Check the day, and that the readings are in."
    ),
    "nothing.no_reminders": (
        "No contract can be reminded on that day: none is past a deadline, or its reminders are paused."
    ),
    "nothing.no_rows": "It has no row to record.",
    "nothing.no_statements": "No payer has an invoice that is not yet on a statement.",
    "nothing.none_to_withdraw": "No such reminder is waiting in the outbox.",
    "nothing.not_conceded": "Those charges already have that waiver or deadline, or bear no late charge.",
    "nothing.same_request": "The same request is already recorded.",
    "nothing.unchanged": "Nothing in it differs from what is on record.",
}
