"""`verify` goes on from the snapshots that it folds, as the runs did. Tests also hold it to whole histories."""

from contextlib import contextmanager
from unittest.mock import patch

from gasledger.application.audit import contract_check, verification
from gasledger_projections.metering import periods
from gasledger_projections.receivables import compaction


@contextmanager
def the_long_way():
    """Makes `verify` derive each charge from its whole history, and take no shortcut for an ordinary month."""
    with (
        patch.object(contract_check, "_check_quickly", lambda *_: None),
        patch.object(periods, "_ordinary_period", lambda *_: None),
        patch.object(compaction, "_drops_the_usual_read", lambda _: False),
        patch.object(compaction, "_drop_the_usual_debt", lambda _: None),
    ):
        yield


def faults_in(ledger):
    with the_long_way():
        return verification.verify(ledger).faults


def verifies_in_one_fold(ledger):
    """Tells whether the quick way passes every contract by itself, so that a sound ledger is not checked twice."""
    with patch.object(contract_check, "_check_whole", side_effect=AssertionError("It left a doubt.")):
        return verification.verify(ledger).ok
