"""Runs, compensations and printed bills."""

ENGLISH = {
    "billing.compensation_decided": (
        "The {kind:@compensation} compensation of {contract} for the year ending {end} was already {outcome}."
    ),
    "billing.compensation_issued": "issued as {charge} ({yen:,} yen)",
    "billing.compensation_needs_reason": "Lowering or waiving a compensation needs --reason TEXT.",
    "billing.compensation_over_limit": "The {kind:@compensation} compensation can be 1 to {limit:,} yen, not {yen:,}.",
    "billing.compensation_too_early": (
        "The compensation of {contract} rests on the reading of {read}, so it cannot be dated {day}. Date it {read}"
        " or later."
    ),
    "billing.compensation_waived": "waived ({yen:,} yen)",
    "billing.ended_before_year": "{contract} ended on {end}, before the year ending {ending:month}.",
    "billing.fresh_deadlines": (
        "{count:,} bill goes out too late for its own deadline, so its deadlines count from this run's day: {bills}.",
        "{count:,} bills go out too late for their own deadlines, which count from this run's day instead. They "
        "include {bills}.",
    ),
    "billing.item": "{yen:,} yen for {contract} on {day} ({description})",
    "billing.item_billed": (
        "This reference has been billed, as {item}. To put that right, record an item for the difference under a "
        "new reference."
    ),
    "billing.item_differs": "It is recorded as {item}.",
    "billing.item_of_nothing": (
        "An item cannot be for 0 yen. To withdraw one that is not yet billed, give 0 with --revise."
    ),
    "billing.load_factor_forecast": "on course for a load factor of {factor}, below {least}",
    "billing.money_ahead": (
        "{count:,} contract has money dated after this run's day. Its invoice's balance leaves that out, and its "
        "page does not ask for it again.",
        "{count:,} contracts have money dated after this run's day. Their invoices' balances leave that out, and "
        "their pages do not ask for it again.",
    ),
    "billing.no_compensation_due": "The {kind:@compensation} compensation of {contract} comes to nothing.",
    "billing.no_such_charge": "There is no charge {charge}. `gasledger export charges` lists their ids.",
    "billing.no_volumes": (
        "{contract} has no contract volumes for a year ending {ending:month}. "
        "Record them with `gasledger import volumes FILE`."
    ),
    "billing.short_notice": (
        "{count:,} bill has a deadline that is past or within a week: {bills}. It keeps that deadline, since bills "
        "are given at the reading. If it was not, give --fresh-deadlines.",
        "{count:,} bills have a deadline that is past or within a week, such as {bills}. They keep it, since bills "
        "are given at the reading. If these were not, give --fresh-deadlines.",
    ),
    "billing.take_forecast": "on course for {expected:,} m³, {short:,} short of the annual take",
    "billing.tariff_without_compensations": "{tariff}, the tariff of {contract} in that year, has no compensations.",
    "billing.undated_debits": (
        "Invoices with no debit date to give: {count:,}. Extend the schedule or set the debit day before sending them."
    ),
    "billing.warnings": "{warnings:;}",
    "billing.year_ends_otherwise": (
        "{contract} has no contract volumes for a year ending {ending:month}. Its years end like {nearest:month}."
    ),
    "billing.year_running": (
        "The {kind:@compensation} compensation of {contract} cannot be judged until the year's last reading is in."
    ),
    "billing.compensation_lowered": "issued as {charge} ({yen:,} yen, of which {back:,} was given back)",
}
