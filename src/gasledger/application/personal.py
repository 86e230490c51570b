"""People's details within one unit of work."""

from collections.abc import Iterable, Mapping
from datetime import date

from gasledger.domain.contracts.contacts import Contact
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.events import Event
from gasledger.storage import vault
from gasledger.storage.database import Database
from gasledger.storage.read_models.contracts import merged_details


class PersonalDetails:
    """The details in hand. They are offered before an aggregate decides, and kept only if an event refers to them."""

    def __init__(self, db: Database) -> None:
        self._db = db
        self._known: dict[str, vault.Details] = {}
        self._offered: dict[str, vault.Kept] = {}
        self._to_write: list[vault.Kept] = []

    def load(self, digests: Iterable[str | None]) -> None:
        self._known |= vault.read(self._db, {digest for digest in digests if digest and digest not in self._known})

    def get(self, digest: str | None) -> vault.Details | None:
        """Gives details that were loaded or offered, or None if they were erased."""
        return self._known.get(digest or "")

    def standing(self, contract: ContractState, day: date) -> vault.Details:
        """Gives a contract's supply address and its contact on that day."""
        self.load(digests := contract.holder_digests(day))
        return merged_details(digests, self._known)

    def offer(self, contract: str | None, details: Mapping[str, str], known: str | None = None) -> str:
        """Offers details and returns their digest, which is `known` if that is the digest of the same details."""
        if known and self.get(known) == details:
            return known
        row = vault.new_row(contract, details)
        self._offered[row.digest], self._known[row.digest] = row, dict(details)
        return row.digest

    def keep(self, event: Event) -> vault.Kept | None:
        """Keeps the offered details that an event refers to, if there are any, and returns their row."""
        row = self._offered.pop(vault.digest_in(event) or "", None) if self._offered else None
        if row:
            self._to_write.append(row)
        return row

    def write(self) -> None:
        self._db.insert("personal", self._to_write)
        self._to_write = []


def contact_on(db: Database, contract: ContractState, day: date) -> Contact:
    digests = contract.holder_digests(day)
    return Contact.of(merged_details(digests, vault.read(db, digests)))
