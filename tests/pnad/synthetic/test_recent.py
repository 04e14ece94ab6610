"""The synthetic population from 2016 on, against the real POF."""

import numpy as np
import pytest
from scipy import optimize

from pnad import INCOME_SOURCES, STATES, read_survey, synthetic_population, year_facts
from pnad.survey import BENEFITS
from pnad.synthetic.recent import trees


@pytest.fixture(scope="module")
def drawn():
    return synthetic_population(2018, size=100_000).persons


@pytest.fixture(scope="module")
def real(shared):
    return read_survey(shared / "data/pof").persons


def income(persons):
    return persons[list(INCOME_SOURCES)].sum(axis=1)


def shares_by_fifth(persons):
    ranked = persons.assign(per_head=income(persons).groupby(persons.family).transform("mean"))
    ranked = ranked.sort_values("per_head")
    fifth = (5 * ranked.weight.cumsum() / (ranked.weight.sum() + 1)).astype(int)
    totals = ranked[[*INCOME_SOURCES, *BENEFITS]].mul(ranked.weight, axis=0).groupby(fifth).sum()
    return totals.div(income(totals), axis=0)


def test_it_has_pofs_columns_and_its_sources_of_income(drawn, real):
    assert drawn.dtypes.to_dict() == real.dtypes.to_dict()
    np.testing.assert_allclose(shares_by_fifth(drawn), shares_by_fifth(real), atol=0.015)


@pytest.mark.parametrize(
    ("among", "who"),
    [
        ("age >= 65", "public_pension > 0"),
        ("public_pension > 0", "1000 < public_pension < 1060"),  # the minimum wage, 13 times
        ("earnings > 0", "reported_irrf > 0"),
        ("status == 'self_employed'", "contributes"),
        ("earnings > 0 and not male", "domestic"),
        ("18 <= age < 25", "student"),
        ("age >= 25", "schooling > 11"),
    ],
)
def test_shares_to_which_no_weight_is_calibrated_are_pofs(drawn, real, among, who):
    ours, theirs = (
        np.average(group.eval(who), weights=group.weight)
        for group in (drawn.query(among), real.query(among))
    )
    assert ours == pytest.approx(theirs, abs=0.025)


@pytest.mark.parametrize(("year", "seed"), [(2016, 0), (2018, 1), (2025, 2)])
def test_the_smallest_population_keeps_the_contract(year, seed):
    survey = synthetic_population(year, seed, size=1000)
    persons = survey.persons
    assert survey.synthetic and "synthetic" in survey.notes[0] and survey.year == year
    assert survey.projected == (year != 2018)
    assert len(persons) == 1000 and set(persons.state) == set(STATES)
    assert persons.weight.sum() == pytest.approx(year_facts(year).population, rel=0.01)
    assert persons.family[persons["head"]].tolist() == list(range(persons.family.max() + 1))
    assert (persons.select_dtypes("number") >= 0).all(axis=None)
    assert ((persons.relation == "head") == persons["head"]).all()
    assert ((persons.spending > 0) == persons["head"]).all()
    assert not persons.earnings[~persons.status.isin(["employee", "employer"])].any()
    for source in set(BENEFITS.values()):
        parts = persons[[part for part, whole in BENEFITS.items() if whole == source]].sum(axis=1)
        assert (parts <= persons[source] + 1e-6).all()


def test_earlier_years_have_states_and_split_their_transfers():
    persons = synthetic_population(2012, size=20_000).persons
    assert set(persons.state) == set(STATES)
    np.testing.assert_allclose(persons.bolsa_familia + persons.bpc, persons.transfers)
    assert persons.bpc.mode()[0] == 0 and persons.bpc[persons.bpc > 0].mode()[0] == 622


def test_a_tree_draws_each_leafs_frequencies():
    tree = {
        "index": [1.0, -1.0],
        "splits": [[2, 0.0, -1, -2]],  # on the index: the first trait less the second
        "classes": [[0, 0], [10, 2]],
        "leaves": [[3, 1], [0, 1]],
    }
    traits = [np.repeat([1.0, 3.0], 100), np.full(200, 2.0)]
    values = trees.draw(tree, traits, np.random.default_rng(0))
    assert (values[:100] == 0).sum() == 75
    assert ((values[100:] > 8) & (values[100:] < 12)).all()


def test_a_seed_gives_the_same_people_wherever_the_first_search_for_weights_stops(monkeypatch):
    """Where it stops depends on the machine's rounding, and on how many threads it has."""
    monkeypatch.setenv("ALIQUOTA_CACHE", "off")
    usual, search = synthetic_population(2025, size=5000).persons, optimize.minimize
    sooner = {"options": {"ftol": 0, "gtol": 3e-3}}
    monkeypatch.setattr(
        optimize, "minimize", lambda *given, **keys: search(*given, **keys | sooner)
    )
    other = synthetic_population(2025, size=5000).persons
    for column in "weight", "earnings", "spending":
        assert other[column].to_numpy() == pytest.approx(usual[column].to_numpy(), rel=1e-8)
