"""What a Zengin file leaves unsaid, and what it can hold."""

from datetime import UTC, datetime

import pytest

from gasledger import clock
from gasledger.files.zengin_request import bank_text
from tests.bank_files import debit_result, record, transfer_notice

SETTINGS = (
    "debit_client_code=1 debit_client_name=ミホン debit_bank=0001 debit_branch=001 debit_account_type=1 debit_account=1"
)


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (debit_result("0705", [(42, 2000, 0)]), "--on 2023-07-01", "2023-07-05, which is after 2023-07-01"),
        (transfer_notice([(1, "050705", 800, 42, False)]), "--on 2023-07-01", "2023-07-05, which is after"),
        (transfer_notice([(1, "230301", 800, 42, False)]), "--on 2023-03-02", "2023-03-01 with a Western year"),
        (transfer_notice([(1, "230301", 800, 42, False)]), "", "2023-03-01 with a Western year"),
        (transfer_notice([(1, "300301", 800, 42, False)]), "", "2018-03-01, years before"),
    ],
    ids=["a debit to come", "a transfer to come", "a Western year", "and with no day", "an old file"],
)
def test_a_date_that_cannot_be_meant_is_refused(lite, content, options, cause):
    seal = lite.seal()
    with clock.stopped_at(datetime(2023, 8, 1, tzinfo=UTC)):
        assert cause in lite.load("bank", content, options, 1).err
    assert lite.seal() == seal


@pytest.mark.parametrize(
    ("header", "what"),
    [(record(200, "1030", "050801" * 3), "account statement"), (record(120, "1210"), "transfers out")],
)
def test_another_kind_of_zengin_file_is_named(lite, header, what):
    assert what in lite.load("bank", header + b"\r\n", status=1).err


def test_a_holders_name_that_would_be_cut_is_refused(lite):
    lite.open("tokyo-general", "2023-05-16", customer_number=42)
    mandate = "contract,date,bank,branch,account_type,account,holder\nC,2023-05-16,5,1,1,7," + "ガ" * 15
    said = lite.load("mandates", mandate + "ス", status=1).err
    assert "row 2, column holder" in said
    assert "holds 30 bytes" in said
    assert "this has 31" in said
    assert "1 new" in lite.load("mandates", mandate).out


@pytest.mark.both_databases
def test_the_date_that_was_chosen_is_printed(book):
    assert "dated 2022-12-27" in book.load("bank", debit_result("1227", [(42, 2000, 0)]), "--on 2023-01-05").err
    assert "dated 2011-03-01" in book.load("bank", transfer_notice([(1, "230301", 8, 4, False)]), "--on 2011-03-02").err


@pytest.mark.parametrize("name", ["ク゛ンマ", "ぐんま", "ｸ ﾞﾝﾏ"])
def test_a_voiced_mark_stays_on_its_letter(name):
    assert bank_text(name) == "ｸﾞﾝﾏ"


def test_a_name_takes_a_further_symbol_only_by_a_setting(book):
    book.flat_prices("tokyo", "2023-06")
    book.open("tokyo-general", "2023-05-16", customer_number=42)
    book.read("2023-06-15,30")
    mandate = 'contract,date,bank,branch,account_type,account,holder\nC,2023-05-16,5,1,1,7,"カ）ク゛ンマ，エー"'
    assert "and not ," in book.load("mandates", mandate, status=1).err
    book.run(f"settings set {SETTINGS} debit_name_symbols=,")
    book.load("mandates", mandate)
    book.bill("2023-06-15")
    request = f"debit-request {book.folder / 'request.txt'} --debit-date"
    book.run(f"{request} 2023-06-27")
    assert "ｶ)ｸﾞﾝﾏ,ｴ- " in (book.folder / "request.txt").read_text("cp932")
    book.run("settings set debit_name_symbols=")
    assert "and not ," in book.run(f"{request} 2023-06-27", 1).err
