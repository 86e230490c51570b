"""Contacts, mended details, successors and moving out. The made-up tariff is 1,000 yen and 100 a m³."""

import pytest

from tests.book import made_up_tariff
from tests.printing.pages import ISSUER, lacking, print_one, printed

# Eleven days: floor(1,000 × 11 ÷ 30 + 8 × 100) = 1,166.
MOVE_OUT = "move-out C --on 2023-06-26 --reading 18 --mail-address 別市9 --mail-postcode 060-0001"


@pytest.fixture
def office(book):
    """C has one bill, of 2,000 yen."""
    book.run(ISSUER)
    book.tariff(made_up_tariff())
    book.open("made-up", "2023-05-16", customer="架空 花子", address="架空市1", phone="03-0000-0000")
    book.read("2023-06-15,10")
    book.bill("2023-06-15")
    return book


def contact(book, options=""):
    return {part: value for part, value in book.json(f"contact C {options}").items() if value and part != "address"}


def test_a_contact_holds_from_its_date_and_changes_no_bill_or_page(office):
    page = print_one(office, "C-0001").read_bytes()
    rows = """
        契約番号,変更日,電話番号,送付先住所,消去する項目
        C,2023-06-20,,,送付先 電話番号
        C,2023-06-01,090-0000-0000,別市9,
    """
    assert "2 new" in office.load("contacts", rows).out
    assert "2 already recorded" in office.load("contacts", rows).out
    assert contact(office, "--on 2023-05-31") == {"customer": "架空 花子", "phone": "03-0000-0000"}
    assert contact(office, "--on 2023-06-19")["mail_address"] == "別市9"
    assert contact(office) == {"customer": "架空 花子"}
    assert office.sql("SELECT to_correct FROM accounts") == [(0,)]
    assert print_one(office, "C-0001").read_bytes() == page
    office.run("undo contacts --reason wrong")
    assert contact(office)["phone"] == "03-0000-0000"


def test_a_days_contact_can_be_added_to_but_contradicted_only_in_a_revision(office):
    office.run("contact C --on 2023-07-01 --mail-address 別市9")
    office.run("contact C --on 2023-07-01 --mail-postcode 060-0001")
    assert contact(office) | {"mail_address": "別市9", "mail_postcode": "060-0001"} == contact(office)
    assert "--revise" in office.run("contact C --on 2023-07-01 --mail-address 他市1", 1).err
    office.run("contact C --on 2023-07-01 --mail-address 他市1 --revise --reason misheard")
    assert contact(office) == {"customer": "架空 花子", "phone": "03-0000-0000", "mail_address": "他市1"}


def test_bad_contacts_are_refused_by_row_and_nothing_is_recorded(office):
    rows = """
        contract,date,phone,mail_postcode,clear
        C,2023-07-01,090-0000-0000,,
        C,2023-07-02,9000000000,,
        C,2023-07-03,,060-0001,
        C,2023-07-04,03-0000-0001,,phone
        X,2023-07-05,03-0000-0001,,
    """
    problems = office.json(f"import contacts {office.write('bad.csv', rows)}", 1)["problems"]
    wanted = {(3, "phone"), (4, "mail_postcode"), (5, "phone"), (6, "contract")}
    assert {(each["row"], each["column"]) for each in problems} == wanted
    assert contact(office)["phone"] == "03-0000-0000"


def test_mending_an_address_touches_no_meter_and_is_no_cause_of_money(office):
    revision = "--revise --reason 番地の誤り"
    plan = office.open("made-up", "2023-05-16", address="架空市2", options=f"{revision} --dry-run").text
    assert ["C", "address", "架空市1", "架空市2"] in [line.split() for line in plan.splitlines()]
    assert "installed" not in plan
    assert "correct" not in office.open("made-up", "2023-05-16", address="架空市2", options=revision).text
    assert office.sql("SELECT to_correct, address FROM accounts, contracts") == [(0, "架空市2")]
    # A later revision of what is priced keeps the mended address, and has only its own cause.
    office.open("made-up", "2023-05-16", start_reading=1, options="--revise --reason 指針の誤り")
    assert [each["cause"] for each in office.json("correct --on 2023-07-01")["items"]] == ["指針の誤り"]
    assert office.json("contact C")["address"] == "架空市2"


def test_a_successor_gets_neither_the_predecessors_contact_nor_their_usage(office):
    office.run("contact C --on 2023-06-20 --mail-address 別市9")
    assert "successor's" in office.run("change C succession 後継 --on 2023-06-20", 1).err
    office.run("change C succession 後継 --kana コウケイ --on 2023-07-01")
    assert contact(office) == {"customer": "後継", "customer_kana": "コウケイ"}
    for day, dial in (("2023-07-15", 87), ("2023-08-15", 153), ("2023-09-15", 208)):
        office.read(f"{day},{dial}")
        office.bill(day)
    # June's 10 m³ were the predecessor's, and July's 77 were partly so.
    charts = [printed(office, f"C-000{number}").partition("ご使用量の推移（m³）")[2] for number in (2, 4)]
    assert [[month for month in "6789" if f"{month}月" in chart] for chart in charts] == [["7"], ["8", "9"]]


def test_an_earlier_invoice_that_reaches_a_successor_shows_only_its_own_usage(office):
    office.read("2023-07-15,87")
    office.bill("2023-07-15")
    office.run("change C succession 後継 --on 2023-07-16")

    def shown(options=""):
        page = printed(office, "C-0002", options)
        return "後継" in page, "6月" in page.partition("ご使用量の推移")[2]

    assert (shown(), shown("--copy --on 2023-07-17")) == ((False, True), (True, False))
    office.run(f"pdf --outbox --on 2023-07-17 -o {office.folder / 'post'}")
    assert shown() == (True, False)


@pytest.mark.both_databases
def test_a_move_out_is_one_batch_that_bills_nobody_else(office):
    office.open("made-up", "2023-05-16", "OTHER")
    office.read("2023-06-15,5", meter="MOTHER")
    for batches in (1, 0):
        done = office.json(MOVE_OUT)
        assert (done["invoice"], done["balance_yen"], bool(done["batch"])) == ("C-0002", 3166, batches)
    assert office.charges("contract", "amount_yen") == [("C", 2000), ("C", 1166)]
    assert not lacking(printed(office, "C-0002"), "〒060-0001 別市9 架空 花子 様", "ご使用場所 架空市1")
    office.run("verify")
    office.run("undo move-out --reason wrong --on 2023-06-26")
    assert (office.balance("2023-12-31"), "mail_address" in contact(office)) == (2000, False)
    office.read("2023-07-15,30")


@pytest.mark.parametrize("name", "DE")
def test_a_move_out_leaves_the_checkpoint_that_a_run_would(office, name):
    """Contracts take turns at checkpoints, so one of two has its own with its first bill."""
    office.open("made-up", "2023-05-16", name)
    office.run(MOVE_OUT.replace("C", name, 1))
    assert office.sql(f"SELECT count(*) FROM checkpoints WHERE contract = '{name}'") == [(int(name == "E"),)]


def test_a_move_out_that_cannot_be_right_records_nothing(office):
    seal = office.seal()
    for options, why in {
        "--on 2023-06-14 --reading 18": "last read on 2023-06-15",
        "--on 2023-06-15 --reading 11": "--revise",
        "--on 2023-06-26 --reading OTHER=18": "each meter of C",
        "--on 2023-06-26 --reading 18 --reading 19": "two different readings",
        "--on 2023-06-26 --reading 18 --mail-postcode 060-0001": "no mailing address",
        "--on 2023-06-26 --reading 18 --billed-on 2023-06-25": "before the last day",
    }.items():
        assert why in office.run(f"move-out C {options}", 1).err
    assert office.seal() == seal
    office.run(MOVE_OUT)
    office.open("made-up", "2023-06-27", "NEXT", meter="MC", start_reading=18)
    assert "already ended on 2023-06-26" in office.run("move-out C --on 2023-07-10 --reading 20", 1).err


def test_the_rounds_reading_can_be_the_final_one_and_a_wrong_one_is_revised(office):
    office.read("2023-06-26,18")
    assert office.json(MOVE_OUT)["balance_yen"] == 3166
    assert "correct" in office.run(f"{MOVE_OUT.replace('18', '17')} --revise --reason misread").err
    office.run("correct --on 2023-06-30")
    assert office.charges() == [2000, 1166, -100]


def test_a_held_final_bill_keeps_the_readings_and_the_address_until_it_can_be_issued(book):
    book.load(
        "contracts",
        "contract,tariff,start_date,meter,start_reading\n"
        + "".join(f"C,tokyo-general,2023-05-16,{meter},0\n" for meter in ("M1", "M2")),
    )
    assert "M1, M2" in book.run(MOVE_OUT, 1).err
    command = "move-out C --on 2023-06-15 --reading M1=4 --reading M2=6 --mail-address 別市9"
    held = book.json(command, 3)
    assert (held["invoice"], held["held"][0]["code"]) == (None, "missing_price")
    assert contact(book) == {"mail_address": "別市9"}
    book.flat_prices("tokyo", "2023-06")
    assert book.json(command)["invoice"] == "C-0001"
    assert book.charges("usage_m3") == ["10"]


def test_forget_erases_every_contact_and_a_file_cannot_bring_one_back(office):
    office.open("made-up", "2023-05-16", address="架空市2", options="--revise --reason mistyped")
    office.run(MOVE_OUT)
    office.pay("2023-06-30", 3166)
    office.run("forget C")
    assert "erased" in office.run("contact C --phone 090-0000-0000").err
    assert office.sql("SELECT count(*) FROM personal") == [(0,)]
    assert office.sql("SELECT search FROM contracts") == [("c",)]
