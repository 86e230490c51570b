"""Imports changes in a contract's life."""

from collections.abc import Callable

from gasledger.application.contracts.pricing_gaps import PricingGaps
from gasledger.application.importing import ContractFact, Importer
from gasledger.application.routes.known_routes import KnownRoutes
from gasledger.application.tariffs.names import tariff_id
from gasledger.domain.contracts import recurring
from gasledger.domain.contracts.contacts import differences
from gasledger.domain.contracts.contract import Contract
from gasledger.domain.contracts.rate_plans import plan_for
from gasledger.domain.contracts.state import Change
from gasledger.domain.decisions import refusal
from gasledger.domain.reference_data import ReferenceData
from gasledger.files import cells
from gasledger.files.cells import BadValue
from gasledger.files.rows.contracts import ChangeRow
from gasledger.messages import Message
from gasledger.rules.months import DAY
from gasledger.storage.read_models import payers


def _quantities(text: str) -> str:
    if not (quantities := cells.quantities(text)):
        raise BadValue(Message("input.not_quantities", pair=text))
    return quantities


_VALUES: dict[str, Callable[[str], object]] = {
    "appliances": lambda text: " ".join(cells.word_list(text)),
    "quantities": _quantities,
    "paper_bill": cells.yes_or_no,
    "paperless": cells.yes_or_no,
    "no_stop": cells.yes_or_no,
    # A blank takes the contract off its route, away from its payer, or out of its class.
    **dict.fromkeys(("route", "walk_order", "payer", "use_class"), lambda text: text and cells.identifier(text)),
    "opening_inspection": lambda text: " ".join(cells.word_list(text)),
    "suspended": cells.choice({"supplier": "当社都合", "customer": "お客さま都合"}),
    "terminated": cells.choice({"customer": "お客さま都合", "supplier": "当社都合", "temporary": "一時不使用"}),
    "main_pipe_works": cells.yen,
}


def value_of(reference: ReferenceData, change: str, typed: str) -> str:
    """Reads the value of a change that names no person."""
    if change in _VALUES:
        return str(_VALUES[change](typed))
    if change == "tariff":
        return tariff_id(reference, cells.identifier(typed))
    if typed:
        raise BadValue(Message("input.change_takes_no_value", change=change))
    return ""


class Import(Importer[ChangeRow]):
    def run(self) -> None:
        self._gaps = PricingGaps(self.work.reference)
        self._routes = KnownRoutes(self.work)
        rows = sorted(self.table, key=lambda row: (row.contract, not row.withdrawn, row.date, row.change == "resumed"))
        self._payers = payers.everyone(self.work.db)
        self.take_each(rows, self._take_row, 500)
        self.report.notes += self._gaps.notes()

    def _take_row(self, row: ChangeRow, contract: Contract) -> None:
        if row.customer_kana and row.change != "succession":
            raise refusal("customer_kana", "contact.kana_without_successor")
        if row.withdrawn:
            decision = contract.withdraw_change(row.date, row.change, self.work.reference)
        else:
            try:
                change = Change(row.date, row.change, self._value(row, contract), row.notified or row.date)
            except BadValue as error:
                self.refuse(row, "value", error.text)
                return
            if row.change == "route" and change.value not in contract.routes:
                self._routes.require(change.value, "value")
            decision = contract.record_change(change, self.work.reference, row.override or self.options.override)
        before = self.work.personal.standing(contract, row.date) if row.change == "succession" else None
        if self.take(row, ContractFact(contract.id, (row.change, row.date)), decision):
            if before is not None:
                after = self.work.personal.standing(contract, row.date)
                self.work.plan_builder.note_details(differences(contract.id, before, after))
                if not row.withdrawn and (leases := recurring.standing(contract, row.date)):
                    items = [each.description for each in leases]
                    self.report.notes.append(Message("recurring.goes_on", contract=contract.id, items=items))
            self.note_corrections(contract)
            if row.change in ("tariff", "quantities") and not row.withdrawn:
                self._gaps.look_at(contract, row.date + DAY)
            if row.change == "tariff" and not row.withdrawn:
                self._look_at_its_first_day(row, contract)
            if row.change == "quantities" and not row.withdrawn:
                for caution in self._gaps.look_at_change(contract, row.date):
                    self.work.caution(caution, row.row, has_own_reason=bool(row.override))
            if decision.unverified:
                self.report.unverified[contract.id] = list(decision.unverified)

    def _look_at_its_first_day(self, row: ChangeRow, contract: Contract) -> None:
        tariff = plan_for(contract, self.work.reference, row.date + DAY, row.date + DAY).tariff
        versions = self.work.reference.tariffs[tariff].versions
        if versions and row.date < (first := versions[0].effective):
            self.report.notes.append(Message("revision.not_yet", contract=contract.id, tariff=tariff, effective=first))

    def _value(self, row: ChangeRow, contract: Contract) -> str:
        if row.change == "payer" and row.value:
            return self._payer(row, contract)
        if row.change == "succession":
            return self._successor(row, contract)
        return value_of(self.work.reference, row.change, row.value)

    def _payer(self, row: ChangeRow, contract: Contract) -> str:
        payer, known = cells.identifier(row.value), contract.change_on(row.date, row.change)
        if payer not in self._payers and not (known and known.value == payer):
            raise BadValue(Message("payer.unknown", payer=payer))
        return payer

    def _successor(self, row: ChangeRow, contract: Contract) -> str:
        """Offers the successor's name and returns its digest, which is all that the event holds."""
        if not row.value:
            raise BadValue(Message("input.no_successor"))
        change = contract.change_on(row.date, row.change)
        known = change.value if change else None
        self.work.personal.load([known])
        recorded = self.work.personal.get(known)
        if known and recorded is None:
            return known  # An erased name cannot contradict anything.
        details = dict(recorded) if recorded and recorded["customer"] == row.value else {"customer": row.value}
        if row.customer_kana:
            details["customer_kana"] = row.customer_kana
        return self.work.personal.offer(contract.id, details, known)
