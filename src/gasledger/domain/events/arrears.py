"""The events of arrears: notices that supply may stop, the crew's orders, and instalment plans."""

from datetime import date

from msgspec import Struct

from gasledger.domain.events.contracts import ContractEvent


class StopNoticeIssued(ContractEvent, kw_only=True):
    """A notice that supply may stop (供給停止予告) waits in the outbox. Its days are fixed when it is sent."""

    debts: dict[int, int]
    """The yen asked for on each charge, by its number. Debts that are no charge are together under 0."""
    is_last: bool = False
    payer: str | None = None

    @property
    def amount_yen(self) -> int:
        return sum(self.debts.values())


class StopOrdered(ContractEvent, kw_only=True):
    """The contract is on a list of stops that was given to the crew."""


class StopCalledOff(ContractEvent, kw_only=True):
    """The crew has been told to leave it alone after all."""


class Instalment(Struct, array_like=True, gc=False):
    due: date
    yen: int


class InstalmentsAgreed(ContractEvent, kw_only=True):
    """What was owed `on` is to be paid in parts. From that day it takes the place of any earlier plan."""

    debts: dict[int, int]
    """The open yen of each charge, as in `StopNoticeIssued`."""
    parts: tuple[Instalment, ...]

    @property
    def amount_yen(self) -> int:
        return sum(self.debts.values())
