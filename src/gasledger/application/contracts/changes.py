"""Imports changes in a contract's life."""

from collections.abc import Callable, Iterator

from gasledger.application.contracts.neighbours import arrears, reentry_bar
from gasledger.application.importing import Importer
from gasledger.application.ledger_application import unknown_tariff
from gasledger.application.tariffs.quotes import unknown_appliances
from gasledger.domain import events as ev
from gasledger.domain.contract import LOSSES, Change, Contract
from gasledger.domain.rate_plans import NO_DEVICE, general_tariff_of, plan_for
from gasledger.domain.terms import is_mid_term, term_end_month, term_of
from gasledger.files import cells
from gasledger.files.cells import BadValue
from gasledger.files.kinds import ChangeRow
from gasledger.rules.eligibility import assess
from gasledger.rules.months import DAY
from gasledger.storage import directory, streams, vault

_VALUES: dict[str, Callable[[str], object]] = {
    "tariff": cells.identifier,
    "appliances": lambda text: " ".join(cells.word_list(text)),
    "opening_inspection": lambda text: " ".join(cells.word_list(text)),
    "suspended": cells.choice({"supplier": "当社都合", "customer": "お客さま都合"}),
    "terminated": cells.choice({"customer": "お客さま都合", "supplier": "当社都合", "temporary": "一時不使用"}),
    "main_pipe_works": cells.yen,
}


class Import(Importer[ChangeRow]):
    def run(self) -> None:
        rows = sorted(self.table, key=lambda row: (row.contract, not row.withdrawn, row.date, row.change == "resumed"))
        for chunk in self.chunks(rows, 500):
            contracts = self.work.contracts({row.contract for row in chunk}, whole=True)
            for row in chunk:
                if contract := self.contract_of(row, row.contract, contracts):
                    try:
                        self._take(row, contract)
                    except BadValue as error:
                        self.refuse(row, "value", error.message)

    def _take(self, row: ChangeRow, contract: Contract) -> None:
        key, notified = (contract.id, row.date, row.change), row.notified or row.date
        known = next((change for change in contract.changes if (change.on, change.change) == key[1:]), None)
        value = "" if row.withdrawn else self._value(row, known)
        if (row.withdrawn and not known) or (
            not row.withdrawn and known == Change(row.date, row.change, value, notified)
        ):
            self.skip(row, key)
            return
        override = None
        if not row.withdrawn:
            faults = list(self._faults(row, value, contract))
            grounds = list(self._grounds(row, value, contract)) if row.change == "tariff" and not faults else []
            override = (row.override or self.options.override) if grounds else None
            if not override:
                faults += [
                    ("value", f"{contract.id} is refused: {ground}. To accept it all the same, give --override REASON.")
                    for ground in grounds
                ]
            for column, message in faults:
                self.refuse(row, column, message)
            if faults:
                return
        moved = [] if known or row.withdrawn else self._same_fact_on_other_days(row, contract)
        recorded = known or next(iter(moved), None)
        if not self.accept(
            row,
            key,
            "date" if moved else "value",
            f"{row.change} of {contract.id} is recorded otherwise, on {recorded.on}." if recorded else None,
        ):
            return
        if row.change == "succession" and not row.withdrawn:
            value = self.work.keep_personal(contract.id, {"customer": row.value})
        kind = ev.DeviceRemoved if row.change == "device_removed" else ev.ContractChanged
        for old in moved:
            self.work.record(
                contract,
                ev.ContractChanged(on=old.on, row=row.row, contract=contract.id, change=old.change, withdrawn=True),
            )
        event = kind(
            on=row.date,
            row=row.row,
            contract=contract.id,
            change=row.change,
            value=value,
            notified=row.notified,
            withdrawn=row.withdrawn,
            override=override,
        )
        self.work.record(contract, event)
        self.note_corrections(contract)

    def _value(self, row: ChangeRow, known: Change | None) -> str:
        if row.change in _VALUES:
            return str(_VALUES[row.change](row.value))
        if row.change != "succession":
            if row.value:
                raise BadValue(f"{row.change} takes no value. Leave it blank.")
            return ""
        if not row.value:
            raise BadValue("It is empty. Give the successor's name.")
        # The event holds only a digest of the name. An erased name cannot contradict anything.
        stored = vault.read(self.work.db, [known.value]).get(known.value, {}) if known else {}
        return known.value if known and stored.get("customer", row.value) == row.value else "new"

    def _same_fact_on_other_days(self, row: ChangeRow, contract: Contract) -> list[Change]:
        """Some things happen once to a plan, so another date for one revises it."""
        if row.change not in ("device_removed", "terminated", "opening_inspection"):
            return []
        plans = [change.on for change in contract.changes if change.change == "tariff"] if row.change in LOSSES else []
        return [
            change
            for change in contract.changes
            if change.change == row.change
            and not any(min(change.on, row.date) <= day < max(change.on, row.date) for day in plans)
        ]

    def _faults(self, row: ChangeRow, value: str, contract: Contract) -> Iterator[tuple[str, str]]:
        reference = self.work.reference
        tariff = plan_for(contract, reference, row.date + DAY, row.date).tariff
        if row.date < contract.start_date and row.change != "main_pipe_works":
            yield "date", f"{contract.id} starts on {contract.start_date}. Give a day from then on."
        if contract.end_date and row.date > contract.end_date:
            yield "date", f"{contract.id} ended on {contract.end_date}. Give a day up to then."
        if row.notified and row.notified < row.date and row.change in LOSSES:
            yield "notified", "We cannot have been told before it happened. Check both dates."
        if row.change in LOSSES and tariff in reference.tariffs and not general_tariff_of(reference, tariff, row.date):
            yield (
                "change",
                f"{contract.id} is on {tariff}, which has no general tariff to fall back to. Check the contract.",
            )
        if row.change == "tariff":
            yield from self._plan_faults(row, value, contract)
        names_appliances = row.change in ("appliances", "opening_inspection") and value != NO_DEVICE
        if (
            names_appliances
            and tariff in reference.tariffs
            and (message := unknown_appliances(reference, tariff, value.split()))
        ):
            yield "value", message
        if row.change == "opening_inspection":
            eligibility = reference.tariffs[contract.tariff].standing(
                contract.start_date, lambda version: version.eligibility
            )
            if not (eligibility and eligibility.opening_inspection_clause):
                yield (
                    "change",
                    f"{contract.tariff} has no opening inspection. "
                    "Revise the contract with `import contracts --revise`.",
                )
        supply = [
            c.change
            for c in contract.changes
            if c.change in ("suspended", "resumed") and c.on <= row.date and (c.on, c.change) != (row.date, row.change)
        ]
        if row.change == "resumed" and supply.count("suspended") <= supply.count("resumed"):
            yield "change", f"{contract.id} is not suspended on {row.date}. Record the suspension too."
        if row.change == "terminated" and contract.end_date not in (None, row.date):
            yield "date", f"The final reading of {contract.id} is on {contract.end_date}. Give that day."

    def _plan_faults(self, row: ChangeRow, tariff: str, contract: Contract) -> Iterator[tuple[str, str]]:
        reference = self.work.reference
        if tariff not in reference.tariffs:
            yield "value", unknown_tariff(reference, tariff)
            return
        facts = directory.opening_of(streams.own_histories(self.work.db, [contract.id])[contract.id]).facts
        eligibility = reference.tariffs[tariff].standing(row.date, lambda version: version.eligibility)
        verdict = assess(eligibility, facts, plan_for(contract, reference, row.date + DAY, row.date).appliances)
        if verdict.unverified:
            self.report.unverified[contract.id] = verdict.unverified
        for _, sentence in verdict.broken:
            yield (
                "value",
                f"{contract.id} is not eligible for {tariff}: {sentence}. Revise its facts first if they have changed.",
            )

    def _grounds(self, row: ChangeRow, tariff: str, contract: Contract) -> Iterator[str]:
        """Moving to a general tariff is a cancellation, which no supplier may refuse."""
        reference, day = self.work.reference, row.date
        current = plan_for(contract, reference, day, day).current_tariff
        if tariff == current or (current in reference.tariffs and tariff == general_tariff_of(reference, current, day)):
            return
        term = term_of(reference, current, day)
        if term and term.plan_change_clause and is_mid_term(contract, term, day):
            yield f"its term runs to the reading of {term_end_month(contract, term, day)} ({term.plan_change_clause})"
        yield from reentry_bar(reference, contract, tariff, day)
        yield from arrears(reference, [contract], tariff, day)
