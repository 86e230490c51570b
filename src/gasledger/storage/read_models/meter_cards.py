"""The read models `meter_expiries` and `vacant_readings`. In each, a later row replaces an earlier."""

from collections import defaultdict
from collections.abc import Collection
from datetime import date
from decimal import Decimal

from gasledger.storage.database import Database
from gasledger.storage.read_models.batches import not_undone


def expiring_by(db: Database, month: str) -> dict[str, str]:
    """Finds the meters, in use or not, whose verification expires by that month."""
    later = f"SELECT 1 FROM meter_expiries l WHERE l.position > e.position AND {not_undone('l.batch')}"
    sql = f"""
        SELECT meter, month FROM meter_expiries e WHERE month <= ? AND {not_undone("e.batch")}
        AND NOT EXISTS ({later} AND l.meter = e.meter)"""
    return dict(db.query(sql, [month]))


def expiries_of(db: Database, meters: Collection[str]) -> dict[str, str]:
    sql = f"SELECT position, meter, month FROM meter_expiries WHERE meter {{in}} AND {not_undone()}"
    return {meter: month for _, meter, month in sorted(db.query_in(sql, meters))}


def read_while_vacant(db: Database) -> list[str]:
    """Lists the meters that have ever been read in an empty flat."""
    return [meter for (meter,) in db.query("SELECT DISTINCT meter FROM vacant_readings")]


def vacant_readings(db: Database, meters: Collection[str]) -> dict[str, dict[date, Decimal]]:
    """Gives the readings that each meter has had in empty flats, by day."""
    sql = f"SELECT position, meter, date, reading FROM vacant_readings WHERE meter {{in}} AND {not_undone()}"
    latest = {(meter, day): reading for _, meter, day, reading in sorted(db.query_in(sql, meters))}
    found: dict[str, dict[date, Decimal]] = defaultdict(dict)
    for (meter, day), reading in latest.items():
        if reading is not None:
            found[meter][date.fromisoformat(day)] = Decimal(reading)
    return found
