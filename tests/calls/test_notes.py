"""Notes of calls: who may write them, where their text is kept, and what they must not disturb."""

import io
import zipfile

from gasledger import LedgerApplication
from gasledger.application.billing import runs
from tests.book import Book
from tests.calls.reading import card
from tests.days import on_day
from tests.desk_server import Clerk, serving
from tests.letters.post_room import bill, set_up
from tests.payers.head_office import PAYERS

SAID = "入院中とのこと"


def texts(book, owner="A"):
    return [note["text"] for note in book.json(f"note list {owner}")]


def test_staff_add_and_withdraw_notes_on_the_page(office):
    office.load("payers", PAYERS)
    with on_day("2025-05-10"), serving(office):
        clerk = Clerk(office, "clerk")
        for _ in range(2):  # A double click.
            page = clerk.send("/account/note", id="A", note=f"{SAID}\r\n<1>", key="same")
        assert f"clerk メモを取り下げる {SAID} <1>" in card(page, "notes")
        assert "2025年5月10日" in card(page, "notes")
        assert texts(office) == [f"{SAID}\n<1>"]

        refused = clerk.send("/account/note", id="A", note="カードは ４１１１ 1111-1111 1111 です")
        assert refused.status_code == 422
        assert "カードは **** です カード番号らしき" in card(refused, "notes")
        assert "1111" not in refused.text
        assert clerk.send("/account/note", id="A", note=" ").status_code == 422
        assert Clerk(office, "auditor").send("/account/note", id="A", note=SAID).status_code == 403

        page = Clerk(office).send("/account/note/withdraw", id="A", number="1")
        assert f"<del>{SAID}" in page.text
        assert "operator が取り下げ" in card(page, "notes")
        assert SAID in card(clerk.send("/account/note", id="HEAD", note=SAID), "notes")
        assert "応対メモ 1 を取り下げ" in Clerk(office, "auditor").get("/log", event="CallNoteWithdrawn").text
    assert office.json("note list A --known-at 2025-05-09T00:00") == []
    assert "has no note 2" in office.run("note withdraw A 2", 1).err
    assert "Withdraw the note instead" in office.run("undo note --reason wrong", 1).err


def test_the_text_is_only_in_the_vault_and_forget_erases_it_with_that_of_disputes(lite):
    set_up(lite).load("payers", PAYERS)
    lite.run("move-out A --on 2025-05-02 --reading 30")
    lite.pay("2025-05-03", 5500, contract="A")
    secrets = [SAID, "取り下げた話", "本社の話", "異議の申し出", "異議のメモ書き", "異議の結論"]
    for command in ("note add A {0}", "note add A {1}", "note withdraw A 2", "note add HEAD {2}", "note add B 残す話"):
        lite.run(command.format(*secrets))
    for command in ("open A-0001 {3}", "note A-D1 {4}", "uphold A-D1 {5}"):
        lite.run("dispute " + command.format(*secrets))
    lite.run(f"dispute file A-0001 -o {lite.folder / 'file.zip'}")
    with zipfile.ZipFile(io.BytesIO((lite.folder / "file.zip").read_bytes())) as file:
        elsewhere = b"".join(map(file.read, file.namelist()))
    elsewhere += b"".join(state for (state,) in lite.sql("SELECT state FROM stored_events"))
    elsewhere += "".join(lite.run(each).out for each in ("export contracts", "batches", "history A")).encode()
    assert SAID.encode() not in elsewhere

    def stored():
        data = b"".join(path.read_bytes() for path in lite.folder.glob("lite.db*"))
        return [text for text in (*secrets, "残す話") if text.encode() in data]

    with LedgerApplication.open(lite.db):  # As a desk would, it keeps the write-ahead log in being.
        assert stored() == [*secrets, "残す話"]
        lite.run("forget A")
        lite.run("forget HEAD")
        assert stored() == ["残す話"]
    assert texts(lite) == []
    assert "takes no more notes" in lite.run("note add A また", 1).err


def test_the_notes_of_an_undone_opening_are_marked_and_erased_with_it(office):
    office.open("plan", "2025-04-03", "C", customer="誤り")
    office.run("note add C 前の人")
    office.run("undo contracts --reason wrong")
    office.open("plan", "2025-04-03", "C", customer="正しい")
    office.run("note add C 今の人")
    assert [note["is_of_an_undone_opening"] for note in office.json("note list C")] == [False, True]
    office.run("forget C --undone")
    assert texts(office, "C") == ["今の人"]


def test_verify_finds_a_note_that_was_deleted(office):
    office.run(f"note add A {SAID}")
    office.tamper(f"DELETE FROM personal WHERE body LIKE '%{SAID}%'")
    assert "A" in office.run("verify", 1).text


def test_a_note_disturbs_no_snapshot_plan_undo_or_run(office, monkeypatch):
    bill(office)
    office.load("readings", "meter,date,reading\nMA,2025-06-02,60\nMB,2025-06-02,60")
    snapshots = office.sql("SELECT * FROM accounts ORDER BY contract")
    plan = office.json("bill --through 2025-06-02 --dry-run")["plan"]
    office.run(f"note add A {SAID}")
    assert office.sql("SELECT * FROM accounts ORDER BY contract") == snapshots
    office.run(f"bill --through 2025-06-02 --plan {plan}")
    office.run(f"note add A {SAID}")
    office.run("undo bill --reason wrong --on 2025-06-02")

    decide, decided = runs.BillRun._decide_page, []

    def with_a_call_meanwhile(*page):
        decided.append(decide(*page))
        if len(decided) == 1:
            Book(office.db, office.folder).run(f"note add B {SAID}")
        return decided[-1]

    monkeypatch.setattr(runs.BillRun, "_decide_page", with_a_call_meanwhile)
    assert office.json("bill --through 2025-06-02")["total_yen"] == 11000
    assert len(decided) == 1
