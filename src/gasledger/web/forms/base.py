"""What every form shares. A form is a typed record of what was filled in, and can be handed to a job."""

import inspect
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import MISSING, dataclass, fields, replace
from datetime import datetime
from pathlib import Path
from typing import Any, ClassVar, NamedTuple, Self, dataclass_transform, get_type_hints

from gasledger.application.ledger_application import LedgerApplication
from gasledger.messages import N_, Message
from gasledger.web.forms.fields import Field
from gasledger.web.guard import OPERATOR
from gasledger.wording.catalogue import Wording, wording_for


class FormContext(NamedTuple):
    """What a form is carried out with."""

    ledger: LedgerApplication
    language: str
    folder: Path
    """The folder for a file to download."""
    plan: str | None
    """The digest that was shown, once someone has pressed to record it."""

    @property
    def words(self) -> Wording:
        return wording_for(self.language, at_desk=True)

    def file(self, name: str) -> Path:
        self.folder.mkdir(exist_ok=True)
        return self.folder / name

    @contextmanager
    def as_known_at(self, moment: datetime | None) -> Iterator[LedgerApplication]:
        if not moment:
            yield self.ledger
            return
        now = self.ledger
        with LedgerApplication.open(now.db.location, now.actor, now.observer, in_step=False, known_at=moment) as then:
            yield then


@dataclass_transform(kw_only_default=True, frozen_default=True)
class Form:
    """A form of the desk. Each annotated attribute is a field, and is required unless it has a default."""

    path: ClassVar[str]
    title: ClassVar[str]
    lead: ClassVar[str] = ""
    roles: ClassVar[tuple[str, ...]] = OPERATOR
    button: ClassVar[str] = N_("Show")
    template: ClassVar[str] = "form.html"
    is_long: ClassVar[bool] = False
    """Whether it runs as a job, as must whatever writes a file."""
    starts_from_a_link: ClassVar[bool] = False
    """Whether a link with `go` does what its button does. It is only for what changes nothing."""
    needs_read_models: ClassVar[bool] = True
    refuses_card_numbers: ClassVar[bool] = False
    """Whether a card's number in any box but the contract's is refused, and that box emptied."""
    _fields: ClassVar[dict[str, Field]]

    def __init_subclass__(cls) -> None:
        cls._fields = _declared_fields(dataclass(kw_only=True, frozen=True)(cls))

    @classmethod
    def fields(cls) -> dict[str, Field]:
        """Returns the fields in the order of the page: a form's own come before those that it inherits."""
        return cls._fields

    @classmethod
    def fields_in(cls, ledger: LedgerApplication, typed: dict[str, str]) -> dict[str, Field]:
        """Returns the fields that the page has in this ledger, given what is filled in so far."""
        return {name: each for name, each in cls.fields().items() if not each.is_needed_in or each.is_needed_in(ledger)}

    @classmethod
    def field_for(cls, refused: str, typed: dict[str, str]) -> str:
        """Names the field that a refusal is about, given the ledger's name for it."""
        return refused

    @classmethod
    def of(cls, answers: dict[str, Any]) -> Self:
        """Makes the form from the parsed value of each field that was filled in."""
        return cls(**answers)

    @classmethod
    def opening_values(cls, ledger: LedgerApplication, given: dict[str, str]) -> dict[str, str]:
        """Returns what its boxes hold at first, besides what its link gave."""
        return {name: str(each.opens_with(ledger)) for name, each in cls.fields().items() if each.opens_with}

    @classmethod
    def beside(cls, ledger: LedgerApplication, typed: dict[str, str]) -> Any:
        """Returns what its own template shows beside the fields."""

    def takes_long(self, ledger: LedgerApplication) -> bool:
        return self.is_long

    def carry_out(self, context: FormContext) -> object:
        raise NotImplementedError


@dataclass
class Answer:
    """The outcome of a form that records nothing in the log."""

    template: str
    """The name of a template in `templates/answers`."""
    result: Any
    download: str | None = None
    """The name of a file to download, in the folder of the form's context."""
    warnings: Sequence[Message] = ()


def _declared_fields(form: Any) -> dict[str, Field]:
    hints = get_type_hints(form, include_extras=True)
    required = {each.name for each in fields(form) if each.default is MISSING}
    names = [name for base in form.__mro__ if base not in (Form, object) for name in inspect.get_annotations(base)]
    return {
        name: replace(hints[name].__metadata__[0], is_required=name in required)
        for name in names
        if hasattr(hints[name], "__metadata__")
    }
