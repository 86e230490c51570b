"""Shows in a plan what a request does to usage, and records what that gives up."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from gasledger.application import recent
from gasledger.application.batch_work import BatchWork
from gasledger.application.importing import Importer
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.files.columns import InputRow
from gasledger_projections.billing.usage_changes import UsageChange, UsageWatch


class Lowering:
    """A watch on some contracts, and on those above their sub-meters. Make it before anything is recorded on them."""

    def __init__(self, work: BatchWork, contracts: Iterable[Contract]) -> None:
        names = set()
        for contract in contracts:
            names |= {contract.id, *filter(None, (meter.upstream_contract for meter in contract.meters.values()))}
        loaded, pricer = work.contracts.named(sorted(names), whole=True), work.repository.pricer()
        self.watches = {name: UsageWatch(contract, pricer) for name, contract in loaded.items()}
        self.changes: list[UsageChange] = []
        self.forgone_yen = dict.fromkeys(self.watches, 0)
        """What each contract's lowered periods give up. Those that rise do not count against that."""
        self._work = work

    def compare(self) -> None:
        """Works out what has changed since it was made."""
        self.changes = [change for watch in self.watches.values() for change in watch.changes()]
        self._work.plan_builder.note_usage(self.changes)
        for change in self.changes:
            self.forgone_yen[change.contract] += change.forgone_yen

    def record(self, on: date) -> int:
        """Records what is given up, so that it counts with what follows, and returns the yen.

        `on` is the day of the fact. Today's would make another plan of one that waited overnight for approval.
        """
        for contract, yen in self.forgone_yen.items():
            if yen:
                self._work.record(ev.UsageLowered(on=on, contract=contract, forgone_yen=yen))
        return sum(self.forgone_yen.values())


def count_in_an_import(importer: Importer[Any], row: InputRow, on: date, lowering: Lowering) -> None:
    """Counts what a row has just given up towards the limit of what one person may do."""
    lowering.compare()
    for contract, yen in lowering.forgone_yen.items():
        importer.note_outgoing(row, contract, yen, recent.conceded_yen, "usage")
    lowering.record(on)
