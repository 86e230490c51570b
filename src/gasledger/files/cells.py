"""Dates, numbers and identifiers as people type them. Files, options and forms all come through here."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from functools import lru_cache

from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.rules.rounding import plain
from gasledger.words import Words as W


class BadValue(LedgerError, ValueError):
    pass


_ERAS = {
    "S": (date(1926, 12, 25), date(1989, 1, 7)),
    "H": (date(1989, 1, 8), date(2019, 4, 30)),
    "R": (date(2019, 5, 1), date.max),
}
_ERA_NAMES = {"昭和": "S", "昭": "S", "平成": "H", "平": "H", "令和": "R", "令": "R"}
_YEAR = r"(?:(?P<era>[SHR]|昭和?|平成?|令和?)\.? ?(?P<era_year>\d{1,2}|元)|(?P<year>\d{4}))"
_AFTER_DAY = r"(?: ?\(\w{1,3}\))?(?:[ T]\d{1,2}:\d\d(?::\d\d(?:\.0+)?)?(?:\+09:?00)?)?"
_DATE = re.compile(rf"{_YEAR} ?[-/.年] ?(?P<month>\d{{1,2}}) ?(?:月分?|[-/.月] ?(?P<day>\d{{1,2}}) ?日?{_AFTER_DAY})?")
_PACKED_DATE = re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?")
_NUMBER = re.compile(r"[¥\\]? ?\+?((?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d+)?|\.\d+) ?(?:円|m3)?", re.ASCII)
_NEGATIVE = re.compile(r"[¥\\]?[-▲△(][¥\\ ]?[\d.,]+\)?円?")
_EXPONENT = re.compile(r"\d(\.\d+)?E\+\d+|\d\.\d+E-?\d+", re.IGNORECASE)
_PLAIN_IDENTIFIER = re.compile(rf"[\w/-]{{1,{limits.IDENTIFIER_CHARACTERS}}}", re.ASCII).fullmatch
_DASHES = str.maketrans(dict.fromkeys("‐‑–—―−", "-") | dict.fromkeys("\u200b\ufeff", ""))
_WRITE_DATE = W("Write it as 2023-02-15.", "2023-02-15 の形で入力してください。")


def normal(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)).strip()


def identifier(text: str) -> str:
    if _PLAIN_IDENTIFIER(text):
        return text
    value = normal(text)
    if not value.isprintable() or not 0 < len(value) <= limits.IDENTIFIER_CHARACTERS:
        most = limits.IDENTIFIER_CHARACTERS
        raise BadValue(
            W(f"An identifier is 1 to {most} printable characters.", f"識別子は表示できる1〜{most}文字です。")
        )
    if ("+" in value or "." in value) and _EXPONENT.fullmatch(value):
        raise BadValue(
            W(
                "Excel turned this identifier into scientific notation and lost digits. "
                "Format the column as text and type it again.",
                "Excel が指数表記に変換し、桁が失われています。列を文字列にして入力し直してください。",
            )
        )
    return value


def free_text(text: str) -> str:
    if "\0" in text or len(text) > limits.CELL_CHARACTERS:
        most = limits.CELL_CHARACTERS
        raise BadValue(W(f"Text is at most {most:,} characters, with no NUL.", f"{most:,}文字以内で入力してください。"))
    return text.replace("\xa0", " ").strip()


def word_list(text: str) -> tuple[str, ...]:
    return tuple(sorted({identifier(word) for word in re.split(r"[\s,、]+", normal(text).lower()) if word}))


@lru_cache(maxsize=8192)
def day(text: str) -> date:
    parsed, has_day = _date(text)
    if not has_day:
        raise BadValue(W(f"The day of the month is missing. {_WRITE_DATE}", f"日がありません。{_WRITE_DATE.ja}"))
    return parsed


def month(text: str) -> str:
    """Excel saves a month as its first day, so that is read as the month."""
    try:
        parsed, _ = _date(text)
    except BadValue:
        raise BadValue(
            W("This is not a month with a full year. Write it as 2023-02.", "2023-02 の形で入力してください。")
        ) from None
    if parsed.day != 1:
        raise BadValue(
            W("This is a day, not a month. Write it as 2023-02.", "日付ではなく月を 2023-02 の形で入力してください。")
        )
    return parsed.isoformat()[:7]


def moment(text: str) -> datetime:
    """A day alone means its end. Without an offset, it is this machine's local time."""
    value = normal(text)
    try:
        parsed = datetime.fromisoformat(value) if ":" in value else datetime.combine(day(value), time.max)
    except ValueError:
        parsed = None
    if parsed is None or parsed.year not in limits.YEARS:
        raise BadValue(
            W(
                "This is not a time. Write it as 2023-02-15T09:30+09:00.",
                "2023-02-15T09:30+09:00 の形で入力してください。",
            )
        )
    return parsed.astimezone()


def number(text: str) -> Decimal:
    """Zero or more, exactly as written."""
    if text.isdigit() and text.isascii() and len(text) <= limits.WHOLE_DIGITS:
        return Decimal(text)
    value = normal(text)[: limits.CELL_CHARACTERS]
    if not (match := _NUMBER.fullmatch(value)):
        if _NEGATIVE.fullmatch(value):
            raise BadValue(W("It cannot be negative. Check the figure.", "負の値は入力できません。"))
        raise BadValue(
            W(
                "This is not a number. Write it as 1234 or 1,234.5.",
                "数値ではありません。1234 や 1,234.5 の形で入力してください。",
            )
        )
    digits = plain(Decimal(match[1].replace(",", "")))
    whole, _, places = digits.partition(".")
    if len(whole) > limits.WHOLE_DIGITS or len(places) > limits.DECIMAL_PLACES:
        most = f"{limits.WHOLE_DIGITS} digits and {limits.DECIMAL_PLACES} decimal places"
        raise BadValue(W(f"A number has at most {most}. Check the figure.", "桁数が多すぎます。"))
    return Decimal(digits)


def volume(text: str) -> Decimal:
    value = number(text)
    if len(text) > limits.READING_DIGITS and value >= 10**limits.READING_DIGITS:
        raise BadValue(
            W(f"A volume has at most {limits.READING_DIGITS} digits. Check the figure.", "桁数が多すぎます。")
        )
    return value


def positive(text: str) -> Decimal:
    if not (value := number(text)):
        raise BadValue(W("It must be more than zero.", "0より大きい値を入力してください。"))
    return value


def yen(text: str) -> int:
    value = positive(text)
    if value % 1 or ("." in normal(text) and re.search(r"\.\d{3}(?!\d)", normal(text))):
        raise BadValue(W("Money is in whole yen. Write it as 5000 or 5,000.", "金額は1円単位で入力してください。"))
    return int(value)


def whole(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        value = number(text)
        if value % 1 or not low <= value <= high:
            raise BadValue(W(f"Give a whole number from {low} to {high}.", f"{low}〜{high}の整数を入力してください。"))
        return int(value)

    return parse


def choice(options: Mapping[str, str]) -> Callable[[str], str]:
    """`options` maps each value to its other spellings, separated by spaces."""
    spellings = {
        spelling.casefold(): value for value, others in options.items() for spelling in (value, *others.split())
    }

    def parse(text: str) -> str:
        if (value := spellings.get(re.sub(r"[ -]", "_", normal(text).casefold()))) is None:
            raise BadValue(
                W(f"Give one of: {', '.join(options)}.", f"次のいずれかを入力してください：{', '.join(options)}")
            )
        return value

    return parse


yes_or_no = choice({"yes": "y true 1 はい 有 あり ○", "no": "n false 0 いいえ 無 なし ×"})


def flag(text: str) -> bool:
    return yes_or_no(text) == "yes"


def _date(text: str) -> tuple[date, bool]:
    value = normal(text).upper()[:100]
    match = _DATE.fullmatch(value) or _PACKED_DATE.fullmatch(value)
    if not match:
        if re.fullmatch(r"\d{1,2}[-/.]\d{1,2}[-/.]\d{1,4}", value):
            cause = W(
                "This date is ambiguous: its order or its era could be read several ways.",
                "年月日の順序や元号が曖昧です。",
            )
        elif re.fullmatch(r"\d{5}(\.\d+)?", value):
            cause = W(
                "This looks like Excel's serial number for a date. Format the column as a date.",
                "Excel のシリアル値のようです。",
            )
        else:
            cause = W("This is not a date.", "日付ではありません。")
        raise BadValue(W(f"{cause} {_WRITE_DATE}", cause.ja + _WRITE_DATE.ja))
    parts = match.groupdict()
    first, last = _ERAS[_ERA_NAMES.get(parts["era"], parts["era"])] if parts.get("era") else (None, None)
    year = first.year - 1 + int(parts["era_year"].replace("元", "1")) if first else int(parts["year"])
    try:
        parsed = date(year, int(parts["month"]), int(parts["day"] or 1))
    except ValueError:
        raise BadValue(W("There is no such day. Check the month and the day.", "存在しない日付です。")) from None
    if first and last and not (first if parts["day"] else first.replace(day=1)) <= parsed <= last:
        raise BadValue(W("That era has no such day. Check the era and the year.", "その元号には存在しない日付です。"))
    if year not in limits.YEARS:
        years = f"{limits.YEARS[0]} to {limits.YEARS[-1]}"
        raise BadValue(W(f"Dates run from {years}. Check the year.", "年が範囲外です。"))
    return parsed, bool(parts["day"])
