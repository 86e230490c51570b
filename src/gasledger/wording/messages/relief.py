"""Waiving late charges, and moving deadlines."""

ENGLISH = {
    "relief.early_after_due": "The early deadline cannot come after the due date.",
    "relief.ids_or_file": "Give either the numbers of the charges, or a file of them.",
    "relief.no_deadline": "{charge} is a credit, and has no deadline.",
    "relief.not_later": "{charge} can already be paid until {day}, and a deadline can only be moved later.",
    "relief.not_waivable": (
        "{charge} ({kind:@kind}, {yen:,} yen) is neither a gas bill nor a late charge to pay. To give something "
        "else back, record a negative item with `gasledger charge`."
    ),
}
