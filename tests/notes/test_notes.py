"""Notes as data, and their catalogues."""

import ast
import json
import pickle
import re
from pathlib import Path
from string import Formatter

import numpy as np
import pytest

from notes import Note, from_data, level_of, recognise, to_data, warning
from notes.catalogues import catalogue, every_entry, topics

ROOT = Path(__file__).parents[2]
PACKAGES = ("aliquota", "cge", "dsge", "ingest", "microsim", "pnad", "sam")


@pytest.fixture(scope="module")
def code():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    return [node for file in files for node in ast.walk(ast.parse(file.read_text("utf-8")))]


def gaps(wording):
    return {name for _, name, _, _ in Formatter().parse(wording) if name}


@pytest.mark.parametrize("topic", topics("en"))
def test_every_note_is_in_both_languages_with_the_same_gaps(topic):
    for key, english in catalogue("en", topic).items():
        portuguese = catalogue("pt", topic).get(key)
        assert key.startswith(f"{topic}.") and english and portuguese, key
        assert gaps(english) == gaps(portuguese), key


def test_every_note_in_the_code_has_an_entry_and_fills_its_gaps(code):
    calls = [node for node in code if isinstance(node, ast.Call) and node.args]
    notes = [call for call in calls if ast.unparse(call.func) in ("Note", "warning")]
    assert notes
    for call in notes:
        given = {keyword.arg for keyword in call.keywords}
        if isinstance(call.args[0], ast.Constant) and None not in given:
            assert gaps(every_entry("en")[call.args[0].value]) <= given, call.args[0].value


def test_every_entry_has_a_use(code):
    texts = {node.value for node in code if isinstance(node, ast.Constant)}
    joined = [node.values[0] for node in code if isinstance(node, ast.JoinedStr) and node.values]
    starts = tuple(s.value for s in joined if isinstance(s, ast.Constant) and "." in s.value[1:])
    starts += ("texts.", "earlier.")  # found by their words
    assert [k for k in every_entry("en") if k not in texts and not k.startswith(starts)] == []


def test_every_text_is_still_in_the_code_or_a_data_file(code):
    files = [file for folder in (*PACKAGES, "scenarios") for file in (ROOT / folder).rglob("*")]
    held = [file.read_text("utf-8") for file in files if file.suffix in (".toml", ".mod", ".inc")]
    held += [str(node.value) for node in code if isinstance(node, ast.Constant)]
    everything = "\n".join(held)
    for key, english in catalogue("en", "texts").items():
        longest = max((part[0] for part in Formatter().parse(english)), key=len)
        assert longest.strip(": ") in everything, key


@pytest.mark.parametrize(
    "avoided",
    [
        r"\b(SAM|CGE|VAT)\b",
        "lump",
        r"\bdeci[ls]\b",
        "desempregad",
        "chefe",
        "ano base",
        "primeiro momento",
    ],
)
def test_portuguese_keeps_to_the_glossarys_terms(avoided):
    assert [key for key, text in every_entry("pt").items() if re.search(avoided, text)] == []


def test_the_catalogue_says_which_notes_are_details():
    note = Note("sam.stand_ins", accounts=["bpc"])
    assert level_of(note) == level_of(str(note)) == "detail"
    assert level_of(str(Note("sam.synthetic"))) == level_of("A user's own sentence.") == "note"


def test_a_note_is_a_string_and_data():
    note = warning("run.few_workers", least=np.int64(1000), types=("L1", "L5"))
    assert note.startswith("Warning: the survey has under 1,000 workers of L1, L5.")
    assert note.text("pt").startswith("Atenção: a pesquisa tem menos de 1.000 trabalhadores de L1")
    assert (note.id, level_of(note), note.values["least"]) == ("run.few_workers", "warning", 1000)
    stored = from_data(json.loads(json.dumps(to_data(note))))
    for copy in (stored, pickle.loads(pickle.dumps(note)), recognise(str(note))):
        assert (copy, copy.level, copy.text("pt")) == (note, "warning", note.text("pt"))


def test_a_stored_note_keeps_its_words_when_the_catalogue_has_moved_on():
    stored = to_data(Note("run.no_decomposition"))
    assert from_data(stored | {"id": "run.gone"}) == stored["text"]
    assert from_data(stored | {"text": "Earlier words."}) == "Earlier words."
    assert recognise("A user's own sentence.") == "A user's own sentence."


@pytest.mark.parametrize(
    "own", ["Rates go from 5 to 10", "The new law against the old", "Prices are fixed throughout"]
)
def test_a_users_sentence_is_not_taken_for_a_part_of_a_note(own):
    assert not isinstance(recognise(own), Note)
