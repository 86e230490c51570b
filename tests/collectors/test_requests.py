"""Each collector has its own requests and results."""

import pytest

from tests.bank_files import debit_result
from tests.collectors.office import COLLECTORS, METERS, bank_answers, card_answers, held, journal, request, set_up
from tests.days import on_day
from tests.letters.post_room import bill
from tests.printing.pages import lacking, printed


@pytest.mark.both_databases
def test_a_mandate_goes_to_the_collector_that_it_names_or_that_lists_its_bank_or_to_the_settings(office):
    usual, post, cards = (request(office, options) for options in ("", "--collector POST", "--collector CARDS"))
    assert [(each["count"], each["total_yen"]) for each in (usual, post, cards)] == [(1, 5500)] * 3
    assert ["POST" in note or "CARDS" in note for note in usual["notes"]] == [True, True]
    assert usual["file"].startswith("19100000000077")
    header, debit = post["file"].splitlines()[:2]
    assert (header[:14], header[54:62]) == ("19100000000007", "05139900")
    # 記号 12340 and 番号 12345671.
    assert (debit[:5], debit[20:23], debit[42:50]) == ("29900", "234", "11234567")
    assert cards["file"].splitlines()[0] == "reference,member,amount"
    assert cards["file"].endswith(",K-77,5500\r\n")

    bank_answers(office)
    bank_answers(office, number=2, client=7, bank="9900")
    card_answers(office)
    rows = [(row["contract"], row["method"], row["collector"]) for row in office.rows("export payments")]
    assert sorted(rows) == [("BANK", "debit", ""), ("CARD", "card", "CARDS"), ("YUCHO", "debit", "POST")]
    assert held(office) == {"CARDS": 5500}
    assert journal(office)["Assets:Cash"] == 11000


def test_a_named_collector_overrules_the_bank_and_a_bank_that_is_listed_later_moves_its_mandates(office):
    header = "contract,date,bank,branch,account_type,account,holder,collector"
    office.load("mandates", f"{header}\nSLIP,2025-04-03,9,1,1,1,ｶ,POST")
    assert [request(office, each)["count"] for each in ("", "--collector POST")] == [1, 2]
    office.revise("collectors", "collector,kind,banks\nPOST,debit,9900 5")
    assert [request(office, each)["count"] for each in ("", "--collector POST")] == [0, 3]


def test_a_request_made_again_leaves_another_collectors_alone_and_never_takes_its_file(office):
    request(office)
    first = request(office, "--collector CARDS")
    office.pay("2025-05-05", 500, contract="CARD")
    again = request(office, "--collector CARDS")
    assert (first["total_yen"], again["total_yen"], "5500" in again["file"]) == (5500, 5000, False)
    seal = office.seal()
    request(office)
    assert office.seal() == seal
    cards_file = next(office.folder.glob("*CARDS"))
    office.run(f"debit-request {cards_file} --debit-date 2025-05-13 --collector POST", 1)
    office.run(f"export charges -o {cards_file}", 1)
    assert cards_file.read_bytes().decode() == again["file"]


def test_one_collectors_request_does_not_put_off_the_invoices_of_another(book):
    office = set_up(book, is_billed=False)
    office.load("mandates", "contract,date,member\nSLIP,2025-04-03,K-78")
    bill(office, meters=["MSLIP"])
    request(office, "--collector CARDS")
    bill(office, meters=METERS[:3])
    assert not lacking(printed(office, "BANK-0001"), "2025年5月13日に、ご指定の口座から")
    assert not lacking(printed(office, "CARD-0001"), "2025年6月13日に、ご指定のクレジットカードで 5,500 円を決済します")


@pytest.mark.parametrize(
    ("number", "header", "asked"),
    [(2, {}, "POST"), (3, {}, "CARDS"), (1, {"client": 7, "bank": "9900"}, "the bank in the settings")],
)
def test_a_result_for_another_collectors_request_is_refused_with_the_figures(office, number, header, asked):
    for options in ("", "--collector POST", "--collector CARDS"):
        request(office, options)
    seal, said = office.seal(), bank_answers(office, number=number, status=1, **header).err
    assert not lacking("".join(said.split()), "5,500 yen", "2025-05-13", f"requested of {asked}")
    assert office.seal() == seal


def test_yucho_may_leave_its_codes_blank_and_has_a_result_of_its_own(office):
    request(office, "--collector POST")
    said = office.load("bank", debit_result("0513", [(2, 5500, 7)], client=7, bank="    "), "--on 2025-05-14").err
    assert "the name differs" in said
    assert request(office, "--collector POST --again", "2025-05-27")["total_yen"] == 5500


def test_an_agent_holds_its_debits_until_it_remits(office):
    office.revise("collectors", "collector,kind,remits\nPOST,debit,yes")
    request(office, "--collector POST")
    bank_answers(office, number=2, client=7, bank="9900")
    assert (held(office), journal(office)["Assets:Cash"]) == ({"POST": 5500}, 0)
    office.revise("collectors", "collector,kind,remits\nPOST,debit,no")
    assert held(office) == {"POST": 5500}


def test_the_only_collector_needs_no_naming_and_one_of_several_does(book):
    book.load("collectors", "collector,kind\nCARDS,card")
    assert request(book)["collector"] == "CARDS"
    book.load("collectors", COLLECTORS, "--revise --reason More")
    assert "POST" in book.run(f"debit-request {book.folder / 'x'} --debit-date 2025-05-13", 1).err
    assert (
        "cannot take" in book.run(f"debit-request {book.folder / 'x'} --debit-date 2025-05-13 --collector AGENT", 1).err
    )


@pytest.mark.parametrize(
    ("row", "fault"),
    [
        ("NEW,debit,9900,8,ミホン,0009,001,1,1", "listed by POST"),
        ("NEW,debit,,7,ミホン,9900,001,1,1", "POST has the same client code"),
        ("NEW,debit,,77,ミホン,0001,001,1,1", "debit settings have the same"),
        ("NEW,debit,,8,,0009,001,1,1", "Client name"),
        ("NEW,debit,,8,見本,0009,001,1,1", "katakana"),
        ("NEW,card,9900,,,,,,", "Only a collector of debits"),
        ("CARDS,store,,,,,,,", "kind cannot change"),
    ],
)
def test_a_collector_whose_mandates_or_files_could_be_anothers_is_refused(office, row, fault):
    header = "collector,kind,banks,client_code,client_name,bank,branch,account_type,account"
    assert fault in office.revise("collectors", f"{header}\n{row}", 1).err


@pytest.mark.parametrize(
    ("cells", "account"),
    [
        ("9900,12340,,12345671,,", "234 1 1234567"),
        (",,,,１０１８０,４５６１", "018 1 0000456"),
        ("9900,234,1,1234567,,", "234 1 1234567"),
        ("9900,234,1,1234567,,15", "234 1 1234567"),
        ("9900,238,1,,12340,12345671", "another branch"),
        ("0001,,,,12340,12345671", "bank code is"),
        (",,,,12340,1234567", "ends with 1"),
        (",,,,00120,123451", "starts with 1"),
        ("9900,234,1,12345671,,", "both"),
        ("0001,12340,1,1,,", "3 digits"),
    ],
)
def test_a_yucho_account_is_typed_as_its_passbook_has_it(book, cells, account):
    office = set_up(book, is_billed=False)
    file = f"contract,date,holder,bank,branch,account_type,account,記号,番号\nSLIP,2025-04-03,ｶｸｳ,{cells}"
    if not account[-7:].isdigit():
        assert account in office.load("mandates", file, status=1).err
        return
    office.load("mandates", file)
    bill(office, meters=["MSLIP"])
    assert not lacking(printed(office, "SLIP-0001"), f"ゆうちょ銀行 記号 1{account[:3]}0 番号 ****{account[-3:]}1")
    debit = request(office, "--collector POST")["file"].splitlines()[1]
    assert f"{debit[20:23]} {debit[42]} {debit[43:50]}" == account


@pytest.mark.both_databases
def test_a_collector_cannot_be_undone_while_anything_rests_on_it(book):
    book.open("tokyo-general", "2025-04-03")
    book.load("collectors", "collector,kind\nCARDS,card")
    for use, kind in (
        (lambda: book.load("mandates", "contract,date,member\nC,2025-04-03,K1"), "mandates"),
        (lambda: book.pay("2025-05-01", 100, "--collector CARDS"), "pay"),
    ):
        use()
        book.run("undo collectors --reason Wrong", 1)
        book.run(f"undo {kind} --reason Wrong")
    book.run("undo collectors --reason Wrong")
    assert book.rows("export collectors") == []


def test_today_has_each_collectors_request_and_results(office):
    def tasks(day, *kinds):
        with on_day(day):
            return [
                (row["task"], row["collector"], row["command"]) for row in office.json("today") if row["task"] in kinds
            ]

    office.run("outbox sent --through 2025-05-02")
    asking = "debit-request FILE --route R1 --debit-date 2025-05-13"
    assert tasks("2025-05-07", "request") == [
        ("request", None, asking),
        ("request", "CARDS", f"{asking} --collector CARDS"),
        ("request", "POST", f"{asking} --collector POST"),
    ]
    request(office, "--collector CARDS --route R1")
    assert [collector for _, collector, _ in tasks("2025-05-07", "request", "remake")] == [None, "POST"]
    assert tasks("2025-05-14", "card_results") == [("card_results", "CARDS", "import results FILE --collector CARDS")]
    card_answers(office)
    assert tasks("2025-06-27", "card_results", "remittance") == []
    assert tasks("2025-06-28", "remittance") == [("remittance", "CARDS", "import remittances FILE")]
