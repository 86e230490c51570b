"""Writes a debit request's file, which must be on the disk before the request is recorded."""

from contextlib import AbstractContextManager, nullcontext, suppress
from pathlib import Path

from gasledger.files.saving import provisional_file, require_replaceable

# Places in a file as we write it: records of 120 bytes, each with CR LF.
_KIND, _DEBIT_DATE = slice(0, 3), slice(54, 58)
_TRAILERS_RESULTS = slice(-225, -189)


def written(path: Path, data: bytes, *, has_debits: bool, is_remade: bool) -> AbstractContextManager[None]:
    """Keeps the file in place for as long as the block, and for good if the block succeeds.

    It may replace only its own earlier version. A request with no debits writes nothing, and removes that version.
    """
    if _holds_earlier_version(path, data, is_remade=is_remade):
        return provisional_file(path, data if has_debits else None)
    if not has_debits:
        return nullcontext()
    require_replaceable(path)
    return provisional_file(path, data)


def _holds_earlier_version(path: Path, data: bytes, *, is_remade: bool) -> bool:
    """Tells whether the file is this request's. A header has no year and a result shares it, so it cannot tell."""
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                header = file.read(_DEBIT_DATE.stop)
                if all(header[part] == data[part] for part in (_KIND, _DEBIT_DATE)):
                    found = header + file.read()
                    return found == data or (is_remade and found[_TRAILERS_RESULTS] == data[_TRAILERS_RESULTS])
    return False
