import subprocess
import sys
from datetime import date

import pytest
import typer

import gasledger
from gasledger.cli.main import build
from tests.book import Book
from tests.interface import commands
from tests.postgres_server import free_port


def test_every_command_has_help_and_json(tmp_path):
    for name, command in commands(typer.main.get_command(build())):
        assert command.help
        assert name == "serve" or "--json" in Book("unused", tmp_path).run(f"{name} --help").out


@pytest.mark.parametrize("command", ["bill --through 2023-01-01", "verify", "tariff list", "rebuild"])
def test_a_mistyped_db_creates_nothing(tmp_path, command):
    assert "no ledger" in Book(str(tmp_path / "typo.db"), tmp_path).run(command, 1).err
    assert list(tmp_path.iterdir()) == []


def test_init_and_demo_never_touch_a_real_ledger(book):
    seal = book.seal()
    assert "real ledger" in book.run("demo", 1).err
    assert "already" in book.run("init", 1).err
    assert book.seal() == seal


def test_a_file_that_is_no_ledger_is_left_alone(tmp_path):
    (path := tmp_path / "notes.txt").write_text("These are someone's notes, and long enough to fill a header.")
    for command in ("init", "demo", "seal"):
        assert "not a database" in Book(str(path), tmp_path).run(command, 1).err
    assert path.read_text().startswith("These")


@pytest.mark.parametrize(
    "url",
    [
        "postgresql://u:SECRET@{}/db",
        "postgresql://{}/db?password=SECRET",
        "postgresql://u:SECRET%zz@{}/db",
        "postgresql://u:a@SECRET@{}/db",
        "postgres:/u:SECRET@{}/db",
        "mysql://u:SECRET@{}/db",
    ],
)
def test_an_unreachable_database_gives_a_message_and_no_password(tmp_path, url):
    with Book(url.format(f"127.0.0.1:{free_port()}"), tmp_path).process("init", cwd=tmp_path) as process:
        said = "".join(process.communicate())
    assert (process.returncode, "SECRET" in said, "Traceback" in said, list(tmp_path.iterdir())) == (
        1,
        False,
        False,
        [],
    )


def test_wrong_usage_exits_with_two(lite):
    assert "no such day" in lite.run("bill --through 2023-02-30", 2).err
    for command in ("bill", "import nonsense file", "nonsense", "seal --db"):
        lite.run(command, 2)


def test_an_export_never_overwrites_a_ledger(lite):
    assert "is a database" in lite.run(f"export charges -o {lite.db}", 1).err


def test_replay_reads_in_japanese_and_says_what_is_assumed(demo):
    assert (
        "割引額: 17,873 × 8% = 1,429.84, 1円未満切り捨て → 1,429円 [別表第1(2)(5), 別表第4]"
        in demo.run("replay TOKYO-COGEN-0005 --lang ja").out
    )
    steps = {step["key"]: step for step in demo.json("replay TOKYO-COGEN-0005")["steps"]}
    assert (steps["tax_contained"]["exact"], steps["due_date"]["basis"], steps["subsidy"]["basis"]) == (
        "16444/11",
        "assumption",
        "general",
    )


@pytest.mark.both_databases
def test_the_python_interface(new_place, tmp_path):
    book = Book(new_place(), tmp_path)
    with gasledger.Ledger.create(book.db, by="script") as ledger:
        with pytest.raises(gasledger.Hold, match="2023-06"):
            ledger.quote("tokyo-general", 30, date(2023, 6, 15))
        with pytest.raises(gasledger.LedgerError) as refusal:
            ledger.import_file("readings", book.write("r.csv", "meter,date,reading\nMC,2023-06-15,30"))
        assert refusal.value.problems[0].column == "meter"
        book.flat_prices("tokyo", "2023-06")
        book.open("tokyo-general", "2023-05-16")
        ledger.import_file("readings", tmp_path / "r.csv")
        assert ledger.bill(date(2023, 6, 30))["total_yen"] == 4969
        assert [ledger.replay(charge["id"]) for charge in ledger.charges()] == [book.json("replay C-0001")]
        assert ledger.statement("C", date(2023, 7, 1))["balance_yen"] == 4969
        assert ledger.correct(date(2023, 7, 1))["issued"] == 0
        assert ledger.verify(seal=ledger.seal())["ok"]


def test_an_export_into_a_closed_pipe_ends_quietly(lite):
    script = f"{sys.executable} -m gasledger --db {lite.db} tariff show tokyo-cogeneration | true"
    assert subprocess.run(script, shell=True, capture_output=True, text=True).stderr == ""
