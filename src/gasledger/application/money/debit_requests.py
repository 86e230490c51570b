"""The month's direct-debit request."""

from dataclasses import dataclass, field
from datetime import date, timedelta

from gasledger.application.ledger_application import Session
from gasledger.application.money.dunning import debtor_pages
from gasledger.application.setup.settings import require_settings
from gasledger.application.work import Recording, recording
from gasledger.domain import events as ev
from gasledger.domain.allocation import balance_yen
from gasledger.files.zengin import Fields, debit_request
from gasledger.storage import directory, streams, vault

_HEADER = ("client_code", "client_name", "bank", "bank_name", "branch", "branch_name", "account_type", "account")
_RESULT_EXPECTED_WITHIN = timedelta(25)


@dataclass
class DebitRequest:
    data: bytes = b""
    count: int = 0
    total_yen: int = 0
    skipped: list[str] = field(default_factory=list)


def request_debits(session: Session, debit_date: date, *, dry_run: bool = False) -> DebitRequest:
    """Asks for what each contract with a mandate owes. A second run gives the same file and records nothing."""
    request, debits = DebitRequest(), []
    with recording(session, dry_run=dry_run) as work:
        settings = work.reference.settings
        require_settings(settings, *(f"debit_{name}" for name in _HEADER if name not in ("bank_name", "branch_name")))
        for page in debtor_pages(session, debit_date):
            histories = streams.own_histories(session.db, [contract.id for contract in page])
            for contract in page:
                paid_later = sum(money.amount_yen for money in contract.receivables.money if money.on > debit_date)
                owed = balance_yen(contract.receivables, debit_date) - paid_later
                if debit := _debit(work, contract.id, histories[contract.id], owed, debit_date, request.skipped):
                    debits.append(debit)
            work.flush()
        header = {name: settings.get(f"debit_{name}", "") for name in _HEADER}
        request.data = debit_request(header | {"date": f"{debit_date:%m%d}"}, debits)
        request.count, request.total_yen = len(debits), sum(int(debit["amount"]) for debit in debits)
    return request


def _mandate_on(history: streams.History, day: date) -> str | None:
    """A successor must give a mandate of their own."""
    events = [recorded.event for recorded in history if recorded.event.on <= day]
    mandates = {event.on: event.account for event in events if isinstance(event, ev.MandateRecorded)}
    taken_over = max(directory.successions([r for r in history if r.event.on <= day]), default=date.min)
    return mandates[max(mandates)] if mandates and max(mandates) >= taken_over else None


def _debit(
    work: Recording, name: str, history: streams.History, owed: int, day: date, skipped: list[str]
) -> Fields | None:
    if not (digest := _mandate_on(history, day)):
        return None
    requests = {r.event.on: r.event for r in history if isinstance(r.event, ev.DebitRequested)}
    answered = {
        r.event.on for r in history if isinstance(r.event, ev.MoneyEvent) and r.event.reference.startswith("debit-")
    }
    awaited = sum(
        r.amount_yen
        for on, r in requests.items()
        if on != day and on not in answered and abs(on - day) <= _RESULT_EXPECTED_WITHIN
    )
    account, number = vault.read(work.db, [digest]).get(digest), directory.opening_of(history).customer_number
    if awaited:
        skipped.append(
            f"{name}: {awaited:,} yen is left out, because the result of another request is not yet imported."
        )
    if not account or not number:
        skipped.append(f"{name} has a mandate but no {'customer number' if account else 'bank account'}.")
        return None
    if (yen := owed - awaited) <= 0:
        return None
    earlier = [requests[on].account for on in sorted(requests) if on < day]
    new_code = 1 if not earlier else 0 if earlier[-1] == digest else 2
    if day not in requests or (requests[day].amount_yen, requests[day].account) != (yen, digest):
        event = ev.DebitRequested(on=day, contract=name, amount_yen=yen, account=digest, new_code=new_code)
        work.record(work.contracts([name])[name], event)
    return account | {"amount": str(yen), "new_code": str(new_code), "customer_number": number}
