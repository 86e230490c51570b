"""The events of those who take money for us."""

from typing import Literal

from msgspec import Struct

from gasledger.domain.events.base import Event

CollectorKind = Literal["debit", "card", "store"]


class Collector(Struct, frozen=True, omit_defaults=True, gc=False):
    """A bank or agent that takes direct debits, a card company, or a store agent."""

    id: str | None
    """None for the one in the `debit_*` settings."""
    kind: CollectorKind
    name: str = ""
    banks: tuple[str, ...] = ()
    """The customers' banks whose mandates it takes."""
    remits: bool = False
    """Whether it holds debits until it remits them, as an agent does. A bank puts them straight into our account."""
    client_code: str = ""
    client_name: str = ""
    bank: str = ""
    bank_name: str = ""
    branch: str = ""
    branch_name: str = ""
    account_type: str = ""
    account: str = ""
    """These are of our own account, which its money reaches."""

    @property
    def holds_money(self) -> bool:
        return self.remits or self.kind != "debit"


class CollectorRecorded(Event, kw_only=True):
    """A collector, which supersedes any of that id."""

    collector: Collector
