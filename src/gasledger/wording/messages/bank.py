"""Bank files and direct debits."""

ENGLISH = {
    "bank.bad_cancellation_flag": "The flag is 0 or 1. Ask the bank.",
    "bank.bad_debit_date": "This is not a month and day. Fetch the file again.",
    "bank.bad_era_date": "This is not a Reiwa or Heisei date. Fetch the file again.",
    "bank.bad_record": (
        "A record is {width} bytes of Shift_JIS and starts with 1, 2, 8 or 9; "
        "this has {length}. Use the bank's file as it came."
    ),
    "bank.bad_result": "A result is one of {results}. Ask the bank.",
    "bank.cancels_nothing": (
        "This cancels {yen:,} yen that no single recorded transfer matches. Import the earlier notice first, or ask"
        " the bank which transfer it undoes."
    ),
    "bank.customer_number": "customer number {number}",
    "bank.cut_short": (
        "{file} is cut short or out of order: it needs header, data, trailer and end records. Fetch it again."
    ),
    "bank.debit_failed": "The debit of {yen:,} yen from {who} failed: {result:@debit_result}.",
    "bank.field_overflow": "The {field} {value} does not fit the {size} digits of a debit request.",
    "bank.in_suspense": "{yen:,} yen from {who} matches no single contract and is in suspense as {reference}.",
    "bank.mandate_incomplete": "{contract} has a mandate, but no customer number or no bank account.",
    "bank.mixed_kinds": "Only JIS files of one kind can be read. Ask the bank for one.",
    "bank.not_digits": "This field must be digits. Use the bank's file as it came.",
    "bank.not_kana": "A bank takes only kana, letters and digits here. Write it in katakana.",
    "bank.recorded_as_failed": "The debit of {who} on {day} is recorded as failed.",
    "bank.recorded_as_paid": "The debit of {who} on {day} is recorded as paid.",
    "bank.request_not_result": "This is a debit request, not a result. Import the file that the bank sent back.",
    "bank.result_awaited": (
        "{contract}: {yen:,} yen is left out, because the result of another request is not yet imported."
    ),
    "bank.unknown_header": "{file} does not start with the header of a debit result (191) or a transfer notice (101).",
    "bank.wrong_totals": (
        "The trailer says {stated_items} items for {stated_yen:,} yen, and the "
        "records give {items} for {yen:,}. Fetch the file again."
    ),
}
