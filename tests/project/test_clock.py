from datetime import UTC, datetime

import pytest

from gasledger import clock


@pytest.mark.parametrize(("hour", "minute", "day"), [(14, 59, "2023-02-28"), (15, 0, "2023-03-01")])
def test_today_is_japans_day_and_an_event_is_stamped_by_the_same_clock(lite, hour, minute, day):
    lite.open("tokyo-general", "2023-01-16")
    moment = datetime(2023, 2, 28, hour, minute, tzinfo=UTC)
    with clock.stopped_at(moment):
        lite.run("pay C 1000 --reference P1")
    payment = lite.json("history C")[-1]
    assert (payment["date"], payment["recorded_at"]) == (day, moment.isoformat())
