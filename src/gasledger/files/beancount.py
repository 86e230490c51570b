"""Writes the journal as a beancount file."""

from collections.abc import Iterable
from typing import IO

from gasledger.files.output import printable
from gasledger_projections.books.journal import Entry


def write_beancount(entries: Iterable[Entry], file: IO[str]) -> None:
    """Writes the entries, opening each account on the day it is first used. They must come in date order."""
    file.write('option "operating_currency" "JPY"\n')
    opened = set()
    for entry in entries:
        file.write("\n")
        for account, _ in entry.postings:
            if account not in opened:
                opened.add(account)
                file.write(f"{entry.date} open {account} JPY\n\n")
        file.write(f"{entry.date} * {_quoted(entry.contract or '')} {_quoted(entry.id)}\n")
        if entry.concerns != entry.date[:7]:
            file.write(f"  concerns: {_quoted(entry.concerns)}\n")
        file.writelines(f"  {account}  {yen} JPY\n" for account, yen in entry.postings)


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'
