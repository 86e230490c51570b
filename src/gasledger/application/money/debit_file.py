"""Writes a debit request's file, which must be on the disk before the request is recorded."""

from collections.abc import Set
from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from gasledger.files.saving import provisional_file, require_replaceable

# Places in a file as we write it: records of 120 bytes, each with CR LF.
_KIND, _DEBIT_DATE = slice(0, 3), slice(54, 58)
_TRAILERS_RESULTS = slice(-225, -189)
_CUSTOMER_NUMBER = slice(91, 111)


def written(
    path: Path, data: bytes, *, has_debits: bool, earlier_numbers: Set[str | None]
) -> AbstractContextManager[None]:
    """Keeps the file in place for as long as the block, and for good if the block succeeds.

    It may replace only its own earlier version. A request with no debits writes nothing, and removes that version.
    `earlier_numbers` are the customer numbers that its earlier versions had.
    """
    if _holds_earlier_version(path, data, earlier_numbers):
        return provisional_file(path, data if has_debits else None)
    if not has_debits:
        return nullcontext()
    require_replaceable(path)
    return provisional_file(path, data)


def _holds_earlier_version(path: Path, data: bytes, earlier_numbers: Set[str | None]) -> bool:
    """Tells whether the file is this request's. A header has no year and a result shares it, so it cannot tell."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                header = file.read(_DEBIT_DATE.stop)
                if all(header[part] == data[part] for part in (_KIND, _DEBIT_DATE)):
                    found = header + file.read()
                    is_request = found[_TRAILERS_RESULTS] == data[_TRAILERS_RESULTS]
                    return found == data or (is_request and _is_only_for(found, earlier_numbers))
    return False


def _is_only_for(request: bytes, numbers: Set[str | None]) -> bool:
    """Tells a request's own file from another route's for the same day, whose header is the same."""
    if None in numbers:  # Format 1 kept no numbers, and had one request to a day.
        return True
    debits = (record for record in request.splitlines() if record.startswith(b"2"))
    return bool(numbers) and all(each[_CUSTOMER_NUMBER].lstrip(b"0").decode("latin-1") in numbers for each in debits)
