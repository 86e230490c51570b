"""Tamper evidence, recovery and erasure."""

import gzip
import json
import sqlite3
import zipfile
from hashlib import sha256

import psycopg
import pytest
from eventsourcing.application import Application, Repository

from gasledger import Ledger
from gasledger.storage import log
from gasledger.storage.library import EventMapper
from tests.book import Book, library_settings, made_up_tariff

NAME, ADDRESS = "架空 消去子", "架空町消去9"


def bill_two_contracts(book):
    """Events 16 and 19 open two contracts, 22 and 23 are readings, 25 and 26 bills, and 29 a payment."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer=NAME, address=ADDRESS, customer_number=5)
    book.open("made-up", "2023-05-16", "OTHER", customer="架空 隣人")
    book.load("readings", "meter,date,reading,kind\nMC,2023-06-15,10,final\nMOTHER,2023-06-15,20,")
    book.bill("2023-06-30")
    book.pay("2023-07-01", 2000)


@pytest.fixture
def kept(book_after):
    return book_after(bill_two_contracts)


def edit(book, position, old, new):
    state = (
        "convert_to(replace(convert_from(state, 'UTF8'), '{}', '{}'), 'UTF8')"
        if book.is_postgres
        else "CAST(replace(state, '{}', '{}') AS BLOB)"
    )
    return f"UPDATE stored_events SET state = {state.format(old, new)} WHERE POSITION = {position}"


def rechain(book):
    """What a forger who knows the recipe would do."""
    digest = log.GENESIS
    for position, stream, version, topic, state, _ in book.sql("SELECT * FROM stored_events ORDER BY 1"):
        digest = log.link(digest, position, stream, version, topic, bytes(state))
        literal = f"decode('{digest.hex()}', 'hex')" if book.is_postgres else f"x'{digest.hex()}'"
        book.sql(f"UPDATE stored_events SET digest = {literal} WHERE POSITION = {position}")


def test_the_database_refuses_to_change_or_delete_an_event(kept):
    for statement in [
        "UPDATE stored_events SET topic = 'x'",
        "DELETE FROM stored_events",
        *["TRUNCATE stored_events"] * kept.is_postgres,
    ]:
        with pytest.raises((sqlite3.Error, psycopg.Error), match="never changed"):
            kept.sql(statement)


def test_a_seal_holds_after_more_is_appended(kept):
    seal = kept.seal()
    kept.pay("2023-07-02", 5)
    assert kept.json(f"verify --seal {seal}")["sealed_position"] == 29
    assert "does not match" in kept.run(f"verify --seal {seal[::-1]}", 1).out
    for mistyped in (seal[1:], "nonsense", "''"):
        assert kept.run(f"verify --seal {mistyped}", 1).text.startswith("That is not a seal")
        assert "is not a seal" in kept.json(f"verify --seal {mistyped}", 1)["faults"][0]


def test_an_auditor_can_compute_the_seal_without_our_code(kept):
    digest = bytes(32)
    for position, stream, version, topic, state, _ in kept.sql("SELECT * FROM stored_events ORDER BY 1"):
        digest = sha256(
            digest + "".join(f"{part}\n" for part in (position, stream, version, topic)).encode() + bytes(state)
        ).digest()
    assert digest.hex() == kept.seal()


SWAP = [
    f"UPDATE stored_events SET POSITION = {new} WHERE POSITION = {old}" for old, new in ((22, 99), (23, 22), (99, 23))
]
MAKE_ROOM = [f"UPDATE stored_events SET POSITION = {old + 1} WHERE POSITION = {old}" for old in range(29, 23, -1)]
COPY = (
    "INSERT INTO stored_events SELECT {}, originator_id, 77, topic, state, digest "
    "FROM stored_events WHERE POSITION = 23"
)


@pytest.mark.parametrize(
    ("statements", "named"),
    [
        (None, "Event 22 (meter:MC, gasledger:Reading) was changed"),
        (["DELETE FROM stored_events WHERE POSITION = 23"], "Event 23 was removed"),
        (["DELETE FROM stored_events WHERE POSITION = 16"], "Event 16 was removed"),
        (["DELETE FROM stored_events WHERE POSITION > 19"], "tail was cut off"),
        (SWAP, "was reordered: it was recorded at position 23"),
        ([*MAKE_ROOM, COPY.format(24)], "Event 24 (meter:MOTHER, gasledger:Reading) was inserted"),
        ([COPY.format(30)], "Event 30 (meter:MOTHER, gasledger:Reading) was changed or inserted"),
        (
            ["UPDATE stored_events SET state = 'garbage' WHERE POSITION IN (6, 25)"],
            "Event 25 (contract:C) cannot be read",
        ),
    ],
    ids=["changed", "removed", "opening removed", "cut off", "reordered", "inserted", "appended", "garbled"],
)
def test_verify_names_each_kind_of_tampering_and_where(kept, statements, named):
    kept.tamper(*statements or [edit(kept, 22, '"10"', '"11"')])
    assert named in kept.run("verify", 1).out
    assert "Nothing was rebuilt" in kept.run("rebuild", 1).err


def test_a_forged_bill_with_a_recomputed_chain_is_caught_by_derivation_and_by_the_seal(kept):
    seal = kept.seal()
    kept.tamper(edit(kept, 25, '"amount_yen":2000', '"amount_yen":2001'))
    rechain(kept)
    kept.run("rebuild")
    faults = kept.json(f"verify --seal {seal}", 1)["faults"]
    assert len(faults) == 3
    assert "Invoice C-0001 does not follow" in faults[2]
    assert "does not match" in faults[0]
    assert "C-0001 (event 25) does not replay: amount_yen was issued as 2001 and derives as 2000" in faults[1]
    replayed = kept.json("replay C-0001", 1)
    assert (replayed["matches"], replayed["amount_yen"]) == (False, 2000)


@pytest.mark.parametrize(
    ("old", "new", "said"),
    [
        ('"brought_forward_yen":0', '"brought_forward_yen":9', "brought_forward_yen was issued as 9 and derives as 0"),
        ('"invoice":', '"dropped":', "C-0001 is on no invoice"),
    ],
)
def test_a_forged_invoice_with_a_recomputed_chain_is_caught(kept, old, new, said):
    kept.tamper(edit(kept, 25, old, new))
    rechain(kept)
    kept.run("rebuild")
    assert said in kept.run("verify", 1).out


@pytest.mark.parametrize(
    ("statement", "named"),
    [
        ("UPDATE charges SET amount_yen = 1 WHERE id = 'C-0001'", "amount_yen is 1, and the events give 2000"),
        ("UPDATE charges SET amount_yen = 1", "The books do not balance"),
        ("DELETE FROM payments", "payments: the row for event 29"),
        ("INSERT INTO meters VALUES (2, 'X', 'C', 'X', 'C', 1)", "has no event"),
        ("UPDATE accounts SET next_work = '2020-01-01'", "accounts: the row for C was edited"),
        ("INSERT INTO contracts (contract) VALUES ('GHOST')", "GHOST has no contract"),
        ("UPDATE contracts SET customer = 'x'", "contracts: the row for OTHER was edited"),
        ("UPDATE read_position SET position = 3", "stop at event 3"),
        ("UPDATE invoices SET balance_yen = 1", "balance_yen is 1, and the events give 2000"),
        ("DELETE FROM invoices", "invoices: the row for event 25"),
        ("INSERT INTO invoices (position) VALUES (2)", "The table invoices has"),
        ("DROP TABLE charges", "charges is missing"),
    ],
)
def test_verify_names_an_edited_read_model_and_rebuild_restores_it(kept, statement, named):
    before = kept.rows("export journal")
    kept.sql(statement)
    assert named in kept.run("verify", 1).out
    kept.run("rebuild")
    assert kept.rows("export journal") == before


def test_no_command_reads_a_model_that_is_behind(kept):
    kept.sql("UPDATE read_position SET position = 3")
    assert "rebuild" in kept.run("export charges", 1).err
    kept.run("rebuild")


@pytest.mark.parametrize("statement", ["UPDATE personal SET body = '{}'", "DELETE FROM personal"])
def test_personal_details_cannot_be_changed_unnoticed(kept, statement):
    kept.tamper(statement)
    assert kept.run("verify", 1).out.startswith("Personal details of C")


def test_a_backup_moves_between_databases_with_the_same_seal(demo, postgres, tmp_path):
    demo.run("user add someone --role auditor")
    demo.run(f"backup {tmp_path / 'all.jsonl.gz'}")
    other = Book(str(tmp_path / "other.db") if demo.is_postgres else postgres.new_database(), tmp_path)
    lines = gzip.decompress((tmp_path / "all.jsonl.gz").read_bytes()).splitlines(keepends=True)
    for damaged in (lines[:-1], lines[:50] + lines[51:], [line.replace(b"6461", b"6462") for line in lines], [b"[]"]):
        other.run(f"restore {other.write('damaged.jsonl', b''.join(damaged))}", 1)
        assert "no ledger" in other.run("seal", 1).err
    other.run(f"restore {tmp_path / 'all.jsonl.gz'}")
    other.run(f"verify --seal {demo.seal()}")
    for command in ("seal", "export journal", "dunning --as-of 2026-12-01", "user list"):
        assert other.run(command).out == demo.run(command).out
    assert "already a ledger" in other.run(f"restore {tmp_path / 'all.jsonl.gz'}", 1).err


def test_forget_erases_details_and_leaves_charges_and_seals(kept):
    kept.load("mandates", "contract,date,bank,branch,account_type,account,holder\nC,2023-06-01,5,123,1,7770777,ｼﾖｳｷﾖ")
    kept.run(f"dispute open C-0001 '{NAME} rang'")
    assert "dispute is open" in kept.run("forget C", 1).err
    assert "balance is 3,000" in kept.run("forget OTHER", 1).err
    kept.run("dispute uphold C-D1 right")
    seal = kept.seal()
    kept.run("forget C")
    kept.open("made-up", "2023-05-16", customer=NAME, address=ADDRESS, customer_number=5)
    kept.run(f"backup {kept.folder / 'after.jsonl'}")
    stored = (
        b"".join(path.read_bytes() for path in (*kept.folder.glob("*.db*"), kept.folder / "after.jsonl"))
        + str(kept.sql("SELECT * FROM contracts")).encode()
    )
    assert [text for text in ("消去", "7770777", "隣人") if text.encode() in stored] == ["隣人"]
    assert kept.json("replay C-0001")["matches"]
    assert "erased" in kept.run("history C").out
    kept.run(f"verify --seal {seal}")


def test_each_event_says_when_by_whom_and_from_where(kept):
    kept.load("readings", "meter,date,reading\n\nMOTHER,2023-07-14,25", "--by clerk")
    stored = json.loads(bytes(kept.sql("SELECT state FROM stored_events WHERE POSITION = 31")[0][0]))
    assert [stored[key] for key in ("schema", "on", "by", "file", "row")] == [
        1,
        "2023-07-14",
        "clerk",
        "readings.csv",
        3,
    ]
    assert stored["at"].endswith("Z")


@pytest.mark.both_databases
def test_the_eventsourcing_library_reads_the_log_with_its_own_recorder(kept):
    class Stored(Application[str]):
        def construct_mapper(self):
            return EventMapper()

    app = Stored(library_settings(kept.db) | {"CREATE_TABLE": "no", "ORIGINATOR_ID_TYPE": "text"})
    assert [notification.id for notification in app.recorder.select_notifications(1, 100)] == list(range(1, 30))
    with Ledger(kept.db) as ledger:
        assert ledger.event_store().recorder.select_notifications(22, 1)[0].topic == "gasledger:Reading"
        for repository in (app.repository, Repository(ledger.event_store())):
            assert repository.get("meter:MC").kept_reads[0].reading == 10
            assert repository.get("contract:C").receivables.debts[0].amount_yen == 2000
            assert repository.get("tariff:made-up").versions[0].season[0].tables[0].unit == 100
    app.close()


@pytest.mark.both_databases
def test_a_dispute_file_derives_its_charge_with_no_database(demo):
    nowhere = Book(str(demo.folder / "none.db"), demo.folder)
    path = demo.folder / "file.zip"
    for name, yen in {kind: (name, yen) for name, kind, yen in demo.charges("id", "kind", "amount_yen")}.values():
        demo.run(f"dispute file {name} -o {path}")
        assert nowhere.json(f"dispute check {path}")["amount_yen"] == yen
    demo.run(f"dispute file TOKYO-30-0001 -o {path}")
    demo.run(f"dispute check {path} --against-ledger")
    with zipfile.ZipFile(path) as archive:
        report, events = archive.read("report.html").decode(), archive.read("events.json").decode()
        invoice = archive.read("invoice.json").decode()
    assert "¥6,461" in report
    assert json.loads(invoice) == demo.json("invoice TOKYO-30-0001")
    assert [name for name in set(demo.charges("contract")) if name in report + events] == ["TOKYO-30"]
    document = json.loads(events)
    thinned = json.dumps(document | {"events": document["events"][1:]})
    for forged, stated, book, options, said in (
        (events.replace("1030", "1031"), invoice, nowhere, "", "digest"),
        (events, invoice.replace("6461", "6460"), nowhere, "", "invoice.json is not"),
        (thinned, invoice, demo, "--against-ledger", "other events"),
    ):
        with zipfile.ZipFile(path, "w") as archive:
            archive.writestr("events.json", forged)
            archive.writestr("invoice.json", stated)
        assert said in book.run(f"dispute check {path} {options}", 1).err
