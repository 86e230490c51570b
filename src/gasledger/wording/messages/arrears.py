"""Arrears: notices of stopping, the crew's list and instalment plans."""

ENGLISH: dict[str, str | tuple[str, str]] = {
    "arrears.because_at_the_bank": "the debit of {day} has no result yet",
    "arrears.because_being_corrected": "a correction is about to lower what is owed",
    "arrears.because_disputed": "it is disputed",
    "arrears.because_ended": "the contract has ended",
    "arrears.because_former_payers": "a former payer owes it",
    "arrears.because_little_is_left": (
        "only {yen:,} yen is left of the notices, and no supply is stopped for under {least:,}"
    ),
    "arrears.because_no_last_notice": "the last notice has not been sent",
    "arrears.because_no_notice": "neither notice of stopping has been sent for what is now overdue",
    "arrears.because_nothing_overdue": "nothing is overdue",
    "arrears.because_notice_paid": "the notice has been paid",
    "arrears.because_notice_unsent": "a notice waits in the outbox, and counts only once it is sent",
    "arrears.because_of_a_dispute": "a dispute is running",
    "arrears.because_on_plan": "an instalment plan is being kept",
    "arrears.because_protected": "it is marked as not to be stopped",
    "arrears.because_stopped": "supply has been stopped since {day}",
    "arrears.because_too_soon": "supply may stop only from {day}",
    "arrears.first_part_far": "The first part, on {first}, is over three months after {day}. Check the year.",
    "arrears.first_part_past": "The first part, on {first}, is before the agreement of {day}. Give a later day.",
    "arrears.kept_off": "{contract} is kept off the sheet: {why}",
    "arrears.later_plan": "{contract} has a plan of a later day, {day}. Give a day from then on, or undo that plan.",
    "arrears.left_out_of_plan": "{yen:,} yen is left out of the plan: {why}.",
    "arrears.listed_again": (
        "{contract} may still be stopped, so the next list has it again. To keep it off, mark it as not to be stopped."
    ),
    "arrears.may_be_theirs": "{yen:,} yen in suspense may be theirs ({day:date}, {who})",
    "arrears.may_not_resume": (
        "{contract} may not resume on {day}: {yen:,} yen is still overdue. Enter its payment, or agree instalments, "
        "first."
    ),
    "arrears.may_not_stop": "{contract} may not be stopped on {day}: {reasons:;}.",
    "arrears.next_crew": "on the crew's list of {day}",
    "arrears.next_first_notice": "the first notice is due",
    "arrears.next_first_notice_tomorrow": "a reminder went out today, so a notice can go from tomorrow",
    "arrears.next_last_notice": "the last notice is due",
    "arrears.next_last_notice_on": "the last notice is due on {day}",
    "arrears.next_part": "{yen:,} yen is due on {day}",
    "arrears.next_part_late": "{yen:,} yen was due on {day}, and the plan ends unless it is paid by {last}",
    "arrears.next_post_reminder": "post the reminder that waits in the outbox",
    "arrears.next_reminder": "send a reminder; a notice can go from the day after",
    "arrears.next_too_little": "no notice goes for under {least:,} yen",
    "arrears.not_on_the_list": "{contract} is on no list of stops that the crew has.",
    "arrears.nothing_owed": "{contract} owes nothing on {day} that a plan could divide. {left_out}",
    "arrears.notice_outdated": (
        "{contract}: the notice of stopping of {day} is left out, because its debt has since been paid or lowered, or"
        " supply may not be stopped for it. For anything that is left, issue the notices again."
    ),
    "arrears.parts_too_small": "Only {yen:,} yen is owed. Give fewer parts.",
    "arrears.plan_for_a_site": (
        "{contract} is paid for by {payer}, whose money pays the oldest debt of all its sites, so one site can have "
        "no plan. Extend those bills' deadlines instead."
    ),
    "arrears.plan_is_running": "{contract} is keeping the plan of {day}. This one would take its place.",
    "arrears.plan_letter_outdated": (
        "{contract}: the letter of the plan of {day} is left out, because that plan is paid off or has ended."
    ),
    "arrears.reasons": "{reasons:;}",
}
