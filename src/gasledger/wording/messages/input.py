"""What can be wrong with a file, a cell or an option."""

ENGLISH = {
    "input.above_the_header": (
        "This looks like data, but lies above the header in row {row}. Move the header to the top."
    ),
    "input.account_incomplete": "It is empty. Fill it in, or set ended to yes.",
    "input.affects_bills": (
        "This may change charges already issued. `gasledger correct --dry-run` shows the differences."
    ),
    "input.ambiguous_point": "With semicolons, this point is ambiguous. Write 1400, or 1.4000 for a fraction.",
    "input.and_more": "{some} and {more:,} more",
    "input.another_kind": "{file} looks like a file of another kind. Import it with `gasledger import {kind}`.",
    "input.bad_identifier": "An identifier is 1 to {most} printable characters.",
    "input.bad_workbook": "{file} is not a workbook that can be read ({detail}). Save it again as xlsx or CSV.",
    "input.blank_subsidy": "It is blank, and {yen} is recorded. Write {yen} to keep it, or 0 to remove it.",
    "input.card_number": (
        "This is a card's number, which we must never hold. Remove it from the file, and give the card company's "
        "member code in the column member."
    ),
    "input.card_number_as_reference": (
        "This is a card's number, which may not be kept. Give the number of the sales slip."
    ),
    "input.cell_too_long": "A cell has at most {most:,} characters. Look for an unclosed quote.",
    "input.change_takes_no_value": "{change} takes no value. Leave it blank.",
    "input.check_fields": "Check the marked fields.",
    "input.choose_a_file": "Choose a file.",
    "input.choose_one": "Choose one.",
    "input.column": "column {column}",
    "input.column_absent": "{refusal} The file has no such column. If one of {headings} is meant, rename it or map it.",
    "input.column_beside_money": (
        "This column is unknown, and may change what a row means, as a debit's result does. Delete any rows that it "
        "rules out. Then leave it out with --column {heading:shell}= or put one of our columns after the =."
    ),
    "input.column_missing": (
        "This column is missing. Add it, as {name} or {japanese}; or name its heading with --column THEIRS={name}."
    ),
    "input.column_twice": (
        "The column {column} is given twice. Remove one, or leave this out with --column {heading:shell}="
    ),
    "input.column_unit": (
        "This may be {column}, but “{unit}” is not how that is read. If it is, convert any figures and remove the "
        "bracket."
    ),
    "input.column_unknown": (
        "This column is unknown. The nearest known one is {nearest}. Rename it, or give --column "
        "{heading:shell}={nearest}; with nothing after the = it is left out."
    ),
    "input.columns_left_out": "Columns left out: {headings}.",
    "input.contract_rows_differ": (
        "Another row of {contract} says otherwise. A contract's rows differ only in the meter."
    ),
    "input.control_character": "It holds a control character ({code}). Type it again without.",
    "input.damaged": "it is cut short, damaged or of another kind",
    "input.date_ambiguous": (
        "This date is ambiguous: its order or its era could be read several ways. Write it as 2023-02-15."
    ),
    "input.date_serial": (
        "As Excel's serial number this would be {day}, which is too ambiguous to go by. Write it as 2023-02-15."
    ),
    "input.day_for_month": "This is a day, not a month. Write it as 2023-02.",
    "input.day_missing": "The day of the month is missing. Write it as 2023-02-15.",
    "input.did_you_mean": "{refusal} Did you mean {alike:or}?",
    "input.ditto": "Write the value out, in place of the ditto mark.",
    "input.read_for_estimates": (
        "{heading} was read only in the rows of estimates. The other periods go by their readings."
    ),
    "input.empty": "It is empty. Fill it in.",
    "input.error_cell": "Cell {cell} holds an error such as #N/A. Mend the formula.",
    "input.file_too_large": "{path} is over the limit of {megabytes} MB. Split it into smaller files.",
    "input.fill_this_in": "Fill this in.",
    "input.formula_not_saved": "Cell {cell} has a formula with no saved value. Open the file in Excel, and save it.",
    "input.fuel_too_cheap": (
        "No fuel costs so little. Give yen a tonne, such as 57250, or leave it blank if it is not known."
    ),
    "input.has_no_sheets": "{file} is no workbook, so it has no sheet to choose. Leave the sheet out.",
    "input.heading_twice": (
        "This heading is given twice. Rename or remove one; and put tables that lie side by side one under the other."
    ),
    "input.hidden_by_merge": "Cell {cell} is merged, and hides another value. Unmerge it, and keep the right one.",
    "input.hidden_columns_read": "Hidden columns were read too: {headings}.",
    "input.hidden_money": "This cell is hidden. Show it and check the figure, or delete it.",
    "input.hidden_row": "This row is hidden or filtered out. Show it if it counts, and delete it if it does not.",
    "input.hidden_rows_read": "Hidden or filtered rows were read too: {rows}.",
    "input.identifier_in_exponent": (
        "Excel turned this identifier into scientific notation and lost "
        "digits. Format the column as text and type it again."
    ),
    "input.in_thousands": "This says that amounts are in {scale}. Give them in yen, and remove that.",
    "input.january_or_october": (
        "This is ambiguous: as a number, .10 for October becomes .1. Write it as 2022-10 or 2022-01."
    ),
    "input.line_too_long": "{file} has a line longer than the limit of {most:,} bytes. Check that it is CSV.",
    "input.lone_cell": (
        "The row has only this cell. Complete it; or if it is a caption or a note, delete it or start it with ※."
    ),
    "input.looks_like": (
        "Warning: the new {column} {new} differs from {known} only by zeros, case or look-alikes. Check that it is "
        "another."
    ),
    "input.maps_to_nothing": "This kind of file has no column {name}. It has {columns}.",
    "input.merged_figure": (
        "This figure is merged with another cell, so it may be each one's or their sum. Unmerge it, and give each its "
        "own."
    ),
    "input.meter_rows_differ": "Row {row} gives this meter other figures. Keep one of them.",
    "input.method_is_number": (
        "Give a word such as debit, transfer or cash. If this is part of the amount, put the amount in quotes."
    ),
    "input.negative": "It cannot be negative. Check the figure.",
    "input.negative_payment": (
        "It cannot be negative. To reverse a payment, give its amount as it was, and its reference in the column "
        "reverses."
    ),
    "input.no_folder": "The folder {path} cannot be made: {detail}.",
    "input.no_header": "{file} has no header row in its first {rows} rows. It needs one with the columns {columns}.",
    "input.no_heading": (
        "This column has no heading. If the value is part of a number with a comma, put that number in quotes."
    ),
    "input.no_successor": "It is empty. Give the successor's name.",
    "input.no_such_contract": "There is no contract {contract}. Check the identifier, or import the contract first.",
    "input.no_such_day": "There is no such day. Check the month and the day.",
    "input.no_such_era_day": "That era has no such day. Check the era and the year.",
    "input.no_such_file": "There is no file {path}. Check the path.",
    "input.no_such_heading": "{file} has no heading {headings}. Check its spelling.",
    "input.no_such_sheet": "{file} has no sheet {sheet}. It has {sheets}.",
    "input.not_a_choice": "Give one of: {choices}.",
    "input.not_a_column": "There is no such column. Remove it.",
    "input.not_a_date": "This is not a date. Write it as 2023-02-15.",
    "input.not_a_mapping": "'{pair}' does not map a heading. Write THEIRS=OURS, such as 指針値=reading.",
    "input.not_a_member_code": "A member code is letters, digits and symbols, with no spaces.",
    "input.not_a_month": "This is not a month with a full year. Write it as 2023-02.",
    "input.not_a_number": "This is not a number. Write it as 1234 or 1,234.5.",
    "input.not_a_time": "This is not a time. Write it as 2023-02-15T09:30+09:00.",
    "input.not_a_time_of_day": "This is not a time of day. Write it as 14:05, or leave it blank.",
    "input.not_a_yucho_number": (
        "The 番号 of a ゆうちょ passbook has up to eight digits, and ends with 1. Copy all of it."
    ),
    "input.not_a_yucho_symbol": (
        "The 記号 of a ゆうちょ passbook has five digits, starts with 1 and ends with 0. For any other account, "
        "ask ゆうちょ for its branch and account."
    ),
    "input.not_digits": "Give up to {width} digits.",
    "input.not_positive": "It must be more than zero.",
    "input.not_whole": "Give a whole number from {low} to {high}.",
    "input.not_whole_yen": "Money is in whole yen. Write it as 5000 or 5,000.",
    "input.number_too_long": "A number has at most {digits} digits and {places} decimal places. Check the figure.",
    "input.of_sheet": "the sheet {sheet}",
    "input.old_excel": "{file} is an old or password-protected Excel file. Save it as xlsx or CSV.",
    "input.open_quote": "A quote in this row is not closed, or text follows it. Close or remove it.",
    "input.os_error": "{error}",
    "input.other_sheets": "{refusal} These sheets were hidden or not chosen: {sheets}.",
    "input.output_is_backup": (
        "{path} is a backup, and will not be overwritten. Name another file, such as one with today's date in its name."
    ),
    "input.output_is_bank_file": (
        "{path} is the bank file of another debit request, or a bank's result, and will not be overwritten. Name "
        "another file, such as one with the debit date in its name."
    ),
    "input.output_is_database": "{path} is a database, and will not be overwritten. Name another file.",
    "input.output_is_ledgers_own": (
        "{path} is a name that the database {ledger} keeps for its own use. Name another file."
    ),
    "input.output_not_a_file": "{path} is not an ordinary file. Name a file to write.",
    "input.problem": "{place}: {fault}",
    "input.problem_alone": "{fault}",
    "input.problem_with_value": "{place} '{value}': {fault}",
    "input.problems": ("{count:,} problem. Nothing was recorded.", "{count:,} problems. Nothing was recorded."),
    "input.problems_in_file": (
        "{count:,} problem in {file}. Nothing was recorded.",
        "{count:,} problems in {file}. Nothing was recorded.",
    ),
    "input.rest_unchecked": "{summary} The rest of the file was not checked.",
    "input.row": "row {row}",
    "input.rows_disagree": "Row {row} says something else about the same fact. Keep one of them.",
    "input.rows_left_out": "Left out as {kind:@row_kind}: row {rows} ({text}).",
    "input.run_then_correct": (
        "This reaches bills already issued. Run the billing first, which issues any settlement, and then the "
        "corrections."
    ),
    "input.same_under_another_reference": (
        "This is already recorded as {known}, whose reference differs only by zeros, case or look-alikes. Write "
        "{known}; or if it is another, give it a distinct reference."
    ),
    "input.say_why": "Say why, in a few words.",
    "input.several_encodings": (
        "{file} could be {encodings:or} text. Save it as UTF-8; or if it is CSV, say which with --encoding."
    ),
    "input.several_sheets": "{file} has rows on several sheets ({sheets}). Import each with --sheet NAME.",
    "input.sheets_left_out": "Sheets left out: {sheets}.",
    "input.subsidy_too_high": "Give the subsidy in yen a m³, such as 30.",
    "input.template_exists": "{path} exists, and may be filled in. Name another file.",
    "input.text_too_long": "Text is at most {most:,} characters.",
    "input.too_many_columns": "{file} has more than {most} columns. Delete those that are not needed.",
    "input.too_many_rows": "{file} has more than {most:,} rows. Split it into smaller files.",
    "input.too_many_sheets": "{file} has more than {most:,} sheets. Save the one that you need by itself.",
    "input.trailing_minus": "The dash is ambiguous: it may close the amount, or make it negative. Write 5000 or -5000.",
    "input.two_values": "Cell {cell} holds two values ({values}). Type the right one again, and save the file.",
    "input.unexpected_content": "it holds something unexpected: {content}",
    "input.unknown_kind": "{kind} is not a kind of file. Give one of: {kinds}.",
    "input.unreadable": "{path} cannot be read: {detail}. Check the path.",
    "input.unwritable": "{path} cannot be written: {detail}. Check the folder and its free space.",
    "input.volume_too_long": "A volume has at most {digits} digits. Check the figure.",
    "input.was_read": "Read {place}, with the header in row {row}: {columns}.",
    "input.with_encoding": "{refusal} It was read as {encoding}. If it is in another encoding, save it as UTF-8.",
    "input.with_unknown_headings": "{refusal} These headings are unknown: {headings}.",
    "input.workbook_expands": "{file} expands to {megabytes:,} MB, past the limit for its size. Save it as CSV.",
    "input.wrong_count": "The rows above number {rows:,}. Find the missing row, or mend the count.",
    "input.wrong_total": "The rows above add up to {total:,}. Find the missing or wrong row, or mend the total.",
    "input.wrong_unit": "This column is not read in that unit. Convert the figures, and remove the unit.",
    "input.year_out_of_range": "Dates run from {first} to {last}. Check the year.",
    "input.yucho_half_converted": "For ゆうちょ, give both the 記号 and the 番号 as the passbook has them.",
    "input.yucho_of_another_bank": (
        "A 記号 and 番号 are ゆうちょ's, whose bank code is 9900. Correct the code, or leave it blank."
    ),
    "input.yucho_twice": (
        "This branch does not go with the 記号. A transfer uses another branch than a debit, so leave it blank."
    ),
    "input.zip_not_workbook": "{file} is a zip file but not an xlsx workbook. Save it as xlsx or CSV.",
    "input.not_a_barcode": (
        "Expected the 44 digits of a payment slip's barcode, starting with 91. In Excel, format the column as"
        " text before filling it."
    ),
    "input.barcode_check_digit": (
        "The last digit does not check, so a digit is wrong. Scan or type the barcode again."
    ),
    "input.no_such_slip": (
        "This ledger printed no slip with this barcode. Check that the file is for this ledger, or give the "
        "contract instead."
    ),
    "input.slip_amount_differs": (
        "The slip is for {yen:,} yen. Mend the amount; or if another sum was paid, give the contract, "
        "{contract}, instead of the barcode."
    ),
    "input.slip_of_another": "The barcode is of a slip for {contract}. Mend or clear one of the two.",
    "input.spelt": "{value} ({japanese})",
    "input.split_by_a_comma": (
        "The comma puts part of this figure into the next column. If it is one number, put that number in quotes."
    ),
    "input.stray_cell": "{file}, sheet {sheet}: cell {cell} lies beyond column {most}. Delete stray cells.",
    "input.struck_out": "Cell {cell} is struck out. Delete its row, or remove the line.",
    "input.contract_or_barcode": "This cell is empty. Give the contract, or a slip's barcode.",
    "input.not_a_postcode": (
        "Expected seven digits, such as 100-0001. If Excel dropped a leading zero, format the column as text."
    ),
    "input.not_a_seal": "That is not a seal. A seal is 64 characters, 0 to 9 and a to f. Copy it again.",
    "input.not_quantities": "'{pair}' is not a name with a figure. Write quantities as max_m3h=8 day_m3=2000.",
    "input.not_that_encoding": "{file} is not {encodings:or} text at line {line}. "
    "Check its encoding, or save it as UTF-8.",
    "input.quantity_twice": "{name} has two figures. Keep one.",
    "input.read_as": "{heading} as {column}",
    "input.line": "line {line}",
}
