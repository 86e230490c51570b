"""Times each way in which a month's money arrives. In each month the whole city pays in one way."""

import csv

from benchmarks.office import SETTINGS
from benchmarks.tables import heading, timed
from gasledger.application.ledger_application import LedgerApplication
from gasledger.domain.office import MOST_YEN_ON_A_SLIP
from gasledger.files.slip_code import SlipCode
from tests.bank_files import store_file


def by_way_of_paying(place, office):
    heading(f"{place.name}, {office.city.contracts:,} contracts", "Time", "Peak memory")
    for way in (_as_payments, _at_stores, _by_card):
        for name, timing in way(office).items():
            timed(name, timing)


def _as_payments(office):
    rows = (f"{position},{contract},{office.day(22)},{yen}" for position, contract, yen in _billed(office))
    file = office.city.write("payments.csv", "reference,contract,date,amount", rows)
    return {"import payments": office.run("import", "payments", file)}


def _at_stores(office):
    codes, timings = (SETTINGS["slip_issuer_code"], SETTINGS["slip_biller_code"]), {}
    slips = [SlipCode(*codes, position, min(yen, MOST_YEN_ON_A_SLIP)) for position, _, yen in _billed(office)]
    # A larger bill has no slip, so here a copy asks for what is left of it.
    barcodes = [
        slip.digits(office.month_end, needs_stamp=False, reissued=int(slip.amount_yen == MOST_YEN_ON_A_SLIP))
        for slip in slips
    ]
    for status, report in (("01", "provisional"), ("02", "confirmed")):
        rows = [(status, office.day(22).replace("-", ""), "1200", barcode) for barcode in barcodes]
        (file := office.folder / f"{report}.txt").write_bytes(store_file(rows))
        timings[f"import store, {report}"] = office.run("import", "store", file)
    return timings


def _by_card(office):
    city, request = office.city, office.folder / "cards.csv"
    office.run("import", "collectors", city.write("collectors.csv", "collector,kind", ["CARD,card"]))
    members = (f"C{n:08d},{office.month_end},K{n}" for n in range(city.contracts))
    office.run("import", "mandates", city.write("mandates.csv", "contract,date,member", members))
    office.cycle()
    timings = {
        "debit-request": office.run("debit-request", request, "--debit-date", office.day(22), "--collector", "CARD")
    }
    with request.open(encoding="utf-8") as file:
        results = city.write(
            "results.csv", "reference,result", (f"{row['reference']},paid" for row in csv.DictReader(file))
        )
    return timings | {"import results": office.run("import", "results", results)}


def _billed(office):
    """Bills a month, and gives each invoice's log position, contract and balance."""
    office.cycle()
    with LedgerApplication.open(office.db) as ledger, ledger.db.reading():
        query = "SELECT position, contract, balance_yen FROM invoices WHERE month = ? AND balance_yen > 0"
        return ledger.db.query(query, (office.city.month,))
