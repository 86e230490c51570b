"""What the desk calls things in place of their ids."""

ENGLISH = {
    "name.cancellation": "the cancellation of {payment}",
    "name.carried": "the balance carried over",
    "name.debit": "the debit of {day:date}",
    "name.fee": "the bank fee on {payment}",
    "name.general_tariff": "General tariff ({supplier:bundled})",
    "name.offset": "an offset",
    "name.payer": "{name} ({number})",
    "name.recovery": "a recovery",
    "name.refund": "a refund",
    "name.returned": "the return of {payment}",
    "name.store": "the store payment of {day:date}",
    "name.store_agent": "Convenience stores",
    "name.tariff": "{name} ({supplier:bundled})",
    "name.transfer": "a transfer",
    "name.transfer_on": "the transfer of {day:date}",
    "name.with_subject": "{subject} {name}",
    "name.write_off": "a write-off",
}
