"""An open ledger, and who is using it."""

import getpass
import os
from collections.abc import Callable, Collection, Iterator
from contextlib import AbstractContextManager, contextmanager
from typing import Self

import msgspec

from gasledger.domain import events as ev
from gasledger.domain.codec import split_charge_id
from gasledger.domain.contract import Contract
from gasledger.domain.reference import Reference
from gasledger.domain.tariff import Tariff
from gasledger.errors import LedgerError, NotFound
from gasledger.storage import log, schema, streams
from gasledger.storage.database import Database, Row, connect
from gasledger.storage.streams import History
from gasledger.words import Words
from gasledger_projections.audit.replay import issued_charges
from gasledger_projections.books.rows import decode_account
from gasledger_projections.tariffs.pricing import Pricer

Advance = Callable[[int], None]


class Observer:
    """Told of long work and of waiting. This one says nothing."""

    def waiting(self) -> None:
        pass

    def progress(self, label: str, total: int | None) -> AbstractContextManager[Advance]:
        return _no_progress()


@contextmanager
def _no_progress() -> Iterator[Advance]:
    yield lambda _: None


def default_actor() -> str:
    try:
        return os.environ.get("GASLEDGER_USER") or getpass.getuser()
    except (KeyError, OSError):
        return "unknown"


class Session:
    def __init__(self, location: str, db: Database, actor: str | None, observer: Observer) -> None:
        self.location = location
        self.db = db
        self.actor = actor or default_actor()
        self.observer = observer
        self._pricer = Pricer(Reference())

    @classmethod
    def open(
        cls, location: str, actor: str | None = None, observer: Observer | None = None, *, in_step: bool = True
    ) -> Self:
        """`in_step=False` is for the commands that inspect or repair read models."""
        observer = observer or Observer()
        db = connect(location, on_wait=observer.waiting)
        try:
            schema.require_current(db)
            if in_step:
                log.require_in_step(db)
        except BaseException:
            db.close()
            raise
        return cls(location, db, actor, observer)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.db.close()

    def pricer(self) -> Pricer:
        """Over the reference data as it is now."""
        if streams.reference_count(self.db) != len(self._pricer.reference.history):
            self._pricer = Pricer(Reference(streams.reference_history(self.db)))
        return self._pricer

    def use_pricer(self, pricer: Pricer) -> None:
        self._pricer = pricer

    def reference(self) -> Reference:
        return self.pricer().reference

    def history(self, contract: str) -> History:
        with self.db.reading():
            history = streams.histories(self.db, [contract]).get(contract)
        if not history:
            raise NotFound(
                Words(f"There is no contract {contract}. Check the identifier.", f"契約 {contract} は存在しません。")
            )
        return history

    def charge(self, identifier: str) -> tuple[History, int, ev.ChargeIssued]:
        """A charge's position and event, with its contract's history."""
        # An export puts an apostrophe before an id that a spreadsheet would take for a formula.
        for contract, number in map(split_charge_id, dict.fromkeys([identifier, identifier.removeprefix("'")])):
            history = streams.histories(self.db, [contract]).get(contract, [])
            for position, issued in issued_charges(history):
                if issued.charge.number == number:
                    return history, position, issued
        advice = "`gasledger export charges` lists their ids."
        raise NotFound(Words(f"There is no charge {identifier}. {advice}", f"請求 {identifier} は存在しません。"))

    def whole_contracts(self, identifiers: Collection[str]) -> dict[str, Contract]:
        return {name: Contract.fold(name, history) for name, history in streams.histories(self.db, identifiers).items()}

    def compact_contracts(self, identifiers: Collection[str]) -> dict[str, Contract]:
        return decode_accounts(
            self.db.query_in("SELECT contract, state FROM accounts WHERE contract {in}", identifiers)
        )


def decode_accounts(rows: list[Row]) -> dict[str, Contract]:
    try:
        return {name: decode_account(state) for name, state in rows}
    except (msgspec.DecodeError, TypeError):
        raise LedgerError(
            "The accounts read model is damaged. Run `gasledger verify`, then `gasledger rebuild`."
        ) from None


def tariff_named(reference: Reference, name: str) -> Tariff:
    if name not in reference.tariffs:
        raise NotFound(unknown_tariff(reference, name))
    return reference.tariffs[name]


def unknown_tariff(reference: Reference, name: str) -> Words:
    import difflib

    nearest = "".join(f" Did you mean {near}?" for near in difflib.get_close_matches(name, reference.tariffs, 1))
    en = f"The tariff {name} is unknown.{nearest} See `gasledger tariff list`, or add it with `gasledger tariff add`."
    return Words(en, f"料金表 {name} は未登録です。")
