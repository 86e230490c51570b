"""Finds the contract that a payment slip was printed for."""

from collections.abc import Collection

from gasledger.application.batch_work import BatchWork
from gasledger.application.issuer_settings import REQUIRED, IssuerSettings
from gasledger.domain import events as ev
from gasledger.files.slip_code import SlipCode
from gasledger.storage import streams
from gasledger.storage.read_models import invoices


def contracts_of(work: BatchWork, codes: Collection[SlipCode]) -> dict[SlipCode, str]:
    """Finds each code's contract or payer, if its letter is in the log, asked for that much, and had those codes."""
    if not codes or not all(map(work.reference.office.settings.get, REQUIRED)):
        return {}
    positions, issuer = {code.position for code in codes}, IssuerSettings(work.db, work.repository.reference())
    asked = {position: (row.contract, row.balance_yen) for position, row in invoices.at(work.db, positions).items()}
    for position, event in streams.at(work.db, positions - asked.keys()).items():
        if isinstance(event, ev.ReminderSent):
            asked[position] = event.contract, event.amount_yen
        elif isinstance(event, ev.StatementMade):
            asked[position] = event.payer, event.balance_yen
    changes = [each.position + 1 for each in work.reference.history if isinstance(each.event, ev.SettingsRecorded)]
    found = {}
    for code in codes:
        contract, most_yen = asked.get(code.position, ("", -1))
        # A copy has the codes of the day on which it was made.
        later = (issuer.settings_at(position) for position in (code.position, *changes) if position >= code.position)
        is_ours = any(
            (code.issuer, code.biller) == (each.get("slip_issuer_code"), each.get("slip_biller_code")) for each in later
        )
        # A slip leaves out any part of the balance that a debit is already fetching.
        if is_ours and code.amount_yen <= most_yen:
            found[code] = contract
    return found
