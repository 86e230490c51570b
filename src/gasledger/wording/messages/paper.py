"""Invoices, and printing them."""

ENGLISH = {
    "paper.about_to_be_lowered": (
        "{letter} is left out, because revised facts will lower it. Run `gasledger correct`, and then print it with"
        " its correction."
    ),
    "paper.behind_a_held_one": "{letter} is left out, because it brings forward {earlier}, which is held.",
    "paper.goes_to_a_payer": "{letter} is left out, because it goes on its payer's combined statement.",
    "paper.no_unsent_reminder": "{contract} has no unsent reminder or notice.",
    "paper.notice_outdated": (
        "{contract}: the notice of the failed debit of {day} is left out, because its debt has since been paid, "
        "debited again, disputed or is to be corrected."
    ),
    "paper.statement_held": (
        "{letter} is left out, because revised facts will lower the invoices of {contracts}. Run `gasledger "
        "correct`, and then make the next statement, which goes out with it."
    ),
    "paper.statement_is_later": "The statement {statement} is dated {day}. Give that day or a later one.",
    "paper.statement_overtaken": (
        "{letter} is left out, because {contracts} has been corrected since. Make the next statement, which goes out "
        "with it."
    ),
    "paper.statement_waits": (
        "{payer} gets no statement yet, because revised facts will lower the invoices of {contracts}. Run `gasledger "
        "correct` first."
    ),
    "paper.bad_font": (
        "{path} cannot be read as a TrueType font that may be embedded. Give a .ttf, .ttc or .tte file."
    ),
    "paper.left_out_as_undone": "{letter} is left out, because it was cancelled when its run was undone.",
    "paper.name_erased": "The details of {contract} were erased, so {letter} has no name or address.",
    "paper.no_such_invoice": (
        "There is no invoice {invoice}. `gasledger export invoices` lists them, and an id looks like CONTRACT-0001."
    ),
    "paper.reminder_outdated": (
        "{contract}: the reminder of {day} for {yen:,} yen is left out, because its debt has since been paid, "
        "lowered, put off or disputed. For anything that is left, record a reminder on a later day."
    ),
    "paper.run_has_none": (
        "Batch {batch} issued no invoice. `bill` and `correct` say their batch; or give --run last, or --month."
    ),
    "paper.no_run": (
        "No run has issued an invoice since batches were first recorded. Run `gasledger bill`, or give --month."
    ),
    "paper.no_reminders": (
        "No reminder is recorded for {day}. Add --remind to record that day's, or give the --as-of of earlier ones."
    ),
    "paper.missing_characters": (
        "{contract}: no font has {characters}, which printed as 〓 on {letter}. Give a font that has it with "
        "--font, and mend the details for later bills."
    ),
    "paper.letter_or_day": "Give either a letter or a day.",
    "paper.month_has_none": "No invoice is issued for {month:month} yet.",
    "paper.month_or_batch": "Give either a month or a batch.",
    "paper.variant_simplified": "{contract}: a variant of {characters} printed in its usual form on {letter}.",
    "paper.other_files": (
        "PDF files in {path} that were not printed just now: {count:,}. They may repeat these letters, or have been "
        "cancelled. For the post, print into an empty folder."
    ),
    "paper.overflows_window": (
        "{contract}: the name and address on {letter} run past the envelope's window. Address that one by hand."
    ),
    "paper.no_name": (
        "{contract} had no customer's name, so {letter} is not a qualified invoice. Add the name with `import"
        " contracts --revise` for later bills."
    ),
    "paper.no_address": "{contract} had no address, so {letter} cannot be posted as it is.",
    "paper.too_much_for_a_slip": (
        "{contract}: {letter} has no payment slip, because stores take no more than {most:,} yen."
    ),
    "paper.undone": "{invoice} was cancelled when its run was undone. Do not send it.",
    "paper.amended": (
        "{invoice} was amended by {later}. It is shown as it was issued; `pdf --copy` says so on the page."
    ),
    "paper.on_invoice": "The charge {charge} is on invoice {invoice}.",
    "paper.bad_registration": (
        "The registration number {number} has a wrong check digit. Check it against the tax office's notice."
    ),
    "paper.no_phone": "Invoices name no telephone number without the setting issuer_phone.",
    "paper.no_way_to_pay": (
        "Invoices cannot say where to pay without the setting transfer_account, or the codes for payment slips."
    ),
    "paper.no_debit_day": (
        "Invoices cannot give the debit date without the setting debit_day, or debit dates in the schedule."
    ),
    "paper.half_a_slip": "Payment slips need both slip_issuer_code and slip_biller_code.",
    "paper.settings_stay": (
        "An invoice keeps the settings that it was issued under, so a change shows on later ones and on copies."
    ),
}
