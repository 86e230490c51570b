"""Goes through all that a batch touched, a page at a time, and gathers the later batches that depend on it."""

from collections.abc import Collection, Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.billing.revisions import reach_of
from gasledger.application.collectors import undoing as collectors
from gasledger.application.payers.undoing import batches_naming
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS, decode
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.history_window import HistoryWindow
from gasledger.domain.contracts.meter_register import MeterRegister
from gasledger.domain.effective import effective_events
from gasledger.domain.money.debiting import RequestKey
from gasledger.domain.payers import Payer
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import CONTRACT, SUSPENSE, folded, stream_kind
from gasledger.memory import pages_of
from gasledger.storage import streams
from gasledger.storage.read_models import batches, charges, debit_requests, meters, payments
from gasledger.storage.read_models import contracts as directory
from gasledger.storage.read_models.batches import BatchRow
from gasledger.storage.streams import History
from gasledger_projections.audit.replay import PricersOverTime
from gasledger_projections.undoing.dependencies import Without, fold_without

_PAGE = 1000
# They are worked out like charges, but have no row among them.
_WAIVERS = (TOPICS[ev.ChargeWaived], TOPICS[ev.WaiverLowered])


class Examined(NamedTuple):
    name: str
    history: History
    without: Without[Contract]


class Touched(NamedTuple):
    without: Without[Contract]
    undone: History
    """Its own events of the batch."""


class Page(NamedTuple):
    contracts: list[Touched]
    others: History
    """The batch's events in the streams of other aggregates."""
    events: int

    @property
    def streams_in_the_log(self) -> set[str]:
        """Names the streams of those other aggregates, but for reference data, which is always in memory."""
        return {each.stream for each in self.others if stream_kind(each.stream).kept_in == "log"}


class Examination:
    def __init__(
        self, repository: LedgerRepository, batch: BatchRow, on: date, also_undone: Collection[int] = ()
    ) -> None:
        """Examines the reference data. `on` is the day of any invoice that the undo will make."""
        self._db, self._gone = repository.db, {batch.number, *also_undone}
        self._batch = batch._replace(first=batch.undone_through or batch.first)
        self._repository, self._reference, self._on = repository, repository.reference(), on
        self.dependents: set[int] = set()
        self._lost_payers: set[str] = set()
        self._pricers = self._pricers_without(self._gone)
        # Reference data comes first, since the contracts are priced without what depends on it.
        history = self._reference.history
        for stream in {each.stream for each in history if each.event.batch in self._gone}:
            self._examine_stream(stream, [each for each in history if each.stream == stream])
        if self.dependents:
            self._pricers = self._pricers_without(self._gone | self.dependents)
        self._debit_requests: set[RequestKey] = set()

    def pages(self) -> Iterator[Page]:
        """Yields the batch, each contract on the page of its first event. `dependents` is complete only at the end."""
        batch = self._batch
        self._note(collectors.batches_remitting(self._db, self._reference, batch))
        for after in range(batch.first, batch.last, _PAGE):
            rows = streams.of_batch(self._db, batch.number, after, min(after + _PAGE, batch.last))
            names, others = dict[str, None](), History()
            for position, stream, version, topic, state in rows:
                if stream.startswith(CONTRACT.prefix):
                    names[CONTRACT.key_in(stream)] = None
                elif isinstance(event := decode(topic, state), ev.MeterEvent):
                    names[event.contract] = None
                else:
                    others.append(ev.Recorded(position, stream, version, event))
            money = (each.event for each in others if each.stream.startswith(SUSPENSE.prefix))
            if in_suspense := [each.reference for each in money if isinstance(each, ev.MoneyEvent)]:
                self._note(payments.batches_after(self._db, in_suspense, batch.first))
            page = Page(self._touched(names, after), others, len(rows))
            for stream, history in streams.of_streams(self._db, page.streams_in_the_log).items():
                self._examine_stream(stream, history)
            yield page
        # A request that replaces another records only what differs from it.
        for key in self._debit_requests:
            self._note(debit_requests.batches_after(self._db, key, batch.first))
        self._note(batches.depending_on(self._db, batch))
        if self._lost_payers:
            self._note(batches_naming(self._db, self._lost_payers, batch.first))
        if lost := self._reference.collectors.by_id.keys() - self._pricers.reference.collectors.by_id.keys():
            self._note(collectors.batches_naming(self._db, lost, batch.first))
        self._examine_what_reference_data_reaches()

    def _touched(self, names: Collection[str], after: int) -> list[Touched]:
        number, found, upstream = self._batch.number, [], set()
        for name, history, without in self._examined(names):
            in_batch = (each for each in history if each.event.batch == number and each.position > self._batch.first)
            undone = [each for each in in_batch if ev.is_own(each.event, name)]
            if undone[0].position <= after:
                continue
            found.append(Touched(without, undone))
            for _, _, _, event in undone:
                if isinstance(event, ev.DebitRequested | ev.DebitRequestWithdrawn):
                    self._debit_requests.add(RequestKey(event.on, event.collector, event.scope))
                elif isinstance(event, ev.MeterEvent):
                    meter = without.aggregate.meters.get(event.meter)
                    upstream.add(meter and meter.upstream_contract)
            if any(_frees_a_meter(each.event) for each in undone):
                self._examine_later_users(without.aggregate)
        self._examine([name for name in upstream if name])
        return found

    def _examined(self, names: Collection[str]) -> Iterator[Examined]:
        def examine(window: HistoryWindow) -> Examined:
            contract, history = window.start(), list(window.history)
            contract.receivables.require_dropped_by(self._on)
            return Examined(contract.id, history, self._without(contract, history))

        return self._repository.for_each_since(names, self._batch.first, examine)

    def _without(self, contract: Contract, history: History) -> Without[Contract]:
        without = fold_without(contract, contract.id, history, self._gone, self._batch.first, self._pricers)
        self._note(without.dependents)
        return without

    def _examine_stream(self, stream: str, history: History) -> None:
        aggregate, key = folded(stream, []), stream_kind(stream).key_in(stream)
        self._note(fold_without(aggregate, key, history, self._gone, self._batch.first, self._pricers).dependents)
        if isinstance(aggregate, Payer) and not aggregate.details:
            self._lost_payers.add(key)

    def _pricers_without(self, batches: Collection[int]) -> PricersOverTime:
        left = (each for each in effective_events(self._reference.history) if each.event.batch not in batches)
        return PricersOverTime(ReferenceData(left))

    def _examine(self, names: Collection[str]) -> None:
        for _ in self._examined(names) if names else ():
            pass

    def _examine_later_users(self, contract: Contract) -> None:
        """Notes the batches that have since given another contract a meter that this batch had freed."""
        pairs = meters.contracts_served(self._db, contract.meters)
        histories = streams.histories(self._db, {name for _, name in pairs} - {contract.id})
        for name, history in histories.items():
            other, register = self._without(Contract(name), history).aggregate, MeterRegister[Contract]()
            for meter in (each for line in contract.lines() for each in line):
                register.served[meter.id] = [other]
                until = meter.removed_on or contract.end_date
                if register.other_user(meter.id, contract.id, meter.installed_on, until):
                    self._note(_installing_batches(history, meter.id, self._batch.first))

    def _examine_what_reference_data_reaches(self) -> None:
        events = [each.event for each in self._reference.history if each.event.batch == self._batch.number]
        reaches = [(each.first, each.last) for event in events if (each := reach_of(self._reference, event))]
        if any(isinstance(event, ev.HolidaysRecorded) for event in events):
            reaches.append((date.min, date.max))
        if reaches:
            self._examine_later_charges(min(first for first, _ in reaches), max(last for _, last in reaches))
        if lost := self._reference.tariffs.keys() - self._pricers.reference.tariffs.keys():
            names = directory.possibly_on(self._db, lost)
            for page in pages_of(names, _PAGE):
                self._examine(page)

    def _examine_later_charges(self, first: date, last: date) -> None:
        after = self._batch.first
        while rows := charges.after(self._db, after, _PAGE):
            reached = (row for row in rows if row.period_end >= str(first) and row.period_start <= str(last))
            self._examine(
                {row.contract for row in reached if row.batch not in self.dependents and row.batch not in self._gone}
            )
            after = rows[-1].position
        for waived in streams.pages_after(self._db, self._batch.first, _WAIVERS):
            events = (each.event for each in waived if each.event.batch not in self.dependents | self._gone)
            self._examine({event.contract for event in events if isinstance(event, ev.ContractEvent)})

    def _note(self, dependents: Collection[int]) -> None:
        if dependents:
            self.dependents |= set(dependents) - self._gone


def _frees_a_meter(event: ev.Event) -> bool:
    if isinstance(event, ev.Reading):
        return event.kind in ("final", "exchange")
    return isinstance(event, ev.MeterWithdrawn)


def _installing_batches(history: History, meter: str, after: int) -> set[int]:
    later = (each.event for each in effective_events(history) if each.position > after)
    return {event.batch or 0 for event in later if isinstance(event, ev.MeterInstalled) and event.meter == meter}
