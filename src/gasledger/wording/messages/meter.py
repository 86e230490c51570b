"""Meters and their readings."""

ENGLISH = {
    "meter.came_by_exchange": (
        "This meter came by exchange for {meter}. List the meters that the contract started with."
    ),
    "meter.estimate_with_reading": "An estimated row has no reading. Leave it blank, or change the kind.",
    "meter.exchange_incomplete": "An exchange needs new_meter and new_reading, and no other kind has them.",
    "meter.final_above_next_start": (
        "{other} starts on this meter at {start}, so a final reading of {final} for {contract} would bill that gas "
        "twice. Check it, or revise the start_reading of {other} first."
    ),
    "meter.follows_upstream": (
        "{contract} is in series below {meters}, so its gas now comes off whichever contract has that meter, if any"
        " does."
    ),
    "meter.gap_between_contracts": (
        "Meter {meter} stood at {final} when {other} ended, and {contract} starts at {start}. The gas between is "
        "billed to no one."
    ),
    "meter.in_use": (
        "{contract} cannot have this meter while it serves {other}. Meters in parallel go on one contract; for a "
        "new occupant, import the final reading first. If it never served {other}, revise both contracts in one "
        "file, or annul {other} first."
    ),
    "meter.joins_later": "{meter} joins {contract} in parallel from {day}, after the contract's start.",
    "meter.last_one": "That would leave {contract} with no meter. Give its right meter too, or annul it.",
    "meter.name_one": "Name one of the meters that were read on {day}: {meters}",
    "meter.new_one_in_use": "This meter already serves {contract}. Check the identifier.",
    "meter.no_longer_in": "Meter {meter} serves {contract} only until {day}. Check the date.",
    "meter.no_reading": "It is empty. Give the reading, or set kind to estimated.",
    "meter.no_such_period": "{contract} has no fully read period ending {end}. See `gasledger holds`.",
    "meter.no_upstream": "No other contract has this meter on {day}. Import that contract too.",
    "meter.not_mentioned": (
        "This gives {contract} another meter from its start, and says nothing of {meters}, which it has. Give that "
        "row too: as it is if both serve in parallel, or with withdrawn=yes if it was wrong."
    ),
    "meter.not_yet_in": "Meter {meter} serves {contract} only from {day}. Check the date.",
    "meter.read_before_start": "Meter {meter} has a reading before it, on {day}. Void that first.",
    "meter.read_later": "Meter {meter} has a later reading, on {day}. Check the date, or void that one.",
    "meter.reading_too_long": "Meter {meter} has only {digits} digits. Check the reading.",
    "meter.beyond_the_dial": (
        "Meter {meter} has only {digits} digits, so it cannot read {reading}. {contract} is held until that is mended."
    ),
    "meter.expires_otherwise": "The verification of meter {meter} is recorded as expiring in {month:month}.",
    "meter.expiry_without_exchange": "This is for the new meter of an exchange. Leave it blank, or give new_meter.",
    "meter.left_blank": (
        "{count:,} row has no reading, so its meter stays unread: {meters}",
        "{count:,} rows have no reading, so their meters stay unread. They begin with: {meters}",
    ),
    "meter.read_as_vacant": (
        "Meter {meter} read {reading} on {day}, when its flat was thought to be empty. To bill {contract} by that "
        "reading, enter it again."
    ),
    "meter.vacant_not_estimated": (
        "Meter {meter} is in an empty flat since {contract} ended, so nothing is estimated for it. It stays unread."
    ),
    "meter.vacant_read": (
        "Meter {meter} is in an empty flat: {contract} ended on {end}, and {usage} m³ have passed since. The reading "
        "is kept, and bills nobody."
    ),
    "meter.readings_moved": (
        "{count:,} reading of {meter} now counts for {contract}.",
        "{count:,} readings of {meter} now count for {contract}.",
    ),
    "meter.recorded_as_estimate": "Meter {meter} on {day} is recorded as estimated.",
    "meter.recorded_otherwise": "Meter {meter} on {day} is recorded as {reading} ({kind:@reading}).",
    "meter.start_below_final": (
        "{other} ended on this meter at {final} on {day}, so starting {contract} at {start} would bill that gas "
        "twice. Start at {final} or above, or revise that final reading first."
    ),
    "meter.start_below_vacant": (
        "Meter {meter} already read {reading} on {day}, while the flat was empty. Starting below that would bill "
        "{contract} for gas that passed before they came. Check the start reading and the start date."
    ),
    "meter.start_too_long": "The meter has only {digits} digits. Check both.",
    "meter.state_the_usage": "{hold} Give the usage to bill with --usage, or revise the reading.",
    "meter.successor_read": "Meter {meter}, which replaced it that day, has readings. Void those first.",
    "meter.unknown": "This meter is unknown. Check it, or import its contract or exchange first.",
    "meter.unread_at_the_end": "{contract} ended on {day}, and {meter} has no reading of that day. Import one first.",
    "meter.withdrawn": "This meter was taken off {contract}, and serves none now. Put it on the right contract first.",
}
