"""Entering a tariff version at the desk, and what it would do."""

ENGLISH = {
    "revision.already_billed": (
        "Bills on this tariff are already issued through {billed}, and {effective} is not after that."
    ),
    "revision.at_average": "Both use an average fuel price of {yen:,} yen a tonne.",
    "revision.at_prices_of": "Both use the fuel prices of {month:month}.",
    "revision.at_quantity": "Every agreed quantity is taken as {figure}.",
    "revision.average": "Average fuel price, yen a tonne",
    "revision.bands": "Price table",
    "revision.bill_number": "Which bill it is on the plan",
    "revision.check_figures": "Check the figures that are marked. Nothing was recorded.",
    "revision.discounts": "Discount",
    "revision.emptied": "{key:setting} was {was:,}, and is now empty, so it would no longer apply.",
    "revision.example": "Published example",
    "revision.far_ahead": "{effective} is more than a year ahead. Check its year.",
    "revision.fate": "Does the new tariff have this?",
    "revision.freed": (
        "Periods that cannot be priced now, and then can: {periods:,}, of {contracts:,} contracts, {yen:,} yen in "
        "all. The next bill run issues their bills or settlements."
    ),
    "revision.fuel": "{fuel:@fuel}",
    "revision.general_missing": "Its general tariff is still not added. A bill that needs that one will be held.",
    "revision.general_of": "The general tariff of {tariff}",
    "revision.held": "Contracts that would be held: {contracts:,}. {why}",
    "revision.id": "Id, for files",
    "revision.id_taken": "{tariff} has this id already. Give another, or revise that tariff.",
    "revision.jump": "You typed {now:,} in place of {was:,}. Check for a digit too many or too few.",
    "revision.later_version": "A later version takes over on {effective}, and does not get these changes.",
    "revision.load_up_to": "Usage ÷ capacity, up to and including",
    "revision.month_twice": "This month is given twice. Keep one.",
    "revision.months": "Billing months",
    "revision.moved": (
        "Someone has changed this tariff since you opened the page. Open it again from the tariff's page, so that "
        "their change is not lost."
    ),
    "revision.named": "{of} ({name:bundled})",
    "revision.none_rebilled": "No bill that is already issued would change.",
    "revision.not_months": "Give months from 1 to 12, such as 12, 1, 2 or 12-2.",
    "revision.not_yet": (
        "{tariff} is in force only from {effective}. Any period of {contract} on it that ends before then will be held."
    ),
    "revision.numbered": "{of} {number}",
    "revision.quantity": "{quantity:@quantity}",
    "revision.rate_jump": "{key:setting} was {was}, and is now {now}. A digit may have slipped.",
    "revision.rebilled": (
        "Issued bills that would change: {bills:,}, of {contracts:,} contracts, by {yen:+,} yen in all. The "
        "correction run issues those differences."
    ),
    "revision.remove": "Remove",
    "revision.row": "Row {row}",
    "revision.sample_cost": "A month of {usage:,} m³ would cost {new:,} yen, and not {old:,}.",
    "revision.sample_price": "A month of {usage:,} m³ would cost {new:,} yen.",
    "revision.samples": (
        "Each is a full month with tax, before any subsidy and any discount for appliances, first bills or direct "
        "debit."
    ),
    "revision.sentences": "{first} {second}",
    "revision.table": "Table {name}",
    "revision.too_late": (
        "With this date, contracts that wait for the tariff stay held: {why} Give the day from which these prices "
        "really applied."
    ),
    "revision.up_to": "Usage, up to and including (m³)",
    "revision.version": "{name}, from {effective:date}",
    "revision.version_of": "{tariff}, from {effective:date}",
    "revision.within": "{outer} › {inner}",
    "revision.year": (
        "At these prices the last twelve months' bills of {contracts:,} contracts would differ by {yen:+,} yen."
    ),
}
