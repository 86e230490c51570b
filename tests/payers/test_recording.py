"""Recording, undoing and forgetting payers."""

import pytest

from tests.payers.head_office import CONTRACTS, PAYERS, bill_may


@pytest.mark.both_databases
def test_a_payer_is_skipped_when_imported_again_and_changed_only_by_a_revision(shops):
    assert "1 already recorded" in shops.load("payers", PAYERS).out
    moved = "支払者番号,名称,住所\nHEAD,架空商事,別市新町2番"
    assert "recorded with another name, address" in shops.load("payers", moved, status=1).err
    assert "1 revised" in shops.revise("payers", moved).out
    assert "1 already recorded" in shops.load("payers", PAYERS.replace("本町1番", "新町2番")).out
    shops.run("undo payers --reason mistaken")
    assert "1 already recorded" in shops.load("payers", PAYERS).out


def test_an_unknown_payer_and_a_shared_id_or_number_are_refused_by_row(shops):
    seal = shops.seal()
    said = shops.load("payers", "payer,name,customer_number\nA,x,\nP,x,003\nQ,x,0900\nR,x,7\nS,x,7", status=1).err
    assert "A contract has this id" in said
    assert all(f"customer number of {other}," in said for other in ("C", "HEAD", "R", "S"))
    assert "no payer NOBODY" in shops.open("plan", "2025-04-03", "D", payer="NOBODY", status=1).err
    assert "A payer has this id" in shops.open("plan", "2025-04-03", "HEAD", status=1).err
    assert "number of HEAD" in shops.open("plan", "2025-04-03", "D", customer_number="0900", status=1).err
    assert "no payer NOBODY" in shops.revise("contracts", CONTRACTS.replace("HEAD", "NOBODY"), status=1).err
    assert "no payer NOBODY" in shops.run("change C payer NOBODY --on 2025-05-01", 1).err
    assert shops.seal() == seal


def test_a_payer_cannot_be_undone_while_a_later_batch_names_it(shops):
    shops.load("payers", "payer,name\nOTHER,架空物産")
    shops.run("change C payer OTHER --on 2025-05-01")
    assert "(changes," in shops.run("undo payers --reason mistaken", 1).err
    shops.run("undo change --reason mistaken")
    shops.run("undo payers --reason mistaken")
    assert "no payer OTHER" in shops.run("change C payer OTHER --on 2025-05-01", 1).err
    assert "(contracts," in shops.run("undo payers --reason mistaken", 1).err


@pytest.mark.both_databases
def test_a_payer_is_forgotten_once_no_supplied_or_owing_contract_has_it(shops):
    bill_may(shops)
    assert "A, B" in shops.run("forget HEAD", 1).err
    shops.load("changes", "contract,date,change,value\nA,2025-05-20,payer,\nB,2025-05-20,payer,")
    shops.pay("2025-05-21", 5500, contract="A")
    assert "balance: B." in shops.run("forget HEAD", 1).err
    shops.pay("2025-05-21", 8500, contract="B")
    shops.run("forget HEAD")
    assert "not recorded again" in shops.load("payers", PAYERS).text
    assert not shops.sql("SELECT 1 FROM personal WHERE contract = 'HEAD'")
    assert "no payer HEAD" in shops.run("change C payer HEAD --on 2025-06-01", 1).err


def test_verify_misses_a_payers_details(shops):
    shops.tamper("DELETE FROM personal WHERE contract = 'HEAD'")
    assert "Personal details of HEAD are missing" in shops.run("verify", 1).text
