import pytest

from tests.bank_files import debit_result, transfer_notice
from tests.book import made_up_tariff
from tests.books.test_books import assert_books_balance, totals


@pytest.fixture
def bank(book):
    book.tariff(made_up_tariff())
    for name, number in (("C", "0042"), ("D", "43")):
        book.open("made-up", "2023-05-16", name, customer_number=number)
        book.read("2023-06-15,10", meter=f"M{name}")
    book.bill("2023-06-30")
    return book


@pytest.mark.parametrize("end", [b"\r\n", b"\n", b""])
def test_debit_results_pay_fail_or_wait_in_suspense_once(bank, end):
    file = debit_result("0705", [(42, 2000, 0), (43, 2000, 1), (99, 700, 0)], end=end) + b"\x1a"
    assert "no funds" in bank.load("bank", file, "--on 2023-07-10").err
    assert "3 already recorded" in bank.load("bank", file, "--on 2023-07-11").out
    assert [bank.balance("2023-07-04"), bank.balance("2023-07-05"), bank.balance("2023-07-05", "D")] == [2000, 0, 2000]
    (waiting,) = bank.json("suspense list")
    assert (waiting["amount_yen"], waiting["payer"]) == (700, "ｶｸｳ ﾀﾛｳ")
    assert totals(bank.rows("export journal"), "account")["Liabilities:Suspense"] == -700
    bank.run(f"suspense assign {waiting['reference']} D")
    bank.run(f"suspense assign {waiting['reference']} C", 1)
    bank.load("bank", file, "--on 2023-07-11")
    assert (bank.balance("2023-07-05", "D"), bank.json("suspense list")) == (1300, [])
    assert_books_balance(bank)


def test_a_debits_year_is_the_nearest(bank):
    bank.load("bank", debit_result("1227", [(42, 2000, 0)]), "--on 2024-01-05")
    assert bank.json("statement C --as-of 2025-01-01")["payments"][0]["date"] == "2023-12-27"


def test_a_transfers_era_is_the_nearest(bank):
    bank.load("bank", transfer_notice([(1, "251105", 1, 42, False)]), "--on 2013-11-06")
    bank.load("bank", transfer_notice([(2, "080310", 2, 42, False)]), "--on 2026-04-01")
    assert [paid["date"] for paid in bank.json("statement C --as-of 2099-01-01")["payments"]] == [
        "2013-11-05",
        "2026-03-10",
    ]


def test_like_rows_and_several_groups_are_each_a_payment(bank):
    group = debit_result("0705", [(42, 500, 0), (42, 500, 0)])
    bank.load("bank", group[:-122] + debit_result("0706", [(42, 500, 0)]), "--on 2023-07-10")
    assert bank.balance("2023-07-31") == 500


@pytest.mark.parametrize(
    ("file", "said"),
    [
        (debit_result("0705", [(42, 2000, 0)], request=True), "request"),
        (debit_result("0705", [(42, 2000, 0)]).replace(b"00000020000", b"00000020010", 1), "trailer"),
        (debit_result("0705", [(42, 2000, 0)])[:244], "cut short"),
        (debit_result("0705", [(42, 2000, 0)]).decode("cp932").encode(), "120 bytes"),
        (debit_result("0231", [(42, 2000, 0)]), "month and day"),
        (debit_result("0705", [(42, 2000, " ")]), "result"),
        (transfer_notice([(1, "050705", 2000, 42, True)]), "cancels"),
        (transfer_notice([(1, "050732", 2000, 42, False)]), "Reiwa"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bank_file_that_does_not_add_up_is_refused(lite, file, said):
    assert said in lite.load("bank", file, status=1).err


def test_transfers_reuse_references_and_can_be_cancelled(bank):
    bank.load("bank", transfer_notice([(1, "050705", 800, 42, False), (2, "050705", 300, 0, False)]))
    bank.load("bank", transfer_notice([(1, "050706", 800, 42, False)]))
    for _ in range(2):
        bank.load("bank", transfer_notice([(1, "050705", 800, 42, True), (2, "050705", 300, 0, True)]))
    assert [bank.balance("2023-07-05"), bank.balance("2023-07-06"), bank.json("suspense list")] == [2000, 1200, []]
    assert totals(bank.rows("export journal"), "account")["Assets:Cash"] == 800


def test_the_debit_request_asks_for_what_is_owed_and_is_never_taken_for_a_result(bank):
    path = bank.folder / "request.txt"
    bank.load(
        "mandates",
        "contract,date,bank,branch,account_type,account,holder\nC,2023-06-01,5,123,普通,1234567,かくう じょう",
    )
    assert "debit_client_code" in bank.run(f"debit-request {path} --debit-date 2023-07-05", 1).err
    assert not path.exists()
    bank.run(
        "settings set debit_client_code=77 debit_client_name=ミホンガス debit_bank=0001 "
        "debit_branch=002 debit_account_type=1 debit_account=7654321"
    )
    seals = []
    for _ in range(2):
        bank.run(f"debit-request {path} --debit-date 2023-07-05")
        seals.append(bank.seal())
    wanted = debit_result("0705", [(42, 2000, 0)], request=True).replace(
        "ｶｸｳ ﾀﾛｳ ".encode("cp932"), "ｶｸｳ ｼﾞﾖｳ".encode("cp932")
    )
    assert path.read_bytes() == wanted.replace(b"00000020000", b"00000020001", 1)  # New code 1: a first debit.
    assert seals[0] == seals[1]
    assert "request" in bank.run(f"import bank {path}", 1).err
    path = path.with_name("second.txt")
    assert bank.json(f"debit-request {path} --debit-date 2023-07-12")["count"] == 0
    bank.load("bank", debit_result("0705", [(42, 2000, 1)]), "--on 2023-07-10")
    assert bank.json(f"debit-request {path} --debit-date 2023-07-12")["total_yen"] == 2000
    assert path.read_bytes()[122 + 90 : 122 + 91] == b"0"
    bank.run("change C succession 架空 --on 2023-07-11")
    assert bank.json(f"debit-request {path} --debit-date 2023-07-12")["count"] == 0
