"""Every message has its Japanese, and is given the values that its words use."""

import ast
import re
from datetime import date
from functools import cache
from pathlib import Path
from string import Formatter

import pytest

from gasledger.messages import Message
from gasledger.wording.catalogue import wording_for
from tools import messages

ROOT = Path(__file__).parents[2]
ENGLISH = messages.coded_messages()

# Reading the source takes seconds, so one worker does it, and only for these tests.
pytestmark = pytest.mark.xdist_group("messages")
japanese = cache(messages.updated_catalogue)


@cache
def calls():
    paths = [path for top in ("src", "projections") for path in (ROOT / top).rglob("*.py")]
    trees = [ast.parse(path.read_text("utf-8")) for path in paths if path.parent.name != "messages"]
    return [node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.Call)]


def placeholders(*templates):
    return {name for template in templates for _, name, _, _ in Formatter().parse(template) if name}


def forms(text):
    return [text] if isinstance(text, str) else list(text)


def called(call):
    return getattr(call.func, "id", None) or getattr(call.func, "attr", None)


def test_every_message_has_its_japanese():
    assert messages.untranslated(japanese()) == []


def test_the_compiled_catalogue_is_the_written_one():
    assert messages.COMPILED.read_bytes() == messages.compiled(japanese()), "Run `make messages`."


def test_the_japanese_uses_the_same_values_as_the_english():
    differing = [
        each.context or each.id
        for each in japanese()
        if each.id and placeholders(*forms(each.id)) != placeholders(*forms(each.string))
    ]
    assert differing == []


def test_each_code_exists_and_is_given_exactly_its_values():
    used = set()
    for call in calls():
        if called(call) not in ("Message", "cause", "refusal", "objection"):
            continue
        codes = [node.value for node in call.args if isinstance(node, ast.Constant) and "." in str(node.value)]
        for code in codes:
            assert {keyword.arg for keyword in call.keywords} == placeholders(*forms(ENGLISH[code])), code
            used.add(code)
    assert {
        code for code in ENGLISH if not re.fullmatch(r"(word|key|desk)\..*|step\..*\.(title|working)", code)
    } == used


# These come only from commands that have no page, or from a value that no page sends.
ONLY_IN_A_SHELL = re.compile(
    r"ledger\.(bad_location|cannot_listen|exists|no_workers|not_a_demo|other_tables|scheduler_.*)|paper\.no_run|undo\.none_.*"
    r"|hold\.resume_revise_or_release"
    r"|hold\.(agree_again|import_final_reading|release_or_revise|revise_or_state_usage|state_quantities)"
)
NAMES_A_COMMAND = re.compile(r"`(?!gap_yen|\.| を)|gasledger (import|release)|--[a-z]|run the command|コマンド")


def test_the_desk_has_its_own_words_for_whatever_names_a_command():
    for language in ("en", "ja"):
        words = wording_for(language, at_desk=True)
        sent_to_a_shell = [code for code in ENGLISH if NAMES_A_COMMAND.search(words.template(code))]
        assert [code for code in sent_to_a_shell if not ONLY_IN_A_SHELL.fullmatch(code)] == []


def test_the_desks_words_use_only_values_that_their_twin_is_given():
    twins = {code: code.removeprefix("desk.") for code in ENGLISH if code.startswith("desk.")}
    assert twins
    for code, twin in twins.items():
        assert placeholders(*forms(ENGLISH[code])) <= placeholders(*forms(ENGLISH[twin])), code


def test_each_step_has_a_title():
    steps = [call.args[0] for call in calls() if called(call) in ("note", "round", "yen") and len(call.args) > 2]
    keys = {step.value for step in steps if isinstance(step, ast.Constant)}
    assert len(keys) > 40
    assert {key for key in keys if f"step.{key}.title" not in ENGLISH} == set()


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("en", "Gas bill C-0001 issued: 6,461 yen, for the period ending 2022-11-15"),
        ("ja", "ガス料金 C-0001 を発行：6,461円（2022年11月15日まで分）"),
    ],
)
def test_values_are_written_as_each_language_writes_them(language, words):
    message = Message("event.charge_issued", kind="gas", charge="C-0001", yen=6461, end=date(2022, 11, 15))
    assert wording_for(language).of(message) == words


def test_a_value_is_never_read_as_a_template():
    assert (
        str(Message("hold.missing_tariff", tariff="{tariff.__class__}"))
        == "The tariff {tariff.__class__} is not in the ledger."
    )
