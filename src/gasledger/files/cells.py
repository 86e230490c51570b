"""Reads dates, numbers and identifiers as people type them. Files, options and forms all come through here."""

import re
import unicodedata
from collections.abc import Callable, Mapping
from datetime import date, datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache

from gasledger.clock import JAPAN, zoned
from gasledger.errors import LedgerError
from gasledger.files import limits
from gasledger.messages import Message, Text
from gasledger.rules.customer import is_name, quantities_text
from gasledger.rules.rounding import plain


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
_AFTER_MONTH = "月(?:分|度|度分|検針分)?"
_DATE = re.compile(
    rf"{_YEAR} ?[-/.年] ?(?P<month>\d{{1,2}}) ?(?:{_AFTER_MONTH}|[-/.月] ?(?P<day>\d{{1,2}}) ?日?{_AFTER_DAY})?"
)
_PACKED_DATE = re.compile(r"(?P<year>\d{4})(?P<month>\d\d)(?P<day>\d\d)?")
_PACKED_ERA_DATE = re.compile(r"(?P<era>[SHR]|令和?|平成?)(?P<era_year>\d\d)(?P<month>\d\d)(?P<day>\d\d)?")
_MONTH_NAMES = ("JAN", "FEB", "MAR", "APR", "MAY", "JUN", "JUL", "AUG", "SEP", "OCT", "NOV", "DEC")
_NAMED_MONTH = re.compile(rf"(?:(\d\d?)[- ])?({'|'.join(_MONTH_NAMES)})[A-Z]{{0,6}}[- ](\d\d|\d{{4}})")
_SERIAL_EPOCH, _SERIAL_YEARS = date(1899, 12, 30), range(1990, 2061)
# Receipts close an amount with a dash or 也, so that nobody can add a digit.
_RECEIPT_STYLE = re.compile(r"([¥\\] ?[\d,]+)\.?[-ー]|金 ?([\d,]+円)也?")
_CONTROL = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\x7f-\x9f]")
_NUMBER = re.compile(r"[¥\\]? ?\+?((?:\d+|[1-9]\d{0,2}(?:,\d{3})+)(?:\.\d+)?|\.\d+) ?(?:円|m3)?", re.ASCII)
_NEGATIVE = re.compile(r"[¥\\]?[-▲△(][¥\\ ]?[\d.,]+\)?円?")
_EXPONENT = re.compile(r"\d(\.\d+)?E\+\d+|\d\.\d+E-?\d+", re.IGNORECASE)
_PLAIN_IDENTIFIER = re.compile(rf"[\w/-]{{1,{limits.IDENTIFIER_CHARACTERS}}}", re.ASCII).fullmatch
# Mobile, IP and 0800 numbers have eleven digits, and Japan's others have ten. Any number may have a country code.
_PHONE = re.compile(r"0[25-9]0\d{8}|0(?![025-9]0)[1-9]\d{8}|\+[1-9]\d{7,14}", re.ASCII)
_DASHES = str.maketrans(dict.fromkeys("‐‑–—―−", "-") | dict.fromkeys("\u200b\ufeff", ""))


def normal(text: str) -> str:
    return (text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)).strip()


def identifier(text: str) -> str:
    if _PLAIN_IDENTIFIER(text):
        return text
    value = normal(text)
    if not value.isprintable() or not 0 < len(value) <= limits.IDENTIFIER_CHARACTERS:
        raise BadValue(Message("input.bad_identifier", most=limits.IDENTIFIER_CHARACTERS))
    if ("+" in value or "." in value) and _EXPONENT.fullmatch(value):
        raise BadValue(Message("input.identifier_in_exponent"))
    return value


def free_text(text: str) -> str:
    if len(text) > limits.CELL_CHARACTERS:
        raise BadValue(Message("input.text_too_long", most=limits.CELL_CHARACTERS))
    if control := _CONTROL.search(text):
        raise BadValue(Message("input.control_character", code=f"U+{ord(control[0]):04X}"))
    return text.replace("\xa0", " ").strip()


def postcode(text: str) -> str:
    if not (found := re.fullmatch(r"〒? ?(\d{3}) ?[-ー]? ?(\d{4})", normal(text), re.ASCII)):
        raise BadValue(Message("input.not_a_postcode"))
    return f"{found[1]}-{found[2]}"


def phone(text: str) -> str:
    """Reads a phone number, and keeps its grouping. One that has lost its leading 0 is refused, and never mended."""
    value = re.sub(r"[\s().ー-]+", "-", normal(text)).strip("-")
    digits = value.replace("-", "")
    if re.fullmatch(r"[1-9]\d{8,9}", digits, re.ASCII):
        raise BadValue(Message("contact.phone_without_zero"))
    if not _PHONE.fullmatch(digits):
        raise BadValue(Message("contact.not_a_phone"))
    return value


def word_list(text: str) -> tuple[str, ...]:
    return tuple(sorted({identifier(word) for word in re.split(r"[\s,、]+", normal(text).lower()) if word}))


def quantities(text: str) -> str:
    """Reads pairs such as `max_m3h=8 day_m3=2,000`, and returns them in their recorded spelling."""
    found: dict[str, Decimal] = {}
    # A comma before a digit groups thousands. Any other parts two pairs.
    for pair in re.split(r"(?:[\s、;]|,(?!\d))+", re.sub(r"\s*[=:]\s*", "=", normal(text).lower())):
        name, _, figure = pair.partition("=")
        if pair and not (is_name(name) and figure):
            raise BadValue(Message("input.not_quantities", pair=pair))
        if pair and found.setdefault(name, volume(figure)) != volume(figure):
            raise BadValue(Message("input.quantity_twice", name=name))
    return quantities_text(found)


@lru_cache(maxsize=8192)
def day(text: str) -> date:
    parsed, has_day = _date(text)
    if not has_day:
        raise BadValue(Message("input.day_missing"))
    return parsed


def month(text: str) -> str:
    """Reads a month. Its first day is taken too, since Excel saves a month as that."""
    try:
        parsed, _ = _date(text)
    except BadValue:
        raise BadValue(Message("input.not_a_month")) from None
    if parsed.day != 1:
        raise BadValue(Message("input.day_for_month"))
    return parsed.isoformat()[:7]


def month_of_any_day(text: str) -> str:
    """Reads a month, or a day of it."""
    try:
        return _date(text)[0].isoformat()[:7]
    except BadValue:
        raise BadValue(Message("input.not_a_month")) from None


def moment(text: str) -> datetime:
    """Reads a time, which without an offset is Japan's. A day alone means its end."""
    value = normal(text)
    try:
        parsed = datetime.fromisoformat(value) if ":" in value else datetime.combine(day(value), time.max)
    except ValueError:
        parsed = None
    if parsed is None or parsed.year not in limits.YEARS:
        raise BadValue(Message("input.not_a_time"))
    return zoned(parsed)


def moment_in_japan(text: str) -> datetime:
    """Reads a time as a clerk types it, with the day written as in a file. A minute means its end."""
    if not (found := re.fullmatch(r"(.+?)(?:[ T]+(\d{1,2}):(\d\d)(?::(\d\d))?)? ?(?:JST)?", normal(text))):
        raise BadValue(Message("input.not_a_time"))
    if ":" in found[1]:
        return moment(text)
    try:
        at = time(int(found[2]), int(found[3]), int(found[4] or 59), 999_999) if found[2] else time.max
        return datetime.combine(day(found[1]), at, JAPAN)
    except ValueError:
        raise BadValue(Message("input.not_a_time")) from None


def seal(text: str) -> str:
    if not re.fullmatch(r"[0-9a-f]{64}", digest := normal(text).lower()):
        raise BadValue(Message("input.not_a_seal"))
    return digest


def number(text: str) -> Decimal:
    """Reads a number of zero or more, exactly as written."""
    if text.isdigit() and text.isascii() and len(text) <= limits.WHOLE_DIGITS:
        return Decimal(text)
    value = normal(text)[: limits.CELL_CHARACTERS]
    if receipt := _RECEIPT_STYLE.fullmatch(value):
        value = receipt[1] or receipt[2]
    if not (match := _NUMBER.fullmatch(value)):
        if _NEGATIVE.fullmatch(value):
            raise BadValue(Message("input.negative"))
        if value.endswith("-") and _NUMBER.fullmatch(value[:-1]):
            raise BadValue(Message("input.trailing_minus"))
        raise BadValue(Message("input.not_a_number"))
    digits = plain(Decimal(match[1].replace(",", "")))
    whole, _, places = digits.partition(".")
    if len(whole) > limits.WHOLE_DIGITS or len(places) > limits.DECIMAL_PLACES:
        raise BadValue(Message("input.number_too_long", digits=limits.WHOLE_DIGITS, places=limits.DECIMAL_PLACES))
    return Decimal(digits)


def volume(text: str) -> Decimal:
    value = number(text)
    if len(text) > limits.READING_DIGITS and value >= 10**limits.READING_DIGITS:
        raise BadValue(Message("input.volume_too_long", digits=limits.READING_DIGITS))
    return value


def positive(text: str) -> Decimal:
    if not (value := number(text)):
        raise BadValue(Message("input.not_positive"))
    return value


def yen(text: str) -> int:
    if text.isdigit() and text.isascii() and len(text) <= limits.WHOLE_DIGITS and text[0] != "0":
        return int(text)
    value = positive(text)
    if value % 1 or ("." in normal(text) and re.search(r"\.\d{3}(?!\d)", normal(text))):
        raise BadValue(Message("input.not_whole_yen"))
    return int(value)


def is_negative(text: str) -> bool:
    return bool(_NEGATIVE.fullmatch(normal(text)))


def signed_yen(text: str) -> int:
    """Reads yen that may be zero, or negative as an accountant writes that: -500, ▲500 or (500)."""
    value = normal(text)
    if _NEGATIVE.fullmatch(value):
        return -signed_yen(re.sub(r"[-▲△()]", "", value))
    return yen(value) if number(value) else 0


def percent(text: str) -> Decimal:
    return number(normal(text).removesuffix("%").strip())


def signed_percent(text: str) -> Decimal:
    value = normal(text).removesuffix("%").strip()
    return -number(re.sub(r"[-▲△()]", "", value)) if _NEGATIVE.fullmatch(value) else number(value)


def whole(low: int, high: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        value = number(text)
        if value % 1 or not low <= value <= high:
            raise BadValue(Message("input.not_whole", low=low, high=high))
        return int(value)

    return parse


def choice(options: Mapping[str, str]) -> Callable[[str], str]:
    """Makes a parser that takes one of the options. Each maps a value to its other spellings, separated by spaces."""
    spellings = {
        spelling.casefold(): value for value, others in options.items() for spelling in (value, *others.split())
    }

    def parse(text: str) -> str:
        if (value := spellings.get(re.sub(r"[ -]", "_", normal(text).casefold()))) is None:
            raise BadValue(Message("input.not_a_choice", choices=[_spelt(*each) for each in options.items()]))
        return value

    return parse


def _spelt(value: str, others: str) -> Text:
    japanese = next((each for each in others.split() if not each.isascii()), None)
    return Message("input.spelt", value=value, japanese=japanese) if japanese else value


yes_or_no = choice(
    {"yes": "y true 1 はい 有 あり 有り ○ 〇 ◯ ✓ ✔ 該当", "no": "n false 0 いいえ 無 なし 無し × ✕ ✗ 非該当"}
)


def flag(text: str) -> bool:
    return yes_or_no(text) == "yes"


def _in_figures(text: str) -> str:
    """Rewrites in figures what Excel makes of a date: its serial number, or Feb-23 for a month."""
    if named := _NAMED_MONTH.fullmatch(text):
        day_of_month, name, year = named.groups()
        if not day_of_month or len(year) == 4:
            return f"{'20' * (len(year) == 2)}{year}-{_MONTH_NAMES.index(name) + 1}-{day_of_month or ''}".rstrip("-")
    if not re.fullmatch(r"\d{5}(\.\d+)?", text, re.ASCII):
        return text
    serial = _SERIAL_EPOCH + timedelta(int(text[:5]))
    # 50215 is a day in 2037, or R05.02.15 after Excel has dropped its zero.
    may_be_an_era_date = 1 <= int(text[1:3]) <= 12 and 1 <= int(text[3:5]) <= 31
    if may_be_an_era_date or serial.year not in _SERIAL_YEARS:
        raise BadValue(Message("input.date_serial", day=serial))
    return serial.isoformat()


def _date(text: str) -> tuple[date, bool]:
    value = _in_figures(normal(text).upper()[:100])
    match = _DATE.fullmatch(value) or _PACKED_DATE.fullmatch(value) or _PACKED_ERA_DATE.fullmatch(value)
    if not match:
        if re.fullmatch(r"\d{1,2}[-/.]\d{1,2}[-/.]\d{1,4}|\d\d?-[A-Z]{3}(-\d\d)?", value):
            raise BadValue(Message("input.date_ambiguous"))
        raise BadValue(Message("input.not_a_date"))
    parts = match.groupdict()
    first, last = _ERAS[_ERA_NAMES.get(parts["era"], parts["era"])] if parts.get("era") else (None, None)
    year = first.year - 1 + int(parts["era_year"].replace("元", "1")) if first else int(parts["year"])
    try:
        parsed = date(year, int(parts["month"]), int(parts["day"] or 1))
    except ValueError:
        raise BadValue(Message("input.no_such_day")) from None
    if first and last and not (first if parts["day"] else first.replace(day=1)) <= parsed <= last:
        raise BadValue(Message("input.no_such_era_day"))
    if year not in limits.YEARS:
        raise BadValue(Message("input.year_out_of_range", first=limits.YEARS[0], last=limits.YEARS[-1]))
    return parsed, bool(parts["day"])
