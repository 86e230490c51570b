"""Nobody approves through a user whose password or token they have lately held."""

from datetime import timedelta

import pytest

from gasledger import clock
from tests.book import made_up_tariff


@pytest.fixture
def asked(lite):
    """`first` has asked for a write-off, and proposed a correction."""
    lite.tariff(made_up_tariff())
    lite.open("made-up", "2023-05-16")
    lite.read("2023-06-15,100")
    lite.bill("2023-06-15")
    lite.run("settings set second_person_yen=500")
    lite.run("dispute open C-0001 misread")
    lite.run("--by first dispute propose C-D1 misread --reading 90")
    lite.run("--by first write-off C --amount 501 --on 2023-07-01 --reason gone", 1)
    lite.run("--by chief user add second --role operator")
    return lite


@pytest.mark.parametrize(
    ("commands", "approver"),
    [
        (["--by First user add puppet --role operator"], "puppet"),
        (["--by first user password second", "--by second user password second"], "second"),
        (["--by first user token second"], "second"),
        (["--by first user add middle --role admin", "--by middle user add puppet --role operator"], "puppet"),
    ],
)
def test_not_for_thirty_days(asked, commands, approver):
    for command in commands:
        asked.run(command)
    approvals = [f"--by {approver} approval approve 1", f"--by {approver} dispute approve C-D1"]
    with clock.stopped_at(clock.now() + timedelta(days=29)):
        assert all("cannot be the second person" in asked.run(each, 1).err for each in approvals)
    with clock.stopped_at(clock.now() + timedelta(days=30)):
        for each in approvals:
            asked.run(each)


def test_a_user_whom_someone_else_added_approves_at_once(asked):
    asked.run("--by second user password second")
    asked.run("--by second approval approve 1")
    assert asked.balance("2023-07-31") == 11000 - 501
