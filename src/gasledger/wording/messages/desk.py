"""How the desk says what would otherwise name a command or an option. Each is `desk.` and the code of its twin."""

from gasledger.wording.messages import desk_tariff

ENGLISH = {
    **desk_tariff.ENGLISH,
    "desk.access.bad_roles": "Choose at least one role.",
    "desk.access.no_such_user": "There is no user {name}.",
    "desk.access.too_large": (
        "That is over the limit of {megabytes} MB for a file, or 1 MB for anything else. Split it into smaller files."
    ),
    "desk.access.user_exists": "The user {name} exists. Choose another name.",
    "desk.approval.awaited": "This waits for a second person, as request {number}.",
    "desk.audit.not_rebuilt": "{fault} Nothing was rebuilt. Verify the ledger, and have it restored from a backup.",
    "desk.audit.table_missing": (
        "The read model {tables} is missing. An admin can restore it under “Rebuild the read models”."
    ),
    "desk.bank.delay_not_amended": (
        "Some are already recorded as not late by our doing. To amend them, give a reason for revising."
    ),
    "desk.bank.in_suspense": "{yen:,} yen from {who} matches no single contract and is in suspense.",
    "desk.bank.still_to_come": (
        "This would be dated {day}, which is after {near}. If the file is of an earlier year, enter the day that it"
        " came."
    ),
    "desk.bank.which_year": (
        "These results are the same as those recorded for {earlier}, and could also answer the request for "
        "{waiting}, which has none yet. Check the bank's statement, and enter the debit date."
    ),
    "desk.bank.years_ago": (
        "This would be dated {day}, years before {near}. A Zengin date counts years of the era. If it is that old, "
        "enter the day that it came."
    ),
    "desk.billing.compensation_needs_reason": "Lowering or waiving a compensation needs a reason.",
    "desk.billing.item_of_nothing": (
        "An item cannot be for 0 yen. To withdraw one that is not yet billed, give 0 with a reason for revising."
    ),
    "desk.billing.no_such_charge": "There is no charge {charge}. The account's page lists their numbers.",
    "desk.billing.no_volumes": (
        "{contract} has no contract volumes for a year ending {ending:month}. Record them under “Contract volumes”."
    ),
    "desk.billing.short_notice": (
        "Bills with a deadline that is past or within a week: {count:,}, such as {bills}. They keep it, since bills"
        " are given at the reading. If these were not, choose to count their deadlines from the run's day."
    ),
    "desk.books.already_closed": (
        "{month:month} is already closed: the books are closed through {last:month}. The next to close is {next:month}."
    ),
    "desk.books.differences_wait": (
        "Contracts with revised facts that no correction run has yet seen: {count:,}. Any difference will be booked"
        " in an open month."
    ),
    "desk.books.not_closed": "{month:month} is not closed.",
    "desk.books.unbalanced": (
        "Nothing was closed. The journal gives receivables of {booked:,} yen on {day}, but the contracts owe "
        "{owed:,}. Have the ledger verified, and have an admin rebuild the read models if a row is named."
    ),
    "desk.books.unread": (
        "Contracts with no reading, though one was due by {day}: {count:,}, such as {contracts}. Their bills will "
        "be booked in an open month."
    ),
    "desk.books.work_due": (
        "Nothing was closed. Charges still to be issued through {day}: {count:,}, for {yen:,} yen. Run the billing "
        "through that day, then close again."
    ),
    "desk.caution.billed_without_subsidy": (
        "Bills for {months} were issued without the published subsidy. To load it, give a reason for revising, "
        "and then make the correction run."
    ),
    "desk.caution.like_refund": "{contract} already had a refund of {yen:,} yen on {day}, and this is a second.",
    "desk.caution.blank_reason": "Say why this exception is made.",
    "desk.caution.needs_override": (
        "Nothing was recorded. Points to check: {count:,}. Mend them; or if all are meant, give a reason for the "
        "exception."
    ),
    "desk.contract.annulled": "{contract} is annulled. If that was a mistake, find it under “Batches” and undo it.",
    "desk.contract.has_charges_to_come": "the bill run still has something to issue",
    "desk.contract.has_differences": "the correction run has differences to issue",
    "desk.contract.has_undone_details": "Tick this to erase only the details from an earlier opening that was undone.",
    "desk.contract.no_opening_inspection": "{tariff} has no opening inspection. Mend the contract's details instead.",
    "desk.contract.stopped_not_suspended": (
        "{contract} was stopped for arrears, and not suspended. Record its resumption from the page of its account."
    ),
    "desk.contract.undone": "The opening of {contract} was undone. The event log still shows what was recorded.",
    "desk.dispute.proves": (
        "This shows that the charge follows from these facts and tariffs, and that each event matches its digest. "
        "It does not show that the facts are true, that none was left out, or that the file came from the ledger: "
        "for that, compare it with the ledger and verify the ledger against a seal."
    ),
    "desk.dispute.unknown": "There is no dispute {dispute}.",
    "desk.event.part_of_receipt": "Payment of {yen:,} yen, a part of a receipt of {whole:,} yen",
    "desk.event.suspense": "Payment of {yen:,} yen, in suspense",
    "desk.input.account_incomplete": "A bank account needs this, and so does ゆうちょ.",
    "desk.input.affects_bills": (
        "This may change charges already issued. The correction run then shows the differences."
    ),
    "desk.input.another_kind": (
        "{file} looks like another kind of file: {kind:@batch}. Choose that kind, or another file."
    ),
    "desk.input.column_beside_money": (
        "This column is unknown, and may change what a row means, as a debit's result does. Delete any rows that it "
        "rules out. Then leave it out by writing “{heading}=” under “Your own headings”."
    ),
    "desk.input.column_missing": (
        "This column is missing. Add it, as {name} or {japanese}; or name its heading under “Your own headings”."
    ),
    "desk.input.column_twice": (
        "The column {column} is given twice. Remove one, or write “{heading}=” under “Your own headings”."
    ),
    "desk.input.column_unknown": (
        "This column is unknown, but near to {nearest}. Rename it; or to leave it out, write “{heading}=” under "
        "“Your own headings”."
    ),
    "desk.input.method_is_number": "Give a word such as debit, transfer or cash.",
    "desk.input.not_a_time": "This is not a time. Write it as 2023-02-15 9:30.",
    "desk.input.several_encodings": (
        "{file} could be {encodings:or} text. Save it as UTF-8; or if it is CSV, choose its encoding."
    ),
    "desk.input.several_sheets": "{file} has rows on several sheets ({sheets}). Name the sheet to read, one at a time.",
    "desk.ledger.accounts_damaged": (
        "A read model is damaged, at contract {contract}. Verify the ledger, and have an admin rebuild the read models."
    ),
    "desk.ledger.bad_setting": "This is not in the form that is asked for.",
    "desk.ledger.check_path": "Try again, and if it goes on, tell whoever runs the desk.",
    "desk.ledger.check_server": (
        "Look under “Batches” for whether it was recorded before you try again. If it goes on, tell whoever runs "
        "the desk."
    ),
    "desk.ledger.contradiction": "{recorded} Check it; to supersede the record, give a reason for revising.",
    "desk.ledger.not_found": "The ledger cannot be found. Tell whoever runs the desk.",
    "desk.ledger.out_of_step": (
        "The read models are at position {models} and the log at {log}. Verify the ledger, and have an admin "
        "rebuild the read models."
    ),
    "desk.ledger.outcome_unknown": (
        "The connection was lost while saving, so the outcome is unknown: all of it was recorded, or none. "
        "“Batches” shows which. Sending the same form again is safe."
    ),
    "desk.ledger.revision_needs_reason": "A revision needs a reason.",
    "desk.ledger.settings_missing": "Settings are missing: {keys:;@setting}. Record them under “Settings”.",
    "desk.ledger.stale_plan": (
        "The facts have moved since that plan was shown, so nothing was recorded. Check the new plan below."
    ),
    "desk.ledger.try_rebuild": "An admin may be able to mend it under “Rebuild the read models”.",
    "desk.meter.no_such_period": "{contract} has no fully read period ending {end}.",
    "desk.usage.needs_a_reason": "Agreed usage needs a reason. Give one, with no names in it.",
    "desk.meter.state_the_usage": "{hold} Give the usage to bill, or revise the reading.",
    "desk.money.about_to_be_lowered": (
        "{contract}: {yen:,} yen ({charges}) is left out, because revised facts will lower it. Make the correction "
        "run first."
    ),
    "desk.step.version.working": "{name} for a period ending {day}, effective",
    "desk.dispute.bad_file": "{file} is not a dispute file, or is damaged. Download it again from the bill's page.",
    "desk.input.unexpected_content": "it holds something else",
    "desk.event.part_of_payment": "Payment of {yen:,} yen, a part of {whole:,} yen paid under {under}",
    "desk.event.tariff_revised": "Version of {name} recorded",
    "desk.event.payment_under": "Payment of {yen:,} yen, paid under {under}",
    "desk.money.not_in_suspense": "{reference} is not in suspense. Someone may have dealt with it already.",
    "desk.paper.about_to_be_lowered": (
        "{letter} is left out, because revised facts will lower it. Make a correction run, and then print it with "
        "its correction."
    ),
    "desk.paper.amended": (
        "{invoice} was amended by {later}. It is shown as it was issued; a copy marked as reissued says so."
    ),
    "desk.paper.half_a_slip": "A payment slip needs both of the collection agent's codes.",
    "desk.paper.missing_characters": (
        "{contract}: no font has {characters}, which printed as 〓 on {letter}. Add a font that has it, and mend the"
        " details for later bills."
    ),
    "desk.paper.no_debit_day": (
        "Invoices give no debit date until the debit day is set, or the schedule has debit dates."
    ),
    "desk.paper.no_name": (
        "{contract} had no customer's name, so {letter} is not a qualified invoice. Mend the contract's details for"
        " later bills."
    ),
    "desk.paper.no_phone": "Invoices give no telephone number until one is set.",
    "desk.paper.no_reminders": "No reminder is recorded for {day}.",
    "desk.paper.no_such_invoice": "There is no invoice {invoice}. Its number looks like CONTRACT-0001.",
    "desk.paper.no_way_to_pay": (
        "Invoices do not say how to pay until an account for transfers, or the slip's codes, are set."
    ),
    "desk.paper.statement_held": (
        "{letter} is left out, because revised facts will lower the invoices of {contracts}. Do the correction "
        "run, and then make the next statement, which goes out with it."
    ),
    "desk.paper.statement_waits": (
        "{payer} gets no statement yet, because revised facts will lower the invoices of {contracts}. Do the "
        "correction run first."
    ),
    "desk.paper.run_has_none": "Batch {batch} issued no invoice.",
    "desk.relief.not_waivable": (
        "{charge} ({kind:@kind}, {yen:,} yen) is neither a gas bill nor a late charge to pay. To give something "
        "else back, record a negative one-off item."
    ),
    "desk.tariff.holidays_unknown": (
        "The national holidays of {year} are not known. Add each of them, then declare the year complete."
    ),
    "desk.tariff.no_such_version": "{tariff} has no version effective {effective}.",
    "desk.tariff.not_a_holiday": "{day} is not a recorded holiday.",
    "desk.tariff.not_their_holiday": "{day} is not a recorded holiday of {supplier}.",
    "desk.tariff.nothing_billed": "{contract} has no billed period to compare.",
    "desk.tariff.subsidy_unstated": (
        "No subsidy is recorded for {figures}, though the government published one, so those bills will be held. "
        "Load it under “Published prices”. If it does not apply to you, record a subsidy of 0."
    ),
    "desk.tariff.unknown": "The tariff {tariff} is unknown. Look for it under “Tariffs”, or add it there.",
    "desk.tariff.unknown_but_near": "The tariff {tariff} is unknown. Did you mean {nearest}?",
    "desk.undo.no_such_batch": "There is no batch {batch}.",
    "desk.undo.rests": (
        "Nothing was undone. Later work rests on {batch}: {later:;}. Undoing in this order would work: {steps}. To "
        "keep the later work, revise the facts and make the correction run, or record an opposite entry."
    ),
    "desk.undo.rests_for_good": (
        "Nothing was undone. What cannot be undone rests on {batch}: {later:;}. Revise the facts, and make the "
        "correction run."
    ),
    "desk.undo.step": "batch {batch} ({kind:@batch})",
    "desk.undo.too_early": "A notice dated {day} would come before the invoices of {batch}. Give a later day.",
    "desk.undo.unknown_kind": "{name} is not a kind of batch.",
    "desk.collector.rows_differ": (
        "Nothing was closed. For {collector}, the table of payments has {booked}, and the log {recorded}. Have the "
        "ledger verified, and have an admin rebuild the read models if a row is named."
    ),
}
