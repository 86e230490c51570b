"""Ledgers of every stored format must go on opening."""

import csv
import json

import pytest

from gasledger import clock
from gasledger.storage import migrations, schema
from tests.bank_files import all_debited
from tests.book import Book
from tests.every_command import MANDATES
from tests.frozen_ledgers import FORMATS, FROZEN, folder_of, thaw
from tests.printing.pages import ISSUER

pytestmark = pytest.mark.both_databases

PRICES = "billing_month,lng,lpg,propane,subsidy\n"


def assert_has_the_frozen_charges(book, version, options=""):
    then = list(csv.DictReader((folder_of(version) / "charges.csv").read_text(encoding="utf-8").splitlines()))
    assert [{column: row[column] for column in then[0]} for row in book.rows(f"export charges {options}")] == then


@pytest.mark.parametrize("version", FORMATS)
@pytest.mark.parametrize("kept_as", ["database", "backup"])
def test_a_frozen_ledger_opens_verifies_and_replays(new_place, tmp_path, version, kept_as):
    book, folder = Book(new_place(), tmp_path), folder_of(version)
    if kept_as == "backup":
        book.run(f"restore {folder / 'backup.jsonl.gz'}")
    else:
        thaw(book, version)
    book.run(f"verify --seal {(folder / 'seal').read_text()}")
    assert_has_the_frozen_charges(book, version)
    for name, yen in book.charges("id", "amount_yen")[::7]:
        assert book.json(f"replay {name}")["amount_yen"] == yen
    for contract in set(book.charges("contract")):
        assert book.json(f"history {contract} --lang ja")
    waiting = {row["letter"] for row in book.rows("export outbox")}
    assert "TOKYO-COGEN-0011" in waiting if version >= 3 else not waiting  # Earlier formats' letters count as sent.


def read_30_m3_a_month_until_june(book):
    """Reads TOKYO-COGEN from where its frozen ledger stops, and records prices that adjust nothing."""
    sql = "SELECT state FROM stored_events WHERE originator_id = 'meter:M-TOKYO-COGEN'"
    last = max((json.loads(bytes(state)) for (state,) in book.sql(sql)), key=lambda event: event["on"])
    months = [month for month in ("2026-04", "2026-05", "2026-06") if month > last["on"]]
    book.revise("prices", PRICES + "".join(f"{month},57150,57150,57150,0\n" for month in months))
    readings = (f"{month}-15,{int(last['reading']) + 30 * n}" for n, month in enumerate(months, 1))
    book.read(*readings, meter="M-TOKYO-COGEN")


@pytest.mark.parametrize("version", FORMATS)
def test_a_frozen_ledger_is_carried_on_for_a_month(new_place, tmp_path, version):
    book, seal, before = Book(new_place(), tmp_path), (folder_of(version) / "seal").read_text(), clock.now()
    thaw(book, version)
    book.run(ISSUER)
    if book.run("settings set second_person_yen=", None).status:
        book.run(f"approval approve {book.json('approval list')[0]['approval']} --by 'someone else'")
    book.run("correct --on 2026-06-01")
    read_30_m3_a_month_until_june(book)
    book.load("mandates", f"{MANDATES}TOKYO-COGEN,2026-06-01,5,123,1,1234567,ｶｸｳ")
    book.bill("2026-06-15")
    # 1,056 + 130.46 × 30 is 4,969, less 8%.
    assert ("TOKYO-COGEN", "2026-06-15", 4572) in book.charges("contract", "period_end", "amount_yen", kind="gas")
    book.run(f"pdf --outbox --on 2026-06-15 -o {tmp_path / 'post'}")
    assert not [row for row in book.rows("export outbox") if row["state"] == "waiting"]

    request = tmp_path / "request.txt"
    book.run(f"debit-request {request} --debit-date 2026-06-29 --contract TOKYO-COGEN")
    owed = book.balance("2026-06-29", "TOKYO-COGEN")
    book.load("bank", all_debited(request.read_bytes()), "--on 2026-06-30")
    assert book.balance("2026-06-29", "TOKYO-COGEN") == 0 < owed

    # 1,000 yen more a tonne adds 0.89 yen a m³: 4,996, less 8%, is 25 yen more.
    book.revise("prices", f"{PRICES}2026-06,58150,58150,58150,0")
    book.run("correct --on 2026-06-30")
    assert book.balance("2026-06-30", "TOKYO-COGEN") == 25
    book.pay("2026-06-30", 25, contract="TOKYO-COGEN")
    book.run("dunning --as-of 2026-06-30 --remind")
    assert [row for row in book.rows("export outbox") if row["kind"] == "reminder"]
    balances = book.rows("export balances --as-of 2026-06-30")
    assert book.json("close --month 2026-06", None)["closing_yen"] == sum(int(row["balance_yen"]) for row in balances)

    book.run(f"verify --since {seal}")
    book.run("rebuild")
    book.run(f"verify --seal {seal}")
    assert book.rows("export balances --as-of 2026-06-30") == balances
    assert_has_the_frozen_charges(book, version, f"--known-at {before.isoformat()}")


def test_a_newer_format_is_refused_and_an_older_one_migrated(book, monkeypatch):
    def failing(db):
        db.query("CREATE TABLE added (x INTEGER)")
        db.query("SELECT nonsense")

    present = schema.FORMAT
    monkeypatch.setattr(schema, "FORMAT", present + 1)
    monkeypatch.setitem(migrations.MIGRATIONS, present, failing)
    book.run("seal", 1)
    assert book.sql("SELECT version FROM ledger_format") == [(present,)]
    monkeypatch.setitem(migrations.MIGRATIONS, present, lambda db: db.query("CREATE TABLE added (x INTEGER)"))
    book.run("verify")
    assert book.sql("SELECT version, (SELECT count(*) FROM added) FROM ledger_format") == [(present + 1, 0)]
    monkeypatch.undo()
    assert f"has format {present + 1}" in book.run("seal", 1).err
    book.damaged = True


def test_a_tampered_ledger_of_format_1_still_opens_so_that_verify_can_name_the_damage(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    thaw(book, 1)
    ((position,),) = book.sql("SELECT min(position) FROM charges WHERE contract = 'TOKYO-30'")
    book.tamper(f"UPDATE stored_events SET state = 'garbage' WHERE POSITION = {position}")
    assert f"Event {position} (contract:TOKYO-30) cannot be read" in book.run("verify", 1).out
    assert book.json("statement TOKYO-COGEN")["charges"]


@pytest.mark.parametrize(
    ("version", "charge", "yen"),
    [
        (1, "TOKYO-30-0001", 6461),
        (1, "TOKYO-REMOVED-0011", 1190),
        (1, "C-0004", -300),
        (1, "OKAYAMA-INTEREST-0004", 17),
        (1, "YUGAWARA-INN-0013", 200_000),
        (2, "TOKYO-COGEN-0005", 16_444),
        (2, "TOKYO-REMOVED-0011", 1190),
        (2, "MOVED-0003", 3000),  # 1,000 yen, and 20 m³ at 100.
        (2, "RELIEF-0002", 220),
        (3, "BANK-0001", 5445),  # 1,000 yen and 30 m³ at 150, less 55 for paying by debit.
        (3, "LATE-0004", 60),  # 5,000 yen before tax, for 44 days at 0.0274%.
        (3, "MOVED-0003", 7000),
        (3, "REMOVED-0003", 310),
    ],
)
def test_a_released_dispute_file_still_checks_against_its_ledger(tmp_path, version, charge, yen):
    book = Book(str(tmp_path / "ledger.db"), tmp_path)
    thaw(book, version)
    path = FROZEN.parent / "released" / f"dispute-files-{version}" / f"{charge}.zip"
    assert book.json(f"dispute check {path} --against-ledger")["amount_yen"] == yen


def test_a_ledger_of_format_1_gets_invoices_with_no_event_changed(new_place, tmp_path):
    book, folder = Book(new_place(), tmp_path), folder_of(1)
    thaw(book, 1)
    invoices = book.rows("export invoices")
    assert book.seal() == (folder / "seal").read_text().strip()
    assert sum(int(row["charges_yen"]) for row in invoices) == sum(book.charges())
    assert len({row["invoice"] for row in invoices}) == len(invoices) > len(book.charges(kind="gas"))
    # Okayama's published interest of 17 yen is billed with the third gas bill, and the settlements came in one run.
    interest = book.json("invoice OKAYAMA-INTEREST-0004")
    assert [(line["kind"], line["amount_yen"]) for line in interest["lines"]][1:] == [("interest", 17)]
    assert [line["kind"] for line in book.json("invoice TOKYO-REMOVED-0011")["lines"]] == ["settlement"] * 7
    for month in {row["issued_on"][:7] for row in invoices[::9]}:
        book.run(f"pdf --month {month} -o {tmp_path / 'bills'}")
    book.run("close --month 2025-12")
    book.run("rebuild")
    assert book.rows("export invoices") == invoices
    book.run(f"verify --seal {(folder / 'seal').read_text()}")


def test_what_format_1_recorded_cannot_be_undone_and_what_comes_after_it_can(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    thaw(book, 1)
    balances = book.rows("export balances --as-of 2030-01-01")
    assert "before this ledger was upgraded" in book.run("undo bill --reason slip", 1).err
    assert "from before batches" in book.run("batches").err
    book.revise("prices", "billing_month,lng\n2023-02,100000")
    assert book.json("correct --on 2026-05-01")["issued"]
    book.run("undo correct --reason slip")
    book.run("undo prices --reason slip")
    assert book.rows("export balances --as-of 2030-01-01") == balances
    book.run("verify")
