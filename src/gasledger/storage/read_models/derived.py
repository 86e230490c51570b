"""The tables whose rows come from whole histories."""

from collections.abc import Mapping

from gasledger.storage.database import Row
from gasledger.storage.read_models import checkpoints, invoices
from gasledger.storage.streams import History


def folded(histories: Mapping[str, History]) -> dict[str, list[Row]]:
    return {"invoices": invoices.folded(histories), "checkpoints": checkpoints.folded(histories)}
