"""The events that are certain to come to an account, and that what clears it must therefore allow for."""

from collections.abc import Mapping
from datetime import date

from gasledger.application.mailing import mailing_of
from gasledger.application.repository import LedgerRepository
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.payer_account import PayerAccount
from gasledger_projections.billing.bill_run import bill_run
from gasledger_projections.billing.invoicing import invoice_all
from gasledger_projections.receivables.statement import Foreseen
from gasledger_projections.tariffs.pricing import Pricer


def foreseen(
    repository: LedgerRepository, contract: Contract, others: Mapping[str, Contract], pricer: Pricer, day: date
) -> Foreseen:
    """Works out the offsets with its payer's `others`, and then any final bill. The contract is spoilt."""
    found, payer = Foreseen(), contract.payer_on(day)
    if payer:
        account = PayerAccount(payer, {**others, contract.id: contract}.values())
        for giver, money, taker, on, yen in account.offsets(day):
            for event in giver.offset_credit(money, yen, on, taker):
                if isinstance(event, ev.CreditOffset) and event.contract == contract.id:
                    contract.apply(event, contract.version + 1)
                    found.offsets.append(event)
    if contract.end_date and contract.end_date <= day and not contract.is_closed:
        run_day, mailing = max(day, contract.invoiced_on or day), mailing_of(repository)._replace(pricer=pricer)
        invoice_all(contract, bill_run(contract, pricer, run_day), found.last_run, mailing)
        found.is_held = not contract.is_closed
    return found
