"""Money as it really moved, and the books that must follow from whatever part of it the ledger has been told of."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from datetime import date, timedelta

from tests.simulation.collectors import HOLD_MONEY

FEES, SUSPENSE = "Expenses:Fees", "Liabilities:Suspense"
TILL = "Counter"


@dataclass(eq=False)
class Movement:
    """Cash that came from a customer or, if negative, went back."""

    day: date
    yen: int
    method: str
    place: str
    """The till, a bank's code, or the collector that holds it."""
    owner: str | None
    """Whose account it is for: a contract's or a payer's, or None if nothing shows whose it is."""
    collector: str | None = None
    reference: str | None = None
    short_yen: int = 0
    """What the sender's bank took out of it."""
    takes_back: "Movement | None" = None
    is_sent_back: bool = False
    """Whether we returned it from suspense ourselves."""


@dataclass(frozen=True, eq=False)
class Confirmation:
    payment: Movement


@dataclass(frozen=True, eq=False)
class Assignment:
    payment: Movement
    owner: str
    yen: int


@dataclass(frozen=True, eq=False)
class Remittance:
    day: date
    collector: str
    bank: str
    yen: int
    fee_yen: int


class Books:
    """Adds up some of those facts."""

    def __init__(self, facts):
        def of_kind(kind):
            return [each for each in facts if isinstance(each, kind)]

        self.movements, self.remittances = of_kind(Movement), of_kind(Remittance)
        self.assignments = of_kind(Assignment)
        self.confirmed = {each.payment for each in of_kind(Confirmation)}
        self.taken_back = {each.takes_back for each in self.movements}

    def is_provisional(self, movement):
        is_a_stores = movement.method == "store" and movement.yen > 0
        return is_a_stores and movement not in self.confirmed and movement not in self.taken_back

    def shares(self, movement):
        """Divides a movement among its owners, with None for suspense."""
        shares, sign = Counter({movement.owner: movement.yen}), -1 if movement.takes_back else 1
        for each in self.assignments:
            # What is sent back is only what was left in suspense. What a collector takes back is all of it.
            if each.payment is movement or (each.payment is movement.takes_back and not movement.is_sent_back):
                shares.update({each.owner: sign * each.yen, None: -sign * each.yen})
        return shares

    def borne_yen(self, movement):
        return 0 if movement in self.taken_back else movement.short_yen

    def paid_yen(self, *, is_provisional=False):
        """Gives what each owner has paid, with the banks' fees that we bear. None has what is in suspense."""
        paid = Counter()
        for each in self.movements:
            if not is_provisional or self.is_provisional(each):
                paid.update(self.shares(each))
                paid[each.owner] += self.borne_yen(each)
        return paid

    def in_suspense(self):
        """Gives what is left there of each payment."""
        left = Counter()
        for each in self.movements:
            left[each.takes_back or each] += self.shares(each)[None]
        return +left

    def places(self, day=date.max):
        """Gives what the till, each passbook and each collector has at the end of a day."""
        places = Counter()
        for each in self.movements:
            places[each.place] += each.yen * (each.day <= day)
        for each in self.remittances:
            if each.day <= day:
                places.update({each.bank: each.yen, each.collector: -each.yen - each.fee_yen})
        return places

    def may_remit_yen(self, collector, day):
        """Gives what a collector held that day, less any of it that later remittances have used."""
        later = self.of_collector(collector, day + timedelta(1), date.max)
        return later["opening_yen"] + min(later["taken_yen"] - later["remitted_yen"] - later["fees_yen"], 0)

    def accounts(self, named):
        """Gives the journal's balances. `named` are the till and banks that have an account of their own."""
        accounts = Counter({SUSPENSE: -self.paid_yen()[None]})
        for place, yen in self.places().items():
            own = "Assets:Cash" + f":{place}" * (place in named)
            accounts[f"Assets:InTransit:{place}" if place in HOLD_MONEY else own] += yen
        accounts[FEES] = sum(map(self.borne_yen, self.movements)) + sum(each.fee_yen for each in self.remittances)
        return accounts

    def of_collector(self, name, first, last):
        """Gives its row of `export collectors`. A bank remits each debit at once."""
        own = [each for each in self.movements if each.collector == name and not each.is_sent_back]
        within = [each.yen for each in own if first <= each.day <= last]
        remitted = [each for each in self.remittances if each.collector == name and first <= each.day <= last]
        held_yen = self.places(last)[name]
        provisional_yen = sum(each.yen for each in own if each.day <= last and self.is_provisional(each))
        return {
            "opening_yen": self.places(first - timedelta(1))[name],
            "taken_yen": sum(yen for yen in within if yen > 0),
            "returned_yen": -sum(yen for yen in within if yen < 0),
            "remitted_yen": sum(each.yen for each in remitted) if name in HOLD_MONEY else sum(within),
            "fees_yen": sum(each.fee_yen for each in remitted),
            "in_transit_yen": held_yen,
            "provisional_yen": min(provisional_yen, max(held_yen, 0)),
        }

    def takings(self, first, last):
        """Gives the figures that are not 0, by method, collector and column."""
        figures = defaultdict(int)
        for each in self.movements:
            if first <= each.day <= last:
                line = each.method, None if each.is_sent_back else each.collector
                figures[*line, "received_yen" if each.yen > 0 else "returned_yen"] += each.yen
                figures[*line, "payments" if each.yen > 0 else "returns"] += 1
                figures[*line, "net_yen"] += each.yen
                figures[*line, "provisional_yen"] += each.yen * self.is_provisional(each)
                figures[*line, "suspense_yen"] += self.shares(each)[None]
        return without_zeros(figures)


def without_zeros(figures):
    return {key: yen for key, yen in figures.items() if yen}
