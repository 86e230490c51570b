"""Names the slip behind a TOML syntax error, since `tomllib` says only what its parser expected, and in English."""

import re
import tomllib
import unicodedata

from gasledger.messages import Message

_STRINGS_AND_COMMENT = re.compile(r'"(?:\\.|[^"\\])*"|\'[^\']*\'|#.*')
_MEANT = {"“": '"', "”": '"', "‘": "'", "’": "'", "「": '"', "」": '"', "、": ",", "。": ".", "−": "-"}


def syntax_fault(file: str, text: str, error: Exception) -> Message:
    """Returns what is wrong, and on which line. `tomllib` gives an error no code and no position but in its words."""
    if not isinstance(error, tomllib.TOMLDecodeError):
        return Message("tariff.toml_too_large", file=file)
    lines, place = text.rstrip().split("\n"), re.search(r"at line (\d+), column", str(error))
    number = min(int(place[1]), len(lines)) if place else len(lines)
    line = lines[number - 1]
    slip = _slip_in(line, str(error)) or Message("tariff.slip_unknown", text=line.strip()[:80])
    return Message("tariff.toml_slip", file=file, line=number, slip=slip)


def _slip_in(line: str, detail: str) -> Message | None:
    if re.match("Cannot (overwrite|declare)|Duplicate", detail):
        return Message("tariff.slip_twice")
    bare = _STRINGS_AND_COMMENT.sub('""', line)
    for character in bare:
        meant = _MEANT.get(character) or unicodedata.normalize("NFKC", character)
        if meant != character and meant.isspace():
            return Message("tariff.slip_space")
        if meant != character and meant.isascii():
            return Message("tariff.slip_character", typed=character, meant=meant)
    if figure := re.search(r"=\s*(-?\d+(,\d{3})+(\.\d+)?|-?[\d.]+\s*[%円])", bare):
        return Message("tariff.slip_figure", typed=figure[1], meant=re.sub(r"[\s,%円]", "", figure[1]))
    if day := re.search(r"=\s*(\d{4}[-/.年]\d\d?[-/.月]\d\d?日?)", bare):
        return Message("tariff.slip_date", typed=day[1])
    if word := re.search(r"\w*[^\x00-\x7f]\w*", bare) or re.search(r"(?<==)\s*(?!true|false)[A-Za-z][\w-]*", bare):
        return Message("tariff.slip_quotes", word=word[0].strip())
    return None
