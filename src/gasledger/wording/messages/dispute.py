"""Disputes, what-ifs and dispute files."""

ENGLISH = {
    "dispute.already_open": "{bill} is already disputed, in {dispute}.",
    "dispute.bad_digest": "event {position} does not match its digest",
    "dispute.bad_file": "{file} is not a whole dispute file ({detail}). Download it again.",
    "dispute.lacks_a_part": "it has no {name}",
    "dispute.ledger_differs": "the ledger holds other events for this charge",
    "dispute.no_charge": "it does not end with a charge",
    "dispute.no_difference": "That would change no charge. Check the figures, or uphold the bill.",
    "dispute.not_a_gas_bill": "{charge} is not a gas bill. Try a gas bill.",
    "dispute.other_difference": (
        "Another difference is still to be issued on the bill for the period ending {end}. Its cause: {why}. A dispute"
        " issues only its own, so first have an operator issue that one: by correcting, or a settlement by billing."
    ),
    "dispute.rises_far": (
        "The period ending {end} would rise from {old:,} to {new:,} m³, which is far above this customer's usual usage."
        " Check the figure."
    ),
    "dispute.bill_cancelled": "{charge} is cancelled, and its days are on another bill. Try that one.",
    "dispute.was_estimated": "estimated",
    "dispute.payment": "{day} ({yen:,} yen)",
    "dispute.granted": "yes",
    "dispute.own_proposal": "A second person must approve a correction, and you proposed this one.",
    "dispute.proves": (
        "This shows that the charge follows from these facts and tariffs, and that each event matches its digest. "
        "It does not show that the facts are true, that none was left out, or that the file came from the ledger: "
        "for that, compare it with the ledger (--against-ledger) and verify the ledger against a seal."
    ),
    "dispute.try_its_bill": "{charge} is not a gas bill. Try {bill}.",
    "dispute.unknown": "There is no dispute {dispute}. See `gasledger dispute list`.",
    "dispute.wrong_status": (
        "{dispute} is {status:@dispute}, so that cannot be done now. An open one takes a proposal or is upheld, and"
        " a proposed one is approved or declined."
    ),
    "dispute.invoice_edited": "invoice.json is not the invoice that the events hold",
}
