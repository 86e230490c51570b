"""An event-sourced billing ledger for Japanese city gas. The names here are the whole public Python interface."""

from typing import TYPE_CHECKING

from gasledger.errors import Hold, LedgerError
from gasledger.messages import Message as _Message
from gasledger.wording.catalogue import in_english as _in_english

if TYPE_CHECKING:
    from gasledger.application.ledger_application import LedgerApplication
    from gasledger.ledger import Ledger

__all__ = ["Hold", "Ledger", "LedgerApplication", "LedgerError"]

_Message.in_english = _in_english


def __getattr__(name: str) -> object:
    # Loaded on first use, so that each command imports only what it needs.
    if name == "Ledger":
        from gasledger.ledger import Ledger

        return Ledger
    if name == "LedgerApplication":
        from gasledger.application.ledger_application import LedgerApplication

        return LedgerApplication
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
