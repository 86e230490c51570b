"""The values of the options that every command accepts, for the command that is running."""

from dataclasses import dataclass


@dataclass
class Context:
    db: str = ""
    by: str | None = None
    language: str = "en"
    as_json: bool = False


context = Context()
