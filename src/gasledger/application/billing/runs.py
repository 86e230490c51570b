"""The bill run and `correct`, a page of contracts at a time.

A page is decided from a snapshot, without the write lock, and appended in one transaction. If anyone else
has written since that snapshot, it is decided again under the lock. So runs can overlap, or be killed at
any moment, and each charge is still issued once.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from datetime import date, datetime
from functools import partial
from typing import NamedTuple

from gasledger import clock
from gasledger.application.billing.revisions import Scope, revised_scopes
from gasledger.application.ledger_application import Session, decode_accounts
from gasledger.application.work import recording
from gasledger.application.workers import ALONE, Workers, spread
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id, contract_stream
from gasledger.domain.contract import Contract
from gasledger.domain.receivables import NeedsHistory
from gasledger.errors import Hold
from gasledger.messages import Text
from gasledger.storage import log
from gasledger.wording.documents import Document, document_of
from gasledger_projections.billing import bill_run as decisions
from gasledger_projections.books.rows import account_row
from gasledger_projections.tariffs.pricing import Pricer

PAGE = 2000
_WHOLE_CONTRACTS_AT_ONCE = 200
Decide = Callable[[Contract, Pricer], Iterator[ev.Event]]


class Held(NamedTuple):
    contract: str
    code: str
    reason: Text
    fix: Text
    period_end: date | None
    """Set where `release` can free it."""


class Item(NamedTuple):
    id: str | None
    contract: str
    kind: str
    period_end: date
    amount_yen: int
    waived: bool
    cause: str | None


@dataclass
class RunReport:
    counts: dict[str, int] = field(default_factory=dict)
    totals_yen: dict[str, int] = field(default_factory=dict)
    waived_yen: int = 0
    held: list[Held] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    """Each charge, for `correct` and for dry runs."""

    @property
    def issued(self) -> int:
        return sum(self.counts.values())

    def count(self, kind: str, charges: int, yen: int) -> None:
        self.counts[kind] = self.counts.get(kind, 0) + charges
        self.totals_yen[kind] = self.totals_yen.get(kind, 0) + yen

    def add(self, other: "RunReport") -> None:
        for kind, charges in other.counts.items():
            self.count(kind, charges, other.totals_yen[kind])
        self.waived_yen += other.waived_yen
        self.held += other.held
        self.items += other.items


@dataclass
class _Decided:
    seen: int
    contracts: int
    batch: log.Batch = field(default_factory=log.Batch)
    report: RunReport = field(default_factory=RunReport)


def bill(
    session: Session, through: date, *, dry_run: bool = False, itemise: bool = False, workers: Workers = ALONE
) -> RunReport:
    day = through.isoformat()
    total = session.db.value("SELECT count(*) FROM accounts WHERE next_work <= ?", [day])
    size = PAGE if workers == ALONE else min(PAGE, max(total // (4 * max(workers.processes, 2)), 50))
    task = partial(_bill_page, through, itemise)
    return _run(session, "Billing", total, task, _due_ranges(session, day, size), dry_run, workers)


def holds(session: Session, through: date | None = None) -> list[Held]:
    """Worked out afresh, so a hold is gone as soon as its cause is."""
    latest = session.db.value("SELECT max(next_work) FROM accounts")
    through = through or max(clock.today(), date.fromisoformat(latest) if latest else date.min)
    held = {each.contract: each for each in correct(session, through, dry_run=True).held}
    return sorted((held | {each.contract: each for each in bill(session, through, dry_run=True).held}).values())


def correct(
    session: Session, on: date, *, dry_run: bool = False, waive_undercharges: bool = False, only: str | None = None
) -> RunReport:
    with session.db.reading():
        reference = session.reference()
        scopes = revised_scopes(session.db, reference)
    revised = bool(scopes)
    flagged = session.db.query("SELECT contract FROM accounts WHERE to_correct = 1")
    scopes = {contract: Scope(date.max, "") for (contract,) in flagged} | scopes
    if only:
        session.history(only)
    names = sorted(name for name in scopes if only in (None, name))
    pages = ({name: scopes[name] for name in names[at : at + PAGE]} for at in range(0, len(names), PAGE))
    report = _run(
        session, "Correcting", len(names), partial(_correct_page, on, waive_undercharges), pages, dry_run, ALONE
    )
    if revised and not (dry_run or only or report.held):
        with recording(session) as work:
            if work.reference.corrected_through < reference.position:
                work.record_reference(ev.RevisionsCorrected(on=on, through_position=reference.position))
    return report


def _due_ranges(session: Session, day: str, size: int) -> Iterator[tuple[str, str]]:
    after = ""
    sql = (
        "SELECT max(contract) FROM (SELECT contract FROM accounts "
        "WHERE contract > ? AND next_work <= ? ORDER BY contract LIMIT ?) page"
    )
    while last := session.db.value(sql, [after, day, size]):
        yield after, last
        after = last


def _run(
    session: Session,
    label: str,
    total: int,
    task: Callable[..., _Decided],
    pages: Iterable[object],
    dry_run: bool,
    workers: Workers,
) -> RunReport:
    db, report = session.db, RunReport()
    log.require_in_step(db)
    ours = theirs = log.head(db).position
    with session.observer.progress(label, total) as advance:
        for page, decided in spread(session, workers, task, pages):
            if decided.batch.events and not dry_run:
                with db.writing():
                    if (head := log.head(db).position) != ours:
                        theirs = head
                    if decided.seen < theirs:
                        decided = task(session, page)
                    ours = log.append(db, decided.batch)
            report.add(decided.report)
            advance(decided.contracts)
    return report


def _bill_page(through: date, itemise: bool, session: Session, page: tuple[str, str]) -> _Decided:
    with session.db.reading():
        sql = (
            "SELECT contract, state FROM accounts WHERE contract > ? "
            "AND contract <= ? AND next_work <= ? ORDER BY contract"
        )
        contracts = decode_accounts(session.db.query(sql, [*page, through.isoformat()]))
        return _decide(
            session, contracts, lambda contract, pricer: decisions.bill_run(contract, pricer, through), itemise
        )


def _correct_page(on: date, waive: bool, session: Session, scopes: dict[str, Scope]) -> _Decided:
    def decide(contract: Contract, pricer: Pricer) -> Iterator[ev.Event]:
        return decisions.corrections(contract, pricer, on, *scopes[contract.id], waive_undercharges=waive)

    with session.db.reading():
        return _decide(session, dict(sorted(session.compact_contracts(scopes).items())), decide, True)


def _decide(session: Session, contracts: dict[str, Contract], decide: Decide, itemise: bool) -> _Decided:
    decided, pricer, stamp = (
        _Decided(log.head(session.db).position, len(contracts)),
        session.pricer(),
        (clock.now(), session.actor),
    )
    deep = []
    for contract in contracts.values():
        try:
            _decide_one(decided, contract, decide(contract, pricer), stamp, itemise)
        except NeedsHistory:
            deep.append(contract.id)
    for at in range(0, len(deep), _WHOLE_CONTRACTS_AT_ONCE):
        for contract in session.whole_contracts(deep[at : at + _WHOLE_CONTRACTS_AT_ONCE]).values():
            _decide_one(decided, contract, decide(contract, pricer), stamp, itemise)
    decided.report.held.sort()
    return decided


def _decide_one(
    decided: _Decided, contract: Contract, events: Iterator[ev.Event], stamp: tuple[datetime, str], itemise: bool
) -> None:
    report, version, accepted = decided.report, contract.version, []
    try:
        for event in events:
            contract.apply(event, contract.version + 1)
            accepted.append(event)
    except Hold as hold:
        report.held.append(Held(contract.id, hold.code, hold.text, hold.remedy, hold.releasable_period_end))
    if not accepted:
        return
    stream = contract_stream(contract.id)
    for event in accepted:
        version += 1
        event.at, event.by = stamp
        decided.batch.add(stream, version, event)
        if isinstance(event, ev.ChargeIssued):
            report.count(event.charge.kind, 1, event.charge.amount_yen)
        elif isinstance(event, ev.ChargeWaived):
            report.waived_yen += event.charge.amount_yen
        if itemise and (item := item_of(event)):
            report.items.append(item)
    decided.batch.accounts.append(account_row(contract))


def of_run(report: RunReport, dry_run: bool) -> Document:
    return {"dry_run": dry_run, "issued": report.issued, "total_yen": sum(report.totals_yen.values())} | document_of(
        report
    )


def item_of(event: ev.Event) -> Item | None:
    if not isinstance(event, ev.ChargeIssued | ev.ChargeWaived):
        return None
    charge, waived = event.charge, isinstance(event, ev.ChargeWaived)
    name = None if waived else charge_id(event.contract, charge.number)
    return Item(name, event.contract, charge.kind, charge.period_end, charge.amount_yen, waived, event.reason)
