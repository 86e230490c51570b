"""What the plan of a tariff's new or withdrawn version shows."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from gasledger.application.repository import LedgerRepository
from gasledger.application.tariffs.comparisons import BookComparison
from gasledger.application.tariffs.samples import Samples, samples_of
from gasledger.domain import events as ev
from gasledger.domain.tariffs.tariff import Tariff
from gasledger.messages import Message, Text
from gasledger.rules.tariff import Example, TariffVersion
from gasledger.rules.tariff_check.findings import Finding
from gasledger.storage.read_models.batches import BatchRow
from gasledger.wording.catalogue import Wording
from gasledger.wording.terms.printed import PrintedTerms, terms_at_the_desk
from gasledger.wording.terms.settings import Changed, changes_beside_the_tables


@dataclass
class Periods:
    """A number of periods, with their contracts and yen."""

    contracts: int = 0
    periods: int = 0
    yen: int = 0

    def add_contract(self, amounts: list[int]) -> None:
        self.contracts += bool(amounts)
        self.periods += len(amounts)
        self.yen += sum(amounts)


@dataclass
class BookEffect:
    year: BookComparison | None = None
    """The last twelve billed months at the new prices. A new tariff and a withdrawal have none."""
    names: Mapping[str, str] = field(default_factory=dict)
    """The customers whom `year` lists."""
    rebilled: Periods = field(default_factory=Periods)
    """The issued bills that would come out otherwise, and by how much."""
    freed: Periods = field(default_factory=Periods)
    """The periods that cannot be priced now and then could, and their price."""
    held: Counter[Text] = field(default_factory=Counter)
    """The number of contracts that this tariff would then hold, for each reason."""

    def in_words(self) -> list[Message]:
        said = [self.of_the_year(), self.of_issued_bills() if self.rebilled.periods else None]
        return [*filter(None, said), *self.of_holds()]

    def of_the_year(self) -> Message | None:
        if not self.year or not self.year.contracts:
            return None
        return Message("revision.year", contracts=self.year.contracts, yen=self.year.difference_yen)

    def of_issued_bills(self) -> Message:
        contracts, bills, yen = self.rebilled.contracts, self.rebilled.periods, self.rebilled.yen
        if not bills:
            return Message("revision.none_rebilled")
        return Message("revision.rebilled", bills=bills, contracts=contracts, yen=yen)

    def of_holds(self) -> list[Message]:
        said = [Message("revision.held", contracts=count, why=why) for why, count in self.held.items()]
        freed = self.freed
        if freed.periods:
            said.append(Message("revision.freed", contracts=freed.contracts, periods=freed.periods, yen=freed.yen))
        return said


@dataclass(frozen=True)
class VersionChange:
    """How a tariff changes from a day on. Both versions have the sections that they keep from earlier ones."""

    effective: date
    before: TariffVersion | None
    """What applies on that day so far. A new tariff has none."""
    after: TariffVersion
    samples: Samples
    is_withdrawal: bool = False
    is_new: bool = True
    """Whether the ledger lacks it."""
    examples: tuple[Example, ...] = ()
    """The published bills that it reproduces."""
    warnings: list[Message] = field(default_factory=list)
    doubts: list[Finding] = field(default_factory=list)
    """The cautions that come of comparing it with the ledger, each with the key that it is about."""
    effect: BookEffect | None = None
    """What it does to the whole book. Only `preview_with_effect` works that out."""

    def too_late(self) -> list[Finding]:
        """Doubts the date of a new tariff that would still hold the contracts which wait for it."""
        if self.before or not self.effect:
            return []
        return [Finding("effective", Message("revision.too_late", why=why)) for why in list(self.effect.held)[:1]]

    def other_changes(self, words: Wording) -> list[Changed]:
        """Lists what differs besides the tables' bounds and prices, which `samples` has."""
        return changes_beside_the_tables(self.before, self.after, words) if self.before else []

    def terms(self, words: Wording) -> PrintedTerms:
        return terms_at_the_desk(self.after, words)


def recorded_in(repository: LedgerRepository, batch: BatchRow, event: ev.TariffRevised) -> VersionChange:
    """Sets the version that a batch recorded beside the one that applied on its day until then."""
    version, earlier = event.version, repository.reference().before(batch.first)
    tariff = earlier.tariffs.get(version.id, Tariff(version.id))
    before = tariff.whole_version_near(version.effective) if tariff.versions else None
    after = earlier.suppose(version.id, event).tariffs[version.id].with_inherited_sections(version)
    return VersionChange(version.effective, before, after, samples_of(before, after, earlier.prices))
