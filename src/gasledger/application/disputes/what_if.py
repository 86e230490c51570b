"""The same projections, shown other facts. Nothing is recorded."""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import date
from decimal import Decimal

from msgspec import structs

from gasledger.application.ledger_application import Session, tariff_named
from gasledger.application.tariffs.quotes import price_text
from gasledger.domain import events as ev
from gasledger.domain.allocation import paid_of
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.rate_plans import Plan
from gasledger.domain.reference import Reference
from gasledger.errors import Hold, LedgerError, NotFound
from gasledger.rules.months import months_later
from gasledger.rules.tariff import TariffVersion
from gasledger.rules.trace import Trace
from gasledger.storage import streams
from gasledger.wording.explanation import Explained, explain
from gasledger.words import Words
from gasledger_projections.billing.gas_bills import gas_bill, price_period
from gasledger_projections.billing.late_charges import lateness_yen
from gasledger_projections.metering.periods import Period, periods_after
from gasledger_projections.tariffs.pricing import Pricer

_LONG_AGO = date(1950, 1, 1)


@dataclass
class Side:
    tariff: str
    table: str
    usage_m3: Decimal
    unit_price: str
    discount_yen: int
    amount_yen: int
    tax_yen: int
    late_yen: int
    total_yen: int


@dataclass
class BillComparison:
    id: str
    real: Side
    what_if: Side
    difference_yen: int
    steps: list[Explained]


@dataclass
class Change:
    label: str
    real_yen: int
    what_if_yen: int
    difference_yen: int


@dataclass
class BookComparison:
    contracts: int = 0
    real_yen: int = 0
    what_if_yen: int = 0
    difference_yen: int = 0
    gain_most: list[Change] = field(default_factory=list)
    lose_most: list[Change] = field(default_factory=list)
    not_priced: dict[str, int] = field(default_factory=dict)
    """Why, with the number of contracts left out for that reason."""


def only_version(reference: Reference, version: TariffVersion) -> Reference:
    """As if that version had always been in force."""
    known = reference.tariffs[version.id].versions if version.id in reference.tariffs else []
    always = ev.TariffRevised(on=_LONG_AGO, version=replace(version, effective=_LONG_AGO, transition=None))
    return reference.suppose(*(ev.TariffVersionWithdrawn(on=old.effective, tariff=old.id) for old in known), always)


def other_reading(contract: Contract, day: date, reading: Decimal, meter: str | None) -> ev.Reading:
    """The event that would supersede the reading that ended a period."""
    reads = {
        m.id: read
        for m in contract.meters.values()
        if (read := m.read_on(day)) and read.kind != "exchange" and meter in (None, m.id)
    }
    if len(reads) != 1:
        en = f"Name one of the meters that were read on {day}. {', '.join(reads)}".strip()
        raise LedgerError(Words(en, f"{day} に検針したメーターを1つ指定してください。"))
    ((name, read),) = reads.items()
    if (digits := contract.meters[name].digits) and reading >= 10**digits:
        raise LedgerError(Words(f"Meter {name} has only {digits} digits.", f"メーター {name} は{digits}桁です。"))
    kind: ev.ReadingKind = "final" if read.kind == "final" else "regular"
    return ev.Reading(
        on=day, meter=name, contract=contract.id, reading=reading, kind=kind, supplier_delay=read.supplier_delay
    )


def one_bill(
    session: Session,
    identifier: str,
    *,
    reading: Decimal | None = None,
    meter: str | None = None,
    paid_on: date | None = None,
    tariff: str | None = None,
    version: date | None = None,
    language: str = "en",
) -> BillComparison:
    """The bill as issued, beside the same facts with some replaced."""
    history, position, issued = session.charge(identifier)
    charge, now = issued.charge, session.reference()
    if charge.kind != "gas":
        instead = charge_id(issued.contract, charge.about) if charge.about else "a gas bill"
        raise LedgerError(f"{identifier} is not a gas bill. Try {instead}.")
    known, reference = [recorded for recorded in history if recorded.position < position], now.before(position)
    receivables = Contract.fold(issued.contract, history).receivables
    late_parts = paid_of(receivables, charge.number).late_parts
    real = _side(Contract.fold(issued.contract, known), Pricer(reference), None, [], None)
    real.late_yen = late.yen if (late := receivables.bill(charge.number).late) else _late_yen(now, charge, late_parts)
    real.total_yen += real.late_yen
    contract = Contract.fold(issued.contract, known)
    if reading is not None:
        contract.apply(other_reading(contract, charge.period_end, reading, meter), 0)
    if tariff or version:
        versions = tariff_named(now, tariff := tariff or charge.tariff)
        if version and not versions.effective_on(version):
            raise NotFound(
                Words(f"{tariff} has no version effective {version}.", f"{tariff} に {version} 実施の版はありません。")
            )
        reference = only_version(now, versions.nearest(version)) if version else now
    pricer = Pricer(reference, Trace())
    other = _side(contract, pricer, tariff, late_parts, paid_on)
    if not paid_on and other.amount_yen == real.amount_yen:
        other.late_yen, other.total_yen = real.late_yen, real.total_yen
    return BillComparison(
        identifier, real, other, other.total_yen - real.total_yen, explain(pricer.trace.steps, language)
    )


def _side(
    contract: Contract, pricer: Pricer, tariff: str | None, late_parts: list[tuple[date, int]], paid_on: date | None
) -> Side:
    period = periods_after(contract, pricer, contract.billed_through)[0]
    period = _under(period, tariff) if tariff else period
    charge = gas_bill(contract, pricer, period)
    rating = price_period(contract, Pricer(pricer.reference), period).rating
    day = paid_on or max((day for day, _ in late_parts), default=None)
    late = _late_yen(pricer.reference, charge, [(day, charge.amount_yen)] if day else [], pricer)
    figures = price_text(rating.unit_price.billed), rating.discount_yen, charge.amount_yen, charge.tax_yen
    return Side(charge.tariff, rating.table, period.usage_m3, *figures, late, charge.amount_yen + late)


def _late_yen(
    reference: Reference, charge: ev.Charge, parts: list[tuple[date, int]], pricer: Pricer | None = None
) -> int:
    receivables = Contract("").receivables
    receivables.add_bill(charge, None)
    late_parts = [(day, yen) for day, yen in parts if charge.free_until and day > charge.free_until and yen]
    return lateness_yen(
        pricer or Pricer(reference), receivables.debt(charge.number), receivables.bill(charge.number), late_parts
    )[0]


def _under(period: Period, tariff: str) -> Period:
    return structs.replace(period, plan=Plan(tariff, period.plan.appliances))


def _last_year(contract: Contract, pricer: Pricer) -> list[Period]:
    if not (through := contract.billed_through):
        return []
    since = months_later(through, -12).replace(day=28)
    return [
        p for p in periods_after(contract, pricer, None) if p.span.end.replace(day=1) > since and p.span.end <= through
    ]


def last_year_under(session: Session, identifier: str, tariff: str) -> list[Change]:
    """Each billed period of the last twelve months, then their total."""
    contract, pricer = Contract.fold(identifier, session.history(identifier)), session.pricer()
    tariff_named(pricer.reference, tariff)
    changes = []
    for period in _last_year(contract, pricer):
        real, other = (price_period(contract, pricer, each).amount_yen for each in (period, _under(period, tariff)))
        changes.append(Change(period.span.end.isoformat(), real, other, other - real))
    real, other = sum(c.real_yen for c in changes), sum(c.what_if_yen for c in changes)
    return [*changes, Change("total", real, other, other - real)]


def book_under(session: Session, draft: TariffVersion, replaces: str | None = None, listed: int = 10) -> BookComparison:
    """Each contract's last twelve billed months on that tariff, priced as if the draft had been in force."""
    result, db = BookComparison(), session.db
    with (
        db.reading(),
        session.observer.progress("Pricing the book", db.value("SELECT count(*) FROM accounts")) as advance,
    ):
        pricer = session.pricer()
        target = tariff_named(pricer.reference, replaces or draft.id).id
        drafted = Pricer(only_version(pricer.reference, replace(draft, id=target)))
        for names in streams.contract_pages(db):
            changes = _changes(session.whole_contracts(names), target, pricer, drafted, result.not_priced)
            result.contracts += len(changes)
            result.real_yen += sum(change.real_yen for change in changes)
            result.what_if_yen += sum(change.what_if_yen for change in changes)
            result.gain_most = heapq.nsmallest(
                listed, result.gain_most + [c for c in changes if c.difference_yen < 0], lambda c: c.difference_yen
            )
            result.lose_most = heapq.nlargest(
                listed, result.lose_most + [c for c in changes if c.difference_yen > 0], lambda c: c.difference_yen
            )
            advance(len(names))
    result.difference_yen = result.what_if_yen - result.real_yen
    return result


def _changes(
    contracts: Mapping[str, Contract], tariff: str, pricer: Pricer, drafted: Pricer, not_priced: dict[str, int]
) -> list[Change]:
    changes = []
    for name, contract in sorted(contracts.items()):
        periods = [
            period
            for period in _last_year(contract, pricer)
            if tariff in (period.plan.tariff, period.plan.current_tariff)
        ]
        try:
            real, other = (
                sum(price_period(contract, each, period).amount_yen for period in periods) for each in (pricer, drafted)
            )
        except Hold as hold:
            not_priced[hold.message] = not_priced.get(hold.message, 0) + 1
        else:
            changes += [Change(name, real, other, other - real)] if periods else []
    return changes
