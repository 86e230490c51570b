"""Finds contracts."""

from gasledger.application.ledger_application import Session
from gasledger.files.cells import normal
from gasledger.storage import directory
from gasledger.storage.directory import Listing

MOST_FOUND = 50


def search(session: Session, text: str) -> list[Listing]:
    """By contract, customer number, name, its reading, address or meter. Every word must match."""
    db, words = session.db, [word for word in map(directory.fold, text.split()[:8]) if word]
    if not words:
        return []
    patterns = ["%" + word.replace("!", "!!").replace("%", "!%").replace("_", "!_") + "%" for word in words]
    matches = " AND ".join(["search LIKE ? ESCAPE '!'"] * len(words))
    typed = normal(text.replace("\0", ""))
    sql = "SELECT contract FROM meters WHERE meter >= ? AND meter < ? ORDER BY meter LIMIT ?"
    metered = [
        name for prefix in {typed, typed.upper()} for (name,) in db.query(sql, [prefix, f"{prefix}\uffff", MOST_FOUND])
    ]
    rows = db.query_in("SELECT * FROM contracts WHERE contract {in}", [typed, typed.upper()])
    rows += sorted(db.query_in("SELECT * FROM contracts WHERE contract {in}", metered))
    rows += sorted(db.query(f"SELECT * FROM contracts WHERE {matches} LIMIT ?", [*patterns, MOST_FOUND + 1]))
    return [Listing(*row) for row in dict.fromkeys(rows)][: MOST_FOUND + 1]


def listings_after(session: Session, after: str, limit: int) -> list[Listing]:
    return [
        Listing(*row)
        for row in session.db.query(
            "SELECT * FROM contracts WHERE contract > ? ORDER BY contract LIMIT ?", [after, limit]
        )
    ]
