"""Checks what the rows of contracts say against the payers on record."""

from collections.abc import Sequence

from gasledger.domain.decisions import refusal
from gasledger.files.rows.contracts import ContractRow
from gasledger.storage.database import Database
from gasledger.storage.read_models import payers
from gasledger.storage.read_models.contracts import number_key


class KnownPayers:
    """The payers that some rows of contracts name, or could be taken for."""

    def __init__(self, db: Database, rows: Sequence[ContractRow]) -> None:
        self._named = payers.named(db, {row.payer for row in rows if row.payer})
        self._ids = payers.ids_in_use(db, {row.contract for row in rows})
        self._by_number = payers.by_number(db, {key for row in rows if (key := number_key(row.customer_number))})

    def require_sound(self, row: ContractRow, recorded_payer: str | None = None) -> None:
        """Refuses an unknown payer, and an id or customer number that is a payer's."""
        if row.contract in self._ids:
            raise refusal("contract", "payer.id_is_a_payers")
        if row.payer and row.payer != recorded_payer and row.payer not in self._named:
            raise refusal("payer", "payer.unknown", payer=row.payer)
        if holder := self._by_number.get(number_key(row.customer_number) or ""):
            raise refusal("customer_number", "payer.number_taken", holders=[holder])
