"""The list of payments and the takings add up to the cash in the journal."""

import pytest

from gasledger import clock
from tests.bank_files import debit_result
from tests.money.early_plan import DEBITS
from tests.receipts.counter import at_a_store, confirm, pay, unmatched


def listed(book, options="", columns=("reference", "contract", "date", "amount_yen", "kind", "method")):
    return [" ".join(row[name] or "·" for name in columns) for row in book.rows(f"export payments {options}")]


def takings(book, options):
    return book.run(f"takings {options} --excel").out.splitlines()[1:]


def cash_in_the_journal(book):
    lines = [row for row in book.rows("export journal") if row["account"].startswith(("Assets:Cash", "Assets:InT"))]
    return sum(int(row["debit_yen"]) - int(row["credit_yen"]) for row in lines)


@pytest.mark.both_databases
def test_only_what_stands_is_listed_and_what_went_back_is_negative_on_its_own_day(office):
    pay(office, "UNDONE", 100)
    office.run("undo pay --reason 誤り")
    pay(office, "TYPO", 900)
    pay(office, "TYPO", 9000, method="現金", options="--revise --reason 桁の誤り")
    pay(office, "BOUNCES", 500, "2025-05-21", "transfer")
    pay(office, "BOUNCED", 500, "2025-06-02", "", options="--reverses BOUNCES")
    office.run("refund C --on 2025-06-03 --reference BACK")
    pay(office, "HQ", 14000, "2025-05-22", "transfer", "HEAD")
    assert listed(office) == [
        "TYPO C 2025-05-20 9000 payment cash",
        "BOUNCES C 2025-05-21 500 payment transfer",
        "HQ A 2025-05-22 5500 payment transfer",
        "HQ B 2025-05-22 8500 payment transfer",
        "BOUNCED C 2025-06-02 -500 reversal transfer",
        "BACK C 2025-06-03 -2000 refund ·",
    ]
    assert cash_in_the_journal(office) == 9000 + 14000 - 2000
    assert listed(office, "--month 2025-06", ["reference"]) == ["BOUNCED", "BACK"]
    assert listed(office, "--from 2025-05-21 --to 2025-06-02 --contract C", ["reference"]) == ["BOUNCES", "BOUNCED"]
    assert listed(office, "--method 現金 --collector -", ["reference"]) == ["TYPO"]
    assert takings(office, "--from 2025-05-01 --to 2025-06-30") == [
        ",cash,,1,9000,0,0,9000,0,0",
        ",transfer,,2,14500,1,-500,14000,0,0",
        ",refund,,0,0,1,-2000,-2000,0,0",
    ]
    assert takings(office, "--month 2025-06 --by-day") == [
        "2025-06-02,transfer,,0,0,1,-500,-500,0,0",
        "2025-06-03,refund,,0,0,1,-2000,-2000,0,0",
    ]


@pytest.mark.both_databases
def test_money_from_suspense_counts_once_wherever_it_now_is(office):
    reference, columns = unmatched(office, 10000), ("contract", "date", "amount_yen")
    assert listed(office, "", columns) == ["· 2025-05-20 10000"]
    office.run(f"suspense assign {reference} C --amount 7000")
    assert listed(office, "", columns) == ["· 2025-05-20 3000", "C 2025-05-20 7000"]
    assert takings(office, "--on 2025-05-20") == ["2025-05-20,transfer,,1,10000,0,0,10000,0,3000"]
    office.run(f"suspense return {reference} --on 2025-05-25 --reason 誤入金")
    assert listed(office, "", columns)[2:] == ["· 2025-05-25 -3000"]
    assert cash_in_the_journal(office) == 7000
    office.run("undo return --reason 誤り")
    office.run(f"suspense assign {reference} C")
    assert listed(office, "", columns) == ["C 2025-05-20 7000", "C 2025-05-20 3000"]


@pytest.mark.both_databases
def test_a_stores_payment_is_provisional_until_it_is_confirmed_or_cancelled(office):
    for reference, yen in (("S1", 1000), ("S2", 2000), ("S3", 4000)):
        at_a_store(office, reference, yen)
    assert takings(office, "--on 2025-05-20") == ["2025-05-20,store,AGENT,3,7000,0,0,7000,7000,0"]
    confirm(office, "S1", 1000)
    pay(office, "CANCEL", 2000, options="--reverses S2")
    assert takings(office, "--on 2025-05-20") == ["2025-05-20,store,AGENT,3,7000,1,-2000,5000,4000,0"]
    assert listed(office, "--collector AGENT", ["reference"]) == ["CANCEL", "S1", "S2", "S3"]


def test_what_was_confirmed_in_suspense_stays_confirmed_when_it_is_assigned(office):
    at_a_store(office, "S1", 1000, None)
    confirm(office, "S1", 1000, None)
    office.run("suspense assign S1 C")
    assert takings(office, "--on 2025-05-20") == ["2025-05-20,store,AGENT,1,1000,0,0,1000,0,0"]


def test_a_failed_debit_and_a_write_off_move_no_money(office):
    office.run(DEBITS)
    office.load("bank", debit_result("0527", [(3, 7000, 1)]), "--on 2025-05-31")
    office.run("write-off C --on 2025-12-01 --reason 所在不明")
    assert listed(office) == []


def test_the_screen_has_the_total_and_the_accounts_of_the_journal(office):
    office.run("settings set account_counter=1000:現金 account_cash=1110:普通預金")
    pay(office, "1", 3000)
    pay(office, "2", 4000, method="transfer")
    at_a_store(office, "3", 500)
    shown = [" ".join(line.split()) for line in office.run("takings --on 2025-05-20").out.splitlines()]
    assert {"Total 3 7,500 0 0 7,500 500 0", "未収入金 500"} <= set(shown)
    in_the_journal = {row["account_name"] for row in office.rows("export journal") if row["kind"] == "payment"}
    assert {line.split()[-2] for line in shown[shown.index("Account code Account in the journal Yen") + 1 :]} == (
        in_the_journal - {"売掛金"}
    )


def test_the_list_can_be_had_as_it_was_known(office):
    pay(office, "1", 3000)
    then = clock.now().isoformat()
    office.run("undo pay --reason 誤り")
    assert (listed(office, f"--known-at {then}", ["amount_yen"]), listed(office)) == (["3000"], [])


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--month 2025-05 --from 2025-05-01", "either a month or a range"),
        ("--from 2025-05-02 --to 2025-05-01", "is before the first"),
        ("--contract NOBODY", "NOBODY"),
    ],
)
def test_a_choice_that_could_only_give_nothing_is_refused(office, options, said):
    refused = office.run(f"export payments {options}", 1)
    assert (said in refused.err, refused.out) == (True, "")
