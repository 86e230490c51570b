"""What the options that any command may have said."""

from dataclasses import dataclass


@dataclass
class Context:
    db: str = ""
    by: str | None = None
    language: str = "en"
    as_json: bool = False


context = Context()
