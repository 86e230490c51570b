"""Who owes what, and for how long: ageing, dunning and reminders."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.ledger_application import Session, decode_accounts
from gasledger.application.work import recording
from gasledger.domain import events as ev
from gasledger.domain.allocation import allocate, balance_yen
from gasledger.domain.contract import Contract
from gasledger.files.output import Report
from gasledger.storage import streams
from gasledger_projections.receivables import statement

_PAGE = 500


class Overdue(NamedTuple):
    contract: str
    customer: str | None
    past: str
    since_date: date
    days: int
    overdue_yen: int
    reminders: int
    last_reminder_date: date | None
    paused: str | None


def debtor_pages(session: Session, as_of: date) -> Iterator[list[Contract]]:
    """Contracts that owe something on that day, with enough of their past to say for what."""
    after = ""
    while rows := session.db.query(
        "SELECT contract, state FROM accounts WHERE contract > ? ORDER BY contract LIMIT ?", [after, _PAGE]
    ):
        after, contracts = rows[-1][0], decode_accounts(rows)
        deep = [name for name, contract in contracts.items() if not contract.receivables.is_complete_on(as_of)]
        contracts |= {
            name: Contract.fold(name, history) for name, history in streams.own_histories(session.db, deep).items()
        }
        yield [contract for contract in contracts.values() if balance_yen(contract.receivables, as_of) > 0]


def ageing(session: Session, as_of: date) -> Report:
    aged = (
        (contract.id, statement.ageing(contract, as_of)) for page in debtor_pages(session, as_of) for contract in page
    )
    return Report(("contract", *statement.AGES, "total_yen"), ((name, *ages, sum(ages)) for name, ages in aged))


def dunning(session: Session, as_of: date) -> Iterator[Overdue]:
    for page in debtor_pages(session, as_of):
        late = {contract.id: found for contract in page if (found := _overdue(contract, as_of))}
        names: dict[str, str] = dict(
            session.db.query_in("SELECT contract, customer FROM contracts WHERE contract {in}", late)
        )
        histories = streams.own_histories(session.db, late)
        for name, (past, since, yen) in late.items():
            events = [recorded.event for recorded in histories[name]]
            sent = [event.on for event in events if isinstance(event, ev.ReminderSent) and since < event.on <= as_of]
            disputes = {event.dispute: event for event in events if isinstance(event, ev.DisputeEvent)}
            paused = "dispute" if any(not isinstance(event, ev.DisputeClosed) for event in disputes.values()) else None
            yield Overdue(
                name,
                names.get(name),
                past,
                since,
                (as_of - since).days,
                yen,
                len(sent),
                max(sent, default=None),
                paused,
            )


def remind(session: Session, on: date, only: str | None = None) -> int:
    """Records a reminder for each contract on the dunning list, unless it is paused or had one that day."""
    with recording(session) as work:
        if only:
            session.history(only)
        due = [
            row
            for row in dunning(session, on)
            if not row.paused and row.last_reminder_date != on and only in (None, row.contract)
        ]
        for at in range(0, len(due), _PAGE):
            contracts = work.contracts([row.contract for row in due[at : at + _PAGE]])
            for row in due[at : at + _PAGE]:
                work.record(
                    contracts[row.contract], ev.ReminderSent(on=on, contract=row.contract, amount_yen=row.overdue_yen)
                )
            work.flush()
        return len(due)


def _overdue(contract: Contract, as_of: date) -> tuple[str, date, int] | None:
    """Which deadline has passed, when the oldest of that kind did, and all that is open past either."""
    passed = []
    for paid in allocate(contract.receivables, as_of):
        due, early = paid.debt.due_date, paid.debt.bill and paid.debt.bill.early_deadline
        if paid.open_yen and due and due < as_of:
            passed.append(("due_date", due, paid.open_yen))
        elif paid.open_yen and early and early < as_of:
            passed.append(("early_deadline", early, paid.open_yen))
    return (*min(passed)[:2], sum(yen for _, _, yen in passed)) if passed else None
