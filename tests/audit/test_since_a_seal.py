"""`verify --since` walks the whole chain, and derives only what came after the seal."""

import pytest

from gasledger import Ledger
from tests.audit.test_audit import edit, rechain
from tests.book import made_up_tariff

MONTHS_SEALED = 7


def bill_seven_months(book):
    book.tariff(made_up_tariff())
    for name in ("C", "IDLE"):
        book.open("made-up", "2022-12-16", name)
    for month in range(1, MONTHS_SEALED + 1):
        day = f"2023-{month:02d}-15"
        book.load("readings", f"meter,date,reading\nMC,{day},{10 * month}\nMIDLE,{day},{10 * month}")
        book.bill(day)
        book.load("payments", f"reference,contract,date,amount\nC{month},C,{day},2000\nI{month},IDLE,{day},2000")
    book.run("close --month 2023-07")


@pytest.fixture
def sealed(book_after):
    """C and IDLE have seven bills of 2,000 yen under the seal. After it C has an eighth, and its month is closed."""
    book = book_after(bill_seven_months)
    book.kept_seal, book.position = book.seal(), book.json("seal")["position"]
    return book


def go_on(book):
    book.read("2023-08-15,80")
    book.bill("2023-08-15")
    book.pay("2023-08-20", 500)
    book.run("close --month 2023-08")
    return book.sql("SELECT max(position) FROM charges")[0][0]


def test_it_counts_and_adds_up_only_what_is_new(sealed):
    assert sealed.json(f"verify --since {sealed.kept_seal}")["contracts"] == 0
    go_on(sealed)
    found = sealed.json(f"verify --since {sealed.kept_seal} --workers 2")
    counted = [found[key] for key in ("contracts", "charges", "invoices", "closed_months", "receivables_change_yen")]
    assert counted == [1, 1, 1, 1, 2000 - 500]
    assert found["sealed_position"] == found["since_position"] == sealed.position
    assert (found["seal"], found["events"]) == tuple(sealed.json("seal").values())
    assert f"Only what came after event {sealed.position} was" in sealed.run(f"verify --since {sealed.kept_seal}").out
    with Ledger(sealed.db) as ledger:
        assert ledger.verify(since=sealed.kept_seal) == found


def test_an_event_changed_under_the_seal_is_named_and_a_recomputed_chain_breaks_the_seal(sealed):
    go_on(sealed)
    ((first_bill,),) = sealed.sql("SELECT min(position) FROM charges")
    sealed.tamper(edit(sealed, first_bill, '"amount_yen":2000', '"amount_yen":2001'))
    assert f"Event {first_bill} (contract:C" in sealed.run(f"verify --since {sealed.kept_seal}", 1).out
    rechain(sealed)
    assert "does not match" in sealed.run(f"verify --since {sealed.kept_seal}", 1).out


def test_a_new_bill_that_is_forged_with_its_chain_does_not_replay(sealed):
    sealed.tamper(edit(sealed, go_on(sealed), '"amount_yen":2000', '"amount_yen":2001'))
    rechain(sealed)
    sealed.run("rebuild")
    assert "C-0008" in sealed.json(f"verify --since {sealed.kept_seal}", 1)["faults"][0]


def test_a_damaged_state_names_its_contract(sealed):
    garbage = "decode('00', 'hex')" if sealed.is_postgres else "x'00'"
    sealed.tamper(f"UPDATE accounts SET state = {garbage} WHERE contract = 'C'")
    assert "damaged, at contract C." in sealed.run("export balances", 1).err


def test_a_bill_from_an_edited_account_does_not_replay(sealed):
    ((state,),) = sealed.sql("SELECT state FROM accounts WHERE contract = 'C'")
    forged = bytes(state).replace(b"\xa270", b"\xa275").hex()  # Its last reading, as MessagePack text.
    literal = f"decode('{forged}', 'hex')" if sealed.is_postgres else f"x'{forged}'"
    sealed.tamper(f"UPDATE accounts SET state = {literal} WHERE contract = 'C'")
    go_on(sealed)
    assert "issued as 1500 and derives as 2000" in sealed.run(f"verify --since {sealed.kept_seal}", 1).out


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE charges SET tax_yen = 1 WHERE id = 'C-0008'", "tax_yen is 1"),
        (
            "DELETE FROM payments WHERE amount_yen = 500",
            "moved by +2,000 yen, and what the contracts owe by +1,500",
        ),
        ("UPDATE invoices SET balance_yen = 1 WHERE id = 'C-0008'", "balance_yen is 1"),
        ("INSERT INTO invoices (position) VALUES (9999)", "The table invoices has"),
        ("UPDATE accounts SET next_work = '2020-01-01'", "accounts: the row for C was edited"),
        ("UPDATE checkpoints SET state = (SELECT state FROM accounts WHERE contract = 'IDLE')", "checkpoints: the row"),
        ("UPDATE checkpoints SET state = NULL", "checkpoints: the row"),
    ],
)
def test_an_edited_row_that_the_new_events_rest_on_is_named(sealed, statement, named):
    go_on(sealed)
    sealed.sql(statement)
    assert named in sealed.run(f"verify --since {sealed.kept_seal}", 1).out
    sealed.run("rebuild")


def test_another_ledgers_seal_or_a_mistyped_one_fails(sealed):
    said = sealed.run(f"verify --since {'ab' * 32}", 1).out
    assert "it is mistyped or another ledger's" in said
    assert "no charge was derived again" in said
    assert not sealed.json("verify --since nonsense", 1)["ok"]
    assert not sealed.json("verify --since ''", 1)["ok"]
    assert not sealed.json(f"verify --since {sealed.kept_seal} --seal {'ab' * 32}", 1)["ok"]


def test_a_pass_gives_the_seal_of_what_was_verified_and_says_that_the_later_of_two_seals_holds(sealed):
    go_on(sealed)
    later = sealed.json("seal")
    result = sealed.run(f"verify --since {later['seal']} --seal {sealed.kept_seal}")
    assert f"events 1 to {later['position']} are unchanged" in result.out
    assert f"The seal of what was verified: {later['seal']}" in result.err


def test_a_month_is_not_closed_on_an_edited_row(sealed):
    sealed.read("2023-08-15,80")
    sealed.bill("2023-08-15")
    sealed.sql("UPDATE charges SET amount_yen = 2100 WHERE id = 'C-0008'")
    refusal = sealed.run("close --month 2023-08", 1).err
    assert "receivables of 2,100 yen on 2023-08-31, but the contracts owe 2,000" in refusal
    sealed.run("rebuild")
    sealed.run("close --month 2023-08")
