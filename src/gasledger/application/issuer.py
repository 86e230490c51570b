"""What the settings leave an invoice without."""

from collections.abc import Iterator, Mapping

from gasledger.domain.office import has_slips
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message


def gaps_in(settings: Mapping[str, str]) -> Iterator[Message]:
    if (number := settings.get("registration_number")) and not has_right_check_digit(number):
        yield Message("paper.bad_registration", number=number)
    if not settings.get("issuer_name"):
        return
    if not settings.get("issuer_phone"):
        yield Message("paper.no_phone")
    if not has_slips(settings) and (settings.get("slip_issuer_code") or settings.get("slip_biller_code")):
        yield Message("paper.half_a_slip")
    if not has_slips(settings) and not settings.get("transfer_account"):
        yield Message("paper.no_way_to_pay")


def lack_of_debit_dates(reference: ReferenceData) -> Iterator[Message]:
    """Warns an office that takes debits if neither its settings nor its schedule give any date for them."""
    settings, schedule = reference.office.settings, reference.schedule
    if not settings.get("issuer_name") or not reference.debit_collectors or settings.get("debit_day"):
        return
    if not any(each.debit_date for rounds in schedule.rounds.values() for each in rounds):
        yield Message("paper.no_debit_day")


def has_right_check_digit(number: str) -> bool:
    """Checks the Tax Agency's check digit: 9 less the other digits, weighted 1, 2, 1… from the right, modulo 9."""
    weighted = sum(int(digit) * (1 + place % 2) for place, digit in enumerate(reversed(number[2:])))
    return int(number[1]) == 9 - weighted % 9
