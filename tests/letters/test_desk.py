"""The outbox at the desk and through the API."""

from tests.access.test_desk_access import signed_in
from tests.desk_server import Clerk, serving, text_of
from tests.letters.post_room import bill, outbox, post
from tests.payers import head_office
from tests.printing.pages import ISSUER


def test_a_bills_page_says_whether_it_went_out_and_gives_the_deadlines_that_it_went_with(office):
    bill(office)
    post(office, "2025-05-15", "--outbox --route R1")
    with serving(office):
        clerk, in_english = Clerk(office), Clerk(office, language="en")
        sent, unsent = (text_of(in_english.get("/bill", id=name)) for name in ("A-0001", "B-0001"))
        assert ("Sent on 2025-05-15" in sent, "2025-06-04" in sent, "has not been sent" in unsent) == (True,) * 3
        assert "B-0001" in text_of(clerk.get("/outbox", go=1))
        clerk.record("/outbox/sent", letter="B-0001", on="2025/5/16")
    assert outbox(office) == {}


def test_a_payers_page_lists_its_statements(book):
    book.run(ISSUER)
    head_office.set_up(book).load("readings", "meter,date,reading\nMA,2025-05-02,30")
    book.bill("2025-05-02")
    with serving(book):
        clerk = Clerk(book)
        clerk.record("/combine", on="2025/5/2", payer="HEAD")
        assert "HEAD-S0001 2025年5月2日 1 5,500円 2025年6月23日 発送待ち" in text_of(clerk.get("/payer", id="HEAD"))


def test_a_mailing_house_lists_the_outbox_and_reports_what_it_sent(office):
    bill(office)
    with serving(office):
        client, _ = signed_in(office, "operator")
        first = client.get("/api/outbox?limit=1").json()
        second = client.get(f"/api/outbox?after={first['next']}").json()
        assert [each["letter"] for page in (first, second) for each in page["items"]] == ["A-0001", "B-0001"]
        sending = {"letters": ["B-0001"], "date": "2025-05-07"}
        for _ in range(2):
            assert client.post("/api/outbox/sent", json=sending, headers={"Idempotency-Key": "k"}).json()["sent"] == 1
        assert client.get("/api/invoices/B-0001/pdf").content.startswith(b"%PDF")
    assert outbox(office) == {"A-0001": "waiting"}
