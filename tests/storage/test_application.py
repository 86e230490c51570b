"""The ledger as an application of the `eventsourcing` library."""

import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import date

import pytest
from eventsourcing.application import AggregateNotFoundError, Application
from eventsourcing.persistence import NotSupportedError
from eventsourcing.popo import POPOTrackingRecorder
from eventsourcing.projection import Projection, ProjectionRunner
from eventsourcing.utils import get_topic

from gasledger import LedgerApplication, LedgerError
from gasledger.domain import events as ev
from tests.bank_files import transfer_notice
from tests.book import made_up_tariff

pytestmark = pytest.mark.both_databases


def bill_two_months(book):
    """The contract's stream has its opening and two bills: 1,000 + 100 × 10, and 1,000 + 100 × 20."""
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16")
    book.read("2023-06-15,10")
    book.bill("2023-06-30")
    book.read("2023-07-14,30")
    book.bill("2023-07-31")


@pytest.fixture
def billed(book_after):
    return book_after(bill_two_months)


@pytest.fixture
def app(billed):
    with LedgerApplication({"GASLEDGER_DB": billed.db}) as app:
        yield app


def test_the_repository_gives_the_aggregate_of_every_stream(billed, app):
    billed.run("settings set issuer_name=架空")
    billed.load("prices", "billing_month,subsidy\n2024-01,15")
    billed.load("bank", transfer_notice([(1, "050801", 500, 9, False)]))
    streams = {each.originator_id for each in app.recorder.select_notifications(1, 1000)}
    assert {stream.partition(":")[0] for stream in streams} == {
        "bank",
        "batch",
        "contract",
        "meter",
        "reference",
        "tariff",
    }
    for stream in streams:
        versions = [each.originator_version for each in app.events.get(stream)]
        assert [app.repository.get(stream, version=version).version for version in versions] == versions
    assert isinstance(app, Application)
    assert app.repository.get("reference:prices").subsidies == {"2024-01": 15}
    assert app.repository.get("reference:ledger").settings == {"issuer_name": "架空"}
    assert app.repository.get("reference:tax", version=2).rates == [(date(1997, 4, 1), 5), (date(2014, 4, 1), 8)]


def test_a_contract_is_whole_and_has_its_meters_at_any_version(app):
    def readings_and_bills(version):
        contract = app.repository.get("contract:C", version=version)
        return [read.reading for read in contract.meters["MC"].kept_reads], [
            debt.amount_yen for debt in contract.receivables.debts
        ]

    assert readings_and_bills(1) == ([10], [])
    assert readings_and_bills(2) == ([10, 30], [2000])
    assert readings_and_bills(None) == ([10, 30], [2000, 3000])


@pytest.mark.parametrize("stream", ["contract:NOBODY", "meter:NONE", "reference:nonsense", "nonsense"])
def test_an_unknown_stream_is_not_found(app, stream):
    assert stream not in app.repository
    with pytest.raises(AggregateNotFoundError):
        app.repository.get(stream)


def test_threads_can_share_one_application(app):
    with ThreadPoolExecutor(4) as pool:
        assert set(pool.map(lambda _: app.repository.get("contract:C").version, range(100))) == {3}


def test_an_event_cannot_be_saved_around_the_requests(billed, app):
    seal, last = billed.seal(), list(app.events.get("contract:C"))[-1]
    with pytest.raises(NotSupportedError):
        app.save(type(last)("contract:C", 4, ev.ReminderSent(on=date(2023, 9, 1), contract="C", amount_yen=1)))
    assert billed.seal() == seal


def test_a_missing_ledger_is_named_and_not_created(tmp_path):
    with pytest.raises(LedgerError, match="no ledger"):
        LedgerApplication({"GASLEDGER_DB": str(tmp_path / "typo.db")})
    assert list(tmp_path.iterdir()) == []


class Seen(POPOTrackingRecorder):
    def __init__(self):
        super().__init__()
        self.payments = []


class Payments(Projection[Seen]):
    topics = (get_topic(ev.PaymentReceived),)

    def process_event(self, domain_event, tracking):
        self.view.payments.append((domain_event.originator_id, domain_event.event.amount_yen))
        self.view.insert_tracking(tracking)


def test_a_projection_follows_the_ledger_while_other_processes_write(billed):
    billed.pay("2023-08-01", 1)
    env = {"GASLEDGER_DB": billed.db}
    with ProjectionRunner(
        application_class=LedgerApplication, projection_class=Payments, view_class=Seen, env=env
    ) as runner:
        for process in [billed.process(f"pay C {yen} --reference P{yen} --on 2023-08-02") for yen in (2, 3, 4)]:
            process.communicate()
        runner.wait(runner.app.recorder.max_notification_id(), timeout=60)
        assert sorted(runner.view.payments) == [("contract:C", yen) for yen in (1, 2, 3, 4)]


def test_a_subscription_misses_nothing_across_its_pages_and_stops_from_another_thread(billed, app):
    rows = "".join(f"P{number},C,2023-08-01,{number + 1}\n" for number in range(2100))
    billed.load("payments", f"reference,contract,date,amount\n{rows}")
    head = app.recorder.max_notification_id()
    with app.recorder.subscribe(gt=5) as subscription:
        assert [next(subscription).id for _ in range(head - 5)] == list(range(6, head + 1))
        threading.Timer(0.1, subscription.stop).start()
        assert list(subscription) == []
