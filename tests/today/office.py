"""A made-up office with three routes. A month's gas costs 1,000 yen and 150 a m³, and is due on the 50th day."""

from tests.days import on_day
from tests.money.early_plan import DEBITS, EARLY
from tests.printing.pages import ISSUER

SCHEDULE = """
    route,reading_date,debit_date,second_debit_date
    R1,2025-05-02,2025-05-12,2025-05-27
    R1,2025-06-02,2025-06-12,
    R1,2025-07-02,2025-07-14,
    R2,2025-05-09,2025-05-27,
    R2,2025-06-09,,
    R2,2025-07-09,,
    R3,2025-05-16,,
    R3,2025-06-16,,
    R3,2025-07-16,,
"""
CONTRACTS = """
    contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,address,route
    A,plan,2025-04-03,MA,0,yes,1,架空 一郎,架空市1,R1
    B,plan,2025-04-03,MB,0,yes,2,架空 二郎,架空市2,R1
    C,plan,2025-04-10,MC,0,yes,3,架空 三郎,架空市3,R2
    D,plan,2025-04-17,MD,0,yes,4,架空 四郎,架空市4,R3
"""
MANDATE = "contract,date,bank,branch,account_type,account,holder\n{},2025-04-03,5,123,1,1234567,ｶｸｳ"


def set_up(book):
    """Only A pays by direct debit."""
    with on_day("2025-04-20"):
        book.tariff(EARLY)
        book.load("prices", "billing_month,subsidy\n2025-04,0\n2025-05,0")
        book.run(ISSUER)
        book.run(DEBITS)
        book.load("schedule", SCHEDULE)
        book.load("contracts", CONTRACTS)
        book.load("mandates", MANDATE.format("A"))
