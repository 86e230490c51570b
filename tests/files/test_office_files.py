"""Reads headings, layouts, workbooks and values as offices have them."""

import re
from datetime import date

import pytest

from gasledger.files import cells
from gasledger.files.rows.contracts import ContractRow
from gasledger.files.rows.metering import ReadingRow
from gasledger.files.rows.prices import PriceRow
from tests.bank_files import transfer_notice
from tests.book import made_up_tariff
from tests.desk_server import Clerk, serving, text_of
from tests.files import saving
from tests.files.saving import edited, lines, read, read_with_layout, workbook

PAID = "入金番号,契約番号,入金日,金額\nP1,A,2023/3/1,1000\nP2,B,2023/3/1,2000\n"
READ = ["メーター番号", "検針日", "指針"], ["M", date(2023, 2, 15), 30]
PRICES = ["適用月", "LNG価格", "補助単価"], ["2023-02", 152010], ["2023-03", 141670]
OPENED = "contract,tariff,start_date,meter,start_reading,customer\nX,tokyo-general,2023-01-16,X,0,"


def refusal(data, *kind, **options):
    return str(saving.refusal(data, *kind, **options))


@pytest.mark.parametrize(
    ("after", "left_out"),
    [
        ("合計,,,3000", ["totals"]),
        ('総　計,2件,,"¥3,000"', ["totals"]),
        (",,,3000", ["totals"]),
        ("3月分計,,,3000\n総合計（2件）,,,3000", ["totals", "totals"]),
        ("※ 速報値\n以上", ["note", "note"]),
        ("小計,,,3000\n1/2\n入金一覧 2\n入金番号,契約番号,入金日,金額\n小計,,,0\n合計,,,3000", None),
    ],
)
def test_rows_that_are_no_data_are_checked_and_named(after, left_out):
    rows, layout = read_with_layout("入金一覧 1\n" + PAID + after)
    assert [row.amount for row in rows] == [1000, 2000]
    kinds = ["title", *(left_out or ["totals", "note", "title", "header", "totals", "totals"])]
    assert [each.kind for each in layout.rows_left_out] == kinds


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (PAID + "合計,,,4500", "row 4, column amount '4500': The rows above add up to 3,000"),
        (PAID + "合計,3件,,3000", "number 2"),
        (PAID + ",,,500", "row 4 '500': The row has only this cell"),
        (PAID + "合計,A,2023/3/32,3000", "no such day"),
        ("".join(sorted(PAID.splitlines(True))), "row 1: This looks like data"),
        (PAID.replace("金額", "金額(千円)"), "“千円” is not how"),
        (PAID.replace("金額", "金額（税抜）"), "“税抜” is not how"),
        (PAID.replace("\nP1", "\n,,,千円\nP1"), "not read in that unit"),
        (PAID.replace("金額", "金額,reverse"), "nearest known one is reverses"),
        (PAID.replace("金額", "金額,備考").replace("1000", "1,000,"), "put that number in quotes"),
        (PAID.replace("金額", "金額,備考").replace("1000", "1,000"), "put that number in quotes"),
        ("入金一覧,（単位：千円）\n" + PAID, "amounts are in 千円"),
        (PAID.replace("P2,B", "P2,〃"), "ditto"),
        (PAID + "【南地区】,,,", "row 4 '【南地区】': The row has only this cell"),
        (PAID.replace("金額", "金額,,入金番号"), "side by side"),
        (PAID.replace("P1", '"P1') + "P,A,2023/3/1,1\n" * 3000, "row 2: A quote"),
        (PAID.replace("金額", "金額,備考").replace("1000", '1000,"犬').replace("2000", '2000,猫"'), "row 2: A quote"),
        (PAID.replace("1000", "▲500"), "column reverses"),
        (PAID.replace("1000", "1000-"), "ambiguous"),
        (PAID.replace("2023/3/1", "50301"), "ambiguous"),
        (PAID.replace("2023/3/1", "1-Mar"), "ambiguous"),
        (transfer_notice([(1, "050301", 5, 1, False)]), "gasledger import bank"),
        ("検針日,メーター,指針\n2023/6/15,M,30", "gasledger import readings"),
    ],
    ids=lambda value: value[:30] if len(value) < 70 and isinstance(value, str) and value.isascii() else "",
)
def test_what_would_be_a_guess_is_refused_with_its_cause(content, cause):
    assert cause in refusal(content)


def test_pasted_blocks_are_all_read_each_by_its_own_header():
    rows = read(PAID + "\n金額,入金日,契約番号,入金番号,支払方法\n100,2023/3/2,A,P3,現金")
    assert [(row.reference, row.amount, row.method) for row in rows] == [
        ("P1", 1000, None),
        ("P2", 2000, None),
        ("P3", 100, "現金"),
    ]


def test_a_revision_keeps_a_column_that_only_another_block_has(lite):
    for name in "CD":
        lite.open("tokyo-general", "2023-05-16", name)
        lite.read("2023-06-15,30,final", meter=f"M{name}")
    lite.revise("readings", "meter,date,reading\nMC,2023-06-15,31\nmeter,date,reading,kind\nMD,2023-06-15,32,regular")
    assert lite.sql("SELECT contract, end_date FROM accounts ORDER BY 1") == [("C", "2023-06-15"), ("D", None)]


@pytest.mark.parametrize(
    "header",
    [
        "メーターNo.,検針年月日,今回指針,前回指針",
        "ﾒｰﾀ№,検針日（西暦）,指針(m3),使用量",
        "Meter ID,DATE*,指示数 [㎥],担当者",
        "メーター番号,検針日,指針,備考\nmeter,date,reading,remarks\n,yyyy/mm/dd,(m³),",
    ],
)
def test_headings_as_offices_write_them(header):
    (row,), layout = read_with_layout(f"{header}\nM,44972,30,20", ReadingRow)
    assert (row.meter, row.date, row.reading) == ("M", date(2023, 2, 15), 30)
    assert layout.columns_left_out == [header.splitlines()[0].split(",")[3]]


def test_last_months_reading_is_never_passed_over_in_place_of_this_months():
    assert "nearest known one is reading" in refusal("meter,date,前回指針\nM,2023/2/15,20", ReadingRow)


def test_a_header_in_two_rows():
    (row,), layout = read_with_layout("メーター番号,検針日,指針,\n,,前回,今回\nM,2023/2/15,500,600", ReadingRow)
    assert (row.reading, layout.columns_left_out, layout.columns["指針(今回)"]) == (600, ["指針(前回)"], "reading")


def test_a_column_that_a_row_needs_is_looked_for_among_those_left_out(lite):
    lite.open("tokyo-general", "2023-05-16")
    assert (
        "one of 前回, 今回 is meant" in lite.load("readings", "meter,date,前回,今回\nMC,2023/6/15,0,30", status=1).err
    )


def test_what_a_sheet_shows_besides_its_values_is_not_passed_over():
    def paid(finish):
        return workbook(lines(*(line.split(",") for line in PAID.splitlines())), finish=finish)

    def styled(**style):
        return paid(lambda book, sheet: sheet.write("D3", 2000, book.add_format(style)))

    assert "D3 is struck out" in refusal(styled(font_strikeout=True))
    assert "in 千円" in refusal(styled(num_format='#,##0"千円"'))
    assert read(styled(num_format='#,##0,"千円"'))[1].amount == 2000
    hidden = paid(lambda _, sheet: sheet.set_column("A:A", options={"hidden": True}))
    assert str(*read_with_layout(hidden)[1].doubts) == "Hidden columns were read too: 入金番号."


def test_an_offices_own_headings_are_given_once_and_then_kept(lite):
    lite.open("tokyo-general", "2023-05-16")
    content = "計器,日,当月針,区分け\nMC,2023/6/15,30,甲"
    options = "--column 計器=meter --column 日=検針日 --column 当月針=reading --column 区分け="
    said = lite.load("readings", content, options).text
    assert "Read UTF-8, with the header in row 1: 計器 as meter, 日 as date, 当月針 as reading." in said
    lite.run(re.search("gasledger (settings set .*)", said)[1])
    result = lite.json(f"import readings {lite.write('next.csv', content.replace('6/15,30', '7/15,60'))}")
    assert (result["recorded"], result["read"]["columns_left_out"]) == (1, ["区分け"])
    lite.load("readings", "meter,date,reading\nMC,2023/8/15,90")
    assert "no heading 針" in lite.load("readings", content, "--column 針=reading", 1).err
    lite.run("settings set columns_readings=日=amount", 1)


def test_each_cell_of_a_merged_range_has_its_value():
    data = workbook(lines(*PRICES), finish=lambda book, sheet: sheet.merge_range("C2:C3", 30, book.add_format()))
    assert [row.subsidy for row in read(data, PriceRow)] == [30, 30]
    hiding = workbook(lines(PRICES[0], [*PRICES[1], 30], [*PRICES[2], 15]))
    merge = '</sheetData><mergeCells><mergeCell ref="C2:C3"/></mergeCells>'
    assert "C3 is merged" in refusal(edited(hiding, "sheet1.xml", "</sheetData>", merge), PriceRow)


def test_a_form_drawn_on_merged_cells_is_read_once():
    def draw(book, sheet):
        for row, values in ((0, READ[0]), (2, ["M", "2023/2/15", 30])):
            for place, value in enumerate(values):
                sheet.merge_range(row, 2 * place, row + 1, 2 * place + 1, value, book.add_format())

    assert [(row.row, row.reading) for row in read(workbook({}, finish=draw), ReadingRow)] == [(3, 30)]


def test_the_sheet_with_rows_is_read_and_the_others_are_named():
    def add_an_error(book, _):
        book.add_worksheet("計算").write_formula(0, 0, "=1/0", None, "#DIV/0!")

    old, loose = lines(READ[0], ["M", "2023/1/15", 1]), lines(["M", "2023/3/15", 60])
    data = workbook(lines(READ[0]), old, lines(*READ), loose, {(1_048_575, 22): [" "]}, hidden=[1], finish=add_an_error)
    (row,), layout = read_with_layout(data, ReadingRow)
    assert (row.reading, layout.sheet) == (30, "Sheet3")
    assert layout.sheets_left_out == ["Sheet1", "Sheet2", "Sheet4", "計算"]
    assert read(data, ReadingRow, sheet="sheet2")[0].reading == 1
    assert "has no sheet 2月" in refusal(data, ReadingRow, sheet="2月")
    assert "hidden or not chosen: Sheet2" in refusal(workbook(lines(["メモ"]), old, hidden=[1]), ReadingRow)
    assert "--sheet" in refusal(workbook(old, lines(*READ)), ReadingRow)
    misspelt = lines(["メーター番号", "検針目", "指針"], READ[1])
    assert "検針目" in refusal(workbook(lines(READ[0]), misspelt), ReadingRow)


def test_a_hidden_row_is_read_and_named():
    data = workbook(lines(*READ), finish=lambda _, sheet: sheet.set_row(1, options={"hidden": True}))
    rows, layout = read_with_layout(data, ReadingRow)
    assert (len(rows), layout.hidden_rows_read) == (1, [2])


def test_a_formula_counts_only_with_its_saved_value():
    def with_formula(value):
        return workbook(lines(*PRICES), finish=lambda _, sheet: sheet.write_formula("C2", "=15*2", None, value))

    assert read(with_formula(30), PriceRow)[0].subsidy == 30
    assert "Open the file in Excel" in refusal(edited(with_formula(30), "sheet1.xml", "<v>30</v>", "<v/>"), PriceRow)
    assert "Open the file in Excel" in refusal(with_formula(0), PriceRow)
    assert read(edited(with_formula(0), "xl/workbook.xml", ' fullCalcOnLoad="1"', ""), PriceRow)[0].subsidy == 0


@pytest.mark.parametrize(
    ("code", "shown"), [("00000", "00007"), ('"M-"000', "M-007"), (r"00\-00", "00-07"), ("0_ ", "7"), ("#,##0", "7")]
)
def test_an_identifier_is_read_as_shown_and_a_figure_as_stored(code, shown):
    def write(book, sheet):
        sheet.write_number("A2", 7, book.add_format({"num_format": code}))
        sheet.write_number("B2", 44972, book.add_format({"num_format": '[$-411]ggge"年"m"月"d"日"'}))
        sheet.write_number("C2", 30.5, book.add_format({"num_format": '0"m3"'}))

    (row,) = read(workbook(lines(READ[0]), finish=write), ReadingRow)
    assert (row.meter, row.date, str(row.reading)) == (shown, date(2023, 2, 15), "30.5")


def test_excels_postcode_format_gives_a_code_its_leading_zeros():
    def write(book, sheet):
        style = book.add_format({"num_format": r"[<=999]000;[<=9999]000\-00;000\-0000"})
        sheet.write_column("F2", [1058527, 600001, 10010], style)

    header = ["contract", "tariff", "start_date", "meter", "start_reading", "postcode"]
    data = workbook(lines(header, *([name, "tokyo-general", "2023-01-16", name, 0] for name in "ABC")), finish=write)
    assert [row.postcode for row in read(data, ContractRow)] == ["105-8527", "060-0001", "001-0010"]


def test_a_date_in_a_format_of_the_japanese_edition_is_a_day():
    def write(book, sheet):
        sheet.write_row("A2", ["M", None, 30])
        sheet.write_number("B2", 41015, book.add_format({"num_format": 14}))  # As a bare number it is ambiguous.

    data = edited(workbook(lines(READ[0]), finish=write), "styles.xml", 'numFmtId="14"', 'numFmtId="57"')
    assert read(data, ReadingRow)[0].date == date(2012, 4, 16)


def test_a_font_that_breaks_the_standard_does_not_matter():
    data = edited(workbook(lines(*READ)), "styles.xml", '<family val="2"/>', '<family val="34"/>')
    assert read(data, ReadingRow)[0].reading == 30


def test_an_old_module_of_macros_is_no_sheet():
    module = '<sheet name="Module1" sheetId="9" state="veryHidden" r:id=""/></sheets>'
    (row,) = read(edited(workbook(lines(*READ)), "xl/workbook.xml", "</sheets>", module), ReadingRow)
    assert row.reading == 30


def test_the_reading_that_excel_stores_beside_a_name_is_not_part_of_it():
    data = workbook(lines(READ[0], ["甲", "2023/2/15", 30]))
    data = edited(data, "sharedStrings.xml", "<t>甲</t>", '<t>甲</t><rPh sb="0" eb="1"><t>コウ</t></rPh>')
    assert read(data, ReadingRow)[0].meter == "甲"


def test_what_guards_a_cell_from_excel_is_unwrapped():
    (row,) = read('meter,date,reading\n="008",\'2023/2/15,="30"', ReadingRow)
    assert (row.meter, row.date, row.reading) == ("008", date(2023, 2, 15), 30)
    (row,) = read(OPENED.replace("\nX", "\n'008") + "'t Hooft", ContractRow)
    assert (row.contract, row.customer) == ("008", "'t Hooft")


@pytest.mark.parametrize(
    ("parse", "text", "value"),
    [
        (cells.month, "2023年02月度", "2023-02"),
        (cells.month, "Feb-23", "2023-02"),
        (cells.month, "R0502", "2023-02"),
        (cells.month, "44958", "2023-02"),
        (cells.day, "R050215", date(2023, 2, 15)),
        (cells.day, "15-Feb-2023", date(2023, 2, 15)),
        (cells.day, "44972.5", date(2023, 2, 15)),
        (cells.yen, "￥5,000-", 5000),
        (cells.yen, "金５，０００円也", 5000),
        (cells.flag, "〇", True),
    ],
)
def test_values_as_offices_write_them(parse, text, value):
    assert parse(text) == value


def test_a_tariff_and_its_conditions_go_by_their_japanese_names(lite):
    name = "家庭用コージェネレーションシステム契約"
    assert "shizuoka-cogeneration, tokyo-cogeneration" in lite.open(name, "2023-05-16", status=1).err
    assert "it is fuel_cell" in lite.open(f"東京ガス{name}", "2023-05-16", device="燃料電池", status=1).err
    lite.open(f"東京ガス {name}", "2023-05-16", building="専用住宅", device="ガスエンジン", inspection_consent="〇")
    lite.run("change C tariff 一般ガス供給約款（東京ガス） --on 2024-06-16")
    assert lite.sql("SELECT tariff FROM contracts") == [("tokyo-cogeneration",)]
    assert "tokyo-general" in lite.run("history C").out


def test_a_tariff_needs_a_name(lite):
    assert "name" in lite.tariff(made_up_tariff().replace('"Made up"', '" "'), status=1).err


@pytest.mark.parametrize("typed", ["Ｔ９" + "０" * 12, "T9-0000-0000-0000", "ｔ９－００００－００００ ００００"])
def test_a_registration_number_may_be_typed_as_it_is_printed(lite, typed):
    lite.run(f"settings set 'registration_number={typed}'")
    assert "T9000000000000" in lite.run("settings show").out


def test_the_desk_takes_the_same_options_and_says_what_it_read(lite):
    lite.open("tokyo-general", "2023-05-16")
    sheet = lines(["計器", "検針日", "指針", "備考"], ["MC", "2023/6/15", 30, "犬"])
    file = lite.write("検針.xlsx", edited(workbook(sheet, sheet), "xl/workbook.xml", 'name="Sheet', 'name="地区'))
    with serving(lite):
        clerk = Clerk(lite)
        assert "読み込むシート" in text_of(clerk.send("/import", file, kind="readings", columns="計器=メーター番号"))
        plan = clerk.record("/import", file, kind="readings", columns="計器=メーター番号", sheet="地区2")
    for said in ("シート「地区2」", "計器→メーター番号", "読み込まなかったシート：地区1", "読み込まなかった列：備考"):
        assert said in plan
