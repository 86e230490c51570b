"""The `recurring_items` read model: which contract has each recurring item. The items are in its snapshot."""

from collections.abc import Iterator

from gasledger.storage.database import Database

_PAGE = 2000


def contracts(db: Database) -> Iterator[str]:
    """Yields, in order, the contracts for which one was ever recorded."""
    sql, after = "SELECT DISTINCT contract FROM recurring_items WHERE contract > ? ORDER BY contract LIMIT ?", ""
    while rows := db.query(sql, [after, _PAGE]):
        yield from (contract for (contract,) in rows)
        after = rows[-1][0]
