"""Money in transit, remittances, and where the journal puts cash."""

import pytest

from tests.bank_files import transfer_notice
from tests.collectors.office import bank_answers, card_answers, held, journal, remit, request


@pytest.fixture
def charged(office):
    """CARDS has held 5,500 yen since 13 May."""
    request(office, "--collector CARDS")
    card_answers(office)
    return office


@pytest.mark.both_databases
def test_a_remittance_moves_the_money_to_the_bank_less_the_fee_and_is_recorded_once(charged):
    row = "S-1,CARDS,2025-06-13,5390,110"
    remit(charged, row)
    assert "1 already" in remit(charged, row).out
    assert [held(charged, day) for day in ("2025-05-12", "2025-06-12", "2025-06-13")] == [{}, {"CARDS": 5500}, {}]
    june = journal(charged, "--month 2025-06")
    assert june == {"Assets:Cash": 5390, "Expenses:Fees": 110, "Assets:InTransit:CARDS": -5500}
    (_, cards, _) = charged.json("export collectors --as-of 2025-06-30 --from 2025-05-01")
    assert [cards[f"{name}_yen"] for name in ("opening", "taken", "remitted", "fees")] == [0, 5500, 5390, 110]
    charged.pay("2025-06-14", 100, "--reference S-1", contract="SLIP")


@pytest.mark.parametrize(
    ("rows", "fault"),
    [
        ("S,CARDS,2025-06-13,5400,110", "holds 5,500 yen for us from 2025-06-13 on, and this takes 5,510"),
        ("S,CARDS,2025-05-12,100,0", "holds 0 yen"),
        ("S,CARDS,2025-06-13,5000,0\nT,CARDS,2025-06-01,501,0", "holds 4,999 yen"),
        ("S,POST,2025-06-13,100,0", "straight into our account"),
        ("S,CARD,2025-06-13,100,0", "AGENT, CARDS, POST"),
        ("S,CARDS,2025-06-13,0,0", "an amount or a fee"),
        ("S,CARDS,2025-06-13,100,0\nT,CARDS,2025-06-13,100,0", "same day and figures"),
    ],
)
def test_a_remittance_above_what_is_in_transit_is_refused_with_the_figures(charged, rows, fault):
    assert fault in remit(charged, rows, 1).err
    assert held(charged) == {"CARDS": 5500}


def test_an_earlier_remittance_cannot_take_what_a_later_one_has_and_a_wrong_one_is_revised(charged):
    remit(charged, "S,CARDS,2025-06-13,5000,0")
    assert "holds 500 yen" in remit(charged, "T,CARDS,2025-06-01,501,0", 1).err
    assert "recorded as 5,000" in remit(charged, "S,CARDS,2025-06-12,5390,110", 1).err
    remit(charged, "S,CARDS,2025-06-12,5390,110", options="--revise --reason Mistyped")
    assert (held(charged, "2025-06-12"), journal(charged)["Assets:Cash"]) == ({}, 5390)
    charged.run("undo remittances --reason Wrong")
    assert (held(charged), journal(charged)["Assets:Cash"]) == ({"CARDS": 500}, 5000)


@pytest.mark.both_databases
def test_money_that_has_been_remitted_cannot_be_undone(charged):
    charged.pay("2025-05-14", 1000, "--collector CARDS", contract="SLIP")
    remit(charged, "S,CARDS,2025-06-13,5390,110")
    assert "(remittances," in charged.run("undo results --reason Wrong", 1).err
    charged.run("undo pay --reason Wrong")
    charged.run("undo remittances --reason Wrong")
    charged.run("undo results --reason Wrong")
    assert held(charged) == {}


@pytest.mark.both_databases
def test_a_closed_month_keeps_its_figures_and_what_comes_late_is_booked_in_the_next(charged):
    def figures(month):
        found = charged.json(f"close --month {month}")["collectors"]["CARDS"]
        return [found[f"{name}_yen"] for name in ("opening", "taken", "returned", "remitted", "fees")]

    assert figures("2025-05") == [0, 5500, 0, 0, 0]
    may = charged.run("export journal --month 2025-05").out
    remit(charged, "S,CARDS,2025-05-30,1000,20")
    charged.pay("2025-05-31", 300, "--collector CARDS", contract="SLIP")
    charged.run("pay SLIP 300 --reference BACK --reverses SLIP/2025-05-31/300 --on 2025-06-02")
    charged.run("settings set account_collectors=CARDS=1141:カード未収金")
    assert [held(charged, f"2025-{day}")["CARDS"] for day in ("05-29", "05-30", "05-31", "06-02")] == [
        5500,
        4480,
        4780,
        4480,
    ]
    june = charged.rows("export collectors --as-of 2025-06-30")[1]
    assert [june[f"{name}_yen"] for name in ("opening", "taken", "remitted", "in_transit")] == [
        "5500",
        "300",
        "1000",
        "4480",
    ]
    assert figures("2025-06") == [5500, 300, 300, 1000, 20]
    assert (charged.run("export journal --month 2025-05").out, held(charged)) == (may, {"CARDS": 4480})
    assert journal(charged, "--month 2025-06", "account_name")["カード未収金"] == -1020


def test_close_and_verify_find_a_row_that_no_longer_adds_up(charged):
    remit(charged, "S,CARDS,2025-05-30,5390,110")
    charged.tamper("UPDATE payments SET amount_yen = 10 WHERE kind = 'collector_fee'")
    assert "5,390 remitted and 10 in fees, and the log 5,500 yen taken" in charged.run("close --month 2025-05", 1).err
    assert "0 yen in transit with CARDS, and its monthly figures give 100" in charged.run("verify", 1).text
    charged.run("rebuild")
    charged.run("close --month 2025-05")
    charged.tamper("UPDATE payments SET amount_yen = 10, credit_yen = 10 WHERE kind = 'collector_fee'")
    assert "fees_yen (CARDS)" in charged.run("verify", 1).text


def test_the_counter_and_each_bank_have_an_account_once_it_is_named(office):
    request(office, "--collector POST")
    bank_answers(office, number=2, client=7, bank="9900")
    office.load("bank", transfer_notice([(1, "070520", 700, 1, False)]), "--on 2025-05-31")
    office.pay("2025-05-20", 6000, "--method 現金", contract="SLIP")
    office.run("refund SLIP --on 2025-05-20 --cash")
    office.pay("2025-05-21", 30, contract="CARD")
    assert journal(office)["Assets:Cash"] == 11730
    office.run("settings set account_counter=1100 'account_banks=9900=1113:ゆうちょ；0001-002-7654321=1114:見本銀行'")
    cash = {name: yen for name, yen in journal(office, column="account_name").items() if 0 < yen < 6000}
    assert cash == {"現金": 5500, "ゆうちょ": 5500, "見本銀行": 700, "普通預金": 30}
    lines = office.json("takings --on 2025-05-20")
    assert [(each["method"], each["net_yen"]) for each in lines] == [("cash", 5500), ("transfer", 700)]
    office.run("settings set account_banks=ゆうちょ=1113", 1)


def test_beancount_takes_any_collectors_name(book):
    book.open("tokyo-general", "2025-04-03")
    book.load("collectors", "collector,kind\nカード 1,card\nvisa,card")
    book.pay("2025-05-20", 1, "--collector 'カード 1'")
    book.pay("2025-05-20", 2, "--collector visa")
    text = book.run("export journal --format beancount").out
    assert "Assets:InTransit:X--30ab--30fc--30c9--20-1  1 JPY" in text
    assert "Assets:InTransit:X-visa  2 JPY" in text


def test_a_card_or_slip_that_is_entered_by_hand_is_with_its_collector_and_one_from_before_stays(book):
    book.open("tokyo-general", "2025-04-03")
    earlier = "reference,contract,date,amount,method\n1,C,2025-05-01,100,card"
    book.load("payments", earlier)
    book.load("collectors", "collector,kind\nCARDS,card\nAGENT,store")
    book.load("payments", f"{earlier}\n2,C,2025-05-02,200,カード\n3,C,2025-05-03,400,slip")
    assert (held(book), journal(book)["Assets:Cash"]) == ({"AGENT": 400, "CARDS": 200}, 100)
    said = book.run("pay C 800 --reference 4111111111111111 --method card --on 2025-05-04", 1).err
    assert ("card's number" in said, "1111" in said) == (True, False)
    book.load("collectors", "collector,kind\nOTHERS,card")
    assert "CARDS, OTHERS" in book.run("pay C 800 --reference 4 --method card --on 2025-05-04", 1).err
