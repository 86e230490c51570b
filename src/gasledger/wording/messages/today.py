"""What the day's work lacks."""

ENGLISH = {
    "today.no_bank_details": "No debit can be requested until your client code and bank account are set.",
    "today.no_debit_date_left": (
        "No debit date is left that is not past or already requested, so new invoices give none."
    ),
    "today.no_issuer": "Invoices cannot be printed until your name and registration number are set.",
    "today.no_round_left": "No round is to come.",
}
