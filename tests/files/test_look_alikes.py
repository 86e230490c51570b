"""Checks identifiers that differ only by zeros, case or look-alikes."""

import pytest

from gasledger.likeness import likeness_key


@pytest.mark.parametrize(
    ("one", "other"), [("000123", "123"), ("M-A1", "MーA1"), ("m-a01", "M-A1"), ("A1O", "A10"), ("СК-l", "CK-1")]
)
def test_these_are_alike(one, other):
    assert likeness_key(one) == likeness_key(other)


def test_these_are_not():
    identifiers = ["10", "100", "1", "0", "P-1-11", "P-11-1", "P-101", "A1", "B1"]
    assert len(set(map(likeness_key, identifiers))) == len(identifiers)


@pytest.mark.parametrize(("kind", "more"), [("payments", ""), ("charges", ",手数料")])
def test_the_same_money_under_a_reference_that_lost_its_zeros_is_refused(lite, kind, more):
    lite.open("tokyo-general", "2023-05-16")
    header = "reference,contract,date,amount" + ",description" * bool(more)

    def load(*rows, status=0):
        return lite.load(kind, "\n".join([header, *(row + more for row in rows)]), status=status).err

    assert "already recorded as 000123" in load("000123,C,2023-06-01,500", "123,C,2023-06-01,500", status=1)
    assert "Warning" not in load("000123,C,2023-06-01,500") + load("000123,C,2023-06-01,500")
    assert "already recorded as 000123" in load("123,C,2023-06-01,500", status=1)
    assert "reference 123 differs from 000123" in load("123,C,2023-07-01,500")


def test_a_new_contract_or_meter_draws_a_warning_and_an_unknown_one_a_hint(lite):
    lite.open("tokyo-general", "2023-05-16", "007", meter="M-A1")
    assert "Did you mean M-A1?" in lite.read("2023-06-15,30", meter="ｍ－ａ１", status=1).err
    assert "Did you mean 007?" in lite.run("pay 7 100 --reference P", 1).err
    assert "Did you mean 007?" in lite.run("statement 7", 1).err
    said = lite.open("tokyo-general", "2023-05-16", "7", meter="MーA1").err
    assert "contract 7 differs from 007" in said
    assert "meter MーA1 differs from M-A1" in said
    assert "Warning" not in lite.open("tokyo-general", "2023-05-16", "7", meter="MーA1").err
    exchange = "meter,date,reading,kind,new_meter,new_reading\nM-A1,2023-06-01,5,exchange,M-A01,0"
    assert "meter M-A01 differs from M-A1" in lite.load("readings", exchange).err
