"""What the ledger needs of a database. SQL is written once, with `?` for parameters."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, contextmanager
from threading import RLock
from typing import Any

from gasledger.messages import Message

Row = tuple[Any, ...]
Params = Sequence[object]
Wanted = tuple[str, int]
"""A name, and a number to look up with it."""


def unseen(constant: str | int) -> str:
    """Writes a constant as SQL that the planner cannot look up, for a column that leads an index before `{in}`.

    PostgreSQL takes a value that is new since they were gathered to be rare, and would scan all of its rows.
    """
    return f"(SELECT {constant})" if isinstance(constant, int) else f"(SELECT CAST('{constant}' AS TEXT))"


def _could_be_held(name: str) -> bool:
    """Tells whether a name has no line break or NUL. In a list, a database would cut it there and match another."""
    return "\n" not in name and "\0" not in name


class Database(ABC):
    name: str
    """The name to print, which holds no password."""
    position: str
    """The log position's column, named as the `eventsourcing` recorder for this database expects."""
    own_tables = ""
    """The prefix that reaches a table from a WITH clause of the same name."""
    types: dict[str, str]
    is_private = False
    """Whether it is a copy or a view that no other process can open."""
    guards: tuple[str, ...]
    """Statements that make the log refuse UPDATE and DELETE."""

    def __init__(self, location: str, on_wait: Callable[[], None]) -> None:
        self.location = location
        self.on_wait = on_wait
        self.patience_seconds: int | None = None
        """How long a writer waits for the lock before it raises `Busy`. None is for ever."""
        self.turn = RLock()
        """The lock that threads which share this connection hold while they use it."""
        self._commits: bool | None = None

    @abstractmethod
    def query(self, sql: str, params: Params = ()) -> list[Row]: ...

    @abstractmethod
    def stream(self, sql: str, params: Params = ()) -> Iterator[Row]:
        """Streams a query's rows in constant memory. Use it inside a transaction."""

    @abstractmethod
    def insert(self, table: str, rows: Iterable[Row]) -> None: ...

    @abstractmethod
    def upsert(self, table: str, rows: Sequence[Row]) -> None:
        """Inserts rows, replacing any that have the same first column."""

    @abstractmethod
    def tables(self) -> set[str]: ...

    @abstractmethod
    def columns(self, table: str) -> set[str]: ...

    @abstractmethod
    def scrub(self, table: str) -> Message | None:
        """Rewrites a table, so that its deleted rows leave the database's own files. Returns what is left, if any."""

    @abstractmethod
    def running(self) -> AbstractContextManager[None]:
        """Spans a run that commits as it goes, and keeps its claims between its transactions."""

    @abstractmethod
    def claim_batch(self, number: int) -> bool:
        """Claims a run's batch, under the write lock. Returns False if a live run has it.

        The claim lasts to the end of `running`, or of the process. Outside `running` it only tests for another's.
        """

    @abstractmethod
    def close(self) -> None: ...

    @abstractmethod
    def _query_in(self, sql: str, values: list[str]) -> list[Row]: ...

    @abstractmethod
    def _query_for(self, sql: str, wanted: list[Wanted]) -> list[Row]: ...

    @abstractmethod
    def _begin(self, *, write: bool) -> None: ...

    @abstractmethod
    def _rollback(self) -> None:
        """Rolls back, and never raises: a lost connection has rolled back already."""

    def owns(self, table: str) -> bool:
        """Tells whether this user may change the table's indexes and triggers."""
        return True

    def damage(self) -> list[str]:
        """Checks the database's own structures, if it can, and returns the faults in its own words."""
        return []

    def query_in(self, sql: str, values: Collection[str]) -> list[Row]:
        """Runs a statement in which `{in}` tests for any of the values."""
        names = list(values)
        return self._query_in(sql, names if _could_be_held("".join(names)) else list(filter(_could_be_held, names)))

    def query_for(self, sql: str, wanted: Collection[Wanted]) -> list[Row]:
        """Runs a statement in which `{wanted}` is a table of those, with `wanted_name` and `wanted_number`."""
        return self._query_for(sql, [(name, number) for name, number in wanted if _could_be_held(name)])

    def value(self, sql: str, params: Params = ()) -> Any:
        rows = self.query(sql, params)
        return rows[0][0] if rows else None

    def reading(self) -> AbstractContextManager[None]:
        """Opens a transaction that reads one consistent state. It blocks no writer."""
        return self._transaction(write=False, commit=False)

    def writing(self, *, commit: bool = True) -> AbstractContextManager[None]:
        """Holds the ledger's one write lock, so log order is commit order."""
        return self._transaction(write=True, commit=commit)

    def writing_aside(self) -> AbstractContextManager[None]:
        """Opens a transaction for the tables beside the log. Where it can, it does not wait for the log's writer."""
        return self.writing()

    @contextmanager
    def _transaction(self, *, write: bool, commit: bool) -> Iterator[None]:
        if self._commits is not None:
            if write and commit != self._commits:
                raise RuntimeError("A write cannot join a transaction that ends differently.")
            yield
            return
        self._commits = commit
        try:
            self._begin(write=write)
            yield
            if commit:
                self._commit()
        finally:
            self._commits = None
            self._rollback()

    def _commit(self) -> None:
        self.query("COMMIT")
