"""Payers, who pay for several contracts."""

ENGLISH = {
    "payer.id_is_a_contracts": (
        "A contract has this id, so a payment could be meant for either. Give the payer another."
    ),
    "payer.id_is_a_payers": "A payer has this id, so a payment could be meant for either. Give the contract another.",
    "payer.not_settled": (
        "{payer} still pays for contracts that are supplied or have a balance: {contracts}. End and settle them, or "
        "take the payer off them, first."
    ),
    "payer.number_taken": (
        "This is also the customer number of {holders}, so a transfer could be from either. Give another number."
    ),
    "payer.recorded_otherwise": "The payer {payer} is recorded with another name, address, phone or customer number.",
    "payer.stays_forgotten": (
        "The details of the payer {payer} were erased, and are not recorded again. If it pays again, give it a new id."
    ),
    "payer.unknown": "There is no payer {payer}. Check the id, or record the payer first.",
    "payer.has_no_contract": (
        "The payer {payer} has no contract on {day}, and owes nothing. Check the day, or name the contract."
    ),
    "payer.credit_elsewhere": (
        "{contract}: {yen:,} yen is left out, because its payer has that much credit on other contracts."
    ),
    "payer.redating_a_part": (
        "{reference} also paid other contracts, so it cannot be moved for this one alone. Revise the whole payment."
    ),
}
