"""Writes the journal as a beancount file."""

import re
from collections.abc import Iterable
from functools import cache
from typing import IO

from gasledger.files.output import printable
from gasledger_projections.books.journal import Entry


def write_beancount(entries: Iterable[Entry], file: IO[str]) -> None:
    """Writes the entries, opening each account on the day it is first used. They must come in date order."""
    file.write('option "operating_currency" "JPY"\n')
    opened = set()
    for entry in entries:
        file.write("\n")
        postings = [(_account(name), yen) for name, yen in entry.postings]
        for account, _ in postings:
            if account not in opened:
                opened.add(account)
                file.write(f"{entry.date} open {account} JPY\n\n")
        file.write(f"{entry.date} * {_quoted(entry.contract or '')} {_quoted(entry.id)}\n")
        if entry.concerns != entry.date[:7]:
            file.write(f"  concerns: {_quoted(entry.concerns)}\n")
        file.writelines(f"  {account}  {yen} JPY\n" for account, yen in postings)


@cache
def _account(name: str) -> str:
    """Spells an account as beancount needs. A collector's id may be any text, and two must not become one."""
    kind, above, *rest = name.split(":", 2)
    if not rest or re.fullmatch(r"[A-Z0-9][A-Za-z0-9-]*", rest[0]):
        return name
    return f"{kind}:{above}:X-" + re.sub(r"[^A-Za-z0-9]", lambda found: f"-{ord(found[0]):x}-", rest[0])


def _quoted(text: str) -> str:
    return '"' + printable(text).replace("\\", "\\\\").replace('"', '\\"') + '"'
