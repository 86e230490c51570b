"""The list of arrears, with each contract's stage."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from gasledger.application.arrears.standing import Stage, Standing, standing_of, standing_pages, standings_in
from gasledger.application.contract_filter import WHOLE_BOOK, ContractFilter
from gasledger.application.repository import LedgerRepository
from gasledger.domain.contracts import instalment_plans
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.instalment_plans import Progress
from gasledger.domain.contracts.letters import SentNotice
from gasledger.domain.payer_account import PayerAccount
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory


class InArrears(NamedTuple):
    contract: str
    stage: Stage
    overdue_yen: int
    customer: str | None
    route: str | None
    noticed_yen: int | None
    """What is left to pay of the running notices."""
    stop_date: date | None
    """The first day on which supply may stop, or the day on which it did."""
    next_step: Message | None


def arrears(
    repository: LedgerRepository, as_of: date, only: ContractFilter = WHOLE_BOOK, stage: Stage | None = None
) -> Iterator[InArrears]:
    """Yields each contract that has a stage, or that stage. Consume it inside one `db.reading()`."""
    for page in standing_pages(repository, as_of, only):
        names = directory.customers(repository.db, [each.contract.id for each in page])
        for standing in page:
            if (row := _row_of(standing, names.get(standing.contract.id))) and stage in (None, row.stage):
                yield row


def payers_arrears(repository: LedgerRepository, account: PayerAccount, day: date) -> Iterator[InArrears]:
    """Yields each of a payer's contracts that has a stage, with only the overdue yen that the payer answers for."""
    for standing in standings_in(repository, account, day):
        contract = standing.contract
        own = (each for each in standing.overdue if account.answers_for(contract, each.allocation.debt, day))
        yen = sum(each.free_yen + each.awaited_yen for each in own)
        if contract.payer_on(day) != account.payer:  # What becomes of its supply is now someone else's matter.
            yield from [InArrears(contract.id, "overdue", yen, None, None, None, None, None)] if yen else ()
        elif (row := _row_of(standing, None)) and (yen or row.stage != "overdue"):
            yield row._replace(overdue_yen=yen)


class ArrearsView(NamedTuple):
    """What the page of an account shows of its arrears."""

    row: InArrears | None
    notices: list[SentNotice]
    """Those that are running."""
    plan: Progress | None
    is_protected: bool
    listed_on: date | None
    """The day on which the crew was told to stop it."""


def arrears_view(repository: LedgerRepository, contract: Contract, day: date) -> ArrearsView:
    standing = standing_of(repository, contract, day)
    course = standing.course
    return ArrearsView(
        row=_row_of(standing, None),
        notices=list(filter(None, (course.first, course.last))) if course else [],
        plan=instalment_plans.progress(contract, day),
        is_protected=contract.is_protected_on(day),
        listed_on=contract.stop_ordered_on if contract.awaits_the_crew else None,
    )


def _row_of(standing: Standing, customer: str | None) -> InArrears | None:
    if not (stage := standing.stage):
        return None
    contract, course = standing.contract, standing.course if standing.contract.letters.stop_notices else None
    return InArrears(
        contract=contract.id,
        stage=stage,
        overdue_yen=standing.overdue_yen,
        customer=customer,
        route=contract.route_on(standing.day),
        noticed_yen=course.yen if course else None,
        stop_date=standing.stop_from if course else contract.stopped_since(standing.day),
        next_step=_next_step(standing, stage),
    )


def _next_step(standing: Standing, stage: Stage) -> Message | None:
    """Says what the office should do next, or what it waits for."""
    contract, day = standing.contract, standing.day
    if stage == "on_plan" and (progress := instalment_plans.progress(contract, day)):
        part, plan = progress.parts_left[0], progress.course
        if part.due < day and part.due == plan.missed_on:
            return Message("arrears.next_part_late", yen=part.yen, day=part.due, last=plan.last_day)
        return Message("arrears.next_part", yen=part.yen, day=part.due)
    if stage in ("stopped", "may_resume", "protected"):
        return None
    if stage == "may_stop":
        return Message("arrears.next_crew", day=contract.stop_ordered_on) if contract.awaits_the_crew else None
    if spared := standing.why_spared:
        return spared
    if due := standing.notice_to_issue:
        return Message("arrears.next_last_notice") if due.is_last else Message("arrears.next_first_notice")
    if contract.letters.stop_notice:
        return Message("arrears.because_notice_unsent")
    if stage == "first_notice" and (course := standing.course):
        return Message("arrears.next_last_notice_on", day=course.first.sent_on + standing.rules.between_notices)
    if stage == "last_notice" or not standing.demandable:
        return next(iter(standing.lacking_for_a_stop), None)
    if standing.overdue_yen < standing.rules.least_yen:
        return Message("arrears.next_too_little", least=standing.rules.least_yen)
    if contract.letters.reminded_on == day:
        return Message("arrears.next_first_notice_tomorrow")
    return Message("arrears.next_post_reminder") if contract.letters.has_reminder else Message("arrears.next_reminder")
