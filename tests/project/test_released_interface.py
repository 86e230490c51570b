"""What a release offered to programs, every later one offers too, unless the changelog says otherwise."""

import json
import re
from pathlib import Path

import pytest

from tests.interface import interface

RELEASED = sorted((Path(__file__).parents[1] / "released").glob("interface-*.json"))
CHANGELOG = (Path(__file__).parents[2] / "CHANGELOG.md").read_text("utf-8")


def key_of(path):
    return re.match(r"\.?(\w*)", path)[1]


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return interface(tmp_path_factory.mktemp("interface"))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_every_released_command_option_key_column_route_and_name_is_kept(today, path):
    released = json.loads(path.read_text())
    assert len(released["options"]) > 60
    withdrawn = re.findall(r"`(\w+)`", re.search(r"The JSON keys (.*) are gone", CHANGELOG)[1])
    lost = {
        (part, name): missing
        for part, entries in released.items()
        for name, wanted in entries.items()
        if (missing := {each for each in set(wanted) - set(today[part].get(name, ())) if key_of(each) not in withdrawn})
    }
    assert lost == {}
