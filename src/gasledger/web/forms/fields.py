"""The boxes of a form, and those that many forms share."""

import secrets
from collections.abc import Callable
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Annotated, Any, Literal, NamedTuple

from gasledger import clock
from gasledger.application.contracts.search import contract_named, contract_or_payer_named
from gasledger.application.ledger_application import LedgerApplication
from gasledger.application.month.figures import current_month
from gasledger.application.names import title_of_tariff
from gasledger.application.route_names import NO_ROUTE, route_names
from gasledger.domain.collectors import UNNAMED_STORE_AGENT
from gasledger.domain.events import CollectorKind
from gasledger.domain.office import has_slips
from gasledger.domain.reference_data import ReferenceData
from gasledger.errors import LedgerError
from gasledger.files import cells
from gasledger.messages import N_, Message
from gasledger.wording.catalogue import Wording

Widget = Literal["text", "area", "check", "checks", "select", "file", "hidden"]


class Option(NamedTuple):
    value: str
    text: str


Options = Callable[[ReferenceData, Wording], list[Option]]


@dataclass(frozen=True)
class Field:
    parse: Callable[[str], Any] = cells.free_text
    label: str = ""
    """The English of its label. By default it is the word for its name in `group`."""
    hint: str = ""
    widget: Widget = "text"
    options: Options | None = None
    names_in: Callable[[LedgerApplication], list[str]] | None = None
    """Finds its options in the ledger. Where there are none, the field is not shown."""
    opens_with: Callable[[LedgerApplication], object] | None = None
    look_up: Callable[[LedgerApplication, str], str] | None = None
    """A function that finds in the ledger what was typed."""
    section: str = ""
    """A heading that goes above it."""
    is_rare: bool = False
    """Whether it stays folded away until it is used."""
    has_focus: bool = False
    """Whether its form opens at it."""
    only_for: str = ""
    """The kinds of change that it is shown for, separated by spaces."""
    is_required: bool = False
    is_needed_in: Callable[[LedgerApplication], bool] | None = None
    """Tells whether a ledger has any use for it. If not, it is left out."""
    is_in_the_plan: bool = False
    """Whether the plan shows it in its own way, so that it is not listed again."""
    about: str = ""
    """What follows its label, where several boxes share one."""
    group: str = "column"

    def label_in(self, name: str, words: Wording) -> str:
        label = words.t(self.label) if self.label else words.word(self.group, name)
        return words.t("{title} ({name})", title=label, name=self.about) if self.about else label

    def as_shown(self, text: str, words: Wording) -> str:
        """Writes a day or a month that we filled in as its reader would write it."""
        if self.parse is cells.day:
            return words.day(cells.day(text))
        return words.month(cells.month(text)) if self.parse is cells.month else text

    def means_the_same(self, text: str, other: str) -> bool:
        """Tells whether two texts in this box are one value, however each is written."""
        if self.widget == "checks":
            return set(text.split()) == set(other.split())
        try:
            return text == other or bool(text and other and self.parse(text) == self.parse(other))
        except LedgerError:
            return False


def named(group: str, *values: str) -> Options:
    return lambda _, words: [Option(value, words.word(group, value)) for value in values]


def select(group: str, *values: str, label: str = "", **more: Any) -> Field:
    def parse(text: str) -> str:
        if text not in values:
            raise cells.BadValue(Message("input.choose_one"))
        return text

    return Field(parse, label, widget="select", options=named(group, *values), **more)


def check(label: str = "", **more: Any) -> Field:
    return Field(cells.flag, label, widget="check", **more)


def day(label: str = "", hint: str = N_("Such as 2023-02-15"), **more: Any) -> Field:
    return Field(cells.day, label, hint, **more)


def today(label: str = "", **more: Any) -> Field:
    return day(label, "", opens_with=lambda _: clock.today(), **more)


def month(label: str = "", hint: str = N_("Such as 2023-02"), **more: Any) -> Field:
    return Field(cells.month, label, hint, **more)


def this_month(label: str = "") -> Field:
    return month(label, "", opens_with=current_month)


def file(label: str) -> Field:
    return Field(label=label, widget="file")


def new_reference(label: str) -> Field:
    hint = N_("Your own number, or the one that is filled in. No two may be the same.")
    return Field(cells.identifier, label, hint, opens_with=lambda _: f"{clock.today():%Y%m%d}-{secrets.token_hex(3)}")


def tariff_title(reference: ReferenceData, name: str, words: Wording) -> str:
    return words.of(title_of_tariff(reference, name))


def tariffs(reference: ReferenceData, words: Wording) -> list[Option]:
    titles = {name: tariff_title(reference, name, words) for name in sorted(reference.tariffs)}
    twice = {title for title in titles.values() if list(titles.values()).count(title) > 1}
    return [Option(name, f"{title} {name}" if title in twice else title) for name, title in titles.items()]


def appliances(reference: ReferenceData, words: Wording) -> list[Option]:
    return [Option(name, words.word("choice", name)) for name in sorted(reference.appliances)]


def collectors(*kinds: CollectorKind) -> Options:
    def options(reference: ReferenceData, words: Wording) -> list[Option]:
        return [Option(each.id or "", each.name or each.id or "") for each in reference.collectors.of_kind(*kinds)]

    return options


def collector(*kinds: CollectorKind, hint: str, **more: Any) -> Field:
    """Makes a box for one of these kinds of collector, which is left out of a ledger that has none."""

    def has_any(ledger: LedgerApplication) -> bool:
        return bool(ledger.repository.reference().collectors.of_kind(*kinds))

    return Field(cells.identifier, hint=hint, widget="select", options=collectors(*kinds), is_needed_in=has_any, **more)


def holders_of_money(reference: ReferenceData, words: Wording) -> list[Option]:
    """Lists the collectors that remit. Stores' money may be with an agent that has never been recorded."""
    holders = {each.id or "": each.name for each in reference.collectors.by_id.values() if each.holds_money}
    if has_slips(reference.office.settings) and not reference.collectors.of_kind("store"):
        holders[UNNAMED_STORE_AGENT.id or ""] = words.word("method", "store")
    return [Option(name, title or name) for name, title in holders.items()]


def bank_account(section: str) -> dict[str, Field]:
    """Makes the boxes of a bank account, under a heading."""
    return {
        "bank": Field(hint=N_("Four digits"), section=section),
        "bank_name": Field(hint=N_("In kana")),
        "branch": Field(hint=N_("Three digits")),
        "branch_name": Field(hint=N_("In kana")),
        "account_type": select("account_type", "1", "2", "3", "9"),
        "account": Field(hint=N_("Seven digits")),
        "yucho_symbol": Field(
            hint=N_("Five digits, from the passbook"), section=N_("Or at ゆうちょ, in place of those")
        ),
        "yucho_number": Field(hint=N_("Up to eight digits, ending in 1")),
    }


def route_title(name: str, words: Wording) -> str:
    return words.t("No route") if name == NO_ROUTE else name


def routes(ledger: LedgerApplication) -> list[str]:
    names = route_names(ledger.db, ledger.repository.reference().schedule)
    return [*names, NO_ROUTE] if names else []


CONTRACT = Field(cells.identifier, hint=N_("Or the customer number"), look_up=contract_named)
CONTRACT_OR_PAYER = Field(
    cells.identifier, hint=N_("Or a payer's number, or the customer number"), look_up=contract_or_payer_named
)
TARIFF = Field(cells.identifier, widget="select", options=tariffs)
APPLIANCES = Field(widget="checks", options=appliances)
QUANTITIES = Field(cells.quantities, hint=N_("Agreed figures, such as max_m3h=8 day_m3=2000"), is_rare=True)
HIDDEN = Field(widget="hidden")
ON = today(N_("On"))
REASON = Field(hint=N_("It stays on record for good, so keep names out of it."))
REVISION = Field(
    label=N_("Reason for revising"), hint=N_("Only to supersede something that is already recorded."), is_rare=True
)
OVERRIDE = Field(hint=N_("Only if this was refused, and the refusal asked for one."), is_rare=True)
KNOWN_AT = Field(cells.moment_in_japan, N_("As known at"), N_("Japan's time, such as 2023-02-15 9:30. Blank is now."))
ONE_CONTRACT = replace(CONTRACT, hint=N_("Blank is every contract."))
ROUTE = Field(cells.identifier, hint=N_("Blank is every route."), widget="select", names_in=routes)

KnownAt = Annotated[datetime | None, KNOWN_AT]
