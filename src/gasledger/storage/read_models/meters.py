"""The `meters` read model: which contracts each meter has been installed for."""

from collections.abc import Collection
from typing import Literal

from gasledger.likeness import likeness_key
from gasledger.storage.database import Database, Row
from gasledger.storage.read_models.batches import not_undone


def contracts_served(db: Database, meters: Collection[str]) -> list[tuple[str, str]]:
    """Lists each of these meters with each contract that it has served, once."""
    return list(dict.fromkeys(db.query_in("SELECT meter, contract FROM meters WHERE meter {in}", meters)))


def with_snapshots(db: Database, meters: Collection[str]) -> list[Row]:
    """Lists each installation of these meters: the meter, its contract and that contract's snapshot."""
    snapshot = "SELECT state FROM accounts WHERE accounts.contract = meters.contract"
    return db.query_in(f"SELECT meter, contract, ({snapshot}) FROM meters WHERE meter {{in}}", meters)


def alike(db: Database, column: Literal["meter", "contract"], identifiers: Collection[str]) -> list[str]:
    """Finds the meters or contracts that could be taken for one of these, themselves included."""
    sql = f"SELECT {column} FROM meters WHERE {column}_key {{in}} AND {not_undone()}"
    return sorted({name for (name,) in db.query_in(sql, set(map(likeness_key, identifiers)))})


def contracts_by_prefix(db: Database, prefix: str, limit: int) -> list[str]:
    sql = "SELECT contract FROM meters WHERE meter >= ? AND meter < ? ORDER BY meter LIMIT ?"
    return [name for (name,) in db.query(sql, [prefix, f"{prefix}\uffff", limit])]


def contracts_by_bare_id(db: Database, column: Literal["meter", "contract"], bare_id: str) -> list[str]:
    """Finds contracts by their own id or a meter's, given in capitals and without dashes."""
    sql = f"SELECT DISTINCT contract FROM meters WHERE upper(replace({column}, '-', '')) = ?"
    return sorted(name for (name,) in db.query(sql, [bare_id]))
