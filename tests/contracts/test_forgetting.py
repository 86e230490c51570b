"""What `forget` waits for, what it erases, and what it says is left."""

import pytest

from gasledger import LedgerApplication
from tests.bank_files import debit_result
from tests.book import Book
from tests.printing.pages import printed

pytestmark = pytest.mark.both_databases

SETTINGS = (
    "settings set issuer_name=見本ガス registration_number=T7000012050002 debit_client_code=1 "
    "debit_client_name=ﾐﾎﾝ debit_bank=0001 debit_branch=001 debit_account_type=1 debit_account=1"
)


def bill_to_the_end(book, name="消去 太郎"):
    book.open("tokyo-general", "2023-05-16", customer=name, premises="Oubliette-1", customer_number=1)
    book.read("2023-06-15,30,final")
    book.bill("2023-06-15")


@pytest.fixture
def ended(lite):
    lite.run(SETTINGS)
    lite.flat_prices("tokyo", "2023-06")
    bill_to_the_end(lite)
    return lite


def test_forget_waits_for_a_debit_that_is_at_the_bank_and_then_erases_the_premises_too(ended):
    ended.load("mandates", "contract,date,bank,branch,account_type,account,holder\nC,2023-05-16,0001,001,1,1234567,ﾐﾎﾝ")
    ended.run(f"debit-request {ended.folder / 'june.txt'} --debit-date 2023-06-27")
    ended.pay("2023-06-20", 4969)
    assert "yet to answer its debit of 2023-06-27" in ended.run("forget C", 1).err
    ended.load("bank", debit_result("0627", [(1, 4969, 1)]), "--on 2023-06-30")
    with LedgerApplication.open(ended.db):  # As a desk would, it keeps the write-ahead log in being.
        assert ended.json("forget C")["left"] == []
        stored = b"".join(path.read_bytes() for path in ended.folder.glob("lite.db*"))
    assert [text for text in ("消去", "Oubliette", "見本ガス") if text.encode() in stored] == ["見本ガス"]
    ended.run("verify")


@pytest.mark.parametrize("holds_the_table", [False, True])
def test_postgres_says_what_an_older_transaction_keeps_and_does_not_wait_for_it(
    postgres, original, tmp_path, monkeypatch, holds_the_table
):
    book = Book(postgres.new_database(original("init", postgres)), tmp_path)
    book.flat_prices("tokyo", "2023-06")
    bill_to_the_end(book)
    book.pay("2023-06-20", 4969)

    def is_on_disk():
        files = (
            "SELECT pg_read_binary_file(pg_relation_filepath(name)) FROM unnest('{personal,contracts}'::text[]) name"
        )
        return any("消去".encode() in data for (data,) in book.sql("CHECKPOINT", files))

    with book.connect() as reader, monkeypatch.context() as patch:
        patch.setattr("gasledger.storage.postgres._SCRUB_SECONDS", 0)
        reader.execute(f"BEGIN ISOLATION LEVEL REPEATABLE READ; SELECT 1 {'FROM personal' * holds_the_table}")
        said = book.run("forget C").text
        assert ("Erased" in said, "an older transaction" in said, is_on_disk()) == (False, True, True)
    assert ("Erased" in book.run("forget C").out, is_on_disk()) == (True, False)
    postgres.drop_database(book.db)


def reopen(book, name):
    for batch in ("bill", "readings", "contracts"):
        book.run(f"undo {batch} --reason wrong --on 2023-06-15")
    bill_to_the_end(book, name)


@pytest.mark.parametrize(("name", "is_cited"), [("消去 太郎", True), ("別人 花子", False)])
def test_an_invoice_cites_an_undone_one_only_if_it_was_the_same_customers(ended, name, is_cited):
    reopen(ended, name)
    assert ("C-0001" in printed(ended, "C-0003")) == is_cited


def test_the_name_from_an_undone_opening_can_be_erased_while_the_id_is_in_use(ended):
    assert "not opened again" in ended.run("forget C --undone", 1).err
    reopen(ended, "別人 花子")
    assert "--undone" in ended.run("forget C", 1).err
    ended.run("forget C --undone")
    assert [("消去" in body, "別人" in body) for (body,) in ended.sql("SELECT body FROM personal")] == [(False, True)]
    ended.run("verify")
    ended.run("undo bill --reason wrong")
    ended.tamper("DELETE FROM personal")
    assert "Personal details of C are missing" in ended.run("verify", 1).out
