"""The Collectors aggregate: who takes money for us, and which of them a mandate or a file belongs to."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import ClassVar

from gasledger.domain import events as ev
from gasledger.domain.aggregate import Aggregate, folds
from gasledger.domain.decisions import ALREADY_RECORDED, Decision, objection, refusal
from gasledger.domain.events import Collector
from gasledger.domain.money.debiting import YUCHO
from gasledger.messages import Message, Text

REQUEST_HEADER = ("client_code", "client_name", "bank", "bank_name", "branch", "branch_name", "account_type", "account")
"""The fields of a collector that head a bank's file."""
NEEDED_FOR_DEBITS = tuple(name for name in REQUEST_HEADER if name not in ("bank_name", "branch_name"))
AT_THE_COUNTER = ev.Channel("counter")
UNNAMED_STORE_AGENT = Collector("store", "store")
"""Whoever holds what stores take, in a ledger that has recorded no store agent."""


def collector_in(settings: Mapping[str, str]) -> Collector:
    """Gives the collector of the `debit_*` settings. It takes every bank mandate that no other does."""
    header = {name: settings.get(f"debit_{name}", "") for name in REQUEST_HEADER}
    return Collector(None, "debit", "", (), False, **header)


def our_account(bank: str, branch: str, account: str) -> str | None:
    """Names one of our bank accounts as the journal's settings do, if all of it is known."""
    return f"{bank}-{branch}-{account.zfill(7)}" if bank and branch and account else None


def channel_of(collector: Collector, bank: str | None = None) -> ev.Channel:
    """Tells where the money that a collector takes then lies. `bank` is our account, if its file names one."""
    if collector.holds_money:
        return ev.Channel("transit", collector.id)
    return ev.Channel("bank", collector.id, bank or our_account(collector.bank, collector.branch, collector.account))


def named(collector: str | None) -> Text:
    return collector or Message("collector.of_the_settings")


@dataclass
class Collectors(Aggregate):
    id: ClassVar[str] = "reference:collectors"
    version: int = 0
    by_id: dict[str, Collector] = field(default_factory=dict)
    client_codes: dict[str, set[int]] = field(default_factory=dict)
    """Every client code that each has had, since a result may come under the one that its request had."""

    # Commands

    def record(self, new: Collector, on: date) -> Decision:
        """Records a collector. Refuses another kind than it had, and one whose mandates or files could be another's."""
        if (known := self.by_id.get(new.id or "")) == new:
            return ALREADY_RECORDED
        if known and known.kind != new.kind:
            raise refusal("kind", "collector.kind_stays", collector=new.id, kind=known.kind)
        if new.kind != "debit" and new.banks:
            raise refusal("banks", "collector.banks_of_another_kind")
        if new.kind == "debit" and (missing := [name for name in NEEDED_FOR_DEBITS if not getattr(new, name)]):
            raise refusal(missing[0], "collector.header_incomplete", columns=missing)
        for other in (each for each in self.of_kind(new.kind) if each.id != new.id):
            if shared := sorted(set(other.banks) & set(new.banks)):
                raise refusal("banks", "collector.bank_taken", bank=shared[0], collector=other.id)
            if new.kind == "debit" and has_same_header(new, other):
                raise refusal("client_code", "collector.header_taken", collector=other.id)
        recorded = ev.CollectorRecorded(on=on, collector=new)
        return Decision([recorded], objection("collector", "collector.differs", collector=new.id) if known else None)

    # State

    @folds(ev.CollectorRecorded)
    def _recorded(self, event: ev.CollectorRecorded) -> None:
        name, code = event.collector.id or "", event.collector.client_code
        self.by_id[name] = event.collector
        self.client_codes.setdefault(name, set()).update([int(code)] if code else [])

    def of_kind(self, *kinds: ev.CollectorKind) -> list[Collector]:
        return [each for each in self.by_id.values() if each.kind in kinds]

    def get(self, name: str, *kinds: ev.CollectorKind) -> Collector:
        """Finds a collector. Refuses an unknown one, and one that is of none of those kinds."""
        found = self.by_id.get(name)
        if not found and name == UNNAMED_STORE_AGENT.id:
            found = UNNAMED_STORE_AGENT
        if not found and not self.by_id:
            raise refusal("collector", "collector.none_recorded", collector=name)
        if not found:
            raise refusal("collector", "collector.unknown", collector=name, known=sorted(self.by_id))
        if kinds and found.kind not in kinds:
            raise refusal("collector", "collector.of_another_kind", collector=name, kind=found.kind)
        return found

    def only_card_company(self) -> Collector:
        """Finds the card company of a row that names none. Refuses unless there is just one."""
        if len(found := self.of_kind("card")) != 1:
            raise refusal("collector", "collector.which_card_company")
        return found[0]

    def for_mandate(self, details: Mapping[str, str]) -> str | None:
        """Finds a mandate's collector: the one that it names, or else the one that lists its bank, or else None."""
        listing = (each.id for each in self.by_id.values() if details.get("bank") in each.banks)
        return details.get("collector") or next(listing, None)

    def for_results(self, client_code: int, bank: str, settings: Mapping[str, str]) -> Collector:
        """Finds whose debit results have that header. Two banks may have given us the same client code."""
        usual = collector_in(settings)
        found = [each for each in self.of_kind("debit") if client_code in self.client_codes[each.id or ""]]
        found += [usual] if usual.client_code and int(usual.client_code) == client_code else []
        # ゆうちょ may leave its own code blank.
        return max(found, key=lambda each: each.bank == (bank or YUCHO), default=usual)

    def for_slip(self, issuer_code: str) -> Collector:
        """Finds the store agent: the only one, or else the one whose client code is the slip's issuer code."""
        agents = self.of_kind("store") or [UNNAMED_STORE_AGENT]
        issuers = [each for each in agents if int(issuer_code) in self.client_codes.get(each.id or "", ())]
        if len(agents) > 1 and len(issuers) != 1:
            raise refusal("barcode", "collector.which_store_agent", agents=[each.id for each in agents])
        return (issuers or agents)[0]


def has_same_header(one: Collector, other: Collector) -> bool:
    """Tells whether two debit collectors' results could not be told apart."""
    return one.bank == other.bank and one.client_code.lstrip("0") == other.client_code.lstrip("0")
