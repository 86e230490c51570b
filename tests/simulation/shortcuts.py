"""Compact state and checkpoints are shortcuts. Whole histories must give the same answers."""

from contextlib import ExitStack, contextmanager
from datetime import date, timedelta
from unittest.mock import patch

from gasledger import LedgerError
from gasledger.application.billing.runs import Correct
from gasledger.application.books import exports
from gasledger.application.books.unbilled import UnbilledRevenue
from gasledger.application.money import ageing, dunning
from gasledger.application.money.debit_requests import RequestDebits
from gasledger.application.printing import outbox, selection
from gasledger.application.printing.combining import Combine
from gasledger.application.printing.letters import Writer
from gasledger.application.printing.posting import SendLetters
from gasledger.application.repository import folded_from_checkpoints
from gasledger.rules.months import month_of
from gasledger.storage import bulk
from gasledger.storage.past import Past
from gasledger.storage.read_models import accounts, checkpoints, invoices
from gasledger_projections.billing import corrections
from gasledger_projections.metering import periods


def check_shortcuts(ledger, today):
    with_them = answers(ledger, today)
    with whole_histories_only(ledger.repository):
        assert with_them == answers(ledger, today)


def snapshots_in(db):
    with db.reading():
        return list(bulk.all_rows(db, "accounts"))


def check_the_past(ledger, snapshots):
    """A view of the past, which starts from checkpoints, must have the very rows that the ledger had at the time."""
    for position, rows in snapshots.items():
        assert snapshots_in(Past(ledger.db, position, folded_from_checkpoints)) == rows


def answers(ledger, today):
    found = {}
    with ledger.db.reading():
        items = [selection.item_of(row) for row in invoices.in_order(ledger.db)]
        for back in range(70):
            items += selection.reminders_of(ledger.db, today - timedelta(back))
        for item in items:
            found[item] = Writer(ledger.repository, [item]).write(item)
        for day in (today, today - timedelta(40), today - timedelta(100)):
            found[day] = [list(report(ledger, day)) for report in (ageing.ageing, dunning.dunning, exports.balances)]
            found[day].append(list(UnbilledRevenue(ledger.repository, month_of(day))))
        found["outbox"] = list(outbox.outbox(ledger.repository, today))
    requests = Correct(today), dunning.Remind(today), RequestDebits(today + timedelta(9))
    for request in (*requests, SendLetters(today), Combine(today)):
        try:
            plan = ledger.preview(request)
            found[request] = plan.digest, list(getattr(plan.result, "notes", ()))
        except LedgerError as error:
            found[request] = error.message
    return found


@contextmanager
def whole_histories_only(repository):
    compact_pages = accounts.pages
    with ExitStack() as stack:
        for module, name, stand_in in (
            (checkpoints, "windows", lambda *_: []),
            (accounts, "named", lambda _, names: repository.whole_contracts(names)),
            (accounts, "pages", lambda db, size: (whole(repository, page) for page in compact_pages(db, size))),
            (periods, "_ordinary_period", lambda *_: None),
            (periods, "_last_needed", lambda *_: date.max),
            (corrections, "_first_day_reached", lambda contract, since: None if contract.to_correct else since),
        ):
            stack.enter_context(patch.object(module, name, stand_in))
        yield


def whole(repository, names):
    return dict(sorted(repository.whole_contracts(names).items()))
