"""A dict with a scenario file's keys stands for that file."""

import copy
import tomllib

import numpy as np
import pytest

import aliquota
from aliquota.scenario.loading import load_scenario
from aliquota.scenario.shipped import shipped_files

HALF = {"extends": "tariff-cut", "shock": {"scale": 0.5}}


@pytest.mark.parametrize("name", sorted(shipped_files()))
def test_a_dict_reads_as_its_file_and_is_left_as_it_was(name):
    keys = tomllib.loads(shipped_files()[name].read_text("utf-8"))
    before = copy.deepcopy(keys)
    assert load_scenario(keys).settings == load_scenario(name).settings
    assert keys == before


def test_pythons_own_types_serve(tmp_path):
    keys = {
        "tax": ({"name": "icms", "sectors": np.array(["a", "b"]), "scale": np.float32(0.5)},),
        "data": {"sam": tmp_path / "sam.csv", "survey": None},
    }
    settings = load_scenario(keys).settings
    assert (settings.tax[0].sectors, settings.tax[0].scale) == (["a", "b"], 0.5)
    assert (settings.data.sam, settings.data.survey) == (str(tmp_path / "sam.csv"), None)


def test_a_fault_names_its_place():
    with pytest.raises(aliquota.InputError, match=r"scenario: \[\[tax\]\] 1.*scael"):
        aliquota.run({"tax": [{"name": "icms", "scael": 0.5}]})


def test_a_run_and_a_grid_of_a_dict_give_the_files_numbers(sams, tmp_path):
    of_file = aliquota.run("tariff-cut", sam=sams["country"], overrides={"shock.scale": 0.5})
    of_dict = aliquota.run(HALF, sam=sams["country"])
    assert aliquota.load(of_dict.save(tmp_path)).table.equals(of_file.table)
    grid = aliquota.grid(HALF, {"shock.scale": [0.5]}, sam=sams["country"], workers=1)
    gdp = grid.query("table == 'macro' and indicator == 'gdp'")["value"].item()
    assert gdp == pytest.approx(of_file.value("macro", "gdp"), rel=1e-9)


def test_a_family_under_a_dict():
    members = [{"age": 35, "wage": 4500}]
    own = aliquota.family(members, {"extends": "income-tax-2026"})
    assert own.change == aliquota.family(members, "income-tax-2026").change
    assert own.change["disposable_income"] > 0


@pytest.mark.parametrize(
    "keys",
    [
        {"debt_response": True},
        {"upfront_share": False},
        {"debt_response": "high"},
        {"debt_response": "nan"},
        {"spending_cap": {"real_growth": False}},
        {"ranges": {"beta": [False, True]}},
    ],
)
def test_dynamics_refuses_what_is_no_number(keys):
    with pytest.raises(aliquota.InputError, match=next(iter(keys))):
        load_scenario({"dynamics": keys})


def test_dynamics_reads_what_the_first_release_read():
    keys = {
        "debt_response": "0.2",
        "upfront_share": 1,
        "announced": 1,
        "bands": "no",
        "parameters": {"beta": "0.98", "switch": True},
        "spending_cap": {"covers": ["transfers"]},
    }
    read = load_scenario({"dynamics": keys}).settings.dynamics
    assert (read.debt_response, read.upfront_share, read.announced, read.bands) == (
        0.2,
        1,
        True,
        False,
    )
    assert read.parameters == {"beta": 0.98, "switch": 1}
    assert read.spending_cap.covers == ("transfers",)
