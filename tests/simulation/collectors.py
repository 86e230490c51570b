"""The made-up collectors, and their side of each file. None of it uses the code that reads or writes those files."""

import csv
from datetime import date
from typing import NamedTuple

from gasledger.application.imports import ImportOptions, ImportRows
from gasledger.files.source import Source
from tests import bank_files
from tests.collectors.office import foreign_slip

OUR_BANK, POST, AGENT, CARDS, STORES = None, "POST", "AGENT", "CARDS", "STORES"
TAKE_DEBITS = (OUR_BANK, POST, AGENT, CARDS)
HOLD_MONEY = (AGENT, CARDS, STORES)
BANK_OF = {OUR_BANK: "0001", POST: "9900", AGENT: "0009", CARDS: "0001", STORES: "0009"}
"""Where each one's money reaches us."""
_CLIENT_CODES = {OUR_BANK: 77, POST: 77, AGENT: 78, CARDS: 79, STORES: 900000}
_KINDS = {
    POST: {"kind": "debit", "banks": "9900"},
    AGENT: {"kind": "debit", "remits": "yes"},
    CARDS: {"kind": "card"},
    STORES: {"kind": "store"},
}
_STATUS_CODES = {"provisional": "01", "confirmed": "02", "cancelled": "03"}
PAID, FAILURES = 0, (1, 1, 1, 2, 7)
"""No funds, mostly; or no such account, which ends the mandate; or another name. To a card they are all alike."""


class Asked(NamedTuple):
    """A row of a request, and in time its result."""

    number: int
    """The customer number. A member code ends with it."""
    yen: int
    reference: str | None = None
    member: str | None = None
    result: int = PAID


class StoreLine(NamedTuple):
    status: str
    day: date
    time: str
    barcode: str


def record_collectors(ledger):
    for name, kind in _KINDS.items():
        row = {"collector": name, "client_code": str(_CLIENT_CODES[name]), "client_name": "ミホン"}
        row |= {"bank": BANK_OF[name], "branch": "002", "account_type": "1", "account": "7654321"}
        ledger.execute(ImportRows("collectors", [row | kind], ImportOptions()))


def mandate(collector, number, account=1234567):
    """Gives the columns of a mandate that goes to that collector."""
    if collector == CARDS:
        return {"member": f"K{account}-{number}"}
    row = {"bank": 9900 if collector == POST else 5, "branch": 123, "account_type": 1, "account": account}
    return row | {"holder": "ｶｸｳ", "collector": AGENT if collector == AGENT else ""}


def asked_in(request):
    """Reads a request's file."""
    lines = request.file.data.decode("cp932").splitlines()
    if request.collector != CARDS:
        return [Asked(int(line[91:111]), int(line[80:90])) for line in lines if line[:1] == "2"]
    return [
        Asked(int(row["member"].partition("-")[2]), int(row["amount"]), row["reference"], row["member"])
        for row in csv.DictReader(lines)
    ]


def table(name, rows):
    return Source(name, "\n".join(",".join(map(str, row)) for row in rows).encode())


def results_file(collector, day, rows, random):
    """Gives the kind of import, and the file. A card company answers by reference or by member, in any order."""
    if collector != CARDS:
        rows = [(each.number, each.yen, each.result) for each in rows]
        data = bank_files.debit_result(f"{day:%m%d}", rows, client=_CLIENT_CODES[collector], bank=BANK_OF[collector])
        return "bank", Source("result.txt", data)
    lines = [("result", "reference", "member", "date", "amount")]
    for each in random.sample(rows, len(rows)):
        lines.append(("failed" if each.result else "paid", each.reference, each.member, day, each.yen))
    columns = random.choice([(0, 1), (0, 2, 3, 4), (0, 1, 2, 3, 4)])
    return "results", table("results.csv", ([line[column] for column in columns] for line in lines))


def store_file(lines, random):
    """Gives a table, or records of either width, in any order."""
    lines, width = random.sample(lines, len(lines)), random.choice([100, 120, None])
    if not width:
        return table("store.csv", [("status", "date", "time", "barcode"), *lines])
    rows = [(_STATUS_CODES[each.status], f"{each.day:%Y%m%d}", each.time, each.barcode) for each in lines]
    return Source("store.txt", bank_files.store_file(rows, width, random.choice([b"\r\n", b""])))


def another_systems_slip(yen, random):
    """Gives a barcode with our agent's codes. Its free digits may well be a log position of ours."""
    return foreign_slip(yen, f"{random.randrange(1, 150):016d}", "90000000000", random.choice(["999999", "300101"]))
