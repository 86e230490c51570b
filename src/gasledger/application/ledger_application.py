"""An open ledger, as an application of the `eventsourcing` library."""

import getpass
from contextlib import AbstractContextManager, ExitStack
from dataclasses import replace
from datetime import datetime
from functools import partial
from typing import Self, TypeVar

from eventsourcing.application import Application
from eventsourcing.utils import Environment, EnvType

from gasledger.application.approval_requests import Ask, AwaitsApproval
from gasledger.application.batch_work import BatchWork, Mode
from gasledger.application.batches import BatchWriter
from gasledger.application.cautions import NeedsOverride
from gasledger.application.observer import Observer
from gasledger.application.plans import AlreadySaved, BatchHeader, Plan, StalePlan
from gasledger.application.repository import LedgerRepository, folded_from_checkpoints
from gasledger.application.request import Request
from gasledger.domain.decisions import refusal
from gasledger.storage import log
from gasledger.storage.connecting import open_ledger
from gasledger.storage.database import Database
from gasledger.storage.library import EventMapper, LedgerFactory
from gasledger.storage.past import Past, position_at
from gasledger.storage.read_models import batches
from gasledger.storage.recorder import LogRecorder

R = TypeVar("R")


class LedgerApplication(Application[str]):
    """An open ledger. `env` names it with GASLEDGER_DB, and may say who is acting with GASLEDGER_USER."""

    recorder: LogRecorder
    _repository: LedgerRepository

    def __init__(
        self, env: EnvType | None = None, *, observer: Observer | None = None, db: Database | None = None
    ) -> None:
        settings = self.construct_env(self.name, env)
        self.observer = observer or Observer()
        self.actor = settings.get("GASLEDGER_USER") or _login_name()
        self.db = db or open_ledger(settings.get("GASLEDGER_DB", "gasledger.db"), self.observer.waiting)
        super().__init__(env)

    @classmethod
    def open(
        cls,
        location: str,
        actor: str | None = None,
        observer: Observer | None = None,
        *,
        in_step: bool = True,
        known_at: datetime | None = None,
    ) -> Self:
        """Opens a ledger. `in_step=False` is for what inspects or repairs read models, or reads only the log.

        With `known_at` it is the ledger as it then stood, and can only be read.
        """
        observer = observer or Observer()
        db = open_ledger(location, observer.waiting)
        try:
            if in_step:
                log.require_in_step(db)
            past = Past(db, position_at(db, known_at), folded_from_checkpoints) if known_at else None
            ledger = cls(observer=observer, db=past or db)
        except BaseException:
            db.close()
            raise
        ledger.actor = actor or ledger.actor
        return ledger

    def require_in_step(self) -> None:
        log.require_in_step(self.db)

    # The one way to change it

    def preview(self, request: Request[R], *, override: str | None = None) -> Plan[R]:
        """Gives the plan of a request and records nothing. It refuses whatever `execute` would."""
        header = _header_of(request, override)
        with self.db.turn:
            if request.is_rehearsed:
                with self.db.writing(commit=False):
                    return self._decide(request, header, Mode.REHEARSAL)[0]
            with self.db.reading():
                return self._decide(request, header, Mode.PREVIEW)[0]

    def execute(
        self,
        request: Request[R],
        *,
        plan: str | None = None,
        override: str | None = None,
        ask_first: bool = False,
        asked_by: str | None = None,
    ) -> Plan[R]:
        """Saves a request as one batch. Given the digest of a plan, it saves exactly that or raises `StalePlan`.

        A caution raises `NeedsOverride` unless `override` gives a reason. With `ask_first`, so does a question.
        What needs a second person is kept for one, and raises `AwaitsApproval`. That person gives `asked_by`.
        """
        header = _header_of(request, override)._replace(asked_by=asked_by)
        with self.db.turn:
            if asked_by or not self._is_limited(request):
                mode = Mode.IN_PARTS if header.traits.in_parts and plan is None else Mode.WHOLE
                return self._save(request, header, mode, plan, ask_first=ask_first)
            with self.db.writing():
                self._require_unsaved(plan)
                shown = self._decide(request, header, Mode.PREVIEW, plan, ask_first=ask_first)[0]
                if not shown.needs_second_person:
                    return self._save(request, header, Mode.WHOLE, plan, ask_first=ask_first)
                number = self.execute(Ask(request, shown, override)).result
        raise AwaitsApproval(number)

    def _is_limited(self, request: Request[R]) -> bool:
        return request.may_need_second_person and self.repository.reference().office.second_person_yen is not None

    def _require_unsaved(self, plan: str | None) -> None:
        if plan and (batch := batches.saved_as(self.db, plan)):
            raise AlreadySaved(batch)

    def _save(
        self, request: Request[R], header: BatchHeader, mode: Mode, plan: str | None, *, ask_first: bool
    ) -> Plan[R]:
        transaction: AbstractContextManager[None] = self.db.writing() if mode is Mode.WHOLE else self.db.running()
        with ExitStack() as outside, transaction:
            self._require_unsaved(plan)
            decided, work, writer = self._decide(request, header, mode, plan, ask_first=ask_first)
            outside.enter_context(request.delivered(decided.result))
        for step in work.after_saving:
            step()
        return replace(decided, is_saved=True, batch=writer.number, needs_second_person=False)

    def _decide(
        self, request: Request[R], header: BatchHeader, mode: Mode, plan: str | None = None, *, ask_first: bool = False
    ) -> tuple[Plan[R], BatchWork, BatchWriter]:
        self.require_in_step()
        writer = BatchWriter(self.recorder, header, self.actor, plan)
        work = BatchWork(self.repository, writer, header, mode, self.actor, self.observer)
        cautions, limit_yen = work.cautions, work.reference.office.second_person_yen
        request.look_ahead(work)
        if work.is_saving and cautions.stop(is_asking=ask_first):
            raise NeedsOverride(cautions, None)
        result = request.decide(work)
        work.finish()
        was_saved = partial(batches.saved_as, self.db)
        decided = work.plan_builder.plan(result, lambda digest: digest != plan and was_saved(digest))
        outgoing_yen = request.outgoing_yen(result)
        decided = replace(decided, cautions=cautions.listed, override=header.override, outgoing_yen=outgoing_yen)
        if limit_yen is not None and decided.event_count and mode is Mode.PREVIEW:
            earlier_yen = request.earlier_yen(work, result) if outgoing_yen else 0
            counted_yen = outgoing_yen + earlier_yen
            if counted_yen > limit_yen:
                counted_yen -= request.approved_yen(work, result)
            is_over = counted_yen > limit_yen or request.loosens_limit(result, limit_yen)
            decided = replace(decided, needs_second_person=is_over, earlier_yen=earlier_yen)
        if cautions.stop(is_asking=ask_first):
            raise NeedsOverride(cautions, decided)
        if plan is not None and plan != decided.digest:
            raise StalePlan(decided)
        return decided, work, writer

    # Our own parts, behind the library's interfaces

    @property
    def repository(self) -> LedgerRepository:
        return self._repository

    def construct_factory(self, env: Environment) -> LedgerFactory:
        return LedgerFactory(env, self.db)

    def construct_mapper(self) -> EventMapper:
        return EventMapper()

    def construct_repository(self) -> LedgerRepository:
        return LedgerRepository(self.events, self.db)


def _header_of(request: Request[R], override: str | None) -> BatchHeader:
    header = request.header() if override is None else request.header()._replace(override=override)
    if header.override is not None and not header.override.strip():
        raise refusal("override", "caution.blank_reason")
    return header


def _login_name() -> str:
    try:
        return getpass.getuser()
    except (KeyError, OSError):
        return "unknown"
