"""The days that a list of payments covers."""

ENGLISH = {
    "takings.backwards": "The last day, {last}, is before the first, {first}. Check them.",
    "takings.month_or_days": "Give either a month or a range of days.",
}
