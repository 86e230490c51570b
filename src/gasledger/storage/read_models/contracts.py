"""The `contracts` read model: who and where, folded for searching."""

import re
import unicodedata
from collections.abc import Collection, Iterable, Mapping, Sequence
from datetime import date
from typing import NamedTuple

from gasledger.domain.contracts.contacts import Contact, overlaid
from gasledger.domain.contracts.contract import Contract
from gasledger.kana import to_katakana, usual_spelling
from gasledger.storage import vault
from gasledger.storage.database import Database, Row

_IGNORED = re.compile(r"[\s\-‐‑–—―−ー・\x00]")
_HONORIFIC = re.compile(r"(様|さま|御中)$")
_IGNORED_IN_SEARCH = re.compile(r"[\s‐‑–—―−ー・〒\x00]|(?<!\d)-|-(?!\d)")


class Listing(NamedTuple):
    contract: str
    tariff: str
    start_date: str
    customer_number: str | None
    number_key: str | None
    premises: str | None
    customer: str | None
    address: str | None
    address_key: str | None
    search: str
    route: str | None
    route_since: str | None
    """The day of its last change of route, which may be still to come. `route` holds from then."""
    payer: str | None
    """The payer that it is last given."""
    former_payers: str | None
    """Its other payers, one on each line."""


class Holder(NamedTuple):
    number_key: str
    contract: str
    start_date: str
    end_date: str | None


def fold(text: str) -> str:
    """Makes width, case, kana, spaces and dashes irrelevant."""
    return _IGNORED.sub("", to_katakana(unicodedata.normalize("NFKC", text).casefold()))


def search_key(text: str) -> str:
    """Folds text for searching, more loosely than `fold` does to compare addresses. A dash between digits stays."""
    if text.isascii() and text.isalnum():  # As most ids and numbers are.
        return text.lower()
    return _IGNORED_IN_SEARCH.sub("", usual_spelling(text))


def search_words(text: str) -> list[str]:
    """Makes a search key of each word, without the honorific that follows a name on a letter."""
    return [key for word in text.split()[:8] if (key := search_key(_HONORIFIC.sub("", word)))]


def number_key(customer_number: str | None) -> str | None:
    return (customer_number or "").lstrip("0") or None


def listings(db: Database, contracts: Iterable[Contract]) -> list[Listing]:
    """Builds these contracts' rows. A contract whose opening was undone has none."""
    opened = [contract for contract in contracts if contract.is_opened]
    known = vault.read(db, [digest for each in opened for digest in each.holder_digests(date.max)])
    rows = []
    for contract in opened:
        digests = contract.holder_digests(date.max)
        details = merged_details(digests, known)
        name, address, number = details.get("customer"), details.get("address"), contract.customer_number
        search = _search_text(contract, [known[digest] for digest in digests if digest in known])
        what = contract.id, contract.tariff, contract.start_date.isoformat(), number, number_key(number)
        where = contract.premises or details.get("premises"), name, address, fold(address or "") or None
        moved = contract.latest_change("route")
        route = contract.route_on(date.max), moved.on.isoformat() if moved else None
        payer = contract.payer_on(date.max)
        former_payers = "\n".join(sorted(contract.payers - {payer})) or None
        rows.append(Listing(*what, *where, search, *route, payer, former_payers))
    return rows


def _search_text(contract: Contract, ever_held: Iterable[vault.Details]) -> str:
    """Joins all that a caller may give, former names and addresses too. Numbers are there without their dashes."""
    texts = [contract.id, contract.customer_number]
    for details in ever_held:
        texts += [details.get(part) for part in Contact._fields if part != "phone"]
        texts += [details[part].replace("-", "") for part in ("phone", "postcode", "mail_postcode") if part in details]
    return " ".join(dict.fromkeys(search_key(text) for text in texts if text))


def merged_details(digests: Sequence[str], known: Mapping[str, vault.Details]) -> vault.Details:
    """Gives the details that stand after each of a contract's `holder_digests` in turn."""
    details = vault.Details()
    for digest in digests:
        details = overlaid(details, known.get(digest, {}))
    return details


def differing_only_in_case(db: Database) -> set[str]:
    """Finds the contract ids that a case-blind disk would confuse, in lower case."""
    return {name for (name,) in db.query("SELECT lower(contract) FROM contracts GROUP BY 1 HAVING count(*) > 1")}


def relist(db: Database, contracts: Collection[Contract]) -> None:
    rows = listings(db, contracts)
    db.upsert("contracts", rows)
    if unlisted := [contract.id for contract in contracts if not contract.is_opened]:
        db.query_in("DELETE FROM contracts WHERE contract {in}", unlisted)


def named(db: Database, contracts: Collection[str]) -> list[Listing]:
    return sorted(_listed(db.query_in("SELECT * FROM contracts WHERE contract {in}", contracts)))


def customers(db: Database, contracts: Collection[str]) -> dict[str, str]:
    """Gives the customer's name for each of these contracts that has one."""
    return {row.contract: row.customer for row in named(db, contracts) if row.customer}


def after(db: Database, contract: str, limit: int) -> list[Listing]:
    return _listed(db.query("SELECT * FROM contracts WHERE contract > ? ORDER BY contract LIMIT ?", [contract, limit]))


def matching(
    db: Database, words: Collection[str], limit: int, *, without_dashes: bool = False, only_current: bool = False
) -> list[Listing]:
    """Finds the contracts whose `search` text holds every one of these search keys."""
    # A dash is kept only between digits, so most words can spare the database from taking the dashes out.
    words = sorted(words, key=_has_digits_together)
    patterns = ["%" + word.replace("!", "!!").replace("%", "!%").replace("_", "!_") + "%" for word in words]
    bare = "replace(search, '-', '')" if without_dashes else "search"
    texts = (bare if _has_digits_together(word) else "search" for word in words)
    conditions = [f"{text} LIKE ? ESCAPE '!'" for text in texts]
    if only_current:
        conditions.append("EXISTS (SELECT 1 FROM accounts WHERE contract = contracts.contract AND end_date IS NULL)")
    sql = f"SELECT * FROM contracts WHERE {' AND '.join(conditions)} LIMIT ?"
    return sorted(_listed(db.query(sql, [*patterns, limit])))


def _has_digits_together(word: str) -> bool:
    return bool(re.search(r"\d\d", word))


def end_dates(db: Database, contracts: Collection[str]) -> dict[str, date]:
    """Gives the day on which supply ended, for each of these contracts that has one."""
    sql = "SELECT contract, end_date FROM accounts WHERE contract {in} AND end_date IS NOT NULL"
    return {name: date.fromisoformat(day) for name, day in db.query_in(sql, contracts)}


def latest_by(db: Database, column: str, keys: Collection[str], most: int) -> list[Listing]:
    """Finds, for each value of that column, the contracts that started last."""
    nth = f"row_number() OVER (PARTITION BY {column} ORDER BY start_date DESC)"
    ranked = f"SELECT *, {nth} AS nth FROM contracts WHERE {column} {{in}}"
    return _listed([row[:-1] for row in db.query_in(f"SELECT * FROM ({ranked}) ranked WHERE nth <= {most}", keys)])


def holders_of(db: Database, number_keys: Collection[str]) -> list[Holder]:
    sql = (
        "SELECT number_key, contracts.contract, start_date, end_date "
        "FROM contracts JOIN accounts USING (contract) WHERE number_key {in}"
    )
    return [Holder(*row) for row in db.query_in(sql, number_keys)]


def possibly_on(db: Database, tariffs: Collection[str], among: Collection[str] | None = None) -> list[str]:
    """Lists the contracts, of all or `among` some, that opened on one of these tariffs or have changed plan."""
    if among is not None:
        sql = "SELECT contract, tariff, changed_plan FROM contracts JOIN accounts USING (contract) WHERE contract {in}"
        return sorted(name for name, tariff, has_changed in db.query_in(sql, among) if has_changed or tariff in tariffs)
    sql = "SELECT contract FROM contracts WHERE tariff {in} UNION SELECT contract FROM accounts WHERE changed_plan = 1"
    return sorted(name for (name,) in db.query_in(sql, tariffs))


def possibly_on_route(db: Database, route: str | None, day: date) -> list[str]:
    """Lists the contracts that are now on a route, or with None on none, and all whose route changes after that day."""
    now, params = ("route = ?", [route]) if route else ("route IS NULL", [])
    sql = f"SELECT contract FROM contracts WHERE {now} UNION SELECT contract FROM contracts WHERE route_since > ?"
    return sorted(name for (name,) in db.query(sql, [*params, day.isoformat()]))


def rerouted_after(db: Database, day: date) -> list[str]:
    return [name for (name,) in db.query("SELECT contract FROM contracts WHERE route_since > ?", [day.isoformat()])]


def has_route(db: Database, route: str) -> bool:
    return bool(db.value("SELECT 1 FROM contracts WHERE route = ? LIMIT 1", [route]))


def routes(db: Database) -> list[str]:
    """Lists the routes that contracts are now on. It only hops through the index."""
    sql, found = "SELECT route FROM contracts WHERE route > ? ORDER BY route LIMIT 1", [""]
    while route := db.value(sql, [found[-1]]):
        found.append(route)
    return found[1:]


def supplied_by_route(db: Database) -> dict[str | None, int]:
    """Counts the contracts that have not ended, by the route that each is last given."""
    sql = "SELECT route, count(*) FROM contracts JOIN accounts USING (contract) WHERE end_date IS NULL GROUP BY route"
    return dict(db.query(sql))


def last_paid_by(db: Database, payers: Collection[str]) -> list[tuple[str, str]]:
    """Lists each of those payers with each contract that is last given it."""
    rows = db.query_in("SELECT payer, contract FROM contracts WHERE payer {in}", payers)
    return [(payer, name) for payer, name in rows]


def by_former_payer(db: Database) -> dict[str, list[str]]:
    """Lists the contracts that have left each payer, or are to leave it. They are few."""
    found: dict[str, list[str]] = {}
    for name, payers in db.query("SELECT contract, former_payers FROM contracts WHERE former_payers > ''"):
        for payer in payers.split("\n"):
            found.setdefault(payer, []).append(name)
    return found


def ever_with_a_payer(db: Database) -> set[str]:
    sql = "SELECT contract FROM contracts WHERE payer IS NOT NULL OR former_payers IS NOT NULL"
    return {name for (name,) in db.query(sql)}


def _listed(rows: list[Row]) -> list[Listing]:
    return [Listing(*row) for row in rows]


def tariffs_in_use(db: Database, first: date, last: date) -> list[str]:
    """Lists the tariffs that the contracts supplied in those days opened on."""
    sql = (
        "SELECT DISTINCT tariff FROM contracts JOIN accounts USING (contract) "
        "WHERE start_date <= ? AND (end_date IS NULL OR end_date >= ?)"
    )
    return sorted(name for (name,) in db.query(sql, [last.isoformat(), first.isoformat()]))
