"""Payments, refunds, write-offs and suspense."""

ENGLISH = {
    "money.about_to_be_lowered": (
        "{contract}: {yen:,} yen ({charges}) is left out, because revised facts will lower it. Run `gasledger "
        "correct` first."
    ),
    "money.already_reversed": "{reversal} has already reversed it. Remove the row.",
    "money.another_refund": "If this is another refund of the same amount, give it a reference of its own.",
    "money.assigned_overpays": "This leaves {contract} {yen:,} yen in credit.",
    "money.bank_fee_borne": (
        "{contract}: the transfer is {yen:,} yen short of what was asked. We bear that as a bank fee."
    ),
    "money.credit_to_come": (
        "{contract}: {yen:,} yen is left out, because a credit that is not yet billed will cancel it."
    ),
    "money.mandate_differs": "{contract} has another mandate from {day}.",
    "money.mandate_needs_number": "A debit needs a customer_number of up to 20 digits. Revise the contract first.",
    "money.more_than_in_suspense": "{yen:,} yen of it is in suspense. Assign that much or less.",
    "money.name_a_payment": "Name one of this contract's payments, and the day it was really made.",
    "money.no_such_payment": "No payment has this reference. Check it.",
    "money.not_in_suspense": "{reference} is not in suspense. See `gasledger suspense list`.",
    "money.others_payment": "{reference} belongs to {owner}. Give that contract.",
    "money.partial_reversal": "{reference} was for {yen} yen. A reversal repeats the whole amount.",
    "money.payment_differs": "It is recorded as {yen:,} yen from {contract} on {day}, or with other details.",
    "money.reference_taken": (
        "This reference is taken by an entry that cannot be revised. Record a new row under a new reference."
    ),
    "money.refund_awaits_approval": (
        "A refund to {contract} already waits for a second person, as request {number}. Have that one decided first."
    ),
    "money.refund_exceeds_credit": "{contract} has {yen:,} yen of credit from {day} on, so that refund is refused.",
    "money.refund_is_owed": (
        "{contract} has {credit:,} yen of credit, but {to_come:,} yen is still to be issued: late charges, "
        "differences, one-off items or cancelled bills that will be billed again. Refund at most {free:,} yen."
    ),
    "money.refund_reference_taken": (
        "{reference} is already the reference of {yen:,} yen of {owner} on {day}. Give this refund another."
    ),
    "money.refund_unconfirmed": (
        "{yen:,} yen of what {contract} has paid is only provisional, and the store may yet cancel it. Until it is "
        "confirmed, refund at most {free:,} yen."
    ),
    "money.refund_was_undone": (
        "{reference} is the reference of a refund of {day} that was undone. Check that its money never left, and "
        "give this refund another."
    ),
    "money.return_unconfirmed": (
        "This payment is only provisional, and the store may yet cancel it. Return it once it is confirmed."
    ),
    "money.reversal_too_early": "{reference} was made on {day}. A reversal cannot come before it.",
    "money.slip_overpays": (
        "This slip leaves {contract} {yen:,} yen in credit. It may have been paid twice, or after a newer one."
    ),
    "money.stays_in_suspense": "{yen:,} yen stays in suspense, to be assigned or sent back.",
    "money.suspense": "suspense",
    "money.write_off_exceeds_debt": "{contract} has {yen:,} yen of debt from {day} on, so that write-off is refused.",
    "money.written_off_already": (
        "{yen:,} yen was already written off on {day} for this reason. If this is another, give another reason."
    ),
}
