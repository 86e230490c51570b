"""What is checked in an estimate that states its usage."""

from gasledger.application.batch_work import BatchWork
from gasledger.application.metering.lowering import Lowering
from gasledger.domain.contracts.agreed_usage import require_whole_steps
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.meters import Read


def check(work: BatchWork, contract: Contract, read: Read, known: Read | None) -> Lowering | None:
    """Refuses a figure that the tariff cannot bill, and watches a billed period whose stated estimate changes.

    One that is not billed yet gives nothing up, since the next period takes the rest.
    """
    if read.usage_m3:
        tariff = plan_for(contract, work.reference, read.on, read.on).current_tariff
        require_whole_steps(read.usage_m3, work.repository.pricer().metering(tariff, read.on)[0], "usage")
    is_stated = any(each and each.usage_m3 is not None for each in (read, known))
    return Lowering(work, [contract]) if is_stated and read != known and contract.is_billed_on(read.on) else None
