"""What each release exported still works. A JSON file, named for its commit, lists it."""

import importlib
import inspect
import json
from functools import reduce
from pathlib import Path

import pytest
import typer.main

import aliquota
import dsge
from aliquota.cli import app
from aliquota.scenario.loading import load_scenario


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text("utf-8"))


def calls(arguments):
    """The longest and shortest calls by position and by name. `+` is by name only, `=` optional."""
    named = [word for word in arguments.split() if not word.startswith("*")]
    for words in (named, [word for word in named if not word.endswith("=")]):
        only = {word.strip("+="): word for word in words if word.startswith("+")}
        yield [word for word in words if not word.startswith("+")], only
        yield [], {word.strip("+="): word for word in words}


def test_names_take_the_same_arguments(release):
    for path, arguments in release["names"].items():
        module, name = path.split(":")
        assert name.split(".")[0] in importlib.import_module(module).__all__, path
        found = reduce(getattr, name.split("."), importlib.import_module(module))
        for placed, named in calls(arguments) if arguments else ():
            bound = inspect.signature(found).bind(*placed, **named)
            assert all(name == word.strip("+=") for name, word in bound.arguments.items()), path


def test_commands_take_the_same_flags(release):
    for path, flags in release["commands"].items():
        command = reduce(
            lambda at, word: at.commands[word], path.split(), typer.main.get_command(app)
        )
        today = {flag for one in command.params for flag in (*one.opts, *one.secondary_opts)}
        assert set(flags.split()) <= today, path


def test_scenarios_and_models_are_still_shipped(release):
    assert set(release["scenarios"]) <= set(aliquota.shipped_scenarios())
    assert all(load_scenario(name).settings.title for name in release["scenarios"])
    assert set(release["models"]) <= set(dsge.shipped_models())


def test_modules_import_by_their_earlier_paths(release):
    for module in release["modules"]:
        importlib.import_module(module)
    assert importlib.import_module("aliquota.results").Results is aliquota.Results
    assert importlib.import_module("aliquota.households").Households.__name__ == "Population"
    assert importlib.import_module("aliquota.dynamics.run").run_dynamics
    with pytest.raises(ImportError):
        importlib.import_module("aliquota.never_was")


@pytest.mark.parametrize(
    ("module", "name", "today"),
    [
        ("sam.factors", "Factors", "ValueAdded"),
        ("cge.factors", "Factors", "Factors"),
        ("sam.persons", "Families", "FamilyTotals"),
        ("microsim.families", "Families", "Families"),
        ("aliquota.cli.dsge_views", "Results", "Computed"),
    ],
)
def test_renamed_classes_import_by_their_earlier_names(module, name, today):
    assert getattr(importlib.import_module(module), name).__name__ == today
