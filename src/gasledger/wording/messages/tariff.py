"""Tariffs, prices, tax rates and holidays."""

ENGLISH = {
    "tariff.bad_choice": "{fact} cannot be {values}. The choices are {choices}.",
    "tariff.bad_condition": "needs a bound on one of {numbers}; or one_of on one of {choices}.",
    "tariff.bad_effective": "must be a date from 1950 to 2199.",
    "tariff.bad_id": "must be up to 64 letters, digits, dots and hyphens, such as example-heating.",
    "tariff.bad_month": "'{text}' is not a month. Write it as 2022-10.",
    "tariff.bad_season_months": "[{months}] are not months. Use 1 to 12.",
    "tariff.bad_toml": "{file} is not valid TOML: {detail}. Mend that line.",
    "tariff.bad_usage_step": "must be 1 or 0.1.",
    "tariff.bad_value": "{value} is not valid. {detail}.",
    "tariff.bad_weights": "{given}: give one or more of {fuels}, each 0 to 2.",
    "tariff.bad_yearly_holiday": "'{text}' is not a day of the year. Write it as 12-31.",
    "tariff.bounds_unordered": "bounds {bounds} are not in order. List tables by rising up_to_m3.",
    "tariff.cap_below_base": "is below base_price. Check for a missing digit.",
    "tariff.discount_counts": "needs one percentage for each count of distinct appliances.",
    "tariff.discount_kind": "needs either percent, or appliances with percent_by_count.",
    "tariff.early_after_due": "is after due_days. Check both.",
    "tariff.finding": "{key}: {fault}",
    "tariff.holidays_unknown": (
        "The holidays library does not know {year}. Record each with `gasledger holiday add`, then give --by-hand."
    ),
    "tariff.interest_and_surcharge": "has both interest and surcharge. Keep the one that the terms have.",
    "tariff.last_table_bounded": "has a gap: no table prices usage above {bound} m³. Drop the last up_to_m3.",
    "tariff.missing_key": "is missing. Add it.",
    "tariff.months_twice": "months [{months}] are given twice. Give each month to one season.",
    "tariff.months_uncovered": "no season covers months [{months}]. Add them, or a season without months.",
    "tariff.needs_general_tariff": "is missing, and [loss] and [compensation] need it.",
    "tariff.no_figures": "The row has no price and no subsidy. Fill it in or remove it.",
    "tariff.no_peak_months": "is empty. Give at least one month.",
    "tariff.no_such_version": "{tariff} has no version effective {effective}. See `gasledger tariff list`.",
    "tariff.no_tables": "is empty. Give at least one table.",
    "tariff.no_working_day": "leaves no working day.",
    "tariff.not_a_holiday": "{day} is not a recorded holiday. See `gasledger holiday list`.",
    "tariff.not_a_tax_rate": "{percent} is not a tax rate. Give a percentage, such as 10.",
    "tariff.not_their_holiday": "{day} is not a recorded holiday of {supplier}. See `gasledger holiday list`.",
    "tariff.only_version": "That is the only version of {tariff}. Add the right one first.",
    "tariff.out_of_range": "{value} is out of range. Give a number from {low} to {high:,}.",
    "tariff.own_general_tariff": "names this tariff itself. Leave it out of a general tariff.",
    "tariff.price_differs": "{fuel} for {month:month} is recorded as {yen}.",
    "tariff.price_jump": (
        "Warning: {fuel} for {month:month} is {yen:,} yen a tonne, a third or more away from the month before's "
        "{before:,}. Check both."
    ),
    "tariff.price_too_high": "{yen:,} yen a tonne is over the limit of {most:,}. Check for a zero too many.",
    "tariff.rate_and_prices": 'is needed with prices = "included", and must be left out with "excluded".',
    "tariff.section_dropped": (
        "The version of {effective} has a [{section}] section and this one has none. Check that this is meant."
    ),
    "tariff.several_catch_alls": "is left out of several seasons. Only one may take the remaining months.",
    "tariff.subsidy_billed": "The subsidy for {month:month} was billed as {yen}.",
    "tariff.subsidy_differs": "The subsidy for {month:month} is recorded as {yen}.",
    "tariff.table_names": "has two tables of one name. Name each differently.",
    "tariff.table_unbounded": "has a table without up_to_m3 before the last. Only the last is unbounded.",
    "tariff.tables_do_not_meet": (
        "tables {lower} and {upper} do not meet at {bound} m³: {below} yen against {above}. Check for a "
        "typing slip; if the terms say so, give table {lower} `gap_yen = {gap}`."
    ),
    "tariff.tax_rate_differs": "The rate from {start} is recorded as {percent}%.",
    "tariff.too_many_places": "has more than {places} decimal places. Copy the figure as published.",
    "tariff.trade_differs": "{fuel} for {month:month} is recorded with other figures.",
    "tariff.trade_disagrees": "These figures give {derived} for {month:month}, which is recorded as {published}.",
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
    "tariff.version_differs": "{tariff} already has a different version effective {effective}.",
}
