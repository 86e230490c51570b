"""Whether the money allows a stop or a resumption of supply."""

from copy import deepcopy
from datetime import date

from gasledger.application.arrears.standing import standing_of
from gasledger.application.batch_work import BatchWork
from gasledger.domain.decisions import Objection, objection


def against_a_stop(work: BatchWork, name: str, day: date) -> list[Objection]:
    """Says what a stop on that day lacks. Ask before the stop is recorded."""
    contract = work.contracts.whole(name)
    if any(each.stopped_on == day for each in contract.stoppages):
        return []  # It is another meter's reading, or a mended figure.
    # Most customers pay as soon as they are cut off, often before the crew's reading is entered.
    as_it_stood = deepcopy(contract)
    money = as_it_stood.receivables.money
    for later in [each for each in money if each.on > day and each.kind != "credit"]:
        money.remove(later)
        as_it_stood.letters.note_reversal(later.reference)
    lacking = standing_of(work.repository, as_it_stood, day).lacking_for_a_stop
    return [objection("kind", "arrears.may_not_stop", contract=name, day=day, reasons=lacking)] if lacking else []


def against_a_resumption(work: BatchWork, name: str, day: date) -> list[Objection]:
    """Says what is still overdue on the day of a resumption."""
    contract = work.contracts.whole(name)
    if any(each.resumed_on == day for each in contract.stoppages):
        return []
    yen = standing_of(work.repository, contract, day).unpaid_yen
    return [objection("kind", "arrears.may_not_resume", contract=name, day=day, yen=yen)] if yen else []
