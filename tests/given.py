"""Tests a rule with no database: given these events, when this command, then these events or this refusal.

    def test_credit_is_refunded_only_as_far_as_it_goes(given):
        given.open("tokyo-general", "2023-05-16")
        given.pay("2023-07-01", 5000)
        with refused("money.refund_exceeds_credit"):
            given.refund("2023-07-02", 5001)
        (refunded,) = given.refund("2023-07-02")
        assert refunded.amount_yen == 5000

Each command folds its aggregate from the events so far, asks it to decide, and records and returns the new events.
Files, batches, undo, sub-meters, and finding the bills that revised reference data reaches, all belong to the
application. Test those through `book`.
"""

from contextlib import contextmanager, suppress
from datetime import date
from decimal import Decimal
from functools import cache

import pytest

from gasledger.application.setup.new_ledger import HOLIDAY_YEARS
from gasledger.application.tariffs import quotes
from gasledger.application.tariffs.holidays import national_holidays
from gasledger.domain import events as ev
from gasledger.domain.contracts.admission import RelatedContracts
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.contracts.history_window import decode_state, encode_state
from gasledger.domain.contracts.opening import Opening
from gasledger.domain.contracts.state import Change
from gasledger.domain.decisions import Refused
from gasledger.domain.meters import Installation, Read
from gasledger.domain.money.allocation import balance_yen
from gasledger.domain.money.payment_register import Movement, PaymentRegister
from gasledger.domain.money.receivables import NeedsHistory
from gasledger.domain.reference_data import ReferenceData
from gasledger.domain.stream_kinds import METER
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.errors import Hold, LedgerError
from gasledger.files.source import Source
from gasledger.files.tariff_file import bundled, read_tariff
from gasledger.published import published
from gasledger.rules.customer import Customer
from gasledger.rules.months import add_months
from gasledger.rules.period import NATIONAL_TAX_RATES
from gasledger.rules.rounding import plain
from gasledger.wording.explanation import explain
from gasledger_projections.audit.replay import replay
from gasledger_projections.billing.bill_run import bill_run
from gasledger_projections.billing.compensations import ContractYear
from gasledger_projections.billing.corrections import corrections
from gasledger_projections.billing.invoicing import Mailing, invoice_all
from gasledger_projections.event_kinds import EVENT_KINDS
from gasledger_projections.receivables.compaction import compact, next_work
from gasledger_projections.receivables.statement import statement
from gasledger_projections.tariffs.pricing import Pricer
from tests.book import NO_ADJUSTMENT

day = date.fromisoformat


@contextmanager
def refused(code, *words):
    """Expects a refusal with that code, and with those words in its English."""
    with pytest.raises(LedgerError) as raised:
        yield
    assert raised.value.text.code == code, repr(raised.value.text)
    for each in words:
        assert each in str(raised.value), str(raised.value)


@contextmanager
def held(code, *words):
    """Expects a hold with that code, and with those words in its reason or its remedy."""
    with pytest.raises(Hold) as raised:
        yield
    assert raised.value.code == code, raised.value.code
    for each in words:
        assert each in str(raised.value), str(raised.value)


def step(result, key):
    """Gives one step of a quote or of a month's prices, in English."""
    return next(each for each in explain(result.steps, "en") if each.key == key)


class Given:
    """The events so far, beginning with what every ledger has: tax rates, holidays and the bundled tariffs.

    Days are ISO text. A `reason` lets a command supersede the record, and an `override` lets it pass a caution.
    """

    def __init__(self):
        self.log = list(_bundled_history())
        self.unverified = []
        """The facts of eligibility that the last command found blank."""

    # Reference data

    def tariff(self, toml, reason=None):
        version = read_tariff(Source("tariff.toml", toml.encode())).version
        tariff = self._reference().tariffs.get(version.id, Tariff(version.id))
        return self._accept(tariff.add_version(version), reason)

    def prices(self, month, subsidy=None, override=None, **fuels):
        yen_per_tonne = {fuel: Decimal(yen) for fuel, yen in fuels.items()}
        subsidy = None if subsidy is None else Decimal(subsidy)
        decision = self._reference().prices.record_month(month, yen_per_tonne, subsidy, is_billed=False)
        return self._accept(decision, override=override)

    def flat_prices(self, supplier, first, count=1):
        """Records prices that leave that supplier's unit prices as its terms print them."""
        yen = NO_ADJUSTMENT[supplier]
        for later in range(count):
            self.prices(add_months(first, later), lng=yen, lpg=yen, propane=yen, subsidy=0)

    def published_prices(self, *months):
        """Records the figures that ship with the program for those months."""
        for month in months:
            self.prices(month, published().subsidies.get(month), **published().fuels[month].yen_per_tonne)

    def give_bills_at_the_reading(self):
        """Makes deadlines run from each reading, however late its run."""
        return self._accept(self._reference().office.change_settings({"bill_given_at_reading": "yes"}, date.min))

    # A contract's life

    def open(
        self,
        tariff,
        start,
        contract="C",
        *,
        meters=None,
        start_reading=0,
        meter_digits=None,
        continuing=True,
        appliances=(),
        quantities=None,
        **facts,
    ):
        """Opens a contract, by default with one meter named M and its id. `facts` are those of eligibility."""
        capacity_m3h = Decimal(facts["meter_capacity_m3h"]) if "meter_capacity_m3h" in facts else None
        names = meters or [f"M{contract}"]
        opening = Opening(
            tariff=tariff,
            start_date=day(start),
            meters=[Installation(name, Decimal(start_reading), meter_digits, capacity_m3h) for name in names],
            continuing=continuing,
            appliances=appliances,
            quantities=quantities,
            paper_bill=False,
            facts={name: str(value) for name, value in facts.items()},
            customer_number=None,
            premises=None,
            details=None,
            histories=lambda meter: [each for each in self.log if each.stream == METER.named(meter)],
        )
        return self._accept(
            Contract(contract).open(opening, self._reference(), self._meters(), RelatedContracts(), None)
        )

    def change(self, kind, on, value="", *, contract="C", notified=None, reason=None, override=None):
        change = Change(day(on), kind, value, day(notified or on))
        decision = self._contract(contract).record_change(change, self._reference(), override)
        return self._accept(decision, reason, override)

    def agree_volumes(self, first_month, take_m3, monthly_m3, reason=None):
        """Takes the monthly volumes from January to December."""
        volumes = [Decimal(m3) for m3 in monthly_m3]
        decision = self._contract("C").agree_volumes(first_month, Decimal(take_m3), volumes, self._reference())
        return self._accept(decision, reason)

    def read(self, *readings, meter="MC", reason=None, supplier_delay=False):
        """Records readings. Each is `date,reading`, with `,kind` if it is not regular."""
        events = []
        for text in readings:
            on, figure, *kind = text.split(",")
            reading = Decimal(figure) if figure else None
            read = Read(day(on), reading, kind[0] if kind else "regular", None, supplier_delay)
            events += self._take_reading(meter, read, reason)
        return events

    def reread(self, *readings, meter="MC"):
        return self.read(*readings, meter=meter, reason="It was mistyped")

    # Money

    def pay(self, on, yen, contract="C", *, reference=None, supplier_delay=False, reason=None):
        reference = reference or f"{contract}/{on}/{yen}"
        payer = self._contract(contract)
        received = ev.PaymentReceived(
            on=day(on), contract=payer.id, reference=reference, amount_yen=yen, supplier_delay=supplier_delay
        )
        decision = self._payments().receive(received)
        return self._accept(decision, reason)

    def reverse(self, payment, on, yen, contract="C"):
        payer = self._contract(contract)
        return self._accept(self._payments().reverse(payer.id, f"reversed/{on}", payment, day(on), yen))

    def refund(self, on, yen=None):
        return self._accept(self._contract("C").refund(yen, day(on), None, self._payments()))

    def write_off(self, on, yen=None):
        return self._record([self._contract("C").write_off(yen, day(on))])

    # Runs

    def bill(self, through):
        """Bills every contract. It records what came before a hold, and then raises the first hold."""
        due = self._contract_ids(lambda contract: (next_work(contract) or date.max) <= day(through))
        return self._run(due, lambda contract, pricer: bill_run(contract, pricer, day(through)))

    def correct(self, on, *, waive_undercharges=False):
        """Corrects the contracts whose own facts were revised."""

        def differences(contract, pricer):
            return corrections(contract, pricer, day(on), date.max, waive_undercharges=waive_undercharges)

        return self._run(self._contract_ids(lambda contract: contract.to_correct), differences)

    # What follows from the events

    def charges(self, *fields, kind=None):
        """Gives those fields of each charge, or its amount, by contract and as `export charges` writes them."""
        issued = [event for _, event in ev.issued_charges(self.log) if kind in (None, event.charge.kind)]
        issued.sort(key=lambda event: event.contract)
        if len(fields) > 1:
            return [tuple(_as_exported(event, field) for field in fields) for event in issued]
        return [_as_exported(event, fields[0] if fields else "amount_yen") for event in issued]

    def balance(self, as_of, contract="C"):
        return balance_yen(self._contract(contract).receivables, day(as_of))

    def statement(self, as_of, contract="C"):
        return statement(contract, self._history(contract), Pricer(self._reference()), day(as_of))

    def compensation_limits(self, year_ending, *kinds):
        year = ContractYear(self._contract("C"), Pricer(self._reference()), year_ending)
        return [year.limit_yen(kind) for kind in kinds]

    def quote(self, tariff, usage_m3, period_end, **customer):
        return quotes.quote(self._reference(), tariff, Decimal(usage_m3), day(period_end), Customer(**customer))

    def month_prices(self, tariff, month):
        return quotes.month_prices(self._reference(), tariff, month)

    def assert_every_charge_replays(self):
        reference = self._reference()
        for position, issued in ev.issued_charges(self.log):
            faults = replay(self._history(issued.contract), reference, position, issued).faults
            assert faults == [], faults

    # Folding and recording

    def _reference(self):
        return ReferenceData(each for each in self.log if _contract_of(each) is None)

    def _history(self, contract):
        return [each for each in self.log if _contract_of(each) == contract]

    def _contract(self, name):
        return Contract.fold(name, self._history(name))

    def _snapshot(self, name):
        contract = self._contract(name)
        compact(contract)
        return decode_state(encode_state(contract))

    def _contract_ids(self, is_wanted=lambda contract: True):
        names = {_contract_of(each) for each in self.log} - {None}
        return [name for name in sorted(names) if is_wanted(self._contract(name))]

    def _meters(self):
        meters = Meters()
        for contract in map(self._contract, self._contract_ids()):
            for meter in contract.meters:
                meters.served.setdefault(meter, []).append(contract)
        return meters

    def _payments(self):
        return PaymentRegister(Movement.of(each.event) for each in self.log if isinstance(each.event, ev.MoneyEvent))

    def _take_reading(self, meter, read, reason):
        meters = self._meters()
        if not (placement := meters.in_place(meter, read.on)):
            raise meters.not_in_place(meter, read.on)
        contract, placed = placement
        return self._accept(contract.take_reading(placed, read, meters), reason)

    def _run(self, contracts, rule):
        pricer, recorded, holds = Pricer(self._reference()), [], []

        def decide(contract):
            events = []
            hold = invoice_all(contract, rule(contract, pricer), events, Mailing(pricer, lambda *_: None))
            return events, hold

        for name in contracts:
            events, hold = decide(self._contract(name))
            # A real run starts from the snapshot, which must decide the same or ask for more.
            with suppress(NeedsHistory):
                events_from_snapshot, hold_from_snapshot = decide(self._snapshot(name))
                assert (events_from_snapshot, str(hold_from_snapshot)) == (events, str(hold)), "the snapshot differs"
            recorded += self._record(events)
            if hold:
                holds.append(hold)
        if holds:
            raise holds[0]
        return recorded

    def _accept(self, decision, reason=None, override=None):
        decision.unless_it_contradicts(revise=bool(reason))
        if decision.cautions and not override:
            raise Refused(decision.cautions)
        self.unverified = list(decision.unverified)
        return self._record(decision.events)

    def _record(self, events):
        start = len(self.log)
        for event in events:
            self._append(event)
        for name in sorted({_contract_of(each) for each in self.log[start:]} - {None}):
            contract = self._contract(name)
            for restated in contract.restate_write_offs():
                contract.apply(restated, self._append(restated).version)
        return [each.event for each in self.log[start:]]

    def _append(self, event):
        stream = EVENT_KINDS[type(event)].stream_of(event)
        version = 1 + sum(each.stream == stream for each in self.log)
        self.log.append(ev.Recorded(len(self.log) + 1, stream, version, event))
        return self.log[-1]


@cache
def _bundled_history():
    reference = ReferenceData()
    versions = [read_tariff(source).version for source in bundled()]
    for event in (
        *(ev.TaxRateRecorded(on=start, percent=percent) for start, percent in NATIONAL_TAX_RATES),
        reference.holidays.complete(HOLIDAY_YEARS, national_holidays(HOLIDAY_YEARS)),
        *(ev.TariffRevised(on=version.effective, version=version) for version in versions),
    ):
        reference.append(EVENT_KINDS[type(event)].stream_of(event), event)
    return reference.history


def _contract_of(recorded):
    return getattr(recorded.event, "contract", None)


def _as_exported(issued, field):
    value = issued.contract if field == "contract" else getattr(issued.charge, field)
    if isinstance(value, Decimal):
        return plain(value)
    if isinstance(value, int):
        return value
    return "" if value is None else str(value)
