"""A second click, a reload and a restart of the desk lose no result, and repeat nothing."""

import re
import stat
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta
from pathlib import Path
from unittest.mock import patch

import pytest

from gasledger import clock
from gasledger.application.kept_results import default_folder
from gasledger.application.ledger_application import LedgerApplication
from tests.book import Book, made_up_tariff
from tests.desk_server import Clerk, in_a_thread, log_in, serving, text_of, visitor

PAYMENTS = "contract,date,amount,reference\nC,2023-06-20,1500,P1\n"


def secret_in(page):
    return re.search(r'id="secret"[^>]*>(.*?)<', page.text)[1]


def again(clerk, book, page):
    """Opens the same address on the desk that now runs."""
    clerk.client.base_url = book.address
    return clerk.get(page.url.raw_path.decode())


def kept_bytes(book):
    return b"".join(path.read_bytes() for path in (book.folder / "jobs").rglob("*") if path.is_file())


@pytest.fixture
def office(book, monkeypatch):
    """One made-up contract, and a desk at which every import is a job."""
    monkeypatch.setattr("gasledger.web.forms.imports._QUICK_BYTES", 0)
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer="Hanako Madeup")
    return book


def test_a_new_password_survives_a_second_click_and_a_reload_and_nobody_else_sees_it(lite):
    with serving(lite):
        admin = Clerk(lite, "admin", "en")
        with ThreadPoolExecutor(2) as pool:
            clicks = list(pool.map(lambda _: admin.send("/user/add", key="k", name="new", given_roles="admin"), "12"))
        password = secret_in(clicks[0])
        assert [secret_in(clicks[1]), secret_in(again(admin, lite, clicks[0]))] == [password] * 2
        newcomer = visitor(lite.address)
        assert log_in(newcomer, "new", password).status_code == 303
        assert newcomer.get(clicks[0].url).status_code == 404

        reset = admin.send("/user/password", name="new")
        assert secret_in(again(admin, lite, reset)) == secret_in(reset) != password
        with clock.stopped_at(clock.now() + timedelta(minutes=16)):
            assert "no longer shown" in text_of(again(admin, lite, reset))
        assert log_in(newcomer, "new", secret_in(reset)).status_code == 303
    assert [row["action"] for row in lite.json("user log")].count("password_changed") == 1


@pytest.mark.both_databases
def test_a_file_and_a_plan_with_its_upload_outlive_a_restart(office):
    with serving(office):
        clerk = Clerk(office, language="en")
        listed = clerk.send("/report/contracts", format="csv")
        file = clerk.download(listed)
        plan = clerk.send("/import", office.write("paid.csv", PAYMENTS), kind="payments")
    with in_a_thread(office) as office.address:
        assert clerk.download(again(clerk, office, listed)) == file
        assert b"Hanako Madeup" in file
        assert clerk.confirm(again(clerk, office, plan)).url.path == "/batch"
        assert text_of(clerk.get("/jobs")).count("Finished") == 2
    assert office.json("statement C")["balance_yen"] == -1500
    assert stat.S_IMODE((office.folder / "jobs").stat().st_mode) == 0o700


def test_a_job_that_the_restart_cut_off_says_so_or_leads_to_what_it_recorded(office):
    with serving(office):
        clerk = Clerk(office, language="en")
        plan = clerk.send("/import", office.write("paid.csv", PAYMENTS), kind="payments")
        clerk.confirm(plan)
    records = list((office.folder / "jobs").glob("*/job.json"))
    for record in records:  # As the desk leaves them if it is killed before it hears the outcome.
        record.write_text(record.read_text().replace('"ended"', '"running"'))
    half_made, not_ours = (office.folder / "jobs" / name for name in ("0" * 32, "minutes"))
    half_made.mkdir()
    not_ours.mkdir()
    with in_a_thread(office) as office.address:
        assert "It stopped before it finished" in text_of(again(clerk, office, plan))
        assert {clerk.get("/job", id=each.parent.name).url.path for each in records} == {"/job", "/batch"}
    assert (half_made.exists(), not_ours.exists()) == (False, True)


def test_an_upgrade_keeps_the_file_and_two_weeks_drop_it(office):
    with serving(office):
        clerk = Clerk(office, language="en")
        listed = clerk.send("/report/contracts", format="csv")
    with patch("gasledger.web.job_shelf._RELEASE", "99"), in_a_thread(office) as office.address:
        assert b"Hanako Madeup" in clerk.download(again(clerk, office, listed))
    with clock.stopped_at(clock.now() + timedelta(days=15)), in_a_thread(office) as address:
        visitor(address).get("/health")
        assert kept_bytes(office) == b""


@pytest.mark.both_databases
def test_erasing_a_customer_erases_the_files_that_name_them(office):
    office.run("change C annulled --on 2023-05-16")
    with serving(office):
        clerk = Clerk(office, language="en")
        listed = clerk.send("/report/contracts", format="csv")
        plan = clerk.send("/contract/forget", contract="C")
        assert b"Hanako Madeup" in kept_bytes(office)
        assert clerk.confirm(plan).status_code == 200
        assert b"Hanako Madeup" not in kept_bytes(office)
        assert "were erased too" in text_of(again(clerk, office, listed))


@pytest.mark.only_on("sqlite")
def test_a_ledger_that_is_restored_from_before_a_job_does_not_show_it(office):
    office.run(f"backup {office.folder / 'before.jsonl'}")
    office.run("pay C 100 --reference P0 --on 2023-06-01")
    with serving(office):
        Clerk(office, language="en").send("/report/contracts", format="csv")
    restored = Book(str(office.folder / "restored.db"), office.folder)
    restored.run(f"restore {office.folder / 'before.jsonl'}")
    assert kept_bytes(office)
    with in_a_thread(restored) as address:
        visitor(address).get("/health")
        assert kept_bytes(office) == b""


@pytest.mark.both_databases
def test_jobs_are_kept_beside_a_file_or_in_the_users_own_folder(book, monkeypatch):
    monkeypatch.setenv("XDG_STATE_HOME", str(book.folder / "state"))
    with LedgerApplication.open(book.db) as ledger:
        folder = default_folder(ledger)
    assert folder == Path(f"{book.db}-jobs") or folder.parent == book.folder / "state/gasledger"


def test_a_suspended_user_is_kept_out_until_let_back_in(lite):
    with serving(lite):
        admin, clerk = Clerk(lite, "admin"), Clerk(lite, "clerk")
        token = {"Authorization": f"Bearer {lite.json('user token clerk')['token']}"}
        assert admin.send("/user/suspend", name="admin").status_code == 422
        admin.send("/user/suspend", name="clerk")
        assert clerk.get("/search").url.path == "/login"
        assert clerk.client.get("/api/accounts", headers=token).status_code == 401
        assert "is suspended" in lite.run("user token clerk", 1).err
        password = lite.json("user password clerk")["password"]
        assert log_in(clerk.client, "clerk", password).status_code == 422
        assert [each["name"] for each in lite.json("user list") if each["suspended"]] == ["clerk"]
        admin.send("/user/reinstate", name="clerk")
        assert log_in(clerk.client, "clerk", password).status_code == 303
    assert {"user_suspended", "user_reinstated"} <= {row["action"] for row in lite.json("user log")}
