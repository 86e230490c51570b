"""How the desk says what is wrong with a tariff, where the file's own words would name its keys."""

ENGLISH = {
    "desk.tariff.always_general": "Every month is left to the general tariff. Give one season its prices.",
    "desk.tariff.bad_choice": "{fact:@fact} cannot be {values}. The choices are {choices:or@choice}.",
    "desk.tariff.bad_condition": "This condition names no known fact, or has no limit or choice that suits its fact.",
    "desk.tariff.bad_id": "Use up to 64 letters, digits, dots and hyphens, with no space.",
    "desk.tariff.bad_weights": "Give the weight of at least one fuel. Each must be from 0 to 2.",
    "desk.tariff.band_unbounded": (
        "A row before the last has no upper bound, so the rows after it would never apply. Give it one."
    ),
    "desk.tariff.bounds_unordered": "The upper bounds are {bounds}. Each must be above the one before.",
    "desk.tariff.cap_below_base": "This is below the base average fuel price. Check for a missing digit.",
    "desk.tariff.discount_and_discounts": (
        "The file has both a single discount and a list of them. Put them all in the list."
    ),
    "desk.tariff.discount_counts": "Give one percentage for each number of appliances.",
    "desk.tariff.discount_exceeds": (
        "At {usage:,} m³ in table {table}, discounts could come to {discount:,} yen on a charge as low as {charge:,}. "
        "Lower this one, or give it a cap."
    ),
    "desk.tariff.discount_kind": "Give a percentage or a fixed sum.",
    "desk.tariff.discount_kinds": (
        "A discount has one way of setting its amount. Keep one, and add another discount for the other."
    ),
    "desk.tariff.due_twice": "The due date is given both in days and as a day of a month. Keep one.",
    "desk.tariff.early_after_due": "The early deadline is after the due date. Check both.",
    "desk.tariff.example_fuel_twice": "Give either each fuel's price or their average.",
    "desk.tariff.example_in_general_month": "The general tariff prices that month. Use an example of another month.",
    "desk.tariff.example_may_be_a_first_bill": "{missed} If it has the discount on first bills, say which bill it is.",
    "desk.tariff.example_missed": (
        "The published figure is {printed:,}, but these prices give {ours:,}. Check the prices and the example."
    ),
    "desk.tariff.example_needs_days": "Give the number of days in the period.",
    "desk.tariff.example_needs_fuel": (
        "The price of {fuels:and@fuel} in that month is not known. Give the example's average fuel price."
    ),
    "desk.tariff.example_proves_nothing": "Give the total or the unit price that was published.",
    "desk.tariff.fee_twice": "There is already a fee for {when:@choice}. Keep one.",
    "desk.tariff.figure_jump": (
        "{key:setting} is {now}, and was {was} in the version of {effective}. Check for a digit too many or too few."
    ),
    "desk.tariff.finding": "{key:setting}: {fault}",
    "desk.tariff.flat_with_percent_keys": "A fixed sum has no rounding, cap or base. Leave those blank.",
    "desk.tariff.general_unknown": "A bill that needs its general tariff will be held. {unknown}",
    "desk.tariff.general_unnamed": "Some months are left to the general tariff. Say which tariff that is.",
    "desk.tariff.general_with_prices": (
        "These months are left to the general tariff, so they can have no prices of their own."
    ),
    "desk.tariff.interest_and_surcharge": (
        "There is both late interest and a late surcharge. Keep the one that the terms have."
    ),
    "desk.tariff.last_band_bounded": (
        "Nothing applies above {bound}, so any such bill could not be worked out. Leave the last row's upper bound "
        "blank, or add a row."
    ),
    "desk.tariff.long_is_short": "This would prorate every final period. Give more than {days}.",
    "desk.tariff.misses_examples": (
        "{file} does not reproduce its published examples. Nothing was recorded. Compare the working below with the "
        "supplier's. If the prices are meant to be new, replace the examples."
    ),
    "desk.tariff.months_backward": "The last month is before the first. Check both.",
    "desk.tariff.months_twice": "Months {months} are in two seasons. Give each month to one.",
    "desk.tariff.months_uncovered": (
        "No season covers months {months}, so their bills could not be worked out. Add them, or leave one season's "
        "months blank."
    ),
    "desk.tariff.needs_general_tariff": (
        "The terms on loss of eligibility and on compensations need a general tariff. Name one, or leave those out."
    ),
    "desk.tariff.no_due_date": "Give the due date, in days or as a day of a later month.",
    "desk.tariff.no_rounding": "Choose how fractions of a yen are rounded, as the terms say.",
    "desk.tariff.nothing_at_zero": (
        "A discount on the volumetric charge is nothing at zero usage, so it cannot be given then."
    ),
    "desk.tariff.rate_and_prices": "Give the rate if the prices include tax, and leave it blank if they do not.",
    "desk.tariff.section_dropped": (
        "The version of {effective} has “{section:setting}”, and this one does not. Check that this is meant."
    ),
    "desk.tariff.several_catch_alls": "Several seasons have no months. Only one may take the months that are left.",
    "desk.tariff.size_and_per_meter": "The basic charge cannot be both by meter size and for each meter. Keep one.",
    "desk.tariff.step_too_coarse": (
        "Unit prices are cut to {step} yen, so the last places of {price} would be lost. Check that price, or give a "
        "finer step."
    ),
    "desk.tariff.tables_do_not_meet": (
        "At {bound} m³ table {lower} gives {below} yen and table {upper} gives {above}, so bills jump by {gap} yen "
        "there. Printed tables nearly always meet, so check both rows."
    ),
    "desk.tariff.transition_kind": "Either keep the old prices until a day, or split by days. Choose one.",
    "desk.tariff.transition_scope": "Choose who keeps the old prices.",
}
