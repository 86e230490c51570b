"""Collectors, their files and their remittances."""

ENGLISH = {
    "collector.another_member": (
        "This reference is the request for {yen:,} yen from {contract}, who has another member code. Ask the card "
        "company."
    ),
    "collector.anothers_request": (
        "The debit of {yen:,} yen from {contract} on {day} was requested of {asked}, and this result is from "
        "{answering}. Check whose file it is, and the collector's client code."
    ),
    "collector.bank_taken": "Bank {bank} is listed by {collector} already. Take it off that one first.",
    "collector.banks_of_another_kind": "Only a collector of debits lists banks. Leave this blank.",
    "collector.cancelled": "{contract}: the store has cancelled {yen:,} yen of {day}, which is owed again.",
    "collector.cancels_a_confirmed": (
        "This cancels {yen:,} yen paid on {day}, which the agent has confirmed. Ask the agent. If the money is really"
        " gone, reverse {reference} by hand and import the file again."
    ),
    "collector.cancels_nothing": (
        "This cancels {yen:,} yen paid on {day}, and no such payment is recorded. Import the file with its "
        "provisional report first."
    ),
    "collector.card_and_account": "A mandate is for a card or for a bank account. Leave one of them blank.",
    "collector.differs": "{collector} is recorded with other details.",
    "collector.figures": "{taken:,} yen taken, {remitted:,} remitted and {fees:,} in fees",
    "collector.has_its_own": (
        "Contracts to be debited through {collector}, which needs a request of its own: {count:,}."
    ),
    "collector.header_incomplete": "The header of a bank's file needs these too: {columns:@column}.",
    "collector.header_of_the_settings": (
        "The debit settings have the same client code and bank, so their results could not be told apart. That bank "
        "needs no entry here."
    ),
    "collector.header_taken": (
        "{collector} has the same client code and bank, so their results could not be told apart. Check the code."
    ),
    "collector.holds_nothing": (
        "{collector} puts debits straight into our account, so it holds 0 yen and cannot remit {yen:,}. If it is an "
        "agent, record it as one that remits."
    ),
    "collector.kind_stays": (
        "{collector} is recorded as “{kind:@method}”, and its kind cannot change. Give the new one a code of its own."
    ),
    "collector.member_missing": "A card needs the card company's member code.",
    "collector.member_of_a_bank": (
        "{collector} takes debits from bank accounts, and has no members. Name a card company, or leave this blank."
    ),
    "collector.name_one": "Name the collector to ask, since each has its own file: {known}.",
    "collector.no_such_request": (
        "No card request that stands has this reference. Use the references of the request as they were sent; a "
        "bank's results are imported as a bank file."
    ),
    "collector.none_recorded": "No collector is recorded, and so not {collector}. Record the collectors first.",
    "collector.nothing_remitted": "A remittance needs an amount or a fee.",
    "collector.of_another_kind": "{collector} is for “{kind:@method}”, and cannot take this. Name another collector.",
    "collector.of_the_settings": "the bank in the settings",
    "collector.other_date": (
        "This member's request, for {yen:,} yen from {contract}, is for {day} and has no result yet. Give that date, "
        "or the request's reference."
    ),
    "collector.remits_too_much": (
        "{collector} holds {held:,} yen for us from {day} on, and this takes {gross:,}: {amount:,} and a fee of "
        "{fee:,}. Import its results or its store file first, or check the figures and the date."
    ),
    "collector.remittance_differs": "It is recorded as {yen:,} yen on {day}, with a fee of {fee:,}.",
    "collector.request_of": "{request}, to {collector}",
    "collector.result_incomplete": "A row with no reference needs its member, date and amount.",
    "collector.rows_differ": (
        "The table of payments does not agree with the log for {collector}. The table has {booked}, and the log "
        "{recorded}. Run `gasledger verify`."
    ),
    "collector.slip_amount": "The slip's barcode is for {yen:,} yen, and a store takes just that. Ask the agent.",
    "collector.slip_in_suspense": (
        "A slip for {yen:,} yen is not one that this ledger printed, and is in suspense as {reference}."
    ),
    "collector.store_sums": (
        "In this file: provisional {provisional:,} yen, confirmed {confirmed:,} yen, cancelled {cancelled:,} yen."
    ),
    "collector.unbalanced": (
        "The journal has {booked:,} yen in transit with {collector}, and its monthly figures give {held:,}."
    ),
    "collector.unknown": "There is no collector {collector}. These are recorded: {known}.",
    "collector.which_card_company": "Name the card company, which must be recorded as a collector.",
    "collector.which_store_agent": (
        "This slip could be of any of {agents}. Name the collector whose file it is, or give each its slips' issuer "
        "code as its client code."
    ),
    "collector.who_took_it": "Name the collector that took this money: {known}.",
}
