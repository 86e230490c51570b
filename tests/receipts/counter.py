"""Ways in which money comes in, and the papers that are given for it."""

from dataclasses import dataclass
from datetime import date

from gasledger import LedgerApplication
from gasledger.application.plans import BatchHeader
from gasledger.application.request import Request
from gasledger.domain import events as ev
from tests.bank_files import transfer_notice
from tests.payers import head_office
from tests.printing.pages import ISSUER, pages_of

MAY_20 = date(2025, 5, 20)
_AGENT = ev.Channel("transit", "AGENT")


def billed(book):
    """HEAD owes 5,500 yen for A and 8,500 for B. C, 架空 花子, owes 7,000, of which 636 is tax."""
    book.run(ISSUER)
    head_office.bill_may(head_office.set_up(book))


def pay(book, reference, yen, on="2025-05-20", method="cash", contract="C", options=""):
    return book.run(f"pay {contract} {yen} --reference {reference} --on {on} --method '{method}' {options}")


def unmatched(book, yen):
    """A transfer of 20 May waits in suspense. Returns its reference."""
    book.load("bank", transfer_notice([(1, "070520", yen, 0, False)]), "--on 2025-05-31")
    return book.json("suspense list")[0]["reference"]


def at_a_store(book, reference, yen, contract="C"):
    paid = {"on": MAY_20, "contract": contract, "reference": reference, "amount_yen": yen, "channel": _AGENT}
    _record(book, ev.PaymentReceived(**paid, method="store", provisional=True))


def confirm(book, reference, yen, contract="C"):
    _record(
        book, ev.PaymentConfirmed(on=MAY_20, contract=contract, reference=reference, amount_yen=yen, channel=_AGENT)
    )


def _record(book, event):
    with LedgerApplication.open(book.db) as ledger:
        ledger.execute(_Record(event))


@dataclass
class _Record(Request):
    event: ev.Event

    def header(self):
        return BatchHeader("payments", MAY_20)

    def decide(self, work):
        work.contracts.named(filter(None, [self.event.contract]), whole=True)
        work.record(self.event)


def paper(book, command):
    path = book.folder / "paper.pdf"
    book.said = book.run(f"{command} -o {path}").text
    return "".join(pages_of(path))


def refusal(book, command):
    """Nothing is written, and nothing recorded."""
    path, seal = book.folder / "refused.pdf", book.seal()
    said = book.run(f"{command} -o {path}", 1).err
    assert (path.exists(), book.seal()) == (False, seal)
    return said
