"""A rule that a later release mends still replays the charges that it priced."""

from msgspec.structs import replace

from gasledger.domain.contracts import contract
from gasledger_projections import superseded
from gasledger_projections.audit import replay
from gasledger_projections.billing.rulebook import Rulebook
from gasledger_projections.tariffs.pricing import Pricer
from tests.book import made_up_tariff


def test_a_pretended_fix_replays_old_bills_as_issued_and_prices_new_ones_anew(lite, monkeypatch):
    lite.damaged = True  # Once the pretence ends, its second bill is by rules that do not exist.
    lite.tariff(made_up_tariff())
    lite.open("made-up", "2023-05-16")
    lite.read("2023-06-15,10", "2023-07-14,20")
    lite.bill("2023-06-30")
    before_the_fix, old_number = Pricer.price, contract.RULES_VERSION

    def a_yen_less(self, *arguments):
        priced = before_the_fix(self, *arguments)
        return replace(priced, amount_yen=priced.amount_yen - 1)

    class OldPricer(Pricer):
        price = before_the_fix

    class OldRules(Rulebook):
        pricer_class = OldPricer

    monkeypatch.setattr(Pricer, "price", a_yen_less)
    for module in (contract, replay):
        monkeypatch.setattr(module, "RULES_VERSION", old_number + 1)
    assert "issued as 2000 and derives as 1999" in lite.run("verify", 1).out
    monkeypatch.setitem(superseded.SUPERSEDED, old_number, OldRules())
    lite.bill("2023-07-31")
    assert lite.charges() == [2000, 1999]
    lite.run("verify")
    monkeypatch.undo()
    assert "needs a newer gasledger" in lite.run("replay C-0002", 1).err
