"""Moves credit between a payer's contracts, so that none of them is late while the payer is paid up."""

from datetime import date

from gasledger.application.batch_work import BatchWork
from gasledger.application.payers.accounts import PayerAccounts
from gasledger.domain import events as ev
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.payer_account import PayerAccount


def offset_credit(work: BatchWork, payer: str, day: date, accounts: PayerAccounts | None = None) -> PayerAccount:
    """Lets the credit that a payer's contracts have by that day pay each other's debts, and returns its account.

    Calling it again records nothing. For many payers, give them all one `accounts`.
    """
    account = (accounts or PayerAccounts(work.repository)).to_change(work, payer, day)
    for giver, money, taker, on, yen in account.offsets(day):
        for event in giver.offset_credit(money, yen, on, taker):
            work.record(event)
    return account


def withdraw_offsets(work: BatchWork, contract: str, source: str) -> None:
    """Takes back what a contract gave to others from money that it turns out not to have, and what they passed on."""
    for event in work.contracts.whole(contract).withdraw_offsets(source):
        work.record(event)
        if isinstance(event, ev.CreditOffset) and event.contract and event.contract != contract:
            withdraw_offsets(work, event.contract, event.reference)


def offset_before_the_final_bill(work: BatchWork, contract: Contract, day: date) -> None:
    """Offsets its payer's credit at a final reading, whose invoice carries the late charge of whatever is unpaid."""
    if payer := contract.payer_on(day):
        offset_credit(work, payer, day)
