"""A sample office. Its customers, readings and payments are made up, as is every price not marked as published."""

from datetime import date, timedelta
from decimal import Decimal
from importlib.resources import files
from typing import NamedTuple

from gasledger import clock
from gasledger.application.audit.replays import replay
from gasledger.application.billing.compensations import DecideCompensation
from gasledger.application.billing.runs import BillRun, Correct
from gasledger.application.contracts.move_out import MoveOut
from gasledger.application.disputes.workflow import OpenDispute
from gasledger.application.imports import ImportFile, ImportOptions, ImportRows
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.printing.combining import Combine
from gasledger.application.printing.posting import SendLetters
from gasledger.application.setup.new_ledger import RecordBundled, new_ledger
from gasledger.application.setup.settings import ChangeSettings
from gasledger.application.tariffs.versions import AddTariff
from gasledger.application.undoing.undo import Undo
from gasledger.demo import story
from gasledger.demo.story import CUSTOMERS, EXTRA_ROWS, FIRST_MONTH, ISSUER, LAST_MONTH, PUBLISHED, Customer, prices
from gasledger.domain.codec import charge_id
from gasledger.domain.effective import effective_events
from gasledger.domain.events import issued_charges
from gasledger.domain.money.allocation import balance_yen
from gasledger.errors import LedgerError, NotFound
from gasledger.files.source import Source
from gasledger.files.tariff_file import read_tariff
from gasledger.messages import Message
from gasledger.rules.months import add_months, first_day, last_day, month_of, months_between
from gasledger.wording.explanation import show

EXPLAINED_BILL = "TOKYO-COGEN-0005"


class Reproduced(NamedTuple):
    published: str
    figure: str
    charge: str
    replayed: str
    matches: bool


def build(location: str) -> bool:
    """Builds the demo ledger, or returns False if one is there already. Any other ledger is refused, untouched."""
    try:
        with LedgerApplication.open(location) as ledger:
            if ledger.repository.reference().office.settings.get("issuer_name") != ISSUER["issuer_name"]:
                raise LedgerError(Message("ledger.not_a_demo", ledger=ledger.db.name))
            return False
    except NotFound:
        pass
    with new_ledger(location, "デモ") as ledger:
        ledger.execute(RecordBundled())
        _set_up(ledger)
        for offset in range(months_between(FIRST_MONTH, LAST_MONTH) + 1):
            _run_month(ledger, add_months(FIRST_MONTH, offset))
        bill = _bill_of(ledger, "TOKYO-PAYS-LATE", "2026-02")
        ledger.execute(OpenDispute(bill, "指示数がもっと少なかったとのお申し出（架空）。"))
    return True


def reproduced(ledger: LedgerApplication) -> list[Reproduced]:
    """Lists each published figure beside what replaying the demo's own bill gives."""
    rows = []
    for label, contract, month, step, figure in PUBLISHED:
        replayed = replay(ledger, _bill_of(ledger, contract, month, "interest" if step == "interest" else "gas"))
        result = show([each.result for each in replayed.steps if each.key == step][-1])
        rows.append(Reproduced(label, figure, replayed.id, result, replayed.matches and result == figure))
    return rows


def _bill_of(ledger: LedgerApplication, contract: str, month: str, kind: str = "gas") -> str:
    charges = (issued.charge for _, issued in issued_charges(effective_events(ledger.repository.history(contract))))
    return next(charge_id(contract, c.number) for c in charges if c.kind == kind and month_of(c.period_end) == month)


def _set_up(ledger: LedgerApplication) -> None:
    ledger.execute(ChangeSettings(ISSUER))
    for entry in sorted(files(__name__).iterdir(), key=lambda entry: entry.name):
        if entry.name.endswith(".toml"):
            ledger.execute(AddTariff(read_tariff(Source(entry.name, entry.read_bytes())), entry.name))
    for name, text in prices().items():
        ledger.execute(ImportFile("prices", Source(name, text.encode())))
    # Whenever the demo is built, each route has a next round.
    ledger.execute(ImportRows("schedule", story.schedule(add_months(max(month_of(clock.today()), LAST_MONTH), 3))))
    ledger.execute(ImportRows("payers", [story.PAYER]))
    rows = [customer.contract_row(number) for number, customer in enumerate(CUSTOMERS, 1)]
    ledger.execute(ImportRows("contracts", rows))


def _run_month(ledger: LedgerApplication, month: str) -> None:
    active = [each for each in (*CUSTOMERS, story.NEXT_TENANT) if each.first_month <= month <= each.last_month]
    if not active:
        return
    if month == month_of(story.MOVED_OUT_ON):
        _change_tenants(ledger)
    for day in sorted({customer.billing_day for customer in active}):
        _run_round(ledger, first_day(month).replace(day=day), [each for each in active if each.billing_day == day])
    ledger.execute(Correct(last_day(month)))
    if month == "2025-03":
        reason = "改修工事による休業のため減額（架空）"
        ledger.execute(
            DecideCompensation("YUGAWARA-INN", month, "take_shortfall", last_day(month), 200_000, reason=reason)
        )
    if month != LAST_MONTH:
        _post(ledger, last_day(month))
    if payments := [row for customer in active for row in _payments(ledger, customer, month)]:
        ledger.execute(ImportRows("payments", payments))


def _run_round(ledger: LedgerApplication, day: date, customers: list[Customer]) -> None:
    month = month_of(day)
    ledger.execute(ImportRows("readings", [customer.reading_row(month) for customer in customers]))
    for kind, row, reason in EXTRA_ROWS.get(month, ()) if day.day == story.READING_DAYS[story.MAIN_ROUTE] else ():
        ledger.execute(ImportRows(kind, [row], ImportOptions(revise=bool(reason), reason=reason)))
    if month == "2022-01":
        _run_on_a_wrong_price(ledger, month, day)
    ledger.execute(BillRun(day))
    if any("payer" in customer.facts for customer in customers):
        _bill_the_payer(ledger, day)
    if day != story.LAST_ROUND:  # Its letters are left for whoever opens the demo.
        _post(ledger, day)


def _post(ledger: LedgerApplication, day: date) -> None:
    """Records the letters so far as sent by a mailing house, so that no file is made."""
    ledger.execute(SendLetters(day, issued_through=day))


def _bill_the_payer(ledger: LedgerApplication, day: date) -> None:
    """Makes the payer's statement, which it pays with one transfer."""
    (made,) = ledger.execute(Combine(day)).result.statements
    row = {"reference": made.statement, "contract": made.payer, "date": str(day + timedelta(15)), "method": "transfer"}
    _post(ledger, day)
    ledger.execute(ImportRows("payments", [row | {"amount": str(made.balance_yen)}]))


def _change_tenants(ledger: LedgerApplication) -> None:
    leaver, day = story.LEAVER, story.MOVED_OUT_ON
    move_out = MoveOut(leaver.contract, day, {leaver.meter: Decimal(story.FINAL_READING)}, story.FORWARDING)
    owed = ledger.execute(move_out).result.balance_yen
    row = {
        "reference": f"{leaver.contract}/{month_of(day)}/1",
        "contract": leaver.contract,
        "date": str(day + timedelta(14)),
    }
    ledger.execute(ImportRows("payments", [row | {"amount": str(owed)}]))
    ledger.execute(ImportRows("contracts", [story.NEXT_TENANT.contract_row(len(CUSTOMERS) + 1)]))


def _run_on_a_wrong_price(ledger: LedgerApplication, month: str, day: date) -> None:
    mistyped = ImportOptions(revise=True, reason="数字を2桁入れ違えて入力（架空）")
    ledger.execute(ImportRows("prices", [{"billing_month": month, "lng": "69140"}], mistyped))
    ledger.execute(BillRun(day))
    for batch in ("bill", "prices"):
        ledger.execute(Undo(batch, "LNG価格の入力誤り（架空）", day))


def _payments(ledger: LedgerApplication, customer: Customer, month: str) -> list[dict[str, str]]:
    owed = balance_yen(ledger.repository.contract(customer.contract).receivables)
    read_on, rows, left = first_day(month).replace(day=customer.reading_day), [], owed
    for part, days in enumerate(customer.pays_after_days if owed > 0 else (), 1):
        yen = left if part == len(customer.pays_after_days) else owed // len(customer.pays_after_days)
        day, left = read_on + timedelta(days), left - yen
        reference = f"{customer.contract}/{month}/{part}"
        rows.append({"reference": reference, "contract": customer.contract, "date": str(day), "amount": str(yen)})
    return rows
