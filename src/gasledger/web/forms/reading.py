"""Reads what was typed into a form, and puts a refusal beside the fields that it is about."""

from collections.abc import Iterator
from pathlib import PurePosixPath
from typing import TypeVar, cast

from starlette.datastructures import UploadFile

from gasledger.domain.decisions import Refused
from gasledger.errors import LedgerError
from gasledger.files.card_numbers import has_card_number
from gasledger.files.output import printable
from gasledger.files.source import Source
from gasledger.messages import Message, Text
from gasledger.web.forms.base import Form
from gasledger.web.forms.editing import Editing
from gasledger.web.forms.fields import Field
from gasledger.web.guard import Visit

F = TypeVar("F", bound=Form)


def read(visit: Visit, form: type[F]) -> F | None:
    """Parses what was typed into a form. It returns None if any field is wrong, and `visit.errors` says which."""
    answers = {}
    changed = form.catch_up(visit) if issubclass(form, Editing) else []
    for name, field in form.fields_in(visit.ledger, visit.values).items():
        if form.refuses_card_numbers and name != "contract" and has_card_number(visit.text(name)):
            visit.values[name], visit.errors[name] = "", Message("input.card_number")
        value = _upload(visit) if field.widget == "file" else _typed(visit, name, field)
        if value is not None:
            answers[name] = value
        elif field.is_required:
            visit.errors.setdefault(name, _missing(field))
    if visit.errors:
        return None
    if issubclass(form, Editing):
        return cast(F, form.edited(answers, {name: answers.get(name, "") for name in changed}))
    return form.of(answers)


def place_faults(visit: Visit, form: type[Form]) -> None:
    """Puts each part of the failure beside its field, if it has one. A file's own faults stay together."""
    visible = {name for name, field in form.fields_in(visit.ledger, visit.values).items() if field.widget != "hidden"}
    for refused, message in _parts_of(visit.failure) if visit.failure else ():
        if (name := form.field_for(refused, visit.values)) in visible:
            visit.errors.setdefault(name, message)


def _parts_of(failure: LedgerError) -> Iterator[tuple[str, Text]]:
    if isinstance(failure, Refused):
        yield from ((each.field, each.message) for each in failure.objections)
    for fault in failure.faults:
        # A typed row has no file, and a setting's fault has its key in the place of one.
        yield fault.file or fault.column or "", fault.message


def _typed(visit: Visit, name: str, field: Field) -> object:
    def parse(text: str) -> object:
        value = field.parse(text)
        return field.look_up(visit.ledger, value) if field.look_up else value

    return visit.optional(name, parse)


def _upload(visit: Visit) -> Source | None:
    """Returns the file that was just sent, or else the one that was sent before."""
    if isinstance(file := visit.form.get("file"), UploadFile) and file.filename:
        source = Source(printable(PurePosixPath(file.filename).name)[:200], file.file.read())
        visit.values["upload"] = visit.desk.keep_upload(source)
    return visit.desk.upload(visit.text("upload"))


def _missing(field: Field) -> Message:
    if field.widget == "file":
        return Message("input.choose_a_file")
    return Message("input.choose_one") if field.options else Message("input.fill_this_in")
