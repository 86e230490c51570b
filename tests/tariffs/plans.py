"""Made-up plans. Unless a test says otherwise, 30 m³ cost 1,000 + 150 × 30 = 5,500 yen."""

TABLE = '{ name = "A", basic = 1000, unit = 150 }'
MANDATES = "contract,date,bank,branch,account_type,account,holder,ended\n"


def plan(*keys, name="plan", season=f"{{ tables = [{TABLE}] }}", effective="2020-01-01", tax=None):
    return "\n".join(
        [
            f'id = "{name}"',
            f'name = "{name}（架空）"',
            'supplier = "Made-up Gas"',
            f"effective = {effective}",
            'source = "Made up for a test"',
            f"tax = {tax}" if tax else 'tax = { prices = "included", rate_percent = 10 }',
            "payment = { due_days = 30, interest = { percent_per_day = 0.0274, grace_days = 10 } }",
            f"season = [{season}]",
            *keys,
        ]
    )


def months(book, first, count, m3=30, meter="MC", status=0):
    """Reads and bills month by month, so that the run works from compact state. Month 1 is January 2021."""
    for number in range(first, first + count):
        day = f"{2021 + (number - 1) // 12}-{(number - 1) % 12 + 1:02d}-15"
        book.read(f"{day},{number * m3}", meter=meter)
        book.bill(day, status)


def change(book, *rows, status=0):
    return book.load("changes", "contract,date,change,value\n" + "\n".join(f"C,{row}" for row in rows), status=status)


def step(document, key):
    return next(each for each in document["steps"] if each["key"] == key)
