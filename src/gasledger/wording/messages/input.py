"""What can be wrong with a file, a cell or an option."""

ENGLISH = {
    "input.account_incomplete": "It is empty. Fill it in, or set ended to yes.",
    "input.affects_bills": (
        "This may change charges already issued. `gasledger correct --dry-run` shows the differences."
    ),
    "input.ambiguous_point": "With semicolons, this point is ambiguous. Write 1400, or 1.4000 for a fraction.",
    "input.bad_csv": "{file}, line {line}: {detail}. Look for an unclosed quote or an overlong cell.",
    "input.bad_identifier": "An identifier is 1 to {most} printable characters.",
    "input.bad_workbook": "{file} is not a workbook that can be read ({detail}). Save it again as xlsx or CSV.",
    "input.blank_subsidy": "It is blank, and {yen} is recorded. Write {yen} to keep it, or 0 to remove it.",
    "input.cell_too_long": "A cell has at most {most:,} characters. Look for an unclosed quote.",
    "input.change_takes_no_value": "{change} takes no value. Leave it blank.",
    "input.check_fields": "Check the marked fields.",
    "input.choose_a_file": "Choose a file.",
    "input.choose_one": "Choose one.",
    "input.column": "column {column}",
    "input.column_missing": "This column is missing. Add it, as {name} or {japanese}.",
    "input.column_twice": "The column {column} is given twice. Remove one.",
    "input.column_unknown": "This column is unknown. The nearest known one is {nearest}. Rename or remove it.",
    "input.contract_rows_differ": (
        "Another row of {contract} says otherwise. A contract's rows differ only in the meter."
    ),
    "input.date_ambiguous": (
        "This date is ambiguous: its order or its era could be read several ways. Write it as 2023-02-15."
    ),
    "input.date_serial": (
        "This looks like Excel's serial number for a date. Format the column as a date. Write it as 2023-02-15."
    ),
    "input.day_for_month": "This is a day, not a month. Write it as 2023-02.",
    "input.day_missing": "The day of the month is missing. Write it as 2023-02-15.",
    "input.empty": "It is empty. Fill it in.",
    "input.error_cell": "{file}, cell {cell}: it holds an error such as #N/A. Mend the formula.",
    "input.euc_jp": "{file} looks like EUC-JP, which is not read. Save it as CSV UTF-8 or xlsx.",
    "input.file_too_large": "{path} is over the limit of {megabytes} MB. Split it into smaller files.",
    "input.fill_this_in": "Fill this in.",
    "input.fuel_too_cheap": (
        "No fuel costs so little. Give yen a tonne, such as 57250, or leave it blank if it is not known."
    ),
    "input.identifier_in_exponent": (
        "Excel turned this identifier into scientific notation and lost "
        "digits. Format the column as text and type it again."
    ),
    "input.line_too_long": "{file} has a line longer than the limit of {most:,} characters. Check that it is CSV.",
    "input.meter_rows_differ": "Row {row} gives this meter other figures. Keep one of them.",
    "input.method_is_number": (
        "Give a word such as debit, transfer or cash. If this is part of the amount, put the amount in quotes."
    ),
    "input.negative": "It cannot be negative. Check the figure.",
    "input.no_folder": "The folder {path} cannot be made: {detail}.",
    "input.no_header": "{file} has no header row. It needs one with the columns {columns}.",
    "input.no_heading": (
        "This column has no heading. If the value is part of a number with a comma, put that number in quotes."
    ),
    "input.no_successor": "It is empty. Give the successor's name.",
    "input.no_such_contract": "There is no contract {contract}. Check the identifier, or import the contract first.",
    "input.no_such_day": "There is no such day. Check the month and the day.",
    "input.no_such_era_day": "That era has no such day. Check the era and the year.",
    "input.no_such_file": "There is no file {path}. Check the path.",
    "input.not_a_choice": "Give one of: {choices}.",
    "input.not_a_date": "This is not a date. Write it as 2023-02-15.",
    "input.not_a_month": "This is not a month with a full year. Write it as 2023-02.",
    "input.not_a_number": "This is not a number. Write it as 1234 or 1,234.5.",
    "input.not_a_time": "This is not a time. Write it as 2023-02-15T09:30+09:00.",
    "input.not_digits": "Give up to {width} digits.",
    "input.not_positive": "It must be more than zero.",
    "input.not_whole": "Give a whole number from {low} to {high}.",
    "input.not_whole_yen": "Money is in whole yen. Write it as 5000 or 5,000.",
    "input.number_too_long": "A number has at most {digits} digits and {places} decimal places. Check the figure.",
    "input.old_excel": "{file} is an old or password-protected Excel file. Save it as xlsx or CSV.",
    "input.output_is_database": "{path} is a database, and will not be overwritten. Name another file.",
    "input.output_not_a_file": "{path} is not an ordinary file. Name a file to write.",
    "input.problem": "{place}: {fault}",
    "input.problem_with_value": "{place} '{value}': {fault}",
    "input.problems": ("{count:,} problem. Nothing was recorded.", "{count:,} problems. Nothing was recorded."),
    "input.problems_in_file": (
        "{count:,} problem in {file}. Nothing was recorded.",
        "{count:,} problems in {file}. Nothing was recorded.",
    ),
    "input.rest_unchecked": "{summary} The rest of the file was not checked.",
    "input.row": "row {row}",
    "input.rows_disagree": "Row {row} says something else about the same fact. Keep one of them.",
    "input.run_then_correct": (
        "This reaches bills already issued. Run the billing first, which issues any settlement, and then the "
        "corrections."
    ),
    "input.say_why": "Say why, in a few words.",
    "input.several_sheets": "{file} has rows on several sheets ({sheets}). Keep one sheet to a file.",
    "input.sheet_too_large": (
        "{file} has a sheet of {rows:,} rows by {columns:,} columns, past the limit of {most_columns} "
        "columns and {most_cells:,} cells. Delete stray cells, or save it as CSV."
    ),
    "input.subsidy_too_high": "Give the subsidy in yen a m³, such as 30.",
    "input.template_exists": "{path} exists, and may be filled in. Name another file.",
    "input.text_too_long": "Text is at most {most:,} characters, with no NUL.",
    "input.too_many_rows": "{file} has more than {most:,} rows. Split it into smaller files.",
    "input.unknown_encoding": (
        "{file}, line {line}: this is not UTF-8, UTF-16 or CP932 text. Save it as CSV UTF-8 or xlsx."
    ),
    "input.unknown_kind": "{kind} is not a kind of file. Give one of: {kinds}.",
    "input.unreadable": "{path} cannot be read: {detail}. Check the path.",
    "input.unwritable": "{path} cannot be written: {detail}. Check the folder and its free space.",
    "input.volume_too_long": "A volume has at most {digits} digits. Check the figure.",
    "input.workbook_expands": "{file} expands to {megabytes:,} MB, past the limit for its size. Save it as CSV.",
    "input.year_out_of_range": "Dates run from {first} to {last}. Check the year.",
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
    "input.contract_or_barcode": "This cell is empty. Give the contract, or a slip's barcode.",
    "input.not_a_postcode": (
        "Expected seven digits, such as 100-0001. If Excel dropped a leading zero, format the column as text."
    ),
    "input.not_a_seal": "That is not a seal. A seal is 64 characters, 0 to 9 and a to f. Copy it again.",
    "input.not_quantities": "'{pair}' is not a name with a figure. Write quantities as max_m3h=8 day_m3=2000.",
    "input.quantity_twice": "{name} has two figures. Keep one.",
    "input.line": "line {line}",
}
