"""Zengin bank files: direct-debit requests and results (120 bytes), and transfer notices (200 bytes)."""

import re
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from hashlib import sha256
from operator import itemgetter
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.files.cells import BadValue
from gasledger.files.problems import Problems
from gasledger.files.source import Source
from gasledger.kana import to_katakana
from gasledger.messages import Message

Fields = dict[str, str]
Layout = list[tuple[str, bool, int]]
"""Each field's name, whether it is a number, and its width."""


def _layout(spec: str) -> Layout:
    """`name:N4` is four digits, and `name:C15` fifteen characters."""
    return [(name, kind[0] == "N", int(kind[1:])) for name, kind in (field.split(":") for field in spec.split())]


_ACCOUNT = "bank:N4 bank_name:C15 branch:N3 branch_name:C15"
DEBIT = {
    "1": _layout(
        "type:N1 kind:N2 code_set:N1 client_code:N10 client_name:C40 "
        f"date:N4 {_ACCOUNT} account_type:N1 account:N7 spare:C17"
    ),
    "2": _layout(
        f"type:N1 {_ACCOUNT} gap:C4 account_type:N1 account:N7 holder:C30 "
        "amount:N10 new_code:N1 customer_number:N20 result:N1 spare:C8"
    ),
    "8": _layout("type:N1 count:N6 sum:N12 debited_count:N6 debited_sum:N12 failed_count:N6 failed_sum:N12 spare:C65"),
    "9": _layout("type:N1 spare:C119"),
}
TRANSFER = {
    "1": _layout(
        f"type:N1 kind:N2 code_set:N1 created:N6 from:N6 to:N6 {_ACCOUNT} account_type:N1 account:N7 name:C40 spare:C93"
    ),
    "2": _layout(
        "type:N1 reference:N6 booked:N6 value_date:N6 amount:N10 cheques:N10 payer_code:N10 payer:C48 "
        "bank_name:C15 branch_name:C15 cancellation:N1 edi:C20 spare:C52"
    ),
    "8": _layout("type:N1 count:N6 sum:N12 cancelled_count:N6 cancelled_sum:N12 spare:C163"),
    "9": _layout("type:N1 spare:C199"),
}
_FORMATS = {b"191": (DEBIT, 120), b"101": (TRANSFER, 200)}
_RESULTS = "0123489"
ACCOUNT_FIELDS = ("bank", "branch", "account_type", "account")
_ACCOUNT_OF = itemgetter(*ACCOUNT_FIELDS)
_TELL_TRANSFERS_APART = ("cheques", "payer", "bank_name", "branch_name", "edi")


class DebitResult(NamedTuple):
    record: int
    on: date
    """The file gives no year. This is in the nearest."""
    client: int
    customer_number: str
    amount_yen: int
    account: tuple[str, ...]
    """As `ACCOUNT_FIELDS` lists it."""
    name: str
    result: int


class Transfer(NamedTuple):
    record: int
    on: date
    customer_number: str
    amount_yen: int
    our_account: str
    booked: str
    bank_reference: str
    mark: str
    """A short digest of the rest of its record, which tells two payers apart."""
    name: str
    cancels: bool


class _Record(NamedTuple):
    number: int
    fields: Fields

    def figure(self, name: str) -> int:
        return int(self.fields[name] or 0)


def read_bank_file(source: Source, near: date) -> list[DebitResult | Transfer]:
    """Checks every record and trailer before it returns any item."""
    data = source.data.rstrip(b"\x1a\r\n")
    if data[:3] not in _FORMATS:
        raise LedgerError(Message("bank.unknown_header", file=source.name))
    layouts, width = _FORMATS[data[:3]]
    problems = Problems(source.name)
    records = list(_records(data, layouts, width, problems))
    problems.refuse()
    if not re.fullmatch(r"(?:(?:12*8)+9)+", "".join(record.fields["type"] for record in records)):
        raise LedgerError(Message("bank.cut_short", file=source.name))
    items: list[DebitResult | Transfer] = []
    group: list[_Record] = []
    for record in records:
        group = [record] if record.fields["type"] == "1" else group
        if record.fields["type"] == "2":
            group.append(record)
        elif record.fields["type"] == "8" and layouts is DEBIT:
            items += _debits(group[0], group[1:], record, near, problems)
        elif record.fields["type"] == "8":
            items += _transfers(group[0], group[1:], record, near, problems)
    problems.refuse()
    return items


def _records(data: bytes, layouts: Mapping[str, Layout], width: int, problems: Problems) -> Iterator[_Record]:
    lines = (
        data.splitlines()
        if b"\n" in data or b"\r" in data
        else [data[at : at + width] for at in range(0, len(data), width)]
    )
    sound = {kind: _sound_record(layout) for kind, layout in layouts.items()}
    for number, line in enumerate(lines, 1):
        kind = line[:1].decode("latin-1")
        if len(line) != width or kind not in layouts:
            problems.add(number, None, None, Message("bank.bad_record", width=width, length=len(line)))
            continue
        if found := sound[kind].fullmatch(line.decode("cp932", "replace")):
            fields = dict(zip(sound[kind].groupindex, map(str.strip, found.groups()), strict=True))
        else:
            fields = _field_by_field(line, layouts[kind], number, problems)
        if kind == "1" and (line[:3] != data[:3] or fields["code_set"] not in ("", "0")):
            problems.add(number, "kind", fields["kind"], Message("bank.mixed_kinds"))
        yield _Record(number, fields)


def _sound_record(layout: Layout) -> re.Pattern[str]:
    """Matches nearly every record in one step: each byte is a character, and each number is all digits or all blank."""
    digits, text = "(?P<{0}>[0-9]{{{1}}}| {{{1}}})", r"(?P<{0}>[^\0]{{{1}}})"
    return re.compile("".join((digits if numeric else text).format(name, size) for name, numeric, size in layout))


def _field_by_field(line: bytes, layout: Layout, number: int, problems: Problems) -> Fields:
    fields, at = {}, 0
    for name, numeric, size in layout:
        raw = line[at : at + size]
        fields[name] = raw.decode("cp932", "replace").replace("\0", " ").strip()
        if numeric and raw.strip(b" ") and not raw.strip(b" ").isdigit():
            problems.add(number, name, fields[name], Message("bank.not_digits"))
        at += size
    return fields


def _totals(rows: Sequence[_Record]) -> tuple[int, int]:
    return len(rows), sum(row.figure("amount") for row in rows)


def _check_totals(trailer: _Record, prefix: str, problems: Problems, *acceptable: tuple[int, int]) -> None:
    stated = trailer.figure(f"{prefix}count"), trailer.figure(f"{prefix}sum")
    if stated not in acceptable:
        count, yen = acceptable[0]
        message = Message("bank.wrong_totals", stated_items=stated[0], stated_yen=stated[1], items=count, yen=yen)
        problems.add(trailer.number, f"{prefix}sum", None, message)


def _debits(
    header: _Record, rows: list[_Record], trailer: _Record, near: date, problems: Problems
) -> Iterator[DebitResult]:
    failed = [row for row in rows if row.figure("result")]
    outcome = ("debited_count", "debited_sum", "failed_count", "failed_sum")
    if rows and not failed and not any(trailer.figure(name) for name in outcome):
        problems.add(
            trailer.number,
            None,
            None,
            Message("bank.request_not_result"),
        )
        return
    _check_totals(trailer, "", problems, _totals(rows))
    _check_totals(trailer, "debited_", problems, _totals([row for row in rows if not row.figure("result")]))
    _check_totals(trailer, "failed_", problems, _totals(failed))
    days, stated = [], header.fields["date"].zfill(4)
    for year in range(near.year - 4, near.year + 5):
        with suppress(ValueError):
            days.append(date(year, int(stated[:2]), int(stated[2:])))
    if not days:
        problems.add(header.number, "date", stated, Message("bank.bad_debit_date"))
        return
    on, client = min(days, key=lambda day: abs(day - near)), header.figure("client_code")
    for row in rows:
        fields, number = row.fields, row.fields["customer_number"].lstrip("0")
        if not fields["result"] or fields["result"] not in _RESULTS:
            problems.add(row.number, "result", fields["result"], Message("bank.bad_result", results=list(_RESULTS)))
        account = _ACCOUNT_OF(fields)
        yield DebitResult(
            row.number, on, client, number, row.figure("amount"), account, fields["holder"], row.figure("result")
        )


def _era_date(stated: str, near: date) -> date | None:
    """YYMMDD does not name its era, so it is the one that puts the date nearest."""
    days = []
    for era in "RH" if len(stated) == 6 else "":
        with suppress(BadValue):
            days.append(cells.day(f"{era}{stated[:2]}.{stated[2:4]}.{stated[4:]}"))
    return min(days, key=lambda day: abs(day - near), default=None)


def _transfers(
    header: _Record, rows: list[_Record], trailer: _Record, near: date, problems: Problems
) -> Iterator[Transfer]:
    cancelled = [row for row in rows if row.figure("cancellation")]
    # Banks differ on whether the totals count cancellations, and some leave the cancelled figures unused.
    _check_totals(
        trailer, "", problems, _totals([row for row in rows if not row.figure("cancellation")]), _totals(rows)
    )
    unused = not trailer.fields["cancelled_sum"] or (trailer.figure("count"), trailer.figure("sum")) == _totals(rows)
    _check_totals(trailer, "cancelled_", problems, _totals(cancelled), *[(0, 0)] * unused)
    account = "".join(header.fields[name] for name in ("bank", "branch", "account"))
    for row in rows:
        fields, code, yen = row.fields, row.fields["payer_code"].lstrip("0"), row.figure("amount")
        stated = fields["value_date"]
        if not (on := _era_date(stated, near)):
            problems.add(row.number, "value_date", stated, Message("bank.bad_era_date"))
        elif row.figure("cancellation") > 1:
            problems.add(row.number, "cancellation", fields["cancellation"], Message("bank.bad_cancellation_flag"))
        else:
            yield Transfer(
                record=row.number,
                on=on,
                customer_number=code,
                amount_yen=yen,
                our_account=account,
                booked=fields["booked"],
                bank_reference=fields["reference"],
                mark=sha256("\n".join(fields[name] for name in _TELL_TRANSFERS_APART).encode()).hexdigest()[:6],
                name=fields["payer"],
                cancels=bool(row.figure("cancellation")),
            )


FURTHER_SYMBOLS = ",/\\｢｣"
_SMALL_KANA = str.maketrans("ァィゥェォッャュョヮヵヶー・‐−", "アイウエオツヤユヨワカケ-.--")
_HALF_WIDTH = {unicodedata.normalize("NFKD", chr(code)): chr(code) for code in range(0xFF62, 0xFFA0)}


def bank_text(text: str) -> str:
    """The half-width kana, capitals, digits and symbols that a Zengin file can hold."""
    wide = to_katakana(unicodedata.normalize("NFKC", text).upper())
    narrow = "".join(_HALF_WIDTH.get(c, c) for c in unicodedata.normalize("NFKD", wide.translate(_SMALL_KANA)))
    # Unicode narrows the ゛ of ク゛ to a space and a mark.
    narrow = re.sub(" +([ﾞﾟ])", r"\1", narrow.replace("¥", "\\"))
    if not re.fullmatch(r"[A-Z0-9ｦ-ﾟ｢｣ ().,/\\-]*", narrow):
        raise BadValue(Message("bank.not_kana"))
    return narrow


def bank_name(text: str, allowed: str) -> str:
    """Banks take ( ) - . in a name, and any further symbol only by agreement."""
    name = bank_text(text)
    if symbols := [each for each in FURTHER_SYMBOLS if each in name and each not in allowed]:
        raise BadValue(Message("bank.symbol_in_name", symbols=" ".join(symbols)))
    return name


def debit_request(header: Fields, debits: Sequence[Fields]) -> bytes:
    total = sum(int(debit["amount"]) for debit in debits)
    records = [
        {"type": "1", "kind": "91", **header},
        *({"type": "2", **debit} for debit in debits),
        {"type": "8", "count": str(len(debits)), "sum": str(total)},
        {"type": "9"},
    ]
    return b"".join(_written(record) + b"\r\n" for record in records)


def _written(fields: Fields) -> bytes:
    parts = []
    for name, numeric, size in DEBIT[fields["type"]]:
        value = fields.get(name, "")
        if numeric and len(value) > size:
            raise LedgerError(Message("bank.field_overflow", field=name, value=value, size=size))
        parts.append(value.zfill(size) if numeric else bank_text(value)[:size].ljust(size))
    return "".join(parts).encode("cp932")
