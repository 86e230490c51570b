"""A sample of bills for an auditor, with their dispute files."""

import heapq
import io
import zipfile
from datetime import date
from hashlib import sha256
from typing import IO, NamedTuple
from urllib.parse import quote

from gasledger.application.audit.replays import replay
from gasledger.application.disputes.dispute_files import dispute_file
from gasledger.application.ledger_application import LedgerApplication
from gasledger.errors import NotFound
from gasledger.files.output import Report, write_csv
from gasledger.messages import Message
from gasledger.rules.months import first_day, last_day
from gasledger.storage.read_models import charges

MOST_IN_A_SAMPLE = 1000


class Sampled(NamedTuple):
    id: str
    contract: str
    period_end: date
    amount_yen: int
    matches: bool
    file: str


def write_sample(
    ledger: LedgerApplication, file: IO[bytes], first_month: str, last_month: str, size: int, seed: str, language: str
) -> list[Sampled]:
    """Draws and writes a sample. docs/auditor.md gives the rule, so that auditors can draw it again without us."""
    rows = []
    with ledger.db.reading(), zipfile.ZipFile(file, "w") as archive:
        bills = charges.gas_bill_ids(ledger.db, first_day(first_month), last_day(last_month))
        chosen = heapq.nsmallest(size, bills, key=lambda name: sha256(f"{seed}\n{name}".encode()).digest())
        if not chosen:
            raise NotFound(Message("audit.nothing_to_sample", first=first_month, last=last_month))
        with ledger.observer.progress("verifying", len(chosen)) as advance:
            for place, name in enumerate(chosen, 1):
                bill, member = replay(ledger, name), f"{place:04d}-{quote(name, safe='')[:100]}.zip"
                archive.writestr(member, dispute_file(ledger, name, language))
                rows.append(Sampled(name, bill.contract, bill.period_end, bill.issued_yen, bill.matches, member))
                advance(1)
        write_csv(Report.of(Sampled, rows), index := io.StringIO(), line_end="\r\n")
        archive.writestr("sample.csv", index.getvalue().encode("utf-8-sig"))
    return rows
