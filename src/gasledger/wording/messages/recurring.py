"""Recurring items."""

ENGLISH = {
    "recurring.differs": "It is recorded as {item}.",
    "recurring.ends_before_it_starts": (
        "The item begins on {day}, so it cannot end before then. If it should never be billed, revise its amount to 0."
    ),
    "recurring.for_a_new_price": (
        "A revised amount holds for all of the item's dates. For a new price from a later day, end the item instead, "
        "and add another under a new reference."
    ),
    "recurring.goes_on": "The successor of {contract} will go on being billed for {items}. End any that should stop.",
    "recurring.has_none": "{contract} has no recurring item.",
    "recurring.item": "{description} of {yen:,} yen a bill for {contract}, from {since}",
    "recurring.name_one": "Give the reference of one of the recurring items of {contract}: {items}.",
    "recurring.named": "{reference} ({description})",
    "recurring.new_price_drops_the_past": (
        "This would give back all that the item was billed before {day}. For a new price from that day, end the item "
        "instead, and add another under a new reference."
    ),
    "recurring.of_nothing": (
        "A recurring item cannot be for 0 yen. To withdraw one that should never have been billed, revise it to 0."
    ),
    "recurring.starts_far_ahead": "The item would not begin until {day}, over a year from now. Check the year.",
    "recurring.twin": "{known} is already recorded as {item}, so each bill would bear both. End that one first.",
    "recurring.until": "{item} through {until}",
    "recurring.will_charge": (
        "{contract} has had {count:,} bill, read on {since}, that this changes. It stays as issued, and the next "
        "correction charges {yen:,} yen more for {description}, unless it waives undercharges.",
        "{contract} has had {count:,} bills, read from {since}, that this changes. They stay as issued, and the next "
        "correction charges {yen:,} yen more for {description}, unless it waives undercharges.",
    ),
    "recurring.will_give_back": (
        "{contract} has had {count:,} bill, read on {since}, that this changes. It stays as issued, and the next "
        "correction gives back {yen:,} yen for {description}.",
        "{contract} has had {count:,} bills, read from {since}, that this changes. They stay as issued, and the next "
        "correction gives back {yen:,} yen for {description}.",
    ),
}
