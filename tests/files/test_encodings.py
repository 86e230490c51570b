"""Checks that a text file is read in its own encoding, or refused."""

import pytest

from gasledger import Ledger
from gasledger.files.rows.contracts import ContractRow
from tests.files.saving import read, read_with_layout, refusal

OPENED = "contract,tariff,start_date,meter,start_reading,customer\nX,tokyo-general,2023-01-16,X,0,"


@pytest.mark.parametrize("name", ["山田太郎", "髙橋①", "林", "さくら", "ﾔﾏﾀﾞ ﾀﾛｳ", "口座振替", "▲振込"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_a_single_name_is_enough_to_tell_the_usual_encodings(encoding, name):
    (row,), layout = read_with_layout((OPENED + name).encode(encoding), ContractRow)
    assert (row.customer, layout.encoding) == (name, encoding.removesuffix("-sig"))


@pytest.mark.parametrize("encoding", ["utf-8", "cp932"])
def test_one_name_far_down_a_file_of_codes_is_read(encoding):
    plain = "Y,tokyo-general,2023-01-16,Y,0,\n" * 1000
    content = f"{OPENED}\n{plain}Z,tokyo-general,2023-01-16,Z,0,山田\n{plain * 2}"
    assert [row.customer for row in read(content.encode(encoding), ContractRow) if row.customer] == ["山田"]


def test_euc_jp_is_read_where_nothing_else_fits():
    (row,), layout = read_with_layout((OPENED + "鈴木").encode("euc-jp"), ContractRow)
    assert (row.customer, layout.encoding) == ("鈴木", "euc-jp")


def test_what_fits_both_cp932_and_euc_jp_is_read_only_when_named():
    data = (OPENED + "山田太郎").encode("euc-jp")
    assert "could be cp932 or euc-jp text" in str(refusal(data, ContractRow))
    assert read(data, ContractRow, encoding="euc-jp")[0].customer == "山田太郎"
    assert read(data, ContractRow, encoding="Shift_JIS")[0].customer == "ｻｳﾅﾄﾂﾀﾏｺ"


@pytest.mark.parametrize(
    ("encoding", "cause"), [("iso-2022-jp", "control character"), ("utf-16-le", "encoding"), ("utf-16-be", "encoding")]
)
def test_the_rarer_encodings_are_read_only_when_named(encoding, cause):
    data = (OPENED + "山田太郎").encode(encoding)
    assert cause in str(refusal(data, ContractRow))
    assert read(data, ContractRow, encoding=encoding)[0].customer == "山田太郎"


def test_a_file_that_is_not_in_the_named_encoding_is_refused():
    assert "is not utf-8 text" in str(refusal((OPENED + "髙").encode("cp932"), ContractRow, encoding="UTF8"))


@pytest.mark.parametrize("encoding", ["utf-8-sig", "cp932"])
def test_a_character_that_was_cut_in_half_is_refused_with_its_line(encoding):
    cut = f"{OPENED}山田\nY,tokyo-general,2023-01-16,Y,0,鈴木".encode(encoding)[:-1]
    assert "text at line 3" in str(refusal(cut + b"\nZ,tokyo-general,2023-01-16,Z,0,\n", ContractRow))


def test_an_import_says_which_encoding_it_read(lite):
    with Ledger(lite.db) as ledger:
        path = lite.write("c.csv", (OPENED + "山田太郎").replace("customer", "誰").encode("euc-jp"))
        result = ledger.import_file("contracts", path, encoding="EUC_JP", columns={"誰": "customer"})
    assert (result["read"]["encoding"], lite.sql("SELECT customer FROM contracts")) == ("euc-jp", [("山田太郎",)])
