import pytest

from tests.money import early_plan
from tests.printing.pages import ISSUER

SCHEDULE = """
    route,reading_date,debit_date,second_debit_date
    R1,2025-05-02,2025-05-13,2025-05-23
    R2,2025-05-07,2025-05-13,
    R1,2025-06-03,2025-06-14,2025-06-24
    R2,2025-06-09,,
"""


@pytest.fixture
def office(book):
    """A and B are on R1, and C on R2, with customer numbers 1 to 3. 40 m³ cost 7,000 yen. `debit_day` is the 27th."""
    book.tariff(early_plan.EARLY)
    book.load("prices", "billing_month,subsidy\n2025-04,0\n2025-05,0")
    book.run(ISSUER)
    book.run(early_plan.DEBITS)
    book.load("schedule", SCHEDULE)
    book.load(
        "contracts",
        """
        contract,tariff,start_date,meter,start_reading,continuing,meter_digits,customer_number,customer,address,route
        A,plan,2025-04-03,MA,0,yes,4,1,架空 一,架空市三丁目10番,R1
        B,plan,2025-04-03,MB,0,yes,4,2,架空 二,架空市3-9,R1
        C,plan,2025-04-08,MC,0,yes,4,3,架空 三,架空市1-1,R2
        """,
    )
    return book
