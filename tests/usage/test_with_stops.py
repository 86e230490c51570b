"""Agreements and errors beside a stop for arrears, which ends a period of its own."""

import pytest

from tests.usage.house import agree, meter_error, rows, set_up


def _stopped(book):
    readings = "05-09,100", "06-09,200", "07-01,260,stop", "07-20,260,resume", "07-30,300,exchange,NEW,0"
    set_up(book).load("readings", rows(*readings, "NEW 08-08,20"), "--override 'Only a test'")


@pytest.fixture
def stopped(book_after):
    return book_after(_stopped)


def test_a_stop_ends_one_of_the_last_three_periods_and_a_resumption_does_not(stopped):
    meter_error(stopped, "--percent 10")
    stopped.bill("2025-08-08")
    assert stopped.charges("usage_m3") == ["100", "90", "54", "56"]


def test_the_periods_on_either_side_can_be_agreed_and_the_stopped_days_cannot(stopped):
    agree(stopped, "07-01", 10)
    agree(stopped, "08-08", 15)
    assert "2025-07-01, 2025-08-08" in agree(stopped, "07-20", 5, status=1).err
    stopped.bill("2025-08-08")
    assert stopped.charges("usage_m3") == ["100", "100", "10", "15"]
