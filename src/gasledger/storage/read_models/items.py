"""The `items` read model: each one-off item as recorded. A later row replaces an earlier, and 0 yen withdraws it."""

from collections.abc import Collection
from typing import Literal

from gasledger.likeness import likeness_key
from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone


def owners(
    db: Database, references: Collection[str], table: Literal["items", "recurring_items"] = "items"
) -> dict[str, str]:
    """Finds the contract that has each of these references, or a look-alike. Both tables have the same columns."""
    sql = f"SELECT position, reference, contract, amount_yen FROM {table} WHERE reference_key {{in}} AND {not_undone()}"
    keys = set(map(likeness_key, references))
    latest = {reference: contract if yen else None for _, reference, contract, yen in sorted(db.query_in(sql, keys))}
    return {reference: contract for reference, contract in latest.items() if contract}
