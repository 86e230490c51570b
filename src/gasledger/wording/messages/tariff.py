"""Tariffs, prices, tax rates and holidays."""

ENGLISH = {
    "tariff.always_general": "leaves every month to the general tariff. Give one season its tables.",
    "tariff.bad_choice": "{fact} cannot be {values}. The choices are {choices}.",
    "tariff.bad_condition": "needs a bound on one of {numbers}; or one_of on one of {choices}.",
    "tariff.bad_effective": "must be a date from 1950 to 2199.",
    "tariff.bad_id": "must be up to 64 letters, digits, dots and hyphens, such as example-heating.",
    "tariff.bad_month": "'{text}' is not a month. Write it as 2022-10.",
    "tariff.bad_name": "'{text}' cannot be a name. Use lower-case letters, digits and _, with no space, as in max_m3h.",
    "tariff.bad_season_months": "[{months}] are not months. Use 1 to 12.",
    "tariff.bad_unit_step": "must be 1, 0.1, 0.01 and so on, down to 0.000001.",
    "tariff.bad_usage_step": "must be 1 or 0.1.",
    "tariff.bad_value": "{value} is not valid. {detail}.",
    "tariff.bad_weights": "{given}: give one or more of {fuels}, each 0 to 2.",
    "tariff.bad_yearly_holiday": "'{text}' is not a day of the year. Write it as 12-31.",
    "tariff.band_unbounded": "has an entry without {key} before the last. Only the last is unbounded.",
    "tariff.basic_has_parts": (
        "The basic charge also has parts for the contract's quantities or meter size, as the terms show."
    ),
    "tariff.basic_is_shared": "In this season {percent}% of the basic charge is taken.",
    "tariff.belongs_at_top": "is in the wrong section. Move it to the top of the file, above the first [heading].",
    "tariff.blank": "is blank. Fill it in.",
    "tariff.bounds_unordered": "bounds {bounds} are not in order. List the entries by rising {key}.",
    "tariff.cap_below_base": "is below base_price. Check for a missing digit.",
    "tariff.discount_and_discounts": "cannot stand beside [discount]. Move that one into [[discounts]], in its turn.",
    "tariff.discount_counts": "needs one percentage for each count of distinct appliances.",
    "tariff.discount_exceeds": (
        "could exceed the charge: at {usage:,} m³ in table {table}, discounts could come to {discount:,} yen on a "
        'charge as low as {charge:,}. Lower it. A percentage can instead have a cap, or be of = "remainder".'
    ),
    "tariff.discount_is_one": "holds one discount. Write several as [[discounts]], in their order.",
    "tariff.discount_kind": "needs one of percent, appliances with percent_by_count, by_appliances, by_usage or yen.",
    "tariff.discount_kinds": (
        "{kinds:and} contradict each other. Keep one, or write each as its own entry of [[discounts]]."
    ),
    "tariff.discount_names": "must be given and differ for each of several discounts, since the bill prints it.",
    "tariff.due_soon": (
        "leaves a bill of a month's last day only {count} day to be paid. Check months: the next month is 1.",
        "leaves a bill of a month's last day only {count} days to be paid. Check months: the next month is 1.",
    ),
    "tariff.due_twice": "cannot stand beside due_days. Keep one.",
    "tariff.early_after_due": "is after due_days. Check both.",
    "tariff.early_after_due_day": (
        "can fall after the due date, which is only on day {days} for a bill of a month's last day. Check both. Such "
        "a bill would be due on its early deadline."
    ),
    "tariff.example_appliances": "has {unknown}, which no discount names. Check the spelling.",
    "tariff.example_fuel_twice": "cannot stand beside fuel_prices. Keep one.",
    "tariff.example_in_general_month": "is priced by the general tariff. Move the example to that tariff's file.",
    "tariff.example_may_be_a_first_bill": "{missed} If it has the discount on first bills, add bill_number = 1.",
    "tariff.example_missed": "is printed as {printed:,}, but this file gives {ours:,}.",
    "tariff.example_needs_days": "needs days. Give the period's length.",
    "tariff.example_needs_fuel": "lacks {fuels:and}. Give each fuel's price, or average_fuel_price in their place.",
    "tariff.example_proves_nothing": "has no printed figure. Give total_yen, unit_price, discount_yen or tax_yen.",
    "tariff.example_unpriced": "cannot be priced. {why} Mend the example.",
    "tariff.fee_twice": "is a second fee for {when}. Keep one.",
    "tariff.figure_jump": (
        "{key} is {now}, and was {was} in the version of {effective}. Check for a digit too many or too few."
    ),
    "tariff.finding": "{key}: {fault}",
    "tariff.flat_with_percent_keys": "is a fixed sum, so it takes no of, rounding or cap. Drop those.",
    "tariff.general_unknown": "A bill that needs its general_tariff will be held. {unknown}",
    "tariff.general_unnamed": "needs general_tariff at the top of the file. Give that tariff's id.",
    "tariff.general_with_prices": (
        "leaves these months to the general tariff, so they can have no tables or basic_percent. Drop those, or this."
    ),
    "tariff.holidays_unknown": (
        "The holidays library does not know {year}. Record each with `gasledger holiday add`, then give --by-hand."
    ),
    "tariff.interest_and_surcharge": "has both interest and surcharge. Keep the one that the terms have.",
    "tariff.last_band_bounded": "has a gap: nothing applies above {bound}. Drop the last {key}.",
    "tariff.long_is_short": (
        "would prorate every final period. Give more than opening_or_final_short_days, which is {days}."
    ),
    "tariff.lost_eligibility": "the contract lost its eligibility on {day}",
    "tariff.misses_examples": (
        "{file} does not reproduce its examples. Nothing was recorded. In the working of the first, find the step "
        "that differs from the supplier's, and mend that key. If the prices are meant to be new, replace the "
        "examples."
    ),
    "tariff.missing_key": "is missing. Add it.",
    "tariff.month_is_general": "In this month the general tariff, {general}, applies. These are its tables.",
    "tariff.months_backward": "is before from_month. Check both.",
    "tariff.months_twice": "months [{months}] are given twice. Give each month to one season.",
    "tariff.months_uncovered": "no season covers months [{months}]. Add them, or a season without months.",
    "tariff.name_is_shared": (
        "Several tariffs have this name: {tariffs}. Give one of those ids, or put the supplier before the name."
    ),
    "tariff.needs_a_list": "is a list. Head each entry with double brackets, as [[{key}]], or put them within [ ].",
    "tariff.needs_general_tariff": "is missing, and [loss] and [compensation] need it.",
    "tariff.no_figures": "The row has no price and no subsidy. Fill it in or remove it.",
    "tariff.no_due_date": "has no due date. Give due_days, or due with its months and day.",
    "tariff.no_peak_months": "is empty. Give at least one month.",
    "tariff.no_rounding": 'is missing. Add rounding = "down" or "up", as the terms say.',
    "tariff.no_such_version": "{tariff} has no version effective {effective}. See `gasledger tariff list`.",
    "tariff.no_tables": "is empty. Give at least one table.",
    "tariff.no_working_day": "leaves no working day.",
    "tariff.not_a_choice": "cannot be '{value}'. Give {choices:or}.",
    "tariff.not_a_holiday": "{day} is not a recorded holiday. See `gasledger holiday list`.",
    "tariff.not_a_tax_rate": "{percent} is not a tax rate. Give a percentage, such as 10.",
    "tariff.not_their_holiday": "{day} is not a recorded holiday of {supplier}. See `gasledger holiday list`.",
    "tariff.nothing_at_zero": 'contradicts of = "volumetric", which is nothing at zero usage. Drop it.',
    "tariff.nothing_billed": "{contract} has no billed period to compare. Try `gasledger quote`.",
    "tariff.only_version": "That is the only version of {tariff}. Add the right one first.",
    "tariff.out_of_range": "{value} is out of range. Give a number from {low} to {high:,}.",
    "tariff.own_figure_kept": "Kept your own {own:,} for {what} in {month:month}. The published figure is {theirs:,}.",
    "tariff.own_general_tariff": "names this tariff itself. Leave it out of a general tariff.",
    "tariff.percent_as_fraction": "is only {percent}%. For 3%, write 3 and not 0.03.",
    "tariff.price_differs": "{fuel} for {month:month} is recorded as {yen} yen.",
    "tariff.price_impossible": (
        "{yen:,} yen a tonne is outside the limits of {least:,} to {most:,}. Check for a zero too many or too few."
    ),
    "tariff.price_jump": (
        "Warning: {fuel} for {month:month} is {yen:,} yen a tonne, a third or more away from the month before's "
        "{before:,}. Check both."
    ),
    "tariff.priced_before_its_time": "priced as if in force before {effective}",
    "tariff.published_has_gaps": (
        "The list has fuel prices for {months} months only, and nothing after {last:month}. Import the others from "
        "your own file."
    ),
    "tariff.rate_and_prices": 'is needed with prices = "included", and must be left out with "excluded".',
    "tariff.section_dropped": (
        "The version of {effective} has a [{section}] section and this one has none. Check that this is meant."
    ),
    "tariff.set_never_best": "gives less for {more} than for {fewer}, so that entry never applies. Check both.",
    "tariff.set_twice": "has the same appliances as an earlier entry. Keep one.",
    "tariff.several_catch_alls": "is left out of several seasons. Only one may take the remaining months.",
    "tariff.size_and_per_meter": "contradicts by_meter_size, which adds the sizes of meters in parallel. Keep one.",
    "tariff.slip_character": "it has {typed} where the half-width {meant} is needed.",
    "tariff.slip_date": "{typed} must be a day that exists, written as 2024-04-01.",
    "tariff.slip_figure": "write {typed} as {meant}, with no comma or unit.",
    "tariff.slip_quotes": 'put {word} in quotes, as "{word}".',
    "tariff.slip_space": "it has a full-width or non-breaking space. Type a plain one.",
    "tariff.slip_twice": "it repeats a key or a section. Keep one. Each entry of a list is headed by double brackets.",
    "tariff.slip_unknown": (
        "it reads “{text}”. Write key = value, and look there and above for a missing quote, bracket or comma."
    ),
    "tariff.soft_above_cap": (
        "is not below the cap of {cap:,}, so it could never apply. Lower it, or drop one of the two."
    ),
    "tariff.step_too_coarse": (
        "is {step}, so the last places of the base price {price} are cut off. If the terms keep them, give a finer "
        "one, such as unit_step = 0.0001."
    ),
    "tariff.subsidy_billed": "The subsidy for {month:month} was billed as {yen} yen.",
    "tariff.subsidy_differs": "The subsidy for {month:month} is recorded as {yen} yen.",
    "tariff.subsidy_of": "{month:month} ({yen} yen a m³)",
    "tariff.subsidy_unstated": (
        "No subsidy is recorded for {figures}, though the government published one, so those bills will be held. "
        "Load it with `gasledger import prices --published`. If it does not apply to you, import a subsidy of 0."
    ),
    "tariff.table_names": "has two tables of one name. Name each differently.",
    "tariff.tables_do_not_meet": (
        "tables {lower} and {upper} do not meet at {bound} m³: {below} yen against {above}. Check for a "
        "typing slip; if the terms say so, give table {lower} `gap_yen = {gap}`."
    ),
    "tariff.tax_rate_differs": "The rate from {start} is recorded as {percent}%.",
    "tariff.the_subsidy": "the subsidy",
    "tariff.toml_slip": "{file}, line {line}, is not valid TOML: {slip}",
    "tariff.toml_too_large": "{file} has a number that is too long, or brackets that are too deep. Check what it is.",
    "tariff.too_many_places": "has more than {places} decimal places. Copy the figure as published.",
    "tariff.trade_differs": "{fuel} for {month:month} is recorded with other figures.",
    "tariff.trade_disagrees": "These figures give {derived} yen for {month:month}, which is recorded as {published}.",
    "tariff.trade_implausible": "That is {yen:,} yen a tonne. Give the value in thousands of yen.",
    "tariff.transition_kind": "needs either previous_through or split_by_days = true, not both.",
    "tariff.transition_scope": 'is missing. Give "all" or "continuing".',
    "tariff.transition_too_early": "is before the effective date. Give a day on or after it.",
    "tariff.unknown": (
        "The tariff {tariff} is unknown. See `gasledger tariff list`, or add it with `gasledger tariff add`."
    ),
    "tariff.unknown_appliance": "The appliance {unknown} is unknown. Give any of: {known}.",
    "tariff.unknown_but_near": (
        "The tariff {tariff} is unknown. Did you mean {nearest}? See `gasledger tariff list`, or add it with "
        "`gasledger tariff add`."
    ),
    "tariff.unknown_key": "is an unknown key here. The nearest known one is {nearest}.",
    "tariff.unknown_supplier": "No tariff has the supplier {supplier}. Give one of: {suppliers}.",
    "tariff.unusable": "{file} is not a usable tariff. Nothing was recorded.",
    "tariff.unverified": "unverified: {facts}",
    "tariff.version_differs": "{tariff} already has a different version effective {effective}.",
    "tariff.wants_bool": "Write true or false",
    "tariff.wants_date": "Write a date, as 2024-04-01",
    "tariff.wants_list": "Write a list, within [ ]",
    "tariff.wants_number": "Write a number, with no comma or unit",
    "tariff.wants_other": "See the list of keys for what this one takes",
    "tariff.wants_section": "Write a section, under a [heading] or within {{ }}",
    "tariff.wants_text": "Put it in quotes",
    "tariff.wants_whole_number": "Write a whole number, with no comma or unit",
}
