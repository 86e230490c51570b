"""Agreed usage, stated estimates and meters' errors."""

ENGLISH = {
    "usage.agreed_not_released": (
        "The usage of {contract} to {end} is agreed, so there is nothing to release. Agree it again, or withdraw that."
    ),
    "usage.agreed_otherwise": "The usage of {contract} from {start} to {end} is agreed at {usage} m³.",
    "usage.awaits_a_reading": "{contract}: the meter's last {usage} m³ are adjusted once the next reading is in.",
    "usage.between_steps": (
        "This tariff bills in steps of {step} m³, so it cannot bill {usage}. Give a multiple of {step}."
    ),
    "usage.earlier_period_held": "An earlier period is held, and must be settled first. {hold}",
    "usage.ends_no_period": "No period of {contract} ends on {day}. The nearest days that end one are {ends}.",
    "usage.error_since": "{pace}, since {since}",
    "usage.error_too_large": (
        "An error of over {most}% is refused. Check the figure. If the meter was broken, agree each period's usage "
        "instead."
    ),
    "usage.estimated_otherwise": "Meter {meter} on {day} is recorded as estimated at {usage} m³.",
    "usage.far_above": (
        "{usage} m³ is far above anything that {contract} has recently used or measured, at most {highest}. Check the"
        " figure."
    ),
    "usage.fast": "{percent}% fast",
    "usage.found_otherwise": "Meter {meter} is recorded as {error}.",
    "usage.give_one": (
        "Give only one of an agreed usage, an estimate and a meter's error, and no reading with an estimate."
    ),
    "usage.meter_in_place": (
        "Meter {meter} still serves {contract}. First record its removal: a reading of kind exchange, or the final "
        "reading."
    ),
    "usage.name_an_estimated_meter": "Name one of the meters that were estimated on {day}: {meters}",
    "usage.name_the_faulty_meter": "Name the faulty meter, which is one of those that measured this period: {meters}",
    "usage.needs_a_reason": "Agreed usage needs a reason. Give --reason TEXT, with no names in it.",
    "usage.needs_its_readings": (
        "{hold} An agreed usage does not mend that, since the next period starts from the dial."
    ),
    "usage.no_error": "An error of 0% changes nothing. To take back an earlier finding, withdraw it.",
    "usage.no_error_recorded": "No error is recorded for meter {meter}. Check its number.",
    "usage.no_period_yet": "{contract} has no period yet. Record its reading or an estimate first.",
    "usage.not_an_estimate": (
        "The period ending {day} was read, so it has no estimate to state. Agree its usage instead."
    ),
    "usage.nothing_measured": (
        "No meter had yet measured the period ending {day}. Try an estimate or an agreed usage instead."
    ),
    "usage.only_for_an_estimate": (
        "Only an estimate states its usage. Leave it blank, or set kind to estimated and give no reading."
    ),
    "usage.set_by_hand": "{contract}: the period ending {end} stays at {usage} m³, which was agreed or set by hand.",
    "usage.since_after_removal": "Meter {meter} was removed on {day}, before that day. Check the date.",
    "usage.since_without_error": "The day that an error began needs the error too. Give it, or leave the day blank.",
    "usage.slow": "{percent}% slow",
    "usage.withdrawn_with_a_figure": "A row that withdraws an agreement has no usage. Leave it blank.",
}
