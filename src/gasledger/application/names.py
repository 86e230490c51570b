"""The names that people know things by, for whatever shows an id to a clerk."""

from functools import cached_property

from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.payers.listing import details_of
from gasledger.application.tariffs.drafts import missing_general_tariffs
from gasledger.domain.collectors import UNNAMED_STORE_AGENT
from gasledger.domain.reference_data import ReferenceData
from gasledger.messages import Message, Text


class LedgerNames:
    """Looks names up only as they are asked for, so it must not outlive its hold on the ledger."""

    def __init__(self, ledger: LedgerApplication) -> None:
        self._ledger = ledger
        self._payers: dict[str, str | None] = {}

    def tariff(self, identifier: str) -> Text:
        return title_of_tariff(self._reference, identifier)

    def collector(self, identifier: str) -> Text:
        known = self._reference.collectors.by_id.get(identifier)
        if not known and identifier == UNNAMED_STORE_AGENT.id:
            return Message("name.store_agent")
        return known.name if known and known.name else identifier

    def payer(self, identifier: str) -> Text:
        """Gives its name with its number, since the branches of one firm may share a name."""
        if identifier not in self._payers:
            known = details_of(self._ledger, [identifier]).get(identifier) if self._has_payers else None
            self._payers[identifier] = known.name if known else None
        name = self._payers[identifier]
        return Message("name.payer", name=name, number=identifier) if name else identifier

    @cached_property
    def _reference(self) -> ReferenceData:
        return self._ledger.repository.reference()

    @cached_property
    def _has_payers(self) -> bool:
        # An auditor can read the log while the read models are missing.
        return "payers" in self._ledger.db.tables()


def title_of_tariff(reference: ReferenceData, identifier: str) -> Text:
    if not (tariff := reference.tariffs.get(identifier)) or not tariff.versions:
        plan = missing_general_tariffs(reference).get(identifier)
        return Message("name.general_tariff", supplier=plan.supplier) if plan else identifier
    return Message("name.tariff", name=tariff.versions[-1].name, supplier=tariff.versions[-1].supplier)
