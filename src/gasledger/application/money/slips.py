"""Finds the contract that a payment slip was printed for."""

from collections.abc import Collection

from gasledger.application.batch_work import BatchWork
from gasledger.application.issuer_settings import REQUIRED, IssuerSettings
from gasledger.domain import events as ev
from gasledger.files.slip_code import SlipCode
from gasledger.storage import streams
from gasledger.storage.read_models import invoices


def contracts_of(work: BatchWork, codes: Collection[SlipCode]) -> dict[SlipCode, str]:
    """Finds each code's contract, if its letter is in the log, asked for that much, and had those agent's codes."""
    if not codes or not all(map(work.reference.office.settings.get, REQUIRED)):
        return {}
    positions, issuer = {code.position for code in codes}, IssuerSettings(work.db, work.repository.reference())
    asked = {position: (row.contract, row.balance_yen) for position, row in invoices.at(work.db, positions).items()}
    for position, event in streams.at(work.db, positions - asked.keys()).items():
        if isinstance(event, ev.ReminderSent):
            asked[position] = event.contract, event.amount_yen
    found = {}
    for code in codes:
        contract, most_yen = asked.get(code.position, ("", -1))
        settings = issuer.settings_at(code.position)
        is_ours = (code.issuer, code.biller) == (settings.get("slip_issuer_code"), settings.get("slip_biller_code"))
        # A slip leaves out any part of the balance that a debit is already fetching.
        if is_ours and code.amount_yen <= most_yen:
            found[code] = contract
    return found
