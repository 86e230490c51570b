"""Turns a text file's bytes into text, within the limits on its lines."""

import io
import math
import re
from typing import IO, NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.files.cells import BadValue, normal
from gasledger.messages import Message

# What offices call Shift_JIS is Microsoft's, which has 髙 and ①.
ENCODINGS = {
    "utf-8": "utf8 utf8sig",
    "cp932": "shiftjis sjis windows31j ms932",
    "euc-jp": "eucjp",
    "iso-2022-jp": "iso2022jp jis",
    "utf-16": "utf16",
    "utf-16-le": "utf16le",
    "utf-16-be": "utf16be",
}
# The others must be named: almost any bytes fit UTF-16 with no byte-order mark, and ISO-2022-JP always fits UTF-8.
_READ_UNASKED = ["utf-8", "utf-16", "cp932", "euc-jp"]
_CHUNK_BYTES = 2**20


class Decoded(NamedTuple):
    text: str
    encoding: str


def known_encoding(text: str) -> str:
    """Returns our name for an encoding, however it was spelt."""
    key = re.sub(r"[\s_-]", "", normal(text).lower())
    for name, others in ENCODINGS.items():
        if key == name or key in others.split():
            return name
    raise BadValue(Message("input.not_a_choice", choices=list(ENCODINGS)))


def decode(name: str, data: bytes, asked: str | None = None) -> Decoded:
    """Decodes a file in the encoding that was asked for, or else in the one that fits it.

    Unicode is preferred. A file that fits both of the others is refused: 山田太郎 in EUC-JP is ｻｳﾅﾄﾂﾀﾏｺ in CP932.
    """
    from charset_normalizer import from_bytes  # Here, to keep commands that read no file quick to start.

    check_lines(name, io.BytesIO(data))
    # Rows of codes and figures look like noise to the library, so no amount of that may rule an encoding out.
    allowed = [asked] if asked else _READ_UNASKED
    matches = from_bytes(data, cp_isolation=allowed, threshold=math.inf, preemptive_behaviour=False)
    fitting = {known_encoding(match.encoding): match for match in matches}
    if not fitting:
        raise LedgerError(Message("input.not_that_encoding", file=name, line=_bad_line(data, asked), encodings=allowed))
    encoding = min(fitting, key=allowed.index)
    if len(fitting) > 1 and not encoding.startswith("utf"):
        raise LedgerError(Message("input.several_encodings", file=name, encodings=sorted(fitting)))
    return Decoded(str(fitting[encoding]), encoding)


def _bad_line(data: bytes, asked: str | None) -> int:
    """Finds the line of the first bad byte, in the encoding that gets furthest. The library does not say where."""
    furthest = 0
    for encoding in [asked] if asked else set(_READ_UNASKED) - {"utf-16"}:
        try:
            data.decode(encoding)
        except UnicodeDecodeError as error:
            furthest = max(furthest, error.start)
    return data.count(b"\n", 0, furthest) + 1


def check_lines(name: str, file: IO[bytes]) -> None:
    """Refuses a file with too many lines or too long a one, in one quick pass in constant memory."""
    lines, unfinished = 0, b""
    while chunk := file.read(_CHUNK_BYTES):
        data = unfinished + chunk
        lines += max(data.count(b"\n"), data.count(b"\r"))
        if _has_a_long_line(data):
            raise LedgerError(Message("input.line_too_long", file=name, most=limits.LINE_BYTES))
        unfinished = data[max(data.rfind(b"\n"), data.rfind(b"\r")) + 1 :]
        if lines + bool(unfinished) > limits.ROWS:
            raise LedgerError(Message("input.too_many_rows", file=name, most=limits.ROWS))


def _has_a_long_line(data: bytes) -> bool:
    start = 0
    while (end := start + limits.LINE_BYTES + 1) <= len(data):
        if (last := max(data.rfind(b"\n", start, end), data.rfind(b"\r", start, end))) < 0:
            return True
        start = last + 1
    return False
