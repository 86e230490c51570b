"""What the desk looks up: contracts, an account's page, a bill's page, the month at a glance and the log."""

from dataclasses import asdict, dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any, NamedTuple

from gasledger.application import accounts, arrears, disputes, suspense
from gasledger.application.reports import month_bounds
from gasledger.application.session import Session
from gasledger.domain import events as ev
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.reference import Reference
from gasledger.files.cells import normal
from gasledger.rules.months import add_months, month_of
from gasledger.rules.tariff import TariffVersion
from gasledger.storage import directory, library, streams
from gasledger.storage.directory import Listing
from gasledger.storage.streams import History
from gasledger_projections.bills import price_period
from gasledger_projections.periods import periods_after
from gasledger_projections.plans import plan_for
from gasledger_projections.pricing import Priced, Pricer
from gasledger_projections.replay import issued_charges
from gasledger_projections.statement import AGES, Statement
from gasledger_projections.terms import term_end_month, term_of
from gasledger_projections.variance import variance

MOST_FOUND = 50


class MonthFigures(NamedTuple):
    month: str
    now: Decimal | int | None
    year_before: Decimal | int | None


@dataclass
class AccountView:
    listing: Listing
    tariff: str
    meters: list[str]
    end_date: date | None
    term_ends: str | None
    statement: Statement
    timeline: list[accounts.Happening]
    usage: list[MonthFigures]
    charges: list[MonthFigures]
    disputes: list[disputes.Dispute]


@dataclass
class BillView:
    replayed: accounts.Replayed
    charge: ev.Charge
    listing: Listing
    readings: dict[str, Decimal | None]
    previous: str | None
    variance: list[tuple[str, int]]
    related: list[tuple[str, ev.Charge]]
    disputes: list[disputes.Dispute]


@dataclass
class Overview:
    month: str
    contracts: int
    read: int
    unread: int
    bills: int
    billed_yen: int
    collected_yen: int
    suspense: int
    to_correct: int
    disputes: int


def search(session: Session, text: str) -> list[Listing]:
    """By contract, customer number, name, its reading, address or meter. Every word must match."""
    db, words = session.db, [word for word in map(directory.fold, text.split()[:8]) if word]
    if not words:
        return []
    patterns = ["%" + word.replace("!", "!!").replace("%", "!%").replace("_", "!_") + "%" for word in words]
    matches = " AND ".join(["search LIKE ? ESCAPE '!'"] * len(words))
    typed = normal(text.replace("\0", ""))
    sql = "SELECT contract FROM meters WHERE meter >= ? AND meter < ? ORDER BY meter LIMIT ?"
    metered = [
        name for prefix in {typed, typed.upper()} for (name,) in db.query(sql, [prefix, f"{prefix}\uffff", MOST_FOUND])
    ]
    rows = db.query_in("SELECT * FROM contracts WHERE contract {in}", [typed, typed.upper()])
    rows += sorted(db.query_in("SELECT * FROM contracts WHERE contract {in}", metered))
    rows += sorted(db.query(f"SELECT * FROM contracts WHERE {matches} LIMIT ?", [*patterns, MOST_FOUND + 1]))
    return [Listing(*row) for row in dict.fromkeys(rows)][: MOST_FOUND + 1]


def listings_after(session: Session, after: str, limit: int) -> list[Listing]:
    return [
        Listing(*row)
        for row in session.db.query(
            "SELECT * FROM contracts WHERE contract > ? ORDER BY contract LIMIT ?", [after, limit]
        )
    ]


def account(session: Session, identifier: str, as_of: date, known_at: datetime | None, language: str) -> AccountView:
    with session.db.reading():
        statement = accounts.statement(session, identifier, as_of, known_at)
        history, reference = accounts.known_by(session.history(identifier), known_at), session.reference()
        contract = Contract.fold(identifier, history)
        bills = [debt.bill for debt in contract.receivables.debts if debt.bill and debt.obligation_date <= as_of]
        tariff = plan_for(contract, reference, as_of, as_of).current_tariff
        term = None if contract.end_date else term_of(reference, tariff, as_of)
        return AccountView(
            listing=directory.listings(session.db, {identifier: history})[0],
            tariff=tariff,
            meters=[line[-1].id for line in contract.lines()],
            end_date=contract.end_date,
            term_ends=term_end_month(contract, term, max(as_of, contract.start_date)) if term else None,
            statement=statement,
            timeline=[accounts.happening(recorded, language) for recorded in reversed(history)],
            usage=_against_year_before([(bill.period_end, bill.usage_m3) for bill in bills]),
            charges=_against_year_before([(bill.period_end, bill.gas.yen) for bill in bills]),
            disputes=list(disputes.disputes_in(session, history).values()),
        )


def _against_year_before(figures: list[tuple[date, Decimal | int]]) -> list[MonthFigures]:
    totals: dict[str, Decimal | int] = {}
    for day, figure in figures:
        totals[month_of(day)] = totals.get(month_of(day), 0) + figure
    months = [add_months(max(totals), offset) for offset in range(-11, 1)] if totals else []
    return [MonthFigures(month, totals.get(month), totals.get(add_months(month, -12))) for month in months]


def bill(session: Session, identifier: str, language: str) -> BillView:
    with session.db.reading():
        history, position, issued = session.charge(identifier)
        reference, name, charge = session.reference(), issued.contract, issued.charge
        replayed = accounts.replayed(history, reference, position, issued, language)
        earlier = [(at, e) for at, e in issued_charges(history) if at < position and e.charge.kind == "gas"]
        effects = []
        if earlier and charge.kind == "gas" and replayed.matches:
            effects = variance(
                *_as_issued(name, history, reference, earlier[-1][0]), *_as_issued(name, history, reference, position)
            )
        meters = Contract.fold(name, history).meters.values()
        related = [
            e.charge for _, e in issued_charges(history) if charge.number in (e.charge.about, e.charge.billed_with)
        ]
        return BillView(
            replayed=replayed,
            charge=charge,
            listing=directory.listings(session.db, {name: history})[0],
            readings={
                m.id: read.reading for m in meters if (read := m.read_on(charge.period_end)) and read.kind != "exchange"
            },
            previous=charge_id(name, earlier[-1][1].charge.number) if effects else None,
            variance=effects,
            related=[(charge_id(name, other.number), other) for other in related],
            disputes=[
                dispute for dispute in disputes.disputes_in(session, history).values() if dispute.bill == replayed.id
            ],
        )


def _as_issued(name: str, history: History, reference: Reference, position: int) -> tuple[Priced, Decimal]:
    contract, pricer = (
        Contract.fold(name, (r for r in history if r.position < position)),
        Pricer(reference.before(position)),
    )
    period = periods_after(contract, pricer, contract.billed_through)[0]
    return price_period(contract, pricer, period), period.usage_m3


def latest_month(session: Session) -> str:
    latest = session.db.query("SELECT max(billed_through), max(next_work) FROM accounts")[0]
    return str(max(filter(None, latest), default=date.today().isoformat()))[:7]


def overview(session: Session, month: str) -> Overview:
    db, (first, last) = session.db, month_bounds(month)
    with db.reading():
        supplied = (
            "FROM accounts JOIN contracts USING (contract) "
            "WHERE start_date <= ? AND (end_date IS NULL OR end_date >= ?)"
        )
        contracts = db.value(f"SELECT count(*) {supplied}", [last, first])
        # Unbilled readings show in next_work; one from an earlier month hides any that came after it.
        read = db.value(
            f"SELECT count(*) {supplied} AND (billed_through >= ? OR (next_work >= ? AND next_work <= ?))",
            [last, first, first, first, last],
        )
        sql = (
            "SELECT count(*), CAST(sum(amount_yen) AS BIGINT) FROM charges "
            "WHERE period_end >= ? AND period_end <= ? AND kind = 'gas'"
        )
        bills, billed_yen = db.query(sql, [first, last])[0]
        sql = (
            "SELECT CAST(sum(credit_yen) AS BIGINT) FROM payments WHERE effective_date >= ? "
            "AND effective_date <= ? AND contract IS NOT NULL AND kind <> 'write_off'"
        )
        queues = (
            len(suspense.unmatched(session)),
            db.value("SELECT count(*) FROM accounts WHERE to_correct = 1"),
            len(disputes.unresolved(session)),
        )
        return Overview(
            month, contracts, read, contracts - read, bills, billed_yen or 0, db.value(sql, [first, last]) or 0, *queues
        )


def ageing_totals(session: Session, as_of: date) -> list[int]:
    totals = [0] * len(AGES)
    with session.db.reading():
        for _, *ages, _ in arrears.ageing(session, as_of).rows:
            totals = [total + yen for total, yen in zip(totals, ages, strict=True)]
    return totals


def log_page(
    session: Session,
    language: str,
    *,
    before: int | None = None,
    contract: str = "",
    event: str = "",
    by: str = "",
    limit: int = 50,
) -> tuple[list[tuple[str, accounts.Happening]], int | None]:
    """Newest first, with the position to go on from. A filter looks at a bounded stretch of the log for each page."""
    db, found, topic = session.db, list[tuple[str, accounts.Happening]](), f"gasledger:{event}"
    before = before or 2**62
    with db.reading():
        if contract:
            candidates, more = [r for r in reversed(session.history(contract)) if r.position < before], False
        else:
            stretch = 20_000 if by else limit + 1
            sql = (
                f"{streams.select(db)} WHERE {db.position} < ?{' AND topic = ?' * bool(event)} "
                f"ORDER BY {db.position} DESC LIMIT ?"
            )
            candidates = streams.decoded(db.query(sql, [before, *[topic] * bool(event), stretch]))
            more = len(candidates) == stretch
    for recorded in candidates:
        if event in ("", type(recorded.event).__name__) and by in ("", recorded.event.by):
            if len(found) == limit:
                return found, found[-1][1].position
            found.append((recorded.stream, accounts.happening(recorded, language)))
    return found, candidates[-1].position if more else None


def tariff_history(session: Session, tariff: str, language: str = "en") -> list[accounts.Happening]:
    stream = f"tariff:{tariff}"
    notifications = library.LogRecorder(session.db).select_events(stream)
    events = (library.EventMapper().to_domain_event(notification) for notification in notifications)
    pairs = zip(notifications, events, strict=True)
    return [accounts.happening(ev.Recorded(n.id, stream, e.originator_version, e.event), language) for n, e in pairs]


def settings_of(version: TariffVersion) -> dict[str, str]:
    """Every key of a version that has a value, by its path."""

    def walk(path: str, value: Any) -> dict[str, str]:
        if isinstance(value, dict):
            return {k: v for key, item in value.items() for k, v in walk(f"{path}.{key}".lstrip("."), item).items()}
        if isinstance(value, tuple) and value and isinstance(value[0], dict):
            return {
                k: v
                for at, item in enumerate(value, 1)
                for k, v in walk(f"{path}[{item.get('name') or at}]", item).items()
            }
        text = (
            ", ".join(map(str, value))
            if isinstance(value, tuple)
            else str(value).lower()
            if isinstance(value, bool)
            else str(value)
        )
        return (
            {}
            if value is None or not text or (path.endswith("assumed") and not value) or path.endswith("].name")
            else {path: text}
        )

    return walk("", asdict(version))


def version_differences(before: TariffVersion, after: TariffVersion) -> list[tuple[str, str, str]]:
    old, new = settings_of(before), settings_of(after)
    return [(key, old.get(key, ""), new.get(key, "")) for key in old | new if old.get(key) != new.get(key)]
