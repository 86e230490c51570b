"""Checks a whole ledger against its events, in constant memory."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache, partial

from gasledger.application.session import Session
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain import events as ev
from gasledger.domain.codec import TOPICS, UnreadableEvent, charge_id, decode
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.domain.reference import Reference
from gasledger.storage import chain, directory, log, schema, streams, vault
from gasledger.storage.database import Database, Row
from gasledger.storage.streams import History
from gasledger_projections import journal
from gasledger_projections.allocation import balance_yen
from gasledger_projections.pricing import Pricer
from gasledger_projections.replay import check
from gasledger_projections.rows import EVENT_ROWS, ChargeRow, PaymentRow, account_row

MOST_FAULTS = 1000
EVENTS_A_PAGE = 50_000
ROW_TOPICS = {TOPICS[kind]: target for kind, target in EVENT_ROWS.items()}
# What folding a forged or damaged history can raise.
_INCOHERENT = (UnreadableEvent, NeedsHistory, LookupError, StopIteration, TypeError, ValueError, ArithmeticError)


@dataclass
class Verification:
    events: int = 0
    contracts: int = 0
    charges: int = 0
    receivables_yen: int = 0
    seal: str = ""
    sealed_position: int | None = None
    faults: list[str] = field(default_factory=list)

    @property
    def ok(self) -> bool:
        return not self.faults

    def fault(self, message: str) -> None:
        if len(self.faults) <= MOST_FAULTS:
            self.faults.append(message if len(self.faults) < MOST_FAULTS else "More faults follow, and are not listed.")


def page_size(db: Database) -> int:
    """Contracts to a page, so that a page holds about the same number of events however long the history."""
    contracts = streams.contract_count(db)
    return int(min(max(EVENTS_A_PAGE * contracts // max(log.head(db).position, 1), 1), 2000))


def seal(session: Session) -> tuple[int, str]:
    head = log.head(session.db)
    return head.position, head.digest.hex()


def verify(session: Session, seal_digest: str | None = None, workers: Workers = ALONE) -> Verification:
    db, result = session.db, Verification()
    with db.reading():
        if missing := sorted(set(schema.READ_MODELS) - db.tables()):
            result.fault(f"The read model {', '.join(missing)} is missing. `gasledger rebuild` restores it.")
            return result
        booked_yen = _check_log(session, seal_digest, result)
        try:
            session.reference()
        except _INCOHERENT as error:
            result.fault(f"Reference data cannot be read, so no charge was derived: {error}")
            return result
        with session.observer.progress("Deriving charges", db.value("SELECT count(*) FROM accounts")) as advance:
            for _, page in spread(
                session, workers, partial(_check_page, result.events), streams.contract_pages(db, page_size(db))
            ):
                result.contracts += page.contracts
                result.charges += page.charges
                result.receivables_yen += page.receivables_yen
                for message in page.faults:
                    result.fault(message)
                advance(page.contracts)
        _check_strays(db, result)
        if booked_yen != result.receivables_yen:
            result.fault(
                f"The books do not balance: receivables are {booked_yen:,} yen, and the contracts owe {result.receivables_yen:,}."
            )
    return result


def _check_log(session: Session, seal_digest: str | None, result: Verification) -> int:
    """Walks the chain and, in step with it, the tables that hold a row for an event. Returns the journal's receivables."""
    db, links = session.db, chain.ChainCheck(seal_digest)
    tables = {table: _RowCheck(db, table, result) for table in schema.EVENT_TABLES}
    with session.observer.progress("Checking the chain", log.head(db).position) as advance:
        for position, stream, version, topic, state, digest in log.stored(db):
            links.add(position, stream, version, topic, state, digest)
            if topic in ROW_TOPICS:
                table, row_of = ROW_TOPICS[topic]
                try:
                    tables[table].expect((position, *row_of(decode(topic, state))))
                except UnreadableEvent as error:
                    result.fault(f"Event {position} ({stream}) cannot be read: {error}")
            if not position % 10_000:
                advance(10_000)
    for rows in tables.values():
        rows.expect(None)
    result.events, result.seal, result.sealed_position = links.position, links.digest.hex(), links.sealed_position
    result.faults[:0] = links.faults(log.read_position(db))
    return sum(table.receivables_yen for table in tables.values())


class _RowCheck:
    def __init__(self, db: Database, table: str, result: Verification) -> None:
        self.table, self.result, self.receivables_yen = table, result, 0
        self._rows = db.stream(f"SELECT * FROM {table} ORDER BY position")
        self._next = next(self._rows, None)

    def expect(self, wanted: Row | None) -> None:
        """None marks the end of the log."""
        while self._next and (not wanted or self._next[0] < wanted[0]):
            self.result.fault(
                f"Read model {self.table}: the row at position {self._next[0]} ({self._next[1]}) has no event."
            )
            self._advance(self._next)
        if not wanted:
            return
        if not self._next or self._next[0] != wanted[0]:
            self.result.fault(f"Read model {self.table}: the row for event {wanted[0]} ({wanted[1]}) is missing.")
            return
        if self._next != wanted:
            self.result.fault(
                f"Read model {self.table}: the row for event {wanted[0]} ({wanted[1]}) was edited: {_changes(self.table, self._next, wanted)}."
            )
        self._advance(self._next)

    def _advance(self, row: Row) -> None:
        self._next = next(self._rows, None)
        try:
            if self.table == "charges":
                self._book(journal.charge_entry(ChargeRow._make(row)))
            elif self.table == "payments":
                for entry in journal.payment_entries(PaymentRow._make(row)):
                    self._book(entry)
        except (TypeError, AttributeError):
            self.result.fault(f"Read model {self.table}: the row at position {row[0]} cannot be booked.")

    def _book(self, entry: journal.Entry) -> None:
        total = 0
        for account, yen in entry.postings:
            total += yen
            if account == journal.RECEIVABLES:
                self.receivables_yen += yen
        if total:
            self.result.fault(f"The journal entry {entry.id} is out by {total} yen.")


def _changes(table: str, found: Row, wanted: Row) -> str:
    differing = [
        (name, was, should)
        for name, was, should in zip(schema.COLUMNS[table], found, wanted, strict=False)
        if was != should
    ]
    return "; ".join(
        f"{name} differs" if name == "state" else f"{name} is {was}, and the events give {should}"
        for name, was, should in differing
    )


def _check_strays(db: Database, result: Verification) -> None:
    for table in ("accounts", "contracts"):
        if db.value(f"SELECT count(*) FROM {table}") != result.contracts:
            opened = f"SELECT 1 FROM stored_events WHERE {schema.BLOCK} = 0 AND originator_id = 'contract:' || contract"
            sql = f"SELECT contract FROM {table} WHERE NOT EXISTS ({opened})"
            for (name,) in db.stream(sql):
                result.fault(f"Read model {table}: the row for {name} has no contract in the log.")
    for digest, contract, salt, body in db.stream("SELECT * FROM personal"):
        if digest != vault.digest_of(salt, body):
            result.fault(
                f"Personal details of {contract or 'a payer in suspense'} were edited: they no longer match their digest."
            )


class PricersOverTime:
    """The reference data as known at any log position."""

    def __init__(self, reference: Reference) -> None:
        self.reference = reference
        self._positions = [recorded.position for recorded in reference.history]
        self._first = lru_cache(maxsize=256)(lambda count: Pricer(Reference(reference.history[:count])))

    def before(self, position: int) -> Pricer:
        return self._first(bisect_left(self._positions, position))


pricers_over_time = lru_cache(maxsize=1)(PricersOverTime)


def _check_page(head: int, session: Session, names: list[str]) -> Verification:
    db, result = session.db, Verification(contracts=len(names))
    with db.reading():
        pricers = pricers_over_time(session.reference())
        try:
            histories = streams.histories(db, names)
            listings = directory.listings(db, histories)
        except _INCOHERENT as error:
            if len(names) == 1:
                result.fault(f"The events of {names[0]} cannot be read: {error or 'it was never opened'}")
            for name in names if len(names) > 1 else ():
                part = _check_page(head, session, [name])
                result.charges, result.receivables_yen = (
                    result.charges + part.charges,
                    result.receivables_yen + part.receivables_yen,
                )
                result.faults += part.faults
            return result
        accounts = []
        for name, history in histories.items():
            try:
                accounts.append(account_row(_check_contract(name, history, pricers, head, result)))
            except _INCOHERENT:
                result.fault(f"The events of {name} do not form a coherent history.")
        for table, wanted in (("accounts", accounts), ("contracts", listings)):
            stored = {row[0]: row for row in db.query_in(f"SELECT * FROM {table} WHERE contract {{in}}", names)}
            for row in wanted:
                if (found := stored.get(row[0])) != row:
                    result.fault(
                        f"Read model {table}: the row for {row[0]} {f'was edited: {_changes(table, found, row)}' if found else 'is missing'}."
                    )
        for message in _missing_details(db, histories):
            result.fault(message)
    return result


def _check_contract(name: str, history: History, pricers: PricersOverTime, head: int, result: Verification) -> Contract:
    contract, balance = Contract(name), None
    for index, (position, _, version, event) in enumerate(history):
        if position > head and balance is None:
            balance = balance_yen(contract.receivables)
        if type(event) is ev.ChargeIssued:
            result.charges += 1
            known = history[:index] if event.charge.compensation else ()
            if faults := check(contract, known, pricers.before(position), event)[1]:
                result.fault(
                    f"Charge {charge_id(name, event.charge.number)} (event {position}) does not replay: {'; '.join(faults)}."
                )
        contract.apply(event, version)
    result.receivables_yen += balance_yen(contract.receivables) if balance is None else balance
    return contract


def _missing_details(db: Database, histories: dict[str, History]) -> Iterator[str]:
    owners = {}
    for name, history in histories.items():
        forgotten = max(
            (at for at, recorded in enumerate(history) if type(recorded.event) is ev.DetailsForgotten), default=0
        )
        owners.update(dict.fromkeys(vault.digests_in(history[forgotten:]), name))
        for digest in vault.digests_in(history[:forgotten]):
            owners.pop(digest, None)
    for (digest,) in db.query_in("SELECT digest FROM personal WHERE digest {in}", owners) if owners else ():
        del owners[digest]
    for name in sorted(set(owners.values())):
        yield f"Personal details of {name} are missing, and no event records that they were erased."
