"""Zengin files built by position, apart from the code that reads them."""


def record(width, *fields):
    return "".join(fields).ljust(width).encode("cp932")


def debit_result(day, rows, *, request=False, end=b"\r\n", client=77, bank="0001"):
    """Each row is a customer number, yen, a result, and perhaps a bank account."""
    header = record(
        120, "1910", f"{client:010d}", "ﾐﾎﾝｶﾞｽ".ljust(40), day, bank, " " * 15, "002", " " * 15, "1", "7654321"
    )
    data = [
        record(
            120,
            "2",
            "0005" if bank == "0001" else bank,
            " " * 15,
            "123",
            " " * 19,
            "1",
            *account or ["1234567"],
            "ｶｸｳ ﾀﾛｳ".ljust(30),
            f"{yen:010d}0{number:020d}{result}",
        )
        for number, yen, result, *account in rows
    ]
    paid, failed = [row[1] for row in rows if not row[2]], [row[1] for row in rows if row[2]]
    outcome = "0" * 36 if request else f"{len(paid):06d}{sum(paid):012d}{len(failed):06d}{sum(failed):012d}"
    return end.join(
        [header, *data, record(120, f"8{len(rows):06d}{sum(paid + failed):012d}", outcome), record(120, "9"), b""]
    )


def all_debited(request):
    """Answers a request as a bank does that took every debit: the same records, with the trailer's totals paid."""
    records = [each[:19] + each[1:19] + each[37:] if each.startswith(b"8") else each for each in request.split(b"\r\n")]
    return b"\r\n".join(records)


def transfer_notice(rows):
    """Each row is the bank's reference, a Reiwa date, yen, a payer code, whether it cancels, and perhaps a name."""
    header = record(200, "1010", "050801" * 3, "0001", " " * 15, "002", " " * 15, "1", "7654321")
    data = [
        record(
            200,
            f"2{ref:06d}{day}{day}{yen:010d}{0:010d}{payer:010d}",
            (name[0] if name else "ｶｸｳ ﾊﾅｺ").ljust(48),
            " " * 30,
            "1" if cancels else " ",
        )
        for ref, day, yen, payer, cancels, *name in rows
    ]
    kept, cancelled = [row[2] for row in rows if not row[4]], [row[2] for row in rows if row[4]]
    trailer = record(200, f"8{len(kept):06d}{sum(kept):012d}{len(cancelled):06d}{sum(cancelled):012d}")
    return b"\r\n".join([header, *data, trailer, record(200, "9"), b""])


def store_file(rows, width=120, end=b"\r\n"):
    """Each row is a status such as 01, a day as YYYYMMDD, a time as HHMM, and a barcode."""
    data = [
        record(width, "2", status, day, time, "0", barcode, "000", "0012345") for status, day, time, barcode in rows
    ]
    return end.join([record(width, "1", "20250531"), *data, record(width, "8"), record(width, "9"), b""])
