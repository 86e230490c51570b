"""The `disputes` read model."""

from typing import NamedTuple

from gasledger.domain.codec import dispute_id
from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import stands


class Unresolved(NamedTuple):
    id: str
    contract: str
    status: str
    date: str
    """Of its last step."""


def unresolved(db: Database) -> list[Unresolved]:
    sql = f"""
        SELECT contract, dispute, status, date FROM disputes
        WHERE position IN (SELECT max(position) FROM disputes WHERE {stands()} GROUP BY contract, dispute)
        AND status IN ('open', 'proposed') ORDER BY position"""
    return [
        Unresolved(dispute_id(contract, number), contract, status, day)
        for contract, number, status, day in db.query(sql)
    ]
