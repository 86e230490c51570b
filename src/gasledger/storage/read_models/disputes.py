"""The `disputes` read model."""

from typing import NamedTuple

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone


class LastStep(NamedTuple):
    contract: str
    dispute: int
    status: str
    date: str
    batch: int | None


def last_steps(db: Database, *, ended: bool) -> list[LastStep]:
    """Lists the last step of each running dispute, oldest first, or of each ended one, newest first."""
    sql = f"""
        SELECT contract, dispute, status, date, batch FROM disputes
        WHERE position IN (SELECT max(position) FROM disputes WHERE {not_undone()} GROUP BY contract, dispute)
        AND status {"NOT" * ended} IN ('open', 'proposed') ORDER BY position {"DESC" * ended}"""
    return [LastStep(*row) for row in db.query(sql)]


def with_proposals(db: Database) -> list[str]:
    """Lists the contracts in whose disputes anything was ever proposed, in the order of their first proposals."""
    sql = "SELECT contract FROM disputes WHERE status = 'proposed' GROUP BY contract ORDER BY min(position)"
    return [contract for (contract,) in db.query(sql)]
