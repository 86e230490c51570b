"""Closed months, and dates that lie ahead."""

ENGLISH = {
    "books.already_closed": (
        "{month:month} is already closed: the books are closed through {last:month}. `gasledger closings` "
        "shows their figures. The next to close is {next}."
    ),
    "books.month_running": "{month:month} has not ended. Check the month, or close it on or after {day}.",
    "books.unsent": (
        "Letters up to {day} that have not been sent: {count:,}, such as those of {contracts}. They stay in the outbox."
    ),
    "books.unread": (
        "Contracts with no reading, though one was due by {day}: {count:,}, such as {contracts}. Their bills will "
        "be booked in an open month. See `gasledger unread --through {through}`."
    ),
    "books.work_due": (
        "Nothing was closed. Charges still to be issued through {day}: {count:,}, for {yen:,} yen. Run "
        "`gasledger bill --through {through}`, then close again."
    ),
    "books.not_closed": "{month:month} has no closing figures. `gasledger closings` lists the months that have.",
    "books.differences_wait": (
        "Contracts with revised facts that `gasledger correct` has not yet seen: {count:,}. Any difference "
        "will be booked in an open month."
    ),
    "books.unbalanced": (
        "Nothing was closed. The journal gives receivables of {booked:,} yen on {day}, but the contracts owe "
        "{owed:,}. Run `gasledger verify`, and `gasledger rebuild` if it names a row."
    ),
    "books.range_backwards": "The range ends with {through:month}, before its first month, {month:month}. Swap them.",
    "books.no_group": "(none)",
    "books.last_bill": "The bill to {end}: {yen:,} yen before tax, for {days} days",
    "books.no_bill_yet": "No estimate: it has no bill that ends by then",
    "books.bill_without_supply": "No estimate: supply was suspended throughout the bill to {end}",
    "books.without_estimate": (
        "Contracts with no bill to estimate from: {count:,}. Their estimate is blank, and the total lacks their gas."
    ),
    "books.name_cut": (
        "The name {name} is over the {most} bytes that Yayoi takes, and was written as {written}. Shorten it in the "
        "settings."
    ),
    "books.characters_lacking": (
        "Yayoi's file cannot hold these characters, so each was written as {stand_in}: {characters}"
    ),
    "books.no_tax_class": (
        "A charge bears tax at {percent}%, and Yayoi's classes are known only for 5%, 8% and 10%. Export that month's "
        "journal as CSV instead."
    ),
    "books.in_row": "{what} (row {row})",
}
