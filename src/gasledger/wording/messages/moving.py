"""Moving in from another system."""

ENGLISH = {
    "moving.balance_differs": (
        "{contract} has an opening balance of {yen:,} yen from {day}. A revision replaces the whole of it."
    ),
    "moving.balance_overlaps": (
        "We have billed {contract} from {start} to {end}, so a balance of this day may count that gas twice. Give "
        "the balance as it stood before {start}."
    ),
    "moving.before_start": "{contract} starts on {start}, after this period.",
    "moving.cause_month": (
        "The bills for {month:month} differ on several tariffs. Check that month's fuel prices and subsidy."
    ),
    "moving.cause_none": "No common cause was found. Check each contract's tariff, appliances and readings.",
    "moving.cause_one_yen": "One yen apart, which is usually a rounding. Check each rounding against the terms.",
    "moving.cause_proration": "The prorated periods differ. Check the rule for short and long periods.",
    "moving.cause_same_yen": "The same amount apart. Look for a fee, a discount or a basic charge that one side lacks.",
    "moving.cause_table": "The bills in table {table} of {tariff} differ. Check that table's prices and bounds.",
    "moving.cause_tariff": "The bills on {tariff} differ in several months. Check its file against the terms.",
    "moving.cause_tariff_and_month": (
        "The bills on {tariff} for {month:month} differ. Check that tariff's version, and that month's fuel prices "
        "and subsidy."
    ),
    "moving.cause_usage": "The usage differs. Check the readings, the start readings and any estimate.",
    "moving.no_reading": "No period of {contract} ends on {day}. Import that day's reading, or check the date.",
    "moving.nothing_to_compare": "{file} has no rows to compare.",
    "moving.pattern_per_m3": "Each differs by about {yen:+} yen a m³, as if the unit price did.",
    "moving.pattern_same_yen": "Each differs by {yen:+,} yen.",
    "moving.same_due_date": "Row {row} has the same contract, date and due date. Remove one, or add them together.",
    "moving.usage_differs": "{contract} has {m3} m³ for the period ending {day}.",
    "moving.usage_overlaps": (
        "We bill {contract} from {start}, so the old system's periods must end before that. For later days, import "
        "readings."
    ),
}
