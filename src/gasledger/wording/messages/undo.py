"""Batches, and undoing them."""

ENGLISH = {
    "undo.again": "An undo with this day and reason has already undone {undone}. This one is of the earlier {batch}.",
    "undo.already_undone": "Nothing was undone: {batch} has been undone already, by batch {by}.",
    "undo.batch": "batch {batch} ({kind}, {day}, by {by})",
    "undo.charge_was_undone": "{charge} was undone. Give the bill that replaced it.",
    "undo.debit_request": "batch {batch} (debit-request for {day}, made on {made_on}, by {by})",
    "undo.final": "Nothing was undone: {batch} cannot be undone. {why}",
    "undo.final_approval": (
        "Who asked and who answered stays on record. Decline a request that waits, or undo what was approved."
    ),
    "undo.final_close": (
        "A closed month stays closed. A mistake in it can still be undone or corrected, and is booked in the first "
        "open month."
    ),
    "undo.final_forget": "The details are gone.",
    "undo.final_init": "The ledger was created by it.",
    "undo.final_undo": "An undo is final. Record the facts or make the run again.",
    "undo.from_file": "{name} from {file}",
    "undo.no_such_batch": "There is no batch {batch}. `gasledger batches` lists them.",
    "undo.none_since_upgrade": (
        "No batch of kind {kind} stands. What was recorded before this ledger was upgraded has no batches, and "
        "cannot be undone: mend it with `import --revise` and `correct`."
    ),
    "undo.none_stands": "No batch of kind {kind} stands. `gasledger batches` lists what there is.",
    "undo.outside_bank": "If the bank did move this money, import its file again.",
    "undo.outside_crew_list": (
        "Is the printed list back from the crew? After this undo, nothing tells you if someone on it pays."
    ),
    "undo.outside_debit_request": (
        "This is right only if the file never went to the bank. Delete it, so that it is not sent by mistake."
    ),
    "undo.outside_instalments": (
        "If the plan's letter was posted, the customer still goes by it. Tell them that it no longer holds."
    ),
    "undo.outside_notify": (
        "Notices that were posted stay posted, and their slips can still be paid. They no longer count towards a stop."
    ),
    "undo.outside_print": (
        "Undo this only if none of its letters was posted. They will wait again, and the next print will have them."
    ),
    "undo.outside_receipt": (
        "Undo this only if the receipt was never handed over, or you have it back. Any later print of it is still "
        "marked as reissued."
    ),
    "undo.outside_refund": (
        "This is right only if the money never left. If it was sent and has come back, record a payment instead."
    ),
    "undo.outside_remind": "Reminders that were posted stay posted, and their slips can still be paid.",
    "undo.outside_return": "This is right only if the money never left. It is in suspense again.",
    "undo.rests": (
        "Nothing was undone. Later work rests on {batch}: {later:;}. This order would work: {steps}. To keep the "
        "later work, put the mistake right with a revision and `correct`, or with an opposite entry."
    ),
    "undo.rests_for_good": (
        "Nothing was undone. What cannot be undone rests on {batch}: {later:;}. Mend the facts with `--revise`, and"
        " run `correct`."
    ),
    "undo.rests_with_request": (
        "{refusal} Undo a debit request only if it was never sent. If it was, import the bank's result first: the "
        "request then no longer stands in the way of undoing a run."
    ),
    "undo.run_was_undone": (
        "This run, batch {batch}, was undone by batch {by} while it was under way, so it has stopped. Run it again "
        "if it is wanted."
    ),
    "undo.step": "undo {batch} ({kind})",
    "undo.too_early": (
        "A notice dated {day} would come before the invoices of {batch}. Give a later --on, or none for today."
    ),
    "undo.unknown_kind": (
        "{name} is neither a batch's number nor a kind of batch. Give one from `gasledger batches`, or one of: {kinds}."
    ),
}
