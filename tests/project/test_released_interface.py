"""What a release's docs and help offered, every later one offers too, unless the changelog says otherwise."""

import json
import re
from pathlib import Path

import pytest

from tests.interface import interface

RELEASED = sorted((Path(__file__).parents[1] / "released").glob("interface-*.json"))
CHANGELOG = (Path(__file__).parents[2] / "CHANGELOG.md").read_text("utf-8")
WITHDRAWN_KEYS = ("months_without_subsidy", "date_warning")
WITHDRAWN_OPTIONS = {"template": ("-o", "--output")}


def is_withdrawn(part, name, entry):
    if part == "json":
        return re.match(r"\.?(\w*)", entry)[1] in WITHDRAWN_KEYS
    return part == "options" and entry in WITHDRAWN_OPTIONS.get(name, ())


@pytest.fixture(scope="module")
def today(tmp_path_factory):
    return interface(tmp_path_factory.mktemp("interface"))


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: path.stem)
def test_every_released_command_option_key_column_route_and_name_is_kept(today, path):
    released = json.loads(path.read_text())
    assert len(released["options"]) > 60
    lost = []
    for part, entries in released.items():
        for name, wanted in entries.items():
            assert name in today[part]
            missing = set(wanted) - set(today[part][name])
            lost += [(part, name, entry) for entry in missing if not is_withdrawn(part, name, entry)]
    assert lost == []


def test_the_changelog_names_all_that_was_withdrawn():
    options = [f"{command} {option}" for command, options in WITHDRAWN_OPTIONS.items() for option in options]
    assert [each for each in (*WITHDRAWN_KEYS, *options) if f"`{each}`" not in CHANGELOG] == []
