"""A file of contracts that also has what came after their openings."""

ENGLISH = {
    "listing.bad_change": (
        "Write each change as its date, its kind and any value, with a semicolon before the next. A change of holder, "
        "route or payer goes in a file of changes."
    ),
    "listing.bad_value": "One of these changes cannot be read. {why}",
    "listing.changed_since": (
        "This has changed since {contract} opened, so this file cannot revise it. Record a change of contact or of "
        "the contract instead."
    ),
    "listing.half_a_removal": "For a meter that no longer serves the contract, give both its last day and its reading.",
    "listing.no_successor": "The new meter needs a row in this contract, starting on the day of the exchange.",
    "listing.only_when_new": (
        "{contract} is already recorded, without this. Record it as a reading or as a change of the contract."
    ),
    "listing.out_before_in": "The meter was put in on {day}, so it cannot have left before that.",
    "listing.two_ends": "The meters end supply on different days. Give them one day, or name the meter of an exchange.",
}
