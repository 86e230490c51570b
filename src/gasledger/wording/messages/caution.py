"""What is refused unless it is overridden."""

ENGLISH = {
    "caution.assigned_to_ended": (
        "{contract} ended on {day}, and this would leave it {yen:,} yen in credit. Check that the money is theirs."
    ),
    "caution.billed_without_subsidy": (
        "Bills for {months} were issued without the published subsidy. To load it, add --revise --reason TEXT, "
        "then run `gasledger correct`."
    ),
    "caution.blank_reason": "An override needs a reason. Say why, as in --override 'Checked with the customer'.",
    "caution.dated_ahead": "{what} is dated {day}, which is after today, {today}.",
    "caution.debit_far_ahead": (
        "The debit date {day} is over three months after today, {today}. Check the year, which the bank's file does "
        "not give."
    ),
    "caution.debit_past": "The debit date {day} is before today, {today}. It is right only for a past request.",
    "caution.large_subsidy": (
        "The subsidy for {month:month} is {yen} yen a m³, and none has been over {most}. Check for a zero too many."
    ),
    "caution.like_refund": (
        "{contract} already had a refund of {yen:,} yen on {day}, and this is a second. If it is another, give it a"
        " reference of its own."
    ),
    "caution.long_before_start": (
        "The payment of {contract} is dated {day}, long before the contract began on {start}. Check the year and "
        "the era."
    ),
    "caution.long_extension": (
        "This moves the due date of {charge} from {was} to {day}, by more than six months. Check the year."
    ),
    "caution.needs_override": (
        "Nothing was recorded: {count:,} point needs checking. Mend it; or if it is meant, give --override REASON.",
        "Nothing was recorded: {count:,} points need checking. Mend them; or if all are meant, give --override REASON.",
    ),
    "caution.other_subsidy": (
        "The subsidy for {month:month} is {yen} yen a m³, where the government published {published}. It is right "
        "only if yours differs."
    ),
    "caution.paid_twice": (
        "{contract} already has a payment of {yen:,} yen on {day}, as {twin}. Check that this is another one."
    ),
    "caution.price_jump": (
        "{fuel} for {month:month} is {yen:,} yen a tonne, and {before:,} the month before: one is over three times "
        "the other. Check both."
    ),
    "caution.posting_ahead": "The day of posting, {day}, is more than a week after today, {today}.",
    "caution.posting_behind": (
        "The day of posting, {day}, is before today, {today}. Customers' time to pay is counted from it."
    ),
    "caution.remitted_twice": "Remittance {twin} has the same day and figures. This may be the same one again.",
    "caution.run_ahead": "This run is dated {day}, which is after today, {today}.",
    "caution.run_behind": (
        "This run is dated {day}, over a week before today, {today}. Its bills bear that date, and their deadlines "
        "may be past when they arrive. If they are still to be posted, date it today."
    ),
}
