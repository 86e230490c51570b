"""Bank files and direct debits."""

ENGLISH = {
    "bank.already_answered": (
        "The request for {day} already has results from the bank, so it cannot be made again. Give a later debit date."
    ),
    "bank.announced_too": (
        "Invoices have given {day} as the first debit date for {count:,} more, such as {contracts}, and a second "
        "debit leaves those out. A full request for that date takes them too."
    ),
    "bank.bad_cancellation_flag": "The flag is 0 or 1. Ask the bank.",
    "bank.bad_debit_date": "This is not a month and day. Fetch the file again.",
    "bank.bad_era_date": "This is not a Reiwa or Heisei date. Fetch the file again.",
    "bank.bad_record": (
        "A record is {width} bytes of Shift_JIS and starts with 1, 2, 8 or 9; "
        "this has {length}. Use the bank's file as it came."
    ),
    "bank.bad_result": "A result is one digit. Ask the bank.",
    "bank.bad_store_record": (
        "A store agent's record is 100 or 120 bytes and starts with 1, 2, 8 or 9; this has {length}. Use the agent's "
        "file as it came."
    ),
    "bank.because_asked_otherwise": "its invoice came before the mandate, and asks for payment another way by {day}",
    "bank.because_beyond_a_notice": "the notice of a second debit on this date gives an amount without it",
    "bank.because_disputed": "the bill is disputed",
    "bank.because_extended": "its due date was extended to {day}",
    "bank.because_on_a_slip": "the notice of its failure asks for payment another way by {day}",
    "bank.because_retried_later": "the notice of its failure gives the date {day}",
    "bank.because_unsent": "its invoice has not been sent",
    "bank.because_later": "its invoice gives the debit date {day}",
    "bank.cancelled_before": (
        "This cancels {reference}, which is already reversed or returned. Ask the bank whether the money left twice."
    ),
    "bank.cancels_no_notice": (
        "This cancels {yen:,} yen from payer {payer}, with reference {reference} on {day}, and no such transfer is "
        "recorded. Import its notice first."
    ),
    "bank.card_declined": "The card of {who} was declined for {yen:,} yen.",
    "bank.customer_number": "customer number {number}",
    "bank.cut_short": (
        "{file} is cut short or out of order: it needs header, data, trailer and end records. Fetch it again."
    ),
    "bank.date_moved": "{asked} is not a bank day, so the debit date is {day}.",
    "bank.dated": "The file's money is dated {days}.",
    "bank.days": "{first} to {last}",
    "bank.debit_failed": "The debit of {yen:,} yen from {who} failed: {result:@debit_result}.",
    "bank.debt_left_out": "{contract}: {yen:,} yen is left out, because {why}.",
    "bank.delay_not_amended": (
        "Some are already recorded as not late by our doing. To amend them, add --revise --reason TEXT."
    ),
    "bank.field_overflow": "The {field} {value} does not fit the {size} digits of a debit request.",
    "bank.has_no_layout": "A file of fixed records has no sheet, encoding or headings to choose. Leave those out.",
    "bank.holder_too_long": (
        "A bank file holds {most} bytes of a holder's name, with each ﾞ and ﾟ as one, and this has {length}. Use the "
        "bank's short forms, such as ｶ) for 株式会社; or if the bank goes by the start of a name, give {start}."
    ),
    "bank.in_suspense": "{yen:,} yen from {who} matches no single contract and is in suspense as {reference}.",
    "bank.is_a_statement": (
        "{file} is an account statement (入出金取引明細, kind {code}), which has money out as well as in. Fetch the "
        "transfer notice (振込入金通知, 01) or the debit result (口座振替結果, 91)."
    ),
    "bank.is_transfers_out": (
        "{file} orders transfers out of our account (総合振込 or 給与振込, kind {code}), and holds no money received. "
        "Fetch the transfer notice (振込入金通知, 01) or the debit result (口座振替結果, 91)."
    ),
    "bank.mandate_dead": (
        "{contract} is left out: on {day} the bank answered “{result:@debit_result}”. It needs a new mandate."
    ),
    "bank.mandate_ended": (
        "{contract}: {yen:,} yen is left out, because its mandate has ended or was its predecessor's. Import a new "
        "mandate, or collect it another way."
    ),
    "bank.mandate_unusable": "{contract} has a mandate, but no customer number or no bank account.",
    "bank.mixed_kinds": "Only JIS files of one kind can be read. Ask the bank for one.",
    "bank.name_refused": "{name}: {why}",
    "bank.no_customer_number": "someone who gave no customer number",
    "bank.no_debits": "There is nothing to debit on {day}, so there is no file to send.",
    "bank.no_request": "No debit request stands for {day}. A date that is not a bank day moves to the next.",
    "bank.no_result_for": (
        "This file has no result for {count:,} of the debits requested for {day}, such as {contracts}. Until one is"
        " imported, those debts are not asked for again."
    ),
    "bank.not_digits": "This field must be digits. Use the bank's file as it came.",
    "bank.not_kana": "A bank takes only kana, letters and digits here. Write it in katakana.",
    "bank.other_amount": "{contract}: the result is for {yen:,} yen, and the request was for {asked:,}.",
    "bank.other_debit_date": (
        "The debit date given is {stated}, but the file is for day {day} of month {month}. Check both."
    ),
    "bank.recorded_as_failed": "The debit of {who} on {day} is recorded as failed.",
    "bank.recorded_as_paid": "The debit of {who} on {day} is recorded as paid.",
    "bank.replaces_typed": (
        "{contract}: the bank's record of {yen:,} yen on {day} takes the place of {typed}, which was entered by hand."
    ),
    "bank.request_incomplete": (
        "The request for {day} no longer has the bank account or customer number of {contract}, so its file cannot "
        "be written again."
    ),
    "bank.request_withdrawn": (
        "Nothing is left to debit on {day}, so the earlier request for that day is withdrawn, and there is no file to"
        " send. If its file has gone to the bank, have the bank cancel it."
    ),
    "bank.request_near": (
        "Nothing was requested for {day}, and the request for {asked} has no result yet. If this file answers it, "
        "make the request for {asked} again and do not send it. That withdraws it for those who have now paid."
    ),
    "bank.request_not_result": "This is a debit request, not a result. Import the file that the bank sent back.",
    "bank.file_replaced": (
        "The request of batch {batch} has been replaced by that of batch {later}. Its file must not go to the bank."
    ),
    "bank.file_undone": "The request of batch {batch} has been undone. Its file must not go to the bank.",
    "bank.request_replaced": (
        "This replaces the earlier request for {day}. It is right only if that file never went to the bank, or the "
        "bank has withdrawn it. Send only this one."
    ),
    "bank.request_unanswered": (
        "{contract}: {yen:,} yen is left out, because the request for {day} has no result yet. Import that result."
    ),
    "bank.request_to_come": "{contract}: {yen:,} yen is left out, because the bank is to debit it on {day}.",
    "bank.still_to_come": (
        "This would be dated {day}, which is after {near}. If the file is of an earlier year, give --on with the "
        "day that it came."
    ),
    "bank.symbol_in_name": (
        "Banks take only ( ) - . in a name, and not {symbols}. Change it; or if yours takes more, list them in the "
        "setting debit_name_symbols."
    ),
    "bank.unknown_header": "{file} does not start with the header of a debit result (191) or a transfer notice (101).",
    "bank.unknown_result": (
        "The debit of {yen:,} yen from {who} has the result code {result}, which we do not know. It counts as "
        "failed; ask the bank what it means."
    ),
    "bank.western_year": (
        "This looks like {day} with a Western year, and a Zengin date counts years of the era. Fetch the file with "
        "era dates (和暦), or enter its transfers as a file of payments."
    ),
    "bank.which_year": (
        "These results are the same as those recorded for {earlier}, and could also answer the request for "
        "{waiting}, which has none yet. Check the bank's statement, and say which with --debit-date."
    ),
    "bank.wrong_totals": (
        "The trailer says {stated_items} items for {stated_yen:,} yen, and the "
        "records give {items} for {yen:,}. Fetch the file again."
    ),
    "bank.year_from_record": "These results match what is recorded for {day}, and are taken as that day's.",
    "bank.years_ago": (
        "This would be dated {day}, years before {near}. A Zengin date counts years of the era. If it is that old, "
        "give --on with the day that it came."
    ),
    "bank.not_the_printed_day": (
        "Invoices tell customers that debits are taken on day {debit_day} of the month, and this request is for "
        "{day}. It takes no debt before the date that its invoice gave."
    ),
}
