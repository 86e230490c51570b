"""A made-up house on a tariff of 1,000 yen a month and 100 a m³, read on the 9th from May 2025."""

from tests.book import made_up_tariff

HEADER = "meter,date,reading,kind,new_meter,new_reading,usage\n"


def set_up(book, extra=""):
    book.tariff(made_up_tariff(extra=extra))
    book.open("made-up", "2025-04-10")
    return book


def rows(*readings, meter="MC"):
    """Each is `MM-DD,reading` and any further columns, after `METER ` if it is another's."""
    named = (each.rpartition(" ") for each in readings)
    return HEADER + "".join(f"{name or meter},2025-{rest}\n" for name, _, rest in named)


def read(book, *readings, status=0):
    return book.load("readings", rows(*readings), status=status)


def revise(book, *readings, status=0):
    return book.revise("readings", rows(*readings), status)


def agree(book, end, usage, options="", status=0, contract="C"):
    file = f"contract,period_end,usage\n{contract},2025-{end},{usage}"
    return book.load("agreed-usage", file, f"--reason 'Pipe burst' {options}", status)


def meter_error(book, options, status=0, meter="MC"):
    return book.run(f"meter-error {meter} {options} --reason 'Bench test'", status)


def correct(book, on="2025-10-20", status=0):
    return book.run(f"correct --on {on}", status)


def billed_m3(book, contract="C"):
    """What each period has been charged for in all, corrections included, worked back from its yen."""
    yen = {}
    for name, end, amount in book.charges("contract", "period_end", "amount_yen"):
        if name == contract:
            yen[end] = yen.get(end, 0) + amount
    return [(yen[end] - 1000) / 100 for end in sorted(yen)]


def steps(book, charge):
    replayed = book.json(f"replay {charge}")
    assert replayed["matches"]
    return {step["key"]: step for step in replayed["steps"]}


def leak(book):
    """Bills 30, 200 and 30 m³."""
    read(set_up(book), "05-09,30", "06-09,230", "07-09,260")
    book.bill("2025-07-09")


def exchange(book):
    """Bills 100 m³ three times, and then 50 on the old meter with 20 on the new."""
    read(set_up(book), "05-09,100", "06-09,200", "07-09,300", "07-30,350,exchange,NEW,0", "NEW 08-08,20")
    book.bill("2025-08-08")


def with_sub_meter(book):
    """S is in series below C."""
    set_up(book).open("made-up", "2025-04-10", "S", upstream_meter="MC")
