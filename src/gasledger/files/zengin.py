"""Lays out Zengin bank files, and reads direct-debit results (120 bytes) and transfer notices (200 bytes)."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from datetime import date, timedelta
from hashlib import sha256
from operator import itemgetter
from typing import NamedTuple

from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.files.cells import BadValue
from gasledger.files.problems import Problems
from gasledger.files.source import Source
from gasledger.memory import PackedList
from gasledger.messages import Message

Fields = dict[str, str]
Layout = list[tuple[str, bool, int]]
"""Each field's name, whether it is a number, and its width."""


def _layout(spec: str) -> Layout:
    """Reads a record's layout, in which `name:N4` is four digits, and `name:C15` fifteen characters."""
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
# Other Zengin files that an office has at hand, by how their headers start.
_STATEMENT, _TRANSFERS_OUT = b"103", (b"121", b"111", b"112", b"171", b"172")
_DATED_AHEAD = timedelta(31)
_LINE_END, _LINE = re.compile(rb"[\r\n]"), re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")
ACCOUNT_FIELDS = ("bank", "branch", "account_type", "account")
_ACCOUNT_OF = itemgetter(*ACCOUNT_FIELDS)
_TELL_TRANSFERS_APART = ("cheques", "payer", "bank_name", "branch_name", "edi")


class OurAccount(NamedTuple):
    bank: str
    branch: str
    account: str


class DebitHeader(NamedTuple):
    on: date
    """The file gives no year. This is in the nearest."""
    client: int
    our_account: OurAccount


class DebitResult(NamedTuple):
    record: int | None
    on: date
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
    our_account: OurAccount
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

    @property
    def our_account(self) -> OurAccount:
        return OurAccount._make(self.fields[name] for name in OurAccount._fields)


class BankFile(NamedTuple):
    debits: dict[DebitHeader, PackedList[DebitResult]]
    transfers: PackedList[Transfer]


@dataclass
class _Total:
    count: int = 0
    yen: int = 0

    def __add__(self, other: "_Total") -> "_Total":
        return _Total(self.count + other.count, self.yen + other.yen)


def read_bank_file(source: Source, near: date) -> BankFile:
    """Checks every record and trailer before it returns any item. It reads twice, so as to hold no record."""
    data = source.data
    if data.startswith(_STATEMENT):
        raise LedgerError(Message("bank.is_a_statement", file=source.name, code=data[1:3].decode()))
    if data.startswith(_TRANSFERS_OUT):
        raise LedgerError(Message("bank.is_transfers_out", file=source.name, code=data[1:3].decode()))
    if data[:3] not in _FORMATS:
        raise LedgerError(Message("bank.unknown_header", file=source.name))
    layouts, width = _FORMATS[data[:3]]
    problems = Problems(source.name)
    types = "".join(record.fields["type"] for record in _records(data, layouts, width, problems))
    problems.refuse()
    if not re.fullmatch(r"(?:(?:12*+8)+9)+", types):
        raise LedgerError(Message("bank.cut_short", file=source.name))
    file, records = BankFile(defaultdict(PackedList), PackedList()), _records(data, layouts, width, problems)
    for header in (record for record in records if record.fields["type"] == "1"):
        if layouts is DEBIT:
            _read_debits(header, records, near, problems, file.debits)
        else:
            _read_transfers(header, records, near, problems, file.transfers)
    problems.refuse()
    return file


def records_of(data: bytes, width: int) -> Iterator[bytes]:
    """Cuts a file into its records, which end in a line end or in nothing at all."""
    end = len(data)
    while data[end - 1] in b"\x1a\r\n":
        end -= 1
    if _LINE_END.search(data, 0, end):
        return (found[1] for found in _LINE.finditer(data, 0, end) if found.start() < end)
    return (data[at : min(at + width, end)] for at in range(0, end, width))


def _records(data: bytes, layouts: Mapping[str, Layout], width: int, problems: Problems) -> Iterator[_Record]:
    sound = {kind: _sound_record(layout) for kind, layout in layouts.items()}
    for number, line in enumerate(records_of(data, width), 1):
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


def _check_totals(trailer: _Record, prefix: str, problems: Problems, *acceptable: _Total) -> None:
    stated, true = _Total(trailer.figure(f"{prefix}count"), trailer.figure(f"{prefix}sum")), acceptable[0]
    if stated not in acceptable:
        message = Message(
            "bank.wrong_totals", stated_items=stated.count, stated_yen=stated.yen, items=true.count, yen=true.yen
        )
        problems.add(trailer.number, f"{prefix}sum", None, message)


def _read_debits(
    header: _Record,
    records: Iterator[_Record],
    near: date,
    problems: Problems,
    into: dict[DebitHeader, PackedList[DebitResult]],
) -> None:
    """Reads the records of debits, through their trailer."""
    on, client = _debit_date(header, near, problems), header.figure("client_code")
    # Like rows are numbered within a group, so one client's groups of a day at one bank must be read as one.
    alike = (
        each for each in into if (each.on, each.client, each.our_account.bank) == (on, client, header.fields["bank"])
    )
    group, debited, failed = next(alike, DebitHeader(on, client, header.our_account)), _Total(), _Total()
    while (row := next(records)).fields["type"] == "2":
        fields, yen, result = row.fields, row.figure("amount"), row.figure("result")
        if not fields["result"]:
            problems.add(row.number, "result", fields["result"], Message("bank.bad_result"))
        total = failed if result else debited
        total.count, total.yen = total.count + 1, total.yen + yen
        number = fields["customer_number"].lstrip("0")
        into[group].append(
            DebitResult(row.number, on, client, number, yen, _ACCOUNT_OF(fields), fields["holder"], result)
        )
    outcome = ("debited_count", "debited_sum", "failed_count", "failed_sum")
    if debited.count and not failed.count and not any(map(row.figure, outcome)):
        problems.add(row.number, None, None, Message("bank.request_not_result"))
        return
    for prefix, total in (("", debited + failed), ("debited_", debited), ("failed_", failed)):
        _check_totals(row, prefix, problems, total)


def _debit_date(header: _Record, near: date, problems: Problems) -> date:
    days, stated = [], header.fields["date"].zfill(4)
    for year in range(near.year - 4, near.year + 5):
        with suppress(ValueError):
            days.append(date(year, int(stated[:2]), int(stated[2:])))
    if not days:
        problems.add(header.number, "date", stated, Message("bank.bad_debit_date"))
    return min(days, key=lambda day: abs(day - near), default=near)


def _era_date(stated: str, near: date) -> date | None:
    """Reads YYMMDD as a day of an era. It does not name the era, so the one that puts the date nearest is taken."""
    days = []
    for era in "RH" if len(stated) == 6 else "":
        with suppress(BadValue):
            days.append(cells.day(f"{era}{stated[:2]}.{stated[2:4]}.{stated[4:]}"))
    return min(days, key=lambda day: abs(day - near), default=None)


def _western_date(stated: str, in_era: date | None, near: date) -> date | None:
    """Returns the day that YYMMDD would be with a Western year, if that is likelier than its day in an era."""
    try:
        western = cells.day(f"20{stated[:2]}-{stated[2:4]}-{stated[4:]}")
    except BadValue:
        return None
    is_nearer = in_era is None or abs(western - near) < abs(in_era - near)
    return western if is_nearer and western <= near + _DATED_AHEAD else None


def _read_transfers(
    header: _Record, records: Iterator[_Record], near: date, problems: Problems, into: PackedList[Transfer]
) -> None:
    """Reads the records of transfers, through their trailer."""
    account, paid, cancelled = header.our_account, _Total(), _Total()
    while (row := next(records)).fields["type"] == "2":
        fields, code, yen = row.fields, row.fields["payer_code"].lstrip("0"), row.figure("amount")
        total = cancelled if row.figure("cancellation") else paid
        total.count, total.yen = total.count + 1, total.yen + yen
        stated = fields["value_date"]
        on = _era_date(stated, near)
        if western := _western_date(stated, on, near):
            problems.add(row.number, "value_date", stated, Message("bank.western_year", day=western))
        elif not on:
            problems.add(row.number, "value_date", stated, Message("bank.bad_era_date"))
        elif row.figure("cancellation") > 1:
            problems.add(row.number, "cancellation", fields["cancellation"], Message("bank.bad_cancellation_flag"))
        else:
            transfer = Transfer(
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
            into.append(transfer)
    # Banks differ on whether the totals count cancellations, and some leave the cancelled figures unused.
    _check_totals(row, "", problems, paid, paid + cancelled)
    unused = not row.fields["cancelled_sum"] or _Total(row.figure("count"), row.figure("sum")) == paid + cancelled
    _check_totals(row, "cancelled_", problems, cancelled, *[_Total()] * unused)
