import shutil
import subprocess
import sys
from collections import Counter

from hypothesis import given, settings
from hypothesis import strategies as st

from tests.book import Book, made_up_tariff


def totals(journal, key):
    sums = Counter()
    for row in journal:
        sums[row[key]] += int(row["debit_yen"]) - int(row["credit_yen"])
    return sums


def assert_books_balance(book):
    journal = book.rows("export journal")
    assert set(totals(journal, "entry").values()) == {0}
    days = sorted({row["date"] for row in journal})
    for day in days[:: len(days) // 10 + 1]:
        receivables = totals((row for row in journal if row["date"] <= day), "account")["Assets:Receivables"]
        assert receivables == sum(int(row["balance_yen"]) for row in book.rows(f"export balances --as-of {day}"))


def test_the_journal_books_sales_tax_by_rate_and_subsidy(book):
    book.load("prices", "billing_month,lng,lpg,subsidy\n2023-02,152010,96760,30")
    book.open("tokyo-general", "2023-01-16")
    book.read("2023-02-15,30")
    book.bill("2023-02-28")
    book.pay("2023-03-01", 6000)
    # 1,056 + 30 × 178.95 = 6,424, with tax of 584.
    assert totals(book.rows("export journal"), "account") == {
        "Assets:Receivables": 424, "Income:Sales": -5840, "Liabilities:ConsumptionTax:Rate10": -584,
        "Assets:SubsidyReceivable": 900, "Income:Subsidy": -900, "Assets:Cash": 6000,
    }  # fmt: skip
    book.run("close --month 2023-02")
    for options in ("", "--sum-by month"):
        rows = book.rows(f"export journal --month 2023-02 {options}")
        assert {row["account"] for row in rows if row["tax_percent"] != "10"} == {
            "Assets:SubsidyReceivable",
            "Income:Subsidy",
        }
    (row,) = book.json("summary --month 2023-02")
    assert [row[key] for key in ("tariff", "usage_m3", "sales_yen", "tax_yen", "subsidy_yen")] == [
        "tokyo-general",
        "30",
        5840,
        584,
        900,
    ]


def test_bean_check_accepts_the_journal(demo):
    demo.open("tokyo-general", "2026-01-01", 'QUOTE"\\')
    demo.run("pay 'QUOTE\"\\' 5 --reference Q")
    demo.run(f"export journal --format beancount -o {demo.folder / 'books.beancount'}")
    checked = subprocess.run(
        [sys.executable, "-m", "beancount.scripts.check", demo.folder / "books.beancount"],
        capture_output=True,
        text=True,
    )
    assert (checked.returncode, checked.stdout + checked.stderr) == (0, "")
    assert "Income:Interest  -17 JPY" in (demo.folder / "books.beancount").read_text()
    assert_books_balance(demo)


PAYMENTS = st.lists(
    st.tuples(
        st.integers(6, 11),
        st.integers(1, 3),
        st.sampled_from([1, 5000, 40000, 55000, 110000]),
        st.booleans(),
        st.booleans(),
    ),
    min_size=1,
    max_size=8,
)


def test_money_is_conserved_and_the_order_of_rows_changes_nothing(lite):
    lite.tariff(made_up_tariff(basic=50000))
    lite.open("made-up", "2023-05-16")
    lite.read("2023-06-15,50", "2023-07-14,100", "2023-08-15,150", "2023-09-15,200,final")

    @settings(max_examples=15)
    @given(PAYMENTS, st.randoms())
    def check(payments, random):
        rows = [
            f"P{n},C,2023-{month:02d}-0{day},{yen},{delayed},"
            for n, (month, day, yen, delayed, _) in enumerate(payments)
        ]
        rows += [f"R{n},C,2023-12-01,{payment[2]},,P{n}" for n, payment in enumerate(payments) if payment[4]]
        outcomes = []
        for order in (rows, random.sample(rows, len(rows))):
            book = Book(shutil.copy(lite.db, lite.folder / "copy.db").as_posix(), lite.folder)
            book.load("payments", "\n".join(["reference,contract,date,amount,supplier_delay,reverses", *order]))
            book.bill("2023-12-31")
            outcomes.append((book.rows("export charges"), statement := book.json("statement C --as-of 2023-12-31")))
        assert outcomes[0] == outcomes[1]
        received = sum(payment[2] for payment in payments if not payment[4])
        applied = sum(part["amount_yen"] for line in statement["charges"] for part in line["paid_by"])
        assert (
            applied + statement["credit_yen"]
            == received
            == totals(book.rows("export journal"), "account")["Assets:Cash"]
        )
        assert statement["balance_yen"] == sum(book.charges()) - received
        assert_books_balance(book)

    check()


def test_the_subsidy_receivable_is_floored(lite):
    lite.tariff(made_up_tariff(charge=""))
    lite.load("prices", "billing_month,subsidy\n2023-06,7.5")
    lite.open("made-up", "2023-05-16")
    lite.read("2023-06-15,1")
    lite.bill("2023-12-31")
    assert lite.charges() == [1092]
    assert lite.json("summary --month 2023-06")[0]["subsidy_yen"] == 7
