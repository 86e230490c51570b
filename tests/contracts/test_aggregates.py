"""The aggregates decide and refuse by themselves, with no database and no importer."""

from datetime import date
from decimal import Decimal

import pytest

from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract, Meters
from gasledger.domain.decisions import Refused
from gasledger.domain.meters import Installation, Meter, Read
from gasledger.domain.money.payment_register import PaymentRegister

START, READ_ON = date(2023, 5, 16), date(2023, 6, 15)


@pytest.fixture
def contract():
    contract = Contract("C")
    contract.apply(ev.ContractOpened(on=START, contract="C", tariff="any", meters=["M"]), 1)
    contract.apply(Meter.install(Installation("M", Decimal(0), digits=4), "C", START, None), 1)
    return contract


def reading(contract, figure):
    return contract.take_reading(contract.meters["M"], Read(READ_ON, Decimal(figure), "regular", None, False), Meters())


def test_a_command_changes_nothing_until_its_event_is_applied(contract):
    (event,) = reading(contract, 10).events
    assert contract.reads_of(contract.meters["M"]) == []
    contract.apply(event, 2)
    assert not reading(contract, 10).events
    assert reading(contract, 11).supersedes.message.code == "meter.recorded_otherwise"


def test_a_refusal_is_a_code_with_values_and_names_its_field(contract):
    contract.apply(*reading(contract, 10).events, 2)
    with pytest.raises(Refused) as refused:
        contract.amend_reading(READ_ON, Decimal(10_000), None)
    (objection,) = refused.value.objections
    assert (objection.field, objection.message.code) == ("reading", "meter.reading_too_long")
    assert objection.message.values == {"meter": "M", "digits": 4}


def test_a_refund_is_of_credit_that_the_contract_has_from_that_day(contract):
    paid = ev.PaymentReceived(on=READ_ON, contract=contract.id, reference="P1", amount_yen=700)
    contract.apply(paid, 2)
    assert contract.refund(None, READ_ON, None, PaymentRegister()).events[0].amount_yen == 700
    for amount_yen, on in ((701, READ_ON), (1, START)):
        with pytest.raises(Refused, match="refund is refused"):
            contract.refund(amount_yen, on, None, PaymentRegister())
