"""Writes a card company's request: CSV with `reference, member, amount`."""

import csv
import io

from gasledger.files.zengin import Fields

COLUMNS = ("reference", "member", "amount")


class CardRequestFile:
    def __init__(self) -> None:
        self._text = io.StringIO()
        self._rows = csv.DictWriter(self._text, COLUMNS, extrasaction="ignore")
        self._rows.writeheader()

    def add(self, debit: Fields) -> None:
        self._rows.writerow(debit)

    def finish(self) -> bytes:
        return self._text.getvalue().encode()


def references_in(data: bytes) -> list[str] | None:
    """Lists a request's references, or gives None for any other file."""
    header, *rows = data.decode("latin-1").splitlines() or [""]
    return [row.partition(",")[0] for row in rows] if header == ",".join(COLUMNS) else None
