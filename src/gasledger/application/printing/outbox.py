"""The outbox: the letters that have not gone out, and which of them are held."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from typing import Literal, NamedTuple, cast

from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.printing.contents import Item
from gasledger.application.printing.outdated import Outdated
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.codec import statement_id
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.letters import Unsent
from gasledger.domain.stream_kinds import CONTRACT
from gasledger.memory import pages_of, sorted_in_packs
from gasledger.messages import Message
from gasledger.storage import streams, vault
from gasledger.storage.database import Database
from gasledger.storage.read_models import accounts, statements
from gasledger.storage.read_models import contracts as directory
from gasledger_projections.printing.statements import goes_to_a_payer

_PAGE = 250


class Listed(NamedTuple):
    """A letter, and what keeps it from being printed, if anything."""

    item: Item
    unsent: Unsent | None
    """None if it has gone out already, or is a payer's statement."""
    left_out: Message | None = None
    route: str | None = None


class OutboxRow(NamedTuple):
    letter: str
    contract: str
    """The contract, or for a combined statement the payer."""
    kind: str
    state: Literal["waiting", "held"]
    date: date
    amount_yen: int
    """An invoice's own charges, or what a reminder or statement asks for."""
    route: str | None
    customer: str | None
    reason: Message | None


def outbox(repository: LedgerRepository, as_of: date, among: ContractFilter = WHOLE_BOOK) -> Iterator[OutboxRow]:
    """Yields the unsent letters that are dated up to a day. Consume it inside one `db.reading()`."""
    for page in pages_of(of_contracts(repository, as_of, among), _PAGE):
        names = directory.customers(repository.db, {each.item.contract for each in page})
        for item, unsent, why, route in page:
            assert unsent
            what = unsent.id(item.contract), item.contract, unsent.kind, _state(why)
            yield OutboxRow(*what, unsent.on, unsent.yen, route, names.get(item.contract), why)
    yield from _statement_rows(repository, of_payers(repository, as_of, among))


def _statement_rows(repository: LedgerRepository, listed: Sequence[Listed]) -> Iterator[OutboxRow]:
    events = streams.at(repository.db, [each.item.position for each in listed])
    made = [cast(ev.StatementMade, events[each.item.position]) for each in listed]
    details = vault.read(repository.db, {each.to for each in made})
    for statement, (_, _, why, _) in zip(made, listed, strict=True):
        what = statement_id(statement.payer, statement.number), statement.payer, "statement", _state(why)
        yield OutboxRow(
            *what, statement.on, statement.balance_yen, None, details.get(statement.to, {}).get("name"), why
        )


def unsent_through(db: Database, day: date) -> Counter[str]:
    """Counts each contract's and payer's unsent letters up to a day, from snapshots alone."""
    found = Counter(row.payer for row in statements.unsent(db) if row.date <= str(day))
    for page in accounts.pages(db, _PAGE):
        found.update({name: count for name, each in page.items() if (count := each.letters.count_through(day))})
    return found


def _state(left_out: Message | None) -> Literal["waiting", "held"]:
    return "held" if left_out else "waiting"


def of_contracts(repository: LedgerRepository, day: date, among: ContractFilter) -> Iterator[Listed]:
    """Yields contracts' own unsent letters in order."""
    outdated = Outdated(repository, day, among.candidates(repository.db, day))
    for page in among.pages(repository.db, day, _PAGE):
        contracts = {name: contract for name, contract in page.items() if contract.letters.count}
        found = repository.for_each(contracts, lambda each: own_among(each, each.letters.unsent, day))
        for each in judged(repository, dict(zip(contracts, found, strict=True)), outdated):
            yield each._replace(route=contracts[each.item.contract].route_on(day))


def own_among(contract: Contract, letters: Iterable[Unsent], day: date) -> list[Unsent]:
    """Keeps the letters up to a day that are posted by themselves."""
    return [each for each in letters if each.on <= day and not goes_to_a_payer(contract, each)]


def judged(
    repository: LedgerRepository, letters: Mapping[str, Sequence[Unsent]], outdated: Outdated
) -> Iterator[Listed]:
    """Tells which of these contracts' letters are held. An invoice is held with any that it brings forward."""
    items = items_of(repository, letters)
    left_out, first_held = outdated.among([item for item, _ in items]), dict[str, str]()
    for item, letter in items:
        name, why = item.contract, left_out.get(item.position)
        if letter.first and why:
            first_held.setdefault(name, letter.id(name))
        elif letter.first and name in first_held:
            why = Message("paper.behind_a_held_one", letter=letter.id(name), earlier=first_held[name])
        yield Listed(item, letter, why)


def of_payers(repository: LedgerRepository, day: date, among: ContractFilter) -> list[Listed]:
    """Lists the unsent statements, which are on no route."""
    rows = statements.unsent(repository.db) if among.covers(None) and not among.contract else []
    items = [Item(row.payer, row.position, row.number, is_statement=True) for row in rows if row.date <= str(day)]
    return _statements(repository, items, Outdated(repository, day)) if items else []


def among_items(repository: LedgerRepository, items: Iterable[Item], day: date) -> Iterator[Listed]:
    """Yields these letters by contract, whether or not they have gone out."""
    outdated, of_payers = Outdated(repository, day), []
    for page in pages_of(sorted_in_packs(items), _PAGE):
        of_payers += [item for item in page if item.is_statement]
        own = [item for item in page if not item.is_statement]
        left_out = outdated.among(own)
        for item, contract, letter in _with_letters(repository, own):
            why = left_out.get(item.position)
            if letter and goes_to_a_payer(contract, letter):
                why = Message("paper.goes_to_a_payer", letter=letter.id(contract.id))
            yield Listed(item, letter, why)
    yield from _statements(repository, of_payers, outdated)


def items_of(repository: LedgerRepository, letters: Mapping[str, Sequence[Unsent]]) -> list[tuple[Item, Unsent]]:
    """Finds each of these contracts' letters in the log."""
    wanted = [(name, letter) for name, own in letters.items() for letter in own]
    positions = streams.positions_of(repository.db, [(CONTRACT.named(name), each.version) for name, each in wanted])
    return [
        (Item(name, positions[CONTRACT.named(name), letter.version], letter.first or None), letter)
        for name, letter in wanted
    ]


def _with_letters(
    repository: LedgerRepository, items: Sequence[Item]
) -> Iterator[tuple[Item, Contract, Unsent | None]]:
    versions, by_contract = streams.versions_at(repository.db, [item.position for item in items]), defaultdict(list)
    for item in items:
        by_contract[item.contract].append(item)

    def look_up(contract: Contract) -> list[tuple[Item, Contract, Unsent | None]]:
        return [(item, contract, contract.letters.at(versions[item.position])) for item in by_contract[contract.id]]

    for found in repository.for_each(dict(sorted(repository.snapshots(by_contract).items())), look_up):
        yield from found


def _statements(repository: LedgerRepository, items: Sequence[Item], outdated: Outdated) -> list[Listed]:
    """Holds a statement while a correction that lowers it is yet to be issued, or is on no statement of its own."""
    events, found, held = streams.at(repository.db, [item.position for item in items]), [], dict[str, Message]()
    unsent = {(row.payer, row.number) for row in statements.unsent(repository.db)} if items else set()
    for item in sorted(items):
        lines = cast(ev.StatementMade, events[item.position]).lines
        name = statement_id(item.contract, item.number or 0)
        if lowered := outdated.contracts_lowered(lines):
            held[item.contract] = Message("paper.statement_held", letter=name, contracts=lowered)
        elif (item.contract, item.number) in unsent and (lowered := _lowered_since(repository, item.contract, lines)):
            held[item.contract] = Message("paper.statement_overtaken", letter=name, contracts=lowered)
        found.append(Listed(item, None, held.get(item.contract)))
    return found


def _lowered_since(repository: LedgerRepository, payer: str, lines: Sequence[ev.StatementLine]) -> list[str]:
    """Lists the contracts on a statement that have a later invoice of credit for the payer, on no statement."""
    return [
        name
        for name, contract in sorted(repository.snapshots({line.contract for line in lines}).items())
        if any(
            each.yen < 0 and not each.statement and contract.payer_on(each.on) == payer
            for each in contract.letters.recent
        )
    ]
