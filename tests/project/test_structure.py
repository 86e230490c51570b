"""What import-linter cannot see: where SQL, the time, a snapshot's own fields and the like may appear."""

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
            (
                "gasledger/application/repository.py",
                "gasledger/application/audit/derivation.py",
                "gasledger/domain/contracts/folding/life.py",
            ),
        ),
        (
            r"\b(kept_(debts|money|letters|reads|read_on|reminders|sub_meters|archive)|allocate_kept)\b",
            (
                "gasledger/domain/contracts/state.py",
                "gasledger/domain/contracts/folding/",
                "gasledger/domain/contracts/letters.py",
                "gasledger/domain/meters.py",
                "gasledger/domain/stoppages.py",
                "gasledger/domain/money/receivables.py",
                "gasledger/domain/money/allocation.py",
                "gasledger/domain/money/planned_debts.py",
                "gasledger/domain/money/first_debits.py",
                "gasledger/domain/billing/lateness.py",
                "gasledger_projections/metering/periods.py",
                "gasledger_projections/receivables/compaction.py",
                "gasledger_projections/superseded/rules_1.py",
            ),
        ),
        (r"\bPendingEvents\(\)", ("gasledger/application/unit_of_work.py", "gasledger/application/batches.py")),
        (r"raise NeedsHistory", "gasledger/domain/"),
        (r"\.insert_events\(", "gasledger/application/batches.py"),
        (
            r"\bissued\.rules\b",
            (
                "gasledger_projections/superseded/",
                "gasledger_projections/audit/replay.py",
                "gasledger/domain/contracts/mended_rules.py",
            ),
        ),
    ],
    ids=["SQL", "time", "retry", "a snapshot's fields", "recording", "asking for history", "appending", "rules"],
)
def test_it_has_one_home(pattern, home):
    found = [name for name, text in SOURCES.items() if re.search(pattern, text)]
    assert found
    assert [name for name in found if not name.startswith(home)] == []
