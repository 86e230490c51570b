"""A clerk finds a customer as they hear or read the name, address or number."""

import pytest

from gasledger.application.contracts.search import search
from gasledger.application.ledger_application import LedgerApplication
from tests.book import made_up_tariff

pytestmark = pytest.mark.both_databases


@pytest.fixture
def found(book):
    book.tariff(made_up_tariff())
    book.open(
        "made-up", "2023-05-16", "A", customer="髙橋 一郎", address="架空町１丁目５番２０号", customer_number="12345678"
    )
    book.open("made-up", "2023-05-16", "B", customer="山﨑 渡邊", address="架空町15-20", customer_kana="ショウコ")
    book.open("made-up", "2023-05-16", "C", customer="高橋 葛\U000e0100子", address="架空ケ丘十二丁目3番地の4")
    book.read("2023-06-15,10")
    book.bill("2023-06-30")
    with LedgerApplication.open(book.db) as ledger:
        yield lambda text: "".join(each.listing.contract for each in search(ledger, text))


def test_variants_of_names_addresses_and_numbers_are_found(found):
    for typed, contracts in {
        "高橋": "AC",
        "髙橋": "AC",
        "高橋一郎様": "A",
        "高橋 一郎 さま": "A",
        "山崎御中": "B",
        "山崎 渡辺": "B",
        "葛子": "C",
        "ｼﾖｳｺ": "B",
        "1-5-20": "A",
        "架空町一丁目5番20号": "A",
        "１５－２０": "B",
        "架空ヶ丘12-3-4": "C",
        "1234-5678": "A",
        "c-0001": "C",
        "C-0002": "",
    }.items():
        assert found(typed) == contracts, typed


def test_an_exact_number_is_found_behind_a_full_page_of_those_that_differ_in_dashes(found, monkeypatch):
    monkeypatch.setattr("gasledger.application.contracts.search._MOST_FETCHED", 1)
    assert [found(typed) for typed in ("1-5-20", "15-20", "1234-5678")] == ["A", "B", "A"]


def test_a_caller_is_found_by_phone_postcode_former_name_or_mailing_address(found, book):
    book.open("made-up", "2023-05-16", "D-1", meter="Z-9", phone="09012345678", postcode="060-0001", customer="旧姓")
    book.run("contact D-1 --customer 新姓 --mail-address 霞ヶ関3 --on 2023-06-01")
    book.run("contact A --phone 090-1234-5678")
    book.run("change B succession 後継 --kana コウケイ --on 2023-06-01")
    for typed, contracts in {
        "090-1234-5678": "AD-1",
        "090(1234)5678": "AD-1",
        "〒060-0001": "D-1",
        "0600001": "D-1",
        "旧姓": "D-1",
        "霞が関": "D-1",
        "d1": "D-1",
        "z9": "D-1",
        "C0001": "C",
        "こうけい": "B",
        "ショウコ": "B",
    }.items():
        assert found(typed) == contracts, typed


def test_current_customers_come_before_leavers_even_on_a_full_page(found, book, monkeypatch):
    book.run("move-out A --on 2023-06-15 --reading 1")
    assert found("高橋") == "CA"
    monkeypatch.setattr("gasledger.application.contracts.search._MOST_FETCHED", 1)
    assert found("高橋") == "C"
