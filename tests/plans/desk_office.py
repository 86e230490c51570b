"""A made-up office with something for every form to change. It is 20 July 2025.

Gas costs 1,000 yen and 100 a m³. Everyone used 10 m³ to 2 May and 20 more to 2 June, which were billed at 2,000 and
3,000 yen. June's bill is due on 2 July.
"""

import re
from contextlib import contextmanager
from html import unescape
from urllib.parse import parse_qsl

from gasledger.web.forms.menu import FORMS
from tests.bank_files import transfer_notice
from tests.book import made_up_tariff
from tests.days import on_day
from tests.desk_server import Clerk, serving, text_of
from tests.money.early_plan import DEBITS
from tests.printing.pages import ISSUER

TODAY = "2025-07-20"
NAMES = dict(zip("ABCDEFG", ("一郎", "二郎", "三郎", "四郎", "五郎", "六郎", "七郎"), strict=True))
IDS = ("kakuu-ippan", "kakuu-yuka", "tokyo-", "yugawara-", "YUCHO", "CARDS")
"""What the ledger calls its tariffs and collectors, and a clerk does not."""


def tariff(name, title, **figures):
    text = made_up_tariff(name, **figures).replace("Made up for a test", "架空").replace("Made-up Gas", "架空ガス")
    return text.replace("Made up", title)


def set_up(book):
    with on_day(TODAY):
        for settings in (ISSUER, DEBITS, "settings set bill_given_at_reading=yes"):
            book.run(settings)
        book.tariff(tariff("kakuu-ippan", "一般料金"))
        book.tariff(tariff("kakuu-yuka", "床暖房料金", unit=80))
        book.tariff(tariff("kakuu-yuka", "床暖房料金", unit=85, effective="2026-01-01"))
        book.load("collectors", "collector,kind,name\nCARDS,card,架空カード")
        book.load(
            "collectors",
            "collector,kind,name,banks,client_code,client_name,bank,branch,account_type,account\n"
            "YUCHO,debit,ゆうちょ,9900,7,ミホン,9900,002,1,7654321",
        )
        book.load("payers", "payer,name,phone,address\nP1,架空商事,03-0000-0001,架空市本町")
        book.load("schedule", "route,reading_date,debit_date\nR1,2025-08-04,2025-08-27\nR2,2025-08-05,")
        book.load("prices", "billing_month,lng,subsidy\n2025-09,90000,10")
        _supply(book)
        _money(book)


def _supply(book):
    header = "contract,tariff,start_date,meter,start_reading,continuing,customer_number,customer,address,phone,route"
    rows = [
        f"{name},kakuu-ippan,2025-04-03,M{name},0,yes,{n},架空 {given},架空市{n},03-1111-000{n},R1"
        for n, (name, given) in enumerate(NAMES.items(), 1)
    ]
    book.load("contracts", "\n".join([header, *rows]))
    book.load("changes", "contract,date,change,value\nB,2025-04-03,payer,P1")
    book.load("meters", "meter,meter_expires\nMA,2030-03")
    for day, dial in (("2025-05-02", 10), ("2025-06-02", 30)):
        book.load("readings", "meter,date,reading\n" + "\n".join(f"M{name},{day},{dial}" for name in NAMES))
        book.bill(day)
    book.read("2025-06-03,30,final", meter="MG")
    book.run("bill --through 2025-06-03")
    book.run("write-off G --on 2025-07-20 --reason 所在不明")
    book.read("2025-07-02,900", meter="MD")
    book.load("readings", "meter,date,reading,kind\nMF,2025-07-10,45,stop", "--override 予告済み")
    book.load("readings", "meter,date,reading,kind,new_meter,new_reading\nME,2025-06-20,40,exchange,ME2,0")
    book.run("meter-error ME --percent 4 --reason 検査")
    book.run("agree-usage E --period-end 2025-05-02 --usage 8 --reason 漏れ")


def _money(book):
    book.load(
        "mandates",
        "contract,date,bank,branch,account_type,account,holder,member\n"
        "A,2025-06-10,0005,123,1,1234567,ｶｸｳ,\nB,2025-06-10,,,,,,K-7788",
    )
    book.load(
        "payments", "reference,contract,date,amount,method\n101,A,2025-05-10,2000,cash\n102,D,2025-05-10,6000,cash"
    )
    book.load("payments", "reference,contract,date,amount,method,collector\n103,B,2025-05-10,2000,card,CARDS")
    book.load("recurring", "reference,contract,description,amount,from\n7,A,警報器リース,330,2025-07-01")
    book.load("bank", transfer_notice([(1, "070701", 4000, 999, False, "ﾀﾞﾚｶ ｻﾝ")]), "--on 2025-07-01")


@contextmanager
def at_the_desk(book, monkeypatch, day=TODAY):
    """Gives an operator. Plans are made in the desk's own process, since starting a job for each takes a second."""
    for form in {*FORMS.values()} - {FORMS["/debit"]}:  # That one writes into its job's folder.
        monkeypatch.setattr(form, "takes_long", lambda *_: False)
    with on_day(day), serving(book):
        yield Clerk(book)


def boxes_of(page):
    """Gives what a browser would send of a page's form, with nothing touched."""
    form = re.search(r'<form class="card entry".*?</form>', page.text, re.DOTALL)[0]
    sent = dict(re.findall(r'<input(?! type="checkbox)[^>]* name="([^"]+)"[^>]* value="([^"]*)"', form))
    for name, value in re.findall(r'type="checkbox"[^>]* name="([^"]+)" value="([^"]+)" checked', form):
        sent[name] = f"{sent.get(name, '')} {value}".strip()
    sent |= re.findall(r'<select[^>]* name="([^"]+)"(?:(?!</select>).)*?value="([^"]*)" selected', form)
    return {name: unescape(value) for name, value in sent.items() if name not in ("csrf", "key")}


def rows_of(page, section="changes"):
    """Gives each row of old beside new as `label: old → new`."""
    table = re.search(rf'id="{section}".*?<tbody>(.*?)</tbody>', page.text, re.DOTALL)
    rows = (re.findall(r"<td.*?</td>", row, re.DOTALL) for row in table[1].split("</tr>")[:-1]) if table else ()
    return ["{1}: {2} → {3}".format(*map(_text, cells)) for cells in rows]


def _text(html):
    return " ".join(unescape(re.sub(r"<[^>]*>", " ", html)).split())


def plan_of(clerk, address, typed="", file=None):
    """Opens a form, types `name=value&…` over what its boxes hold, and presses its button."""
    return clerk.send(address.partition("?")[0], file, **boxes_of(clerk.get(address)) | dict(parse_qsl(typed, True)))


def raw_ids_in(page):
    """Finds a tariff's or collector's id, a reference that we made up, a digest, or a message's code."""
    text = re.sub(r"\S+\.(csv|toml)\b", "", text_of(page), flags=re.ASCII)  # A file's name is its user's own.
    return re.findall(rf"{'|'.join(IDS)}|\b[a-z]+-\w+-[\w-]+|[0-9a-f]{{16,}}|\b[a-z]+[._][a-z_]+\b", text, re.ASCII)
