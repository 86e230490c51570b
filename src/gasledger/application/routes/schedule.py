"""Imports the schedule, one row a round."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from datetime import date

from gasledger.application.importing import Importer
from gasledger.application.look_alikes import with_hint
from gasledger.application.route_names import natural_key, nearest
from gasledger.application.routes.known_routes import require_usable
from gasledger.domain.schedule import Round
from gasledger.files.rows.metering import RoundRow
from gasledger.messages import Message
from gasledger.storage.read_models import contracts as directory


class Import(Importer[RoundRow]):
    def run(self) -> None:
        rows = list(self._one_a_round())
        listed: dict[str, set[date]] = defaultdict(set)
        for row in rows:
            listed[row.route].add(row.reading_date)
        schedule = self.work.reference.schedule
        new_routes = listed.keys() - schedule.rounds.keys()
        for row in rows:
            with self.checking(row):
                require_usable(row.route, "route")
                if row.withdrawn:
                    decision = schedule.withdraw(row.route, row.reading_date)
                else:
                    decision = schedule.add(self._round_in(row), listed[row.route])
                self.take(row, ("round", row.route, row.reading_date), decision)
        self._note_empty_routes(new_routes & schedule.rounds.keys())

    def note_skipped(self, row: RoundRow, fact: Hashable) -> None:
        self.work.skipped.note_reference_data(fact)

    def _one_a_round(self) -> Iterator[RoundRow]:
        firsts: dict[tuple[str, date], RoundRow] = {}
        for row in self.table:
            if (first := firsts.setdefault((row.route, row.reading_date), row)) is row:
                yield row
            else:
                self.refuse(row, "reading_date", Message("route.two_rounds", route=row.route, row=first.row))

    def _round_in(self, row: RoundRow) -> Round:
        """Reads a round. A column that the file lacks keeps its recorded value."""
        known = self.work.reference.schedule.round_on(row.route, row.reading_date) or Round(row.route, row.reading_date)
        columns = self.table.columns_at(row.row)
        return known._replace(**{name: getattr(row, name) for name in Round._fields if name in columns})

    def _note_empty_routes(self, routes: set[str]) -> None:
        in_use = directory.routes(self.work.db)
        unscheduled = [each for each in in_use if each not in self.work.reference.schedule.rounds]
        for route in sorted(routes.difference(in_use), key=natural_key):
            self.report.notes.append(with_hint(Message("route.no_contracts", route=route), nearest(route, unscheduled)))
