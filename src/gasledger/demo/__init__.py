"""A sample ledger. Its customers, readings and payments are made up, as is every price not marked as published."""

from datetime import timedelta
from importlib.resources import files
from typing import NamedTuple

from gasledger.application.audit import replays as accounts
from gasledger.application.billing import compensations as commercial
from gasledger.application.billing import runs
from gasledger.application.disputes import workflow as disputes
from gasledger.application.imports import ImportOptions, import_file, import_rows
from gasledger.application.ledger_application import Observer, Session
from gasledger.application.setup import settings
from gasledger.application.setup.new_ledger import new_ledger, record_bundled
from gasledger.application.tariffs import versions as reference_data
from gasledger.demo.story import CUSTOMERS, FIRST_MONTH, ISSUER, LAST_MONTH, PUBLISHED, TOLD_IN, Customer, prices
from gasledger.domain.allocation import balance_yen
from gasledger.domain.codec import charge_id
from gasledger.domain.contract import Contract
from gasledger.errors import LedgerError, NotFound
from gasledger.files.source import Source
from gasledger.files.tariff_file import read_tariff
from gasledger.rules.months import add_months, first_day, last_day, month_of, months_between
from gasledger_projections.audit.replay import issued_charges

EXPLAINED_BILL = "TOKYO-COGEN-0005"


class Reproduced(NamedTuple):
    published: str
    figure: str
    charge: str
    replayed: str
    matches: bool


def build(location: str, observer: Observer | None = None) -> bool:
    """False if a demo ledger is there already. Any other ledger is refused, untouched."""
    try:
        with Session.open(location) as session:
            if session.reference().settings.get("issuer_name") != ISSUER["issuer_name"]:
                raise LedgerError(
                    f"{session.db.name} holds a real ledger, and the demo never touches one. "
                    "Name a new place with --db."
                )
            return False
    except NotFound:
        pass
    with new_ledger(location, "demo", observer) as session:
        session.observer = Observer()
        record_bundled(session)
        _set_up(session)
        for offset in range(months_between(FIRST_MONTH, LAST_MONTH) + 1):
            _run_month(session, add_months(FIRST_MONTH, offset))
        bill = _bill_of(session, "TOKYO-PAYS-LATE", "2026-02")
        disputes.open_dispute(
            session,
            bill,
            "Made up: the customer says that the dial showed less. 指示数がもっと少なかったとのお申し出（架空）。",
        )
    return True


def reproduced(session: Session) -> list[Reproduced]:
    """Each published figure beside what replaying the demo's own bill gives."""
    rows = []
    for label, contract, month, step, figure in PUBLISHED:
        replayed = accounts.replay(
            session, _bill_of(session, contract, month, "interest" if step == "interest" else "gas")
        )
        result = [each.result for each in replayed.steps if each.key == step][-1].removesuffix(" yen")
        rows.append(Reproduced(label, figure, replayed.id, result, replayed.matches and result == figure))
    return rows


def _bill_of(session: Session, contract: str, month: str, kind: str = "gas") -> str:
    charges = (issued.charge for _, issued in issued_charges(session.history(contract)))
    return next(charge_id(contract, c.number) for c in charges if c.kind == kind and month_of(c.period_end) == month)


def _set_up(session: Session) -> None:
    settings.record_settings(session, ISSUER)
    for entry in sorted(files(__name__).iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".toml"):
            reference_data.add_tariff(session, read_tariff(Source(entry.name, entry.read_bytes())).version, entry.name)
    for name, text in prices().items():
        import_file(session, "prices", Source(name, text.encode()), ImportOptions())
    import_rows(session, "contracts", *(customer.contract_row(number) for number, customer in enumerate(CUSTOMERS, 1)))


def _run_month(session: Session, month: str) -> None:
    active = [customer for customer in CUSTOMERS if customer.first_month <= month <= customer.last_month]
    if readings := [customer.reading_row(month) for customer in active]:
        import_rows(session, "readings", *readings)
    for kind, row, reason in TOLD_IN.get(month, ()):
        import_rows(session, kind, row, options=ImportOptions(revise=bool(reason), reason=reason))
    if not active:
        return
    runs.bill(session, last_day(month))
    runs.correct(session, last_day(month))
    if month == "2025-03":
        reason = "Made up: lowered, because the inn was closed for repairs"
        commercial.decide(
            session,
            "YUGAWARA-INN",
            month,
            "take_shortfall",
            last_day(month),
            amount_yen=200_000,
            waive=False,
            reason=reason,
        )
    if payments := [row for customer in active for row in _payments(session, customer, month)]:
        import_rows(session, "payments", *payments)


def _payments(session: Session, customer: Customer, month: str) -> list[dict[str, str]]:
    owed = balance_yen(Contract.fold(customer.contract, session.history(customer.contract)).receivables)
    read_on, rows, left = first_day(month).replace(day=customer.reading_day), [], owed
    for part, days in enumerate(customer.pays_after_days if owed > 0 else (), 1):
        yen = left if part == len(customer.pays_after_days) else owed // len(customer.pays_after_days)
        day, left = read_on + timedelta(days), left - yen
        rows.append(
            {
                "reference": f"{customer.contract}/{month}/{part}",
                "contract": customer.contract,
                "date": str(day),
                "amount": str(yen),
            }
        )
    return rows
