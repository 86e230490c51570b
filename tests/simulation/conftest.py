import pytest

from gasledger import clock
from tests.simulation.office import LONG_AFTER


@pytest.fixture(autouse=True)
def long_after():
    with clock.stopped_at(LONG_AFTER):
        yield
