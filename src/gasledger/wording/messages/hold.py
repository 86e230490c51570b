"""Why a contract is held, and what frees it."""

ENGLISH = {
    "hold.agree_again": (
        "gasledger agree-usage {contract:shell} --period-end {day:shell} --usage M3 --revise --reason TEXT, or the "
        "same with --withdraw and the agreement's last day"
    ),
    "hold.agreement_moved": (
        "{usage} m³ was agreed for a period ending {agreed_end}, but a reading has moved: the period is now {start} "
        "to {day}."
    ),
    "hold.agreement_overtaken": (
        "The usage to {day} was lowered to {usage} m³ by agreement, but revised readings give only {found}."
    ),
    "hold.estimate_partly_stated": (
        "The estimate of meter {meter} on {day} states no usage, and that of a meter in parallel does. State both, or"
        " neither."
    ),
    "hold.backward_reading": "Meter {meter} reads {new} by {day}, below its last reading of {last}.",
    "hold.beyond_the_dial": (
        "Meter {meter} reads {reading} by {day}, but its dial has only {digits} digits. Mend the reading, or the "
        "number of digits if that is what is wrong."
    ),
    "hold.days_already_billed": (
        "A reading has moved: the period {start} to {end} has days that are already billed, through {through}."
    ),
    "hold.first_usage": (
        "Meter {meter} shows {usage} m³ in the first period, ending {day}. Its dial and capacity make over {most} "
        "implausible."
    ),
    "hold.import_final_reading": "gasledger import readings FILE, with kind final",
    "hold.invoiced_later": "Its last invoice is dated {invoiced_on}, so another cannot be dated {day}.",
    "hold.large_first_usage": (
        "The first period, ending {day}, has {usage} m³. With no earlier usage and no meter capacity on record, "
        "over {most} is implausible."
    ),
    "hold.missing_final_reading": "Supply ends on {day}, and that day has no final reading.",
    "hold.missing_previous_version": (
        "The transition of {tariff} needs the version before {effective}, which is not in the ledger."
    ),
    "hold.missing_price": "No {fuels} price is recorded for {month:month}.",
    "hold.missing_quantities": "{tariff} needs a figure for {names:and}, and none is given.",
    "hold.missing_reading": (
        "Meter {meter} has no reading on {day}, and that period needs one. Meters in parallel or in series must be "
        "read on one day: if they were not, void the odd reading and record it for the others' day."
    ),
    "hold.missing_tariff": "The tariff {tariff} is not in the ledger.",
    "hold.missing_tax_rate": "No consumption tax rate is recorded for {day}.",
    "hold.missing_version": "No version of {tariff} is in force on {day}.",
    "hold.negative_price": "The unit price for {month:month} comes out below zero.",
    "hold.negative_usage": "After sub-meters and estimates, the period ending {day} has {usage} m³.",
    "hold.no_general_tables": (
        "{tariff} stands in for another plan in {month:month}, but has no tables of its own for that month."
    ),
    "hold.release_or_revise": (
        "gasledger release {contract:shell} --period-end {day:shell} --reason TEXT, or "
        "gasledger import readings FILE --revise --reason TEXT"
    ),
    "hold.gas_while_stopped": (
        "Meter {meter} read {last} when supply was stopped on {stopped}, and {new} on {day}. If supply was resumed "
        "earlier, record that. Otherwise mend the wrong reading, or release it with the usage to add to the stop's "
        "bill, which may be 0."
    ),
    "hold.resume_revise_or_release": (
        "gasledger import readings FILE, with the resumption or with --revise --reason TEXT, or gasledger release "
        "{contract:shell} --period-end {day:shell} --usage M3 --reason TEXT"
    ),
    "hold.revise_or_state_usage": (
        "gasledger import readings FILE --revise --reason TEXT, or gasledger release "
        "{contract:shell} --period-end {day:shell} --usage M3 --reason TEXT"
    ),
    "hold.run_later": "Run it again, dated {day} or later. If that invoice has the wrong date, undo its batch.",
    "hold.state_quantities": (
        "gasledger import changes FILE, with change quantities and value {pairs}, dated the period's first day or "
        "earlier; or gasledger import contracts FILE --revise --reason TEXT"
    ),
    "hold.subsidy_may_go_on": (
        "No subsidy is recorded for {month:month}, and the month before had one of {yen} yen a m³. Record this "
        "month's, or a subsidy of 0 if it has ended."
    ),
    "hold.unknown_holidays": "{day} is outside the recorded holidays.",
    "hold.unlike_versions": (
        "{tariff} splits by days at {effective}, but only one of the two versions has tax in its prices."
    ),
    "hold.unstated_subsidy": (
        "No subsidy is recorded for {month:month}, though the government published one of {yen} yen a m³. Record "
        "it, or a subsidy of 0 if it does not apply to you."
    ),
    "hold.usage_spike": "The period ending {day} has {usage} m³, against a recent highest of {highest}.",
    "hold.with_remedy": "{reason} To free it: {remedy}",
    "hold.wrong_tax_rate": (
        "{tariff} includes tax at {own}%, but the period ending {day} bears {due}%. It needs a revised version."
    ),
    "hold.year_estimated": (
        "The usage of {contract} to {day} is still an estimate, so its contract year cannot be judged."
    ),
    "hold.year_unread": "{contract} has no reading in {month:month}, so its contract year cannot be judged.",
    "hold.zero_capacity": "{tariff} picks its table by usage ÷ {name}, which is 0.",
}
