"""Brings the Japanese catalogue up to date with the source, and compiles it. Run it with `make messages`."""

import io
import pkgutil
import tomllib
from collections.abc import Iterator
from pathlib import Path

import typer
from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_dir
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from gasledger.cli.japanese import english_of, every_command
from gasledger.cli.main import build
from gasledger.files.columns import columns_of
from gasledger.files.kinds import KINDS
from gasledger.published import published
from gasledger.wording import catalogue, messages

PACKAGE = Path(catalogue.__file__).parents[1]
SOURCE = catalogue.LOCALES / "ja" / "LC_MESSAGES" / "gasledger.po"
COMPILED = SOURCE.with_suffix(".mo")
_FILES = [("**.py", "python"), ("**.html", "jinja2.ext:babel_extract")]
_CALLS = {"t": None, "N_": None, "tn": (1, 2), "tc": ((1, "c"), 2)}


def coded_messages() -> dict[str, str | tuple[str, str]]:
    found: dict[str, str | tuple[str, str]] = {}
    for module in pkgutil.iter_modules(messages.__path__):
        found.update(catalogue.english_of(module.name))
    return found


def declared_texts() -> Iterator[tuple[str | None, str]]:
    """Each with its context: the commands' help, the columns' help, and the texts of the data that we ship."""
    for command in every_command(typer.main.get_command(build())):
        yield from (("help", text) for text in english_of(command))
    for kind in KINDS.values():
        yield from ((None, column.help) for column, _ in columns_of(kind).values())
    sources = {source for _, source in published().fuels.values()} | {published().source_of_subsidies}
    yield from (("tariff", source) for source in sorted(sources))
    for path in sorted([*PACKAGE.glob("tariffs/*.toml"), *PACKAGE.glob("demo/*.toml")]):
        tariff = tomllib.loads(path.read_text("utf-8"))
        seasons = [season["name"] for season in tariff["season"] if "name" in season]
        yield from (
            ("tariff", text) for text in (tariff["supplier"], tariff["source"], *tariff.get("notes", ()), *seasons)
        )


def updated_catalogue() -> Catalog:
    """Every message that the source has now, with the Japanese that has been written for it."""
    with SOURCE.open("rb") as file:
        written = read_po(file)
    wanted = [*coded_messages().items(), *declared_texts()]
    for _, _, english, _, context in extract_from_dir(PACKAGE, _FILES, {"**.html": {"silent": "false"}}, _CALLS):
        wanted.append((context, english))
    updated = Catalog(
        last_translator="gasledger",
        language_team="gasledger",
        msgid_bugs_address="gasledger",
        locale="ja",
        header_comment="# The Japanese of every message. After a change, run `make messages`.",
        project="gasledger",
        version="",
        creation_date=written.creation_date,
        revision_date=written.creation_date,
        fuzzy=False,
    )
    for context, english in wanted:
        known = written.get(english, context)
        updated.add(english, known.string if known else None, context=context)
    return updated


def compiled(japanese: Catalog) -> bytes:
    buffer = io.BytesIO()
    write_mo(buffer, japanese)
    return buffer.getvalue()


def untranslated(japanese: Catalog) -> list[str]:
    return [
        f"{each.context}: {each.id}" if each.context else str(each.id)
        for each in japanese
        if not any(each.string or ())
    ]


def main() -> None:
    japanese = updated_catalogue()
    with SOURCE.open("wb") as file:
        write_po(file, japanese, width=0, sort_output=False)
    COMPILED.write_bytes(compiled(japanese))
    for name in untranslated(japanese):
        print(f"{SOURCE.name} has no Japanese for: {name}")


if __name__ == "__main__":
    main()
