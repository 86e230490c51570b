"""Requests that wait for a second person."""

ENGLISH = {
    "approval.awaited": (
        "This needs a second person, and waits for one as request {number}. Nothing of it is recorded yet. They can"
        " see it with `gasledger approval show {number}`, or at the desk."
    ),
    "approval.decided": "Request {number} is already {status:@approval}, by {by}.",
    "approval.few_of": "{contracts} (those of {scope} with differences when it was asked for)",
    "approval.not_independent": (
        "{approver} cannot be the second person for {asker}, who added that user, reset their password or made them a"
        " token in the last {days} days, directly or through another user. Someone else must approve this."
    ),
    "approval.over_the_limit_in_a_file": (
        "With the last 30 days, this gives up or takes back more than {yen:,} yen on {contract}. Enter that row by "
        "itself, so that a second person can approve it."
    ),
    "approval.own_request": "A second person must approve this, and you asked for it.",
    "approval.unknown": "There is no request {number}.",
}
