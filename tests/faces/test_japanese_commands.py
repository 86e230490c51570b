"""The command line in Japanese: by option or by locale, with its help and its usage errors."""

import re

import pytest
import typer

from gasledger.cli.main import build
from tests.desk_server import english_in
from tests.interface import commands

TWO_ENGLISH_WORDS = re.compile(r"\b(the|of|to|a|and|or|is|for|by|this|show|usage)\b [a-z]{2,}", re.IGNORECASE)


def test_every_help_text_is_japanese(lite):
    for name in ("", "user", *(name for name, _ in commands(typer.main.get_command(build())))):
        text = lite.run(f"{name} --help --lang ja").out
        assert text.startswith(f"使い方：gasledger {name}".strip())
        assert not TWO_ENGLISH_WORDS.search(re.sub(r'"a b"|--\S+', "", text)), text
    assert "処理基準日。 ［必須］" in lite.run("bill --help --lang ja").out
    assert "Issue all that is due" in lite.run("bill --help").out


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("bill", "'--through' を指定してください"),
        ("bill --through", "--through に値がない"),
        ("bill --throuh 2023-01-01", "--through または --route ではありませんか"),
        ("bill --through 2023-02-30", "2023-02-30"),
        ("bill --through 2023-02-28 --workers 0", "範囲 1〜256"),
        ("holiday list --year soon", "値が正しくありません"),
        ("import reading x.csv", "次から指定してください"),
        ("bil", "次のコマンドから指定してください：ageing"),
        ("tax lst", "次のコマンドから指定してください：add、list"),
        ("seal now", "余分な引数があります"),
        ("pdf -o x", "--month"),
    ],
)
def test_a_usage_error_is_japanese(lite, command, words):
    said = lite.run(f"{command} --lang ja", 2).err
    assert words in said
    assert not TWO_ENGLISH_WORDS.search(said)


def test_a_japanese_locale_changes_the_words_but_not_what_programs_read(lite, monkeypatch):
    lite.run("import prices --published")
    quote = "quote tokyo-general --usage 30 --period-end 2023-02-15"
    in_english = lite.json(quote), lite.run("export journal").out
    monkeypatch.setenv("LC_ALL", "ja_JP.UTF-8")
    assert "6,424円" in lite.run(quote).out
    assert "6,424 yen" in lite.run(f"{quote} --lang en").out
    assert (lite.json(quote), lite.run("export journal").out) == in_english


def test_results_have_japanese_headings_and_no_codes(demo):
    for command in (
        "ageing",
        "dunning",
        "unread",
        "forecast",
        "summary --month 2026-03",
        "dispute list",
        "batches",
        "tariff list",
        "tariff show tokyo-cogeneration",
        "tax list",
        "holiday list --year 2026",
        "history TOKYO-REMOVED",
        "replay TOKYO-COGEN-0005",
        "what-if year TOKYO-COGEN --tariff tokyo-general",
    ):
        assert english_in(demo.run(f"{command} --lang ja").out) == [], command


@pytest.mark.parametrize(
    ("command", "content", "words"),
    [
        ("import readings missing.csv", "", "ファイルまたはフォルダーがありません"),
        ("import readings .", "", "ファイルではなくフォルダーです"),
        ("import readings given", "PK\x03\x04", "途中で切れているか"),
        ("export charges -o given/charges.csv", "", "パスの途中がフォルダーではありません"),
        ("tariff check given", 'id = "a"\nname = "b\n', '2 行目は、TOML として正しくありません。「name = "b」'),
        ("tariff check given", "id = 1\nseason = [\n", "2 行目"),
        ("tariff check given", "effective = 2024/04/01", "2024/04/01 は、実在する日付を"),
        ("tariff check given", "tax = 10", "セクションとして書いてください"),
        ("restore given --db new.db", "hello", "別の種類のファイルです"),
        ("seal --db given", "hello", "データベースのファイルではありません"),
    ],
)
def test_a_fault_of_a_file_is_explained_in_japanese(lite, monkeypatch, command, content, words):
    monkeypatch.chdir(lite.write("given", content).parent)
    said = lite.run(f"{command} --lang ja", 1).err
    assert words in said
    assert not re.search("[A-Za-z]{2,} [a-z]{2,}", said)
