"""Works out which of our columns an office's heading means."""

import re
from collections.abc import Mapping, Sequence
from difflib import SequenceMatcher
from functools import cache, lru_cache
from typing import NamedTuple

from gasledger.files import cells
from gasledger.files.cells import BadValue, normal
from gasledger.files.columns import Column, InputRow, Unit, columns_of
from gasledger.messages import Message

_ONE_SPELLING = {"メーター": "メータ", "お客様": "お客さま", "御客様": "お客さま", "顧客": "お客さま", "年月日": "日"}
_NUMBER_OF = re.compile(r"(?<=.)(?:no|id|number|コード)$")
_BRACKETED = re.compile(r"(.*?)\s*[(\[【〔<]([^(\[【〔<]*)[)\]】〕>][\s*※]*", re.DOTALL)
_POLITE_OR_CURRENT = re.compile("^(?:今回|当月|今月|ご|御)")
_UNITS: dict[Unit, str] = {
    "yen": "円 ¥ \\ yen jpy 税込 税込み 円税込 税込円",
    "thousand_yen": "千円 1000円 thousandyen",
    "m3": "m3 立方メートル 立米",
    "t": "t トン mt tonnes",
    "yen/t": "円 円/t 円/トン yen/t ¥/t",
    "yen/m3": "円 円/m3 yen/m3 ¥/m3 税込 円/m3税込",
    "kw": "kw",
    "m3/h": "m3/h m3/時 号",
    "count": "桁 台 個 箇所",
}
_SAYS_NO_UNIT = re.compile(
    r"(?:必須|任意|今回|当月|今月|半角|全角|英数字?|数字|数値|文字列?|西暦|和暦|required|optional|\d+桁|[ymd/年月日])*"
)
_REMARKS = re.compile("備考|メモ|摘要|コメント|特記|remark|note|memo|comment")
_NAMES = re.compile(
    "(?:カナ|漢字)?(?:お客さま|ご?契約者|使用者|需要家|入金者|振込人|(?:振込)?依頼人|支払[人者]|(?:口座)?名義人?)?"
    "(?:氏名|お?名前|名)?(?:カナ|かな|フリガナ|ふりがな|漢字)?|(?:customer|payer)?(?:name)?(?:kana)?"
)
_ANY_UNIT = re.compile(r"円|yen|税|kg|m3|^[lt]$|トン|リットル")


class Refusal(NamedTuple):
    heading: str
    why: Message


class Placing(NamedTuple):
    """Where a header puts each of our columns, and what is wrong with it."""

    names: list[str | None]
    """Our column in each place."""
    left_out: list[int]
    """The places whose headings mean nothing to us."""
    words: list[int]
    """Those of them that hold names or remarks."""
    unknown: list[int]
    """Those of them that hold something else, and that nobody asked to leave out."""
    missing: list[str]
    refusals: list[Refusal]


def fold(heading: str) -> str:
    text = re.sub(r"[\s_\-*※・.,、:;()\[\]【】〔〕<>]", "", normal(heading[:200]).casefold())
    for spelling, ours in _ONE_SPELLING.items():
        text = text.replace(spelling, ours)
    return _NUMBER_OF.sub("番号", text)


@cache
def _spellings(kind: type[InputRow]) -> dict[str, str]:
    columns = {name: column for name, (column, _) in columns_of(kind).items()}
    numbered = {fold(f"{name} no"): name for name, column in columns.items() if column.parse is cells.identifier}
    return numbered | {
        fold(each): name for name, column in columns.items() for each in (name, *column.japanese.split())
    }


def suits(unit: str, column: Column) -> bool:
    """Says whether a heading's bracket, or a row of units, agrees with how the column is read."""
    return (
        bool(_SAYS_NO_UNIT.fullmatch(text := fold(unit)))
        or text in (_UNITS[column.unit] if column.unit else "").split()
    )


def is_a_unit(text: str) -> bool:
    return len(text) < 12 and bool(_ANY_UNIT.search(fold(text)))


def parse_mapping(kind: type[InputRow], pairs: Sequence[str]) -> dict[str, str]:
    """Reads pairs of THEIRS=OURS. OURS may be any of a column's names, and a blank one leaves the column out."""
    mapping = {}
    for pair in pairs:
        theirs, equals, ours = (part.strip() for part in pair.replace("＝", "=").rpartition("="))
        if not (theirs and equals):
            raise BadValue(Message("input.not_a_mapping", pair=pair))
        if ours and fold(ours) not in _spellings(kind):
            raise BadValue(Message("input.maps_to_nothing", name=ours, columns=list(columns_of(kind))))
        mapping[theirs] = _spellings(kind)[fold(ours)] if ours else ""
    return mapping


def pairs_in(text: str) -> tuple[str, ...]:
    """Splits the text of a setting or a form into its pairs of THEIRS=OURS."""
    return tuple(pair.strip() for pair in re.split(r"[;；、\n]", text) if pair.strip())


def as_typed(heading: str) -> str:
    """Returns a heading as it can be typed in THEIRS=OURS: on one line, and with nothing that parts two pairs."""
    return re.sub(r"[\s;；、]+", " ", heading[:200]).strip()


def setting_for(kind: str) -> str:
    """Names the setting that holds an office's own headings for that kind of file."""
    return f"columns_{kind.replace('-', '_')}"


class Headings:
    def __init__(self, kind: type[InputRow], mapping: Mapping[str, str] | None = None) -> None:
        self.kind = kind
        self._mapped = {fold(theirs): ours for theirs, ours in (mapping or {}).items()}

    def name_of(self, heading: str) -> str | None:
        if self._mapped and (key := fold(heading)) in self._mapped:
            return self._mapped[key] or None
        return _known(self.kind, heading[:200])

    def missing(self, names: Sequence[str | None]) -> list[str]:
        return [
            name
            for name, (column, required) in columns_of(self.kind).items()
            if required and name not in names and not (column.alternative and column.alternative in names)
        ]

    def place(self, headings: Mapping[int, str]) -> Placing:
        names: list[str | None] = [None] * (max(headings, default=-1) + 1)
        left_out, refusals = [], []
        for index, heading in headings.items():
            if not (name := self.name_of(heading)):
                left_out.append(index)
            elif name in names and fold(heading) == fold(headings[names.index(name)]):
                refusals.append(Refusal(heading, Message("input.heading_twice")))
            elif name in names:
                refusals.append(Refusal(heading, Message("input.column_twice", column=name, heading=as_typed(heading))))
            else:
                names[index] = name
        words, unknown = [index for index in left_out if _holds_words(headings[index])], []
        for index in (index for index in left_out if fold(headings[index]) not in self._mapped):
            if why := self._doubt(headings[index], names):
                refusals.append(Refusal(headings[index][:80], why))
            elif index not in words:
                unknown.append(index)
        return Placing(names, left_out, words, unknown, self.missing(names), refusals)

    def _doubt(self, heading: str, present: Sequence[str | None]) -> Message | None:
        """Says why a heading cannot just be left out. 前回指針 can beside 今回指針, and cannot alone."""
        key, columns = fold(heading), columns_of(self.kind)
        # An office's own 前回使用量 is no slip for a column that most rows do not use.
        spellings = {each: name for each, name in _spellings(self.kind).items() if not columns[name][0].only_where}
        if (parts := _BRACKETED.fullmatch(normal(heading))) and (name := _known(self.kind, parts[1])):
            if name not in present and not columns[name][0].only_where:
                return Message("input.column_unit", column=name, unit=parts[2])
            return None
        likeness = {spelling: SequenceMatcher(None, key, spelling).ratio() for spelling in spellings}
        nearest = max(spellings, key=lambda each: (likeness[each], spellings[each] in present))
        if spellings[nearest] in present:
            is_near = likeness[nearest] >= 0.85
        else:
            is_near = likeness[nearest] >= (0.75 if key.isascii() else 0.66) or (len(nearest) > 1 and nearest in key)
        if not is_near:
            return None
        return Message("input.column_unknown", nearest=spellings[nearest], heading=as_typed(heading))


def _holds_words(heading: str) -> bool:
    """Says whether a heading is that of people's names, or of remarks."""
    return bool((key := fold(heading)) and (_NAMES.fullmatch(key) or _REMARKS.search(key)))


@lru_cache(maxsize=4096)
def _known(kind: type[InputRow], heading: str) -> str | None:
    spellings, key = _spellings(kind), fold(heading)
    if name := spellings.get(key) or spellings.get(_POLITE_OR_CURRENT.sub("", key)):
        return name
    parts = _BRACKETED.fullmatch(normal(heading))
    if parts and (name := _known(kind, parts[1])):
        is_another_name = _known(kind, parts[2]) == name
        return name if is_another_name or suits(parts[2], columns_of(kind)[name][0]) else None
    return None
