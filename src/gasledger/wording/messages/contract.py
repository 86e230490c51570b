"""Opening and changing contracts."""

ENGLISH = {
    "contract.after_end": "{contract} ended on {end}. Give a day up to then.",
    "contract.annulled": "{contract} is annulled. If that was a mistake, find it in `gasledger batches` and undo it.",
    "contract.at_least": "at least {bound}",
    "contract.at_most": "at most {bound}",
    "contract.before_start": "{contract} starts on {start}. Give a day from then on.",
    "contract.below": "below {bound}",
    "contract.blank": "blank",
    "contract.change_differs": "{change:@change} of {contract} is recorded otherwise, on {day}.",
    "contract.condition_broken": "{clause} needs {fact} to be {wanted:and}, and {found}",
    "contract.fact_blank": "{facts} is blank",
    "contract.fact_is": "it is {value}",
    "contract.final_reading_elsewhere": "The final reading of {contract} is on {end}. Give that day.",
    "contract.first_bills_again": (
        "Warning: continuing contracts, such as {contracts}, will get their tariff's discount for first bills. If "
        "they have had it, import their earlier usage before billing, so that those bills count."
    ),
    "contract.has_balance": "its balance is {yen:,} yen",
    "contract.has_charges_to_come": "`gasledger bill` still has something to issue",
    "contract.has_debit": (
        "the bank has yet to answer its debit of {day}, so import that result, or undo the request if it was never sent"
    ),
    "contract.has_differences": "`gasledger correct` has differences to issue",
    "contract.has_dispute": "a dispute is open",
    "contract.has_undone_details": "To erase only the details from an earlier opening that was undone, give --undone.",
    "contract.in_arrears": "{contract} has {yen:,} yen past its due date ({clause})",
    "contract.mid_term": "its term runs to the reading of {month:month} ({clause})",
    "contract.month_before_start": "{contract} starts on {start}. Give a month from then on.",
    "contract.no_general_tariff": (
        "{contract} is on {tariff}, which has no general tariff to fall back to. Check the contract."
    ),
    "contract.no_opening_inspection": (
        "{tariff} has no opening inspection. Revise the contract with `import contracts --revise`."
    ),
    "contract.not_eligible": (
        "{contract} is not eligible for {tariff}: {condition}. Check the fact, or choose another tariff."
    ),
    "contract.not_eligible_to_move": (
        "{contract} is not eligible for {tariff}: {condition}. Revise its facts first if they have changed."
    ),
    "contract.not_ended": "its supply has not ended and been billed",
    "contract.not_reopened": (
        "{contract} was not opened again after an undo, so it has no earlier details to erase by themselves."
    ),
    "contract.not_settled": "{contract} is not ended and settled: {obstacles:;}.",
    "contract.not_suspended": "{contract} is not suspended on {day}. Record the suspension too.",
    "contract.not_yet_known": "The ledger did not yet know {contract} at {moment}.",
    "contract.number_is_shared": "Several contracts have the customer number {number}: {contracts}. Give one of those.",
    "contract.one_of": "{choices:or}",
    "contract.period_from": "{contract} from {start}",
    "contract.premises_stay": (
        "Its premises stay in the log, where an earlier release recorded them and nothing can be erased."
    ),
    "contract.premises_taken": (
        "these premises already have the contract {other}, and meters in parallel belong on one contract"
    ),
    "contract.quantities_differ": "{contract} is recorded with {value} from {day}.",
    "contract.quantities_wait": (
        "The period that is under way on that date keeps the old quantities ({periods}). To include it, date the "
        "change its first day."
    ),
    "contract.quantity_jump": (
        "{name} of {contract} goes from {was:,} to {now:,}. Check for a digit too many or too few."
    ),
    "contract.quantity_missing": (
        "Warning: contracts without the {name} that their tariff needs: {count:,}, such as {contracts}. Their bills"
        " will be held until they have it."
    ),
    "contract.quantity_unknown": (
        "No tariff uses the quantity {name}, given for {contracts}. Write it as the tariff file does: {used:or}."
    ),
    "contract.recorded_otherwise": "{contract} is recorded with {column} {value}.",
    "contract.reentry_barred": "{earlier} left its term early on {left}, and {clause} bars a return before {until}",
    "contract.refusable": "The terms let us refuse {contract}: {ground}.",
    "contract.same_address": (
        "{contract} has the same address as {other}. If they are one premises, they should be one contract."
    ),
    "contract.stopped_not_suspended": (
        "{contract} was stopped for arrears, and not suspended. Record a reading of kind resume."
    ),
    "contract.tariff_without_volumes": (
        "In {month:month} {contract} is on a tariff without contract volumes. Check the contract."
    ),
    "contract.the_tariff": "the tariff",
    "contract.told_before": "We cannot have been told before it happened. Check both dates.",
    "contract.two_meter_sizes": (
        "{contract} has meter_capacity_m3h {size} in its column and {stated} in quantities, which is the "
        "one billed. Check both."
    ),
    "contract.undone": (
        "The opening of {contract} was undone. `gasledger history {contract:shell}` still shows what was recorded."
    ),
    "contract.unknown": "There is no contract {contract}. Check the identifier.",
    "contract.volumes_differ": "{contract} has other volumes recorded from {month:month}.",
    "contract.volumes_not_eligible": "{contract} is not eligible for {tariff}: {condition}. Check the volumes.",
    "contract.volumes_zero": "Every month's volume is zero. Give the agreed volumes.",
}
