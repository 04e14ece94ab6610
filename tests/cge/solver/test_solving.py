"""The solvers, their failures, closures that cannot work, and the cache of compiled models."""

import re
from pathlib import Path

import numpy as np
import pytest

from cge.closure.closure import Closure, Swap
from cge.solver import ipopt, solving
from cge.solver.diagnosis import check_closure
from cge.solver.solving import responses, solve, with_factors
from ingest import InputError, SolveError
from tests.economies import country, foreign


@pytest.mark.parametrize("make", [country, foreign])
def test_newton_from_old_factors_agrees_with_ipopt(system_of, shocked, make):
    system = system_of(make())
    plain = solve(system, shocked(system), method="ipopt")
    warm = solve(system, shocked(system), with_factors(system.base()), "newton")
    np.testing.assert_allclose(warm.point, plain.point, atol=1e-10)


def test_ipopt_takes_over_when_newton_fails(system_of, shocked, monkeypatch):
    system = system_of(country())
    expected = solve(system, shocked(system))
    monkeypatch.setattr(solving, "newton", lambda system, point, factors: point.fill(np.nan))
    np.testing.assert_allclose(
        solve(system, shocked(system), method="newton").point, expected.point
    )


def test_a_market_is_not_cleared_by_a_price_of_zero(system_of, shocked, monkeypatch):
    """Capital's equation is in values, so a rent of 1e-35 leaves it no residual."""
    system = system_of(country())
    expected, rent = solve(system, shocked(system)), system.model.at("capital_price")[0]
    monkeypatch.setattr(solving, "newton", lambda system, point, factors: point.put(rent, 1e-35))
    true = system.residuals
    monkeypatch.setattr(system, "residuals", lambda point: true(point) * (point[rent] > 1e-30))
    found = solve(system, shocked(system), method="newton")
    np.testing.assert_allclose(found.point, expected.point)


def test_a_solver_that_claims_success_is_not_believed(system_of, shocked, monkeypatch):
    monkeypatch.setattr("cge.solver.ipopt.ipopt", lambda system, point: None)
    system = system_of(country())
    with pytest.raises(SolveError, match="solves up to 0.0%"):
        solve(system, shocked(system))


def test_a_hard_shock_is_reached_in_steps(system_of, shocked, monkeypatch):
    system = system_of(country())
    direct = solve(system, shocked(system, 2))
    monkeypatch.setitem(ipopt.OPTIONS, "max_iter", 3)
    stepped = solve(system, shocked(system, 2))
    assert (direct.steps, stepped.steps > 1) == (1, True)
    np.testing.assert_allclose(stepped.point, direct.point, atol=1e-8)


def test_a_failure_names_equations_in_words(system_of, shocked):
    system = system_of(country())
    with pytest.raises(SolveError) as failure:
        solve(system, shocked(system, 200))
    assert re.search(r"solves up to \d+\.\d% of the shock", str(failure.value))
    assert re.search(r"- [\w' ]+ \(.*\) (rose|fell) to", str(failure.value))
    assert not re.search(r"\[|off by|\de-\d", str(failure.value))
    assert re.search(r"- (the|price and|foreign) \w+", failure.value.__notes__[0])


def test_hiring_beyond_the_labour_force_is_no_equilibrium(system_of):
    system = system_of(country(), Closure(labour="fixed_real_wage"), capital_labour=1.3)
    inputs = system.benchmark.copy()
    inputs[system.model.at("productivity")] = 1.2
    with pytest.raises(SolveError, match="more of workers than its labour force"):
        solve(system, inputs)


def test_responses_match_a_small_shock(system_of):
    system = system_of(country())
    output, productivity = system.model.at("output"), system.model.at("productivity")[:1]
    inputs = system.benchmark.copy()
    inputs[productivity] *= np.exp(1e-6)
    moved = np.log(solve(system, inputs).point[output]) / 1e-6
    np.testing.assert_allclose(
        responses(system.base(), output, productivity)[:, 0], moved, atol=1e-4
    )


def test_a_swap_reverses_an_experiment(system_of):
    """Fix the output that a productivity rise gave, and the model finds that rise."""
    forward = system_of(country())
    places = forward.model.places
    inputs = forward.benchmark.copy()
    inputs[places["productivity"]["Farming"]] = 1.05
    target = solve(forward, inputs).value("output", "Farming")
    backward = system_of(
        country(), Closure(swaps=(Swap("output[Farming]", "productivity[farming]"),))
    )
    inputs = backward.benchmark.copy()
    inputs[places["output"]["Farming"]] = target
    check_closure(backward, inputs)
    assert solve(backward, inputs).value("productivity", "Farming") == pytest.approx(1.05, 1e-10)


@pytest.mark.parametrize("tax", ["income_tax", "payroll_tax", "purchases_tax", "value_added_tax"])
def test_any_tax_can_hold_revenue(system_of, tax):
    system = system_of(country(), Closure(neutral_taxes=(tax,)))
    inputs = system.benchmark.copy()
    inputs[system.model.places["tax_scale"]["imports_tax"]] = 0.5
    found = solve(system, inputs)
    public = ("government", "pensions")

    def revenue(equilibrium):
        paid = equilibrium.table("transfer").items()
        receipts = sum(v for (to, by), v in paid if to in public and by not in public)
        return receipts / equilibrium.value("nominal_gdp") * equilibrium.value("gdp")

    assert revenue(found) == pytest.approx(revenue(system.base()), rel=1e-10)
    assert found.value("tax_scale", tax) > 1


@pytest.mark.parametrize(
    ("fix", "free", "message"),
    [
        ("trade_balance", "saving_shift", "trade_balance is already fixed"),
        ("investment", "price_index", "price_index is already free"),
        ("output", "saving_shift", "fixes 3 and frees 1"),
        ("invesment", "saving_shift", 'Did you mean "investment"'),
        ("output[Farmin]", "saving_shift", 'Did you mean "[Ff]arming"'),
        ("investment[Farming]", "saving_shift", "it is one number"),
        ("investment", "exchange_rate", "fixes no price"),
        ("real_wage[workers]", "capital_return[capital]", "undetermined.*capital_"),
        ("walras", "saving_shift", "over-determines"),
    ],
)
def test_a_bad_swap_is_diagnosed_before_solving(system_of, fix, free, message):
    with pytest.raises(InputError, match=message):
        system = system_of(country(), Closure(swaps=(Swap(fix, free),), preset="paper"))
        check_closure(system, system.benchmark)


def test_a_damaged_or_unusable_cache_changes_nothing(system_of, shocked, tmp_path, monkeypatch):
    def result():
        system = system_of(country())
        return solve(system, shocked(system)).point

    monkeypatch.setenv("ALIQUOTA_CACHE", str(tmp_path))
    first = result()
    (entry,) = tmp_path.iterdir()
    assert (result() == first).all()
    entry.write_bytes(entry.read_bytes().replace(b"rows", b"rowz"))
    assert (result() == first).all()
    monkeypatch.setenv("ALIQUOTA_CACHE", str(Path(entry, "not a folder")))
    assert (result() == first).all()


def test_one_compilation_serves_another_calibration(system_of, tmp_path, monkeypatch):
    monkeypatch.setenv("ALIQUOTA_CACHE", str(tmp_path))
    residuals = [system_of(country(seed)).base().residual for seed in (1, 2)]
    assert max(residuals) < 1e-10
    assert len(list(tmp_path.iterdir())) == 1
