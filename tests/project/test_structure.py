"""What import-linter cannot see: where SQL, the time and the fall-back to whole state may appear."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SOURCES = {
    path.relative_to(ROOT / top).as_posix(): path.read_text("utf-8")
    for top in ("src", "projections")
    for path in (ROOT / top).rglob("*.py")
}


@pytest.mark.parametrize(
    ("pattern", "home"),
    [
        (
            r"\b(SELECT|INSERT INTO|DELETE FROM|UPDATE \w+ SET|CREATE TABLE)\b|db\.(query|query_in|value|stream)\(",
            "gasledger/storage/",
        ),
        (r"\b(datetime\.now|date\.today|time\.time|utcnow)\(", "gasledger/clock.py"),
        (
            r"(except |suppress\()NeedsHistory",
            ("gasledger/application/repository.py", "gasledger_projections/receivables/checkpoints.py"),
        ),
        (r"raise NeedsHistory", "gasledger/domain/"),
        (r"\.insert_events\(", "gasledger/application/batches.py"),
        (
            r"\bissued\.rules\b",
            (
                "gasledger_projections/superseded/",
                "gasledger_projections/audit/replay.py",
                "gasledger/domain/mended_rules.py",
            ),
        ),
    ],
    ids=["SQL", "the time", "falling back", "asking for the whole", "appending", "the rules version"],
)
def test_it_has_one_home(pattern, home):
    found = [name for name, text in SOURCES.items() if re.search(pattern, text)]
    assert found
    assert [name for name in found if not name.startswith(home)] == []
