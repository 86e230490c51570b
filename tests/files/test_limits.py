"""Checks that a file past a limit is refused in little memory, before any row is worked on."""

import io
import tracemalloc
import zipfile

import pytest

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.rows.metering import ReadingRow
from gasledger.files.source import Source
from gasledger.files.table import Table
from tests.files.saving import edited, lines, read, workbook

SOUND = workbook(lines(["meter", "date", "reading"], ["M", "2023/2/15", 30]))


def peak_megabytes_to_refuse(cause, act):
    tracemalloc.start()
    try:
        with pytest.raises(LedgerError, match=cause):
            act()
        return tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


def test_ten_million_and_one_rows_are_refused_before_the_file_is_held(tmp_path):
    with (path := tmp_path / "rows.csv").open("wb") as file:
        file.write(b"meter,date,reading\n")
        file.writelines(b"M,44972,1\n" * 100_000 for _ in range(100))
    assert peak_megabytes_to_refuse("more than 10,000,000 rows", lambda: Source.read(path)) < 10
    path.unlink()
    uploaded = Source("f", b"meter,date\n" + b",\r" * 10_000_001)
    assert peak_megabytes_to_refuse("more than 10,000,000 rows", lambda: Table.read(ReadingRow, uploaded)) < 10


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        ("sheet1.xml", "<sheetData>", "<sheetData>" + "<a>" * 2_000_000),
        ("sheet1.xml", "<sheetData>", f'<sheetData a="{"x" * 9_000_000}">'),
        ("sheet1.xml", "<sheetData>", "<sheetData>" + "".join(f"<a{n}/>" for n in range(300_000))),
        ("sheet1.xml", "<v>30</v>", f"<v>{'9' * 9_000_000}</v>"),
        ("sheet1.xml", "<v>30</v>", f"<v>{'9' * 400}</v>"),
        ("sheet1.xml", '<row r="2"', '<row r="4000000000"'),
        ("sheet1.xml", 'r="C2"', 'r="B2"'),
        ("sheet1.xml", "<worksheet", '<!DOCTYPE w [<!ENTITY a "aa">]><worksheet'),
        ("sheet1.xml", "<v>3</v>", "<v>99</v>"),
    ],
    ids=["deep", "long tag", "many names", "long cell", "vast", "far row", "cell twice", "entity", "no such string"],
)
def test_no_workbook_takes_much_memory(part, old, new):
    data = edited(SOUND, part, old, new)
    assert peak_megabytes_to_refuse("not a workbook", lambda: read(data, ReadingRow)) < 30


def test_a_vast_exponent_is_no_figure():
    data = edited(SOUND, "sheet1.xml", "<v>30</v>", "<v>1e999999999</v>")
    assert peak_megabytes_to_refuse("not a number", lambda: read(data, ReadingRow)) < 30


@pytest.mark.parametrize(("part", "root"), [("workbook.xml", "<workbook "), ("sharedStrings.xml", "<sst ")])
def test_no_part_may_declare_entities(part, root):
    data = edited(SOUND, f"xl/{part}", root, f'<!DOCTYPE w [<!ENTITY a "aa">]>{root}')
    with pytest.raises(LedgerError, match="not a workbook"):
        read(data, ReadingRow)


def test_a_merge_or_a_space_at_the_far_corner_costs_nothing():
    far = '<row r="1048576"><c r="XFD1048576" t="inlineStr"><is><t> </t></is></c></row></sheetData>'
    merge = '<mergeCells><mergeCell ref="E1:XFD1048576"/></mergeCells>'
    assert len(read(edited(SOUND, "sheet1.xml", "</sheetData>", far + merge), ReadingRow)) == 1


@pytest.mark.parametrize(
    ("limit", "value", "cause"),
    [("WORKBOOK_EXPANDED_BYTES", 1000, "expands"), ("WORKBOOK_SHEETS", 0, "0 sheets")],
)
def test_each_limit_on_a_workbook(monkeypatch, limit, value, cause):
    monkeypatch.setattr(limits, limit, value)
    with pytest.raises(LedgerError, match=cause):
        Table.read(ReadingRow, Source("f", SOUND))


def test_a_zip_of_countless_parts_is_not_listed():
    with zipfile.ZipFile(buffer := io.BytesIO(SOUND), "a") as archive:
        for number in range(10_001):
            archive.writestr(str(number), "")
    assert peak_megabytes_to_refuse("not an xlsx", lambda: read(buffer.getvalue(), ReadingRow)) < 3
