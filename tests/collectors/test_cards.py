"""Paying by card."""

import csv

import pytest

from tests.collectors.office import METERS, card_answers, held, request, set_up, slip_on
from tests.letters.post_room import bill, overdue
from tests.money.early_plan import EARLY
from tests.printing.pages import lacking, printed

CARD_NUMBERS = ["4111111111111111", "4111 1111 1111 1111", "３７８２-８２２４６３-１０００５"]


def references(office, day="2025-05-13"):
    return [row["reference"] for row in csv.DictReader(request(office, "--collector CARDS", day)["file"].splitlines())]


def test_a_card_payer_gets_no_slip_no_slips_fee_no_reminder_and_no_debit_discount(book):
    office = set_up(book, is_billed=False)
    extra = (
        '\nfees = [{ name = "払込票", when = "payment_slip", yen = 220 }]\ndiscount = { yen = 55, direct_debit = true }'
    )
    office.tariff(EARLY + extra, "--revise --reason Fees")
    bill(office, meters=METERS)
    assert dict(office.charges("contract", "amount_yen")) == {"BANK": 5445, "YUCHO": 5445, "CARD": 5500, "SLIP": 5500}
    assert [office.json(f"statement {name}")["items_yen"] for name in ("CARD", "SLIP")] == [0, 220]
    page = printed(office, "CARD-0001")
    assert not lacking(page, "カード決済日 2025年5月13日", "クレジットカード")
    assert (slip_on(page), "振替" in page, "K-77" in page) == (None, False, False)
    assert office.run("dunning --as-of 2025-07-01 --remind").err.startswith("Reminders recorded: 1.")


def test_a_first_charge_is_never_late(office):
    references(office, "2025-05-27")
    card_answers(office, day="2025-05-27")
    assert "CARD" not in overdue(office, "2025-05-28")
    assert office.json("statement CARD --as-of 2025-05-28")["to_clear_yen"] == 0


@pytest.mark.both_databases
def test_a_result_is_recorded_once_by_its_reference_or_by_its_member(office):
    (reference,) = references(office)
    by_reference = f"reference,result\n{reference},paid"
    assert "1 new" in office.load("results", by_reference).out
    assert "1 already" in card_answers(office).out
    assert "1 already" in office.load("results", by_reference).out
    assert "recorded as paid" in card_answers(office, "failed", status=1).err
    assert (office.balance("2025-05-13", "CARD"), held(office)) == (0, {"CARDS": 5500})
    card_answers(office, "failed", options="--revise --reason 'The company was wrong'")
    assert (office.balance("2025-05-13", "CARD"), held(office)) == (5500, {})


def test_a_results_amount_stands_and_the_difference_is_named(office):
    references(office)
    assert "5,000 yen, and the request was for 5,500" in card_answers(office, yen=5000).err
    assert office.balance("2025-05-13", "CARD") == 500


def test_a_result_of_the_version_that_was_replaced_is_for_that_versions_amount(office):
    (sent,) = references(office)
    office.pay("2025-05-05", 500, contract="CARD")
    assert references(office) != [sent]
    office.load("results", f"reference,result\n{sent},paid")
    assert office.balance("2025-05-13", "CARD") == -500


def test_one_member_pays_for_two_contracts_and_needs_no_customer_number(office):
    office.open("plan", "2025-04-03", "SHOP")
    office.load("mandates", "contract,date,member\nSHOP,2025-04-03,K-77")
    bill(office, meters=["MSHOP"])
    house, shop = references(office)
    office.load("results", f"reference,result\n{shop},paid")
    assert [office.balance("2025-05-13", name) for name in ("CARD", "SHOP")] == [5500, 0]
    both = "member,date,amount,result" + "\nK-77,2025-05-13,5500,paid" * 2
    assert "1 new, 0 revised, 1 already" in office.load("results", both).out
    assert "1 already" in office.load("results", f"reference,result\n{house},paid").out
    assert held(office) == {"CARDS": 11000}


def test_a_charge_that_we_did_not_request_goes_to_its_member_or_into_suspense(office):
    card_answers(office)
    office.load("results", "member,date,amount,result\nK-99,2025-05-13,300,paid\nK-98,2025-05-13,1,failed")
    assert [(row["amount_yen"], row["payer"]) for row in office.json("suspense list")] == [(300, "K-99")]
    assert (office.balance("2025-05-13", "CARD"), held(office)) == (0, {"CARDS": 5800})


def test_a_result_that_is_not_of_that_request_is_refused(office):
    office.load("collectors", "collector,kind\nOTHERS,card")
    (reference,), seal = references(office), office.seal()
    for file, fault in {
        f"reference,result,collector\n{reference},paid,OTHERS": "5,500 yen from CARD on 2025-05-13 was requested of",
        "collector,member,date,amount,result\nOTHERS,K-77,2025-05-13,5500,paid": "was requested of CARDS",
        "collector,member,date,amount,result\nCARDS,K-77,2025-05-15,5500,paid": "is for 2025-05-13",
        "collector,member,date,amount,result\nPOST,K-77,2025-05-13,5500,paid": "cannot take this",
        "member,date,amount,result\nK-77,2025-05-13,5500,paid": "Name the card company",
        "collector,member,amount,result\nCARDS,K-77,5500,paid": "needs its member, date and amount",
        f"reference,result,member\n{reference},paid,K-78": "another member code",
        f"reference,result\n{reference.replace('5500', '5400')},paid": "No card request",
        f"reference,result\n{reference[:-1]}2,paid": "No card request",
    }.items():
        assert fault in office.load("results", file, status=1).err, file
    assert office.seal() == seal


@pytest.mark.parametrize("number", CARD_NUMBERS)
def test_a_cards_number_is_refused_and_is_not_repeated_wherever_it_stands(office, number):
    seal = office.seal()
    for kind, file in [
        ("mandates", f"contract,date,member\nSLIP,2025-06-01,{number}"),
        ("mandates", f"contract,date,member\nSLIP,2025-06-01,VISA/{number}/0827"),
        ("mandates", f"contract,date,member\n{number},2025-06-01,K-1"),
        ("mandates", f"contract,date,member\nSLIP,{number},K-1"),
        ("mandates", f"contract,date,member\nSLIP,2025-06-01,K-1,{number}"),
        ("mandates", f"contract,date,bank,branch,account_type,account,holder\nSLIP,2025-06-01,1,1,1,1,{number}"),
        ("mandates", f"contract,date,bank,branch,account_type,account,holder\nSLIP,2025-06-01,1,1,1,{number},ｶ"),
        ("mandates", f"SLIP,2025-06-01,{number}"),
        ("results", f"member,date,amount,result\n{number},2025-05-13,5500,paid"),
        ("results", f"reference,result\n{number},paid"),
    ]:
        for options in ("", "--json"):
            said = office.load(kind, file, options, status=1).text
            assert [part for part in ("1111", "822463", "８２２４６３") if part in said] == [], file
    assert office.seal() == seal


def test_a_long_member_code_that_is_no_cards_number_is_taken_and_none_is_in_the_log(office):
    office.load("mandates", "contract,date,member\nSLIP,2025-06-01,4111111111111112")
    assert [
        topic for topic, state in office.sql("SELECT topic, state FROM stored_events") if b"K-77" in bytes(state)
    ] == []
