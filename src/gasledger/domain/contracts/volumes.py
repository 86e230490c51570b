"""What can be wrong with a commercial contract's agreed volumes."""

from collections.abc import Sequence
from decimal import Decimal

from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.contracts.state import ContractState
from gasledger.domain.decisions import Refused, objection, refusal
from gasledger.domain.events import ZERO
from gasledger.domain.reference_data import ReferenceData
from gasledger.rules.compensation import load_factor
from gasledger.rules.eligibility import VOLUME_FACTS, assess
from gasledger.rules.months import last_day, month_of
from gasledger.rules.rounding import Rounding, plain, ratio
from gasledger.rules.trace import SILENT

_PERCENT = Rounding("down", Decimal("0.000001"))


def require_sound_volumes(
    contract: ContractState, first_month: str, take_m3: Decimal, monthly_m3: Sequence[Decimal], reference: ReferenceData
) -> None:
    day, annual = last_day(first_month), sum(monthly_m3, ZERO)
    tariff = reference.tariffs.get(plan_for(contract, reference, day, day).tariff)
    terms = tariff and tariff.section_on(day, lambda version: version.compensation)
    if first_month < month_of(contract.start_date):
        raise refusal("first_month", "contract.month_before_start", contract=contract.id, start=contract.start_date)
    if not tariff or not terms:
        raise refusal("contract", "contract.tariff_without_volumes", month=first_month, contract=contract.id)
    if not annual:
        raise refusal("jan", "contract.volumes_zero")
    factor = load_factor(terms, dict(enumerate(monthly_m3, 1)), SILENT)
    figures = plain(annual), plain(_PERCENT(ratio(take_m3 * 100, annual))), factor
    facts = {name: str(value) for name, value in zip(VOLUME_FACTS, figures, strict=True) if value is not None}
    verdict = assess(tariff.section_on(day, lambda version: version.eligibility), facts, ())
    found = [
        objection("take_m3", "contract.volumes_not_eligible", contract=contract.id, tariff=tariff.id, condition=unmet)
        for fact, unmet in verdict.broken
        if fact in VOLUME_FACTS
    ]
    if found:
        raise Refused(found)
