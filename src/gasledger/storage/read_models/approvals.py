"""The `approvals` read model: a row for each request to a second person, and one for its answer."""

from gasledger.storage.database import Database


def next_number(db: Database) -> int:
    return int(db.value("SELECT max(number) FROM approvals") or 0) + 1


def waiting(db: Database) -> list[int]:
    sql = "SELECT number FROM approvals GROUP BY number HAVING count(*) = 1 ORDER BY number"
    return [number for (number,) in db.query(sql)]
