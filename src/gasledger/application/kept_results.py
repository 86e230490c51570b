"""What a face must know to keep results and files outside the ledger: where, and for how long they may stay."""

from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from platformdirs import user_state_path

from gasledger.application.ledger_application import LedgerApplication
from gasledger.storage import log
from gasledger.storage.connecting import is_postgres
from gasledger.storage.read_models import batches


class Origin(NamedTuple):
    """The end of the log when some work began."""

    position: int
    digest: str

    @classmethod
    def now(cls, ledger: LedgerApplication) -> "Origin":
        head = log.head(ledger.db)
        return cls(head.position, head.digest.hex())

    def is_in(self, ledger: LedgerApplication) -> bool:
        """Tells whether the ledger has that history. One that was restored from an older backup does not."""
        return (log.digest_at(ledger.db, self.position) or b"").hex() == self.digest


def latest_erasure(ledger: LedgerApplication) -> batches.Erasure | None:
    """Finds the last erasure of personal details. A ledger that awaits a rebuild may lack the table that says."""
    return batches.latest_erasure(ledger.db) if "batches" in ledger.db.tables() else None


def batch_of_plan(ledger: LedgerApplication, plan: str | None) -> int | None:
    return batches.saved_as(ledger.db, plan) if plan else None


def default_folder(ledger: LedgerApplication) -> Path:
    """Names the folder for jobs. Beside a ledger's file it has whatever protection the office gave to that."""
    db = ledger.db
    if not is_postgres(db.location):
        return Path(f"{Path(db.location).resolve()}-jobs")
    # One database can hold several ledgers, which their first events tell apart.
    name = sha256(db.name.encode() + log.digest_at(db, 1)).hexdigest()[:16]
    return user_state_path("gasledger") / f"{name}-jobs"
