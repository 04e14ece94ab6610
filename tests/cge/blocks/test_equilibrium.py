"""Identities that every equilibrium must satisfy, on random economies and under every closure."""

import copy

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pyomo.environ import Constraint, value

from cge.blocks import build_pyomo_model
from cge.closure.choices import CHOICES, OUTLAYS, Closure
from cge.closure.closure import fixed_and_active
from cge.measures.measures import Measures
from cge.measures.simulated_sam import simulated_sam
from cge.solver.solving import solve
from ingest import InputError
from tests.economies import country, foreign

economies = st.builds(
    lambda make, seed: make(seed), st.sampled_from([country, foreign]), st.integers(0, 50)
)
closures = st.builds(
    Closure,
    numeraire=st.sampled_from(["exchange_rate", "price_index"]),
    financing=st.sampled_from(list(OUTLAYS)),
    **{setting: st.sampled_from(list(choices)) for setting, choices in CHOICES.items()},
).filter(
    lambda c: (
        (c.investment, c.external) != ("saving_led", "borrowing")
        and (
            c.government == "fixed_consumption" or (c.deficit, c.financing) == ("moves", "lump_sum")
        )
    )
)
elasticity = st.sampled_from([0.3, 1 - 1e-9, 1.0, 1.7, 4.0])


@settings(max_examples=10)
@given(economies)
def test_no_shock_returns_the_sam(system_of, sam):
    system = system_of(sam)
    economy = system.model.economy
    assert system.base().residual < 1e-10
    found = simulated_sam(solve(system, system.benchmark))
    np.testing.assert_allclose(found, economy.flows, atol=1e-9 * economy.gdp)


@given(economies, closures, elasticity, elasticity)
def test_walras_law_holds_and_the_flows_balance(system_of, shocked, sam, closure, one, other):
    system = system_of(sam, closure, armington=one, capital_labour=other, consumption=other)
    found = solve(system, shocked(system, 0.3), method="newton")
    flows = simulated_sam(found)
    assert abs(found.value("walras")) < 1e-10
    np.testing.assert_allclose(flows.sum(axis=0), flows.sum(axis=1), atol=1e-8)
    assert np.abs(found.point - system.benchmark)[system.free].max() > 1e-3


@pytest.mark.parametrize("make", [country, foreign])
@pytest.mark.parametrize("level", [2.0, 1e5])
def test_the_numeraires_level_changes_nothing_real(system_of, shocked, make, level):
    one, other = system_of(make()), system_of(make(), level=level)
    measures = Measures(one.model)
    before, after = (measures(solve(system, shocked(system))) for system in (one, other))
    nominal = np.array([row[1] in ("price", "price_index") for row in measures.rows])
    np.testing.assert_allclose(after, np.where(nominal, level, 1) * before, rtol=1e-9, atol=1e-9)


def test_the_choice_of_numeraire_changes_nothing_real(system_of, shocked):
    outputs = []
    for numeraire in ("exchange_rate", "price_index", "wage[workers]", "price[Services]"):
        system = system_of(country(), Closure(numeraire=numeraire))
        outputs.append(list(solve(system, shocked(system)).table("output").values()))
    np.testing.assert_allclose(outputs, [outputs[0]] * 4, rtol=1e-10)


@pytest.mark.parametrize("make", [country, foreign])
def test_pyomo_agrees_that_the_compiled_models_solution_solves(system_of, shocked, make):
    system = system_of(make())
    found = solve(system, shocked(system))
    m = build_pyomo_model(system.model.calibration)
    for name, places in system.model.places.items():
        for key, place in places.items():
            m.component(name)[key].set_value(float(found.point[place]))
    sides = [[value(side) for side in c.expr.args] for c in m.component_data_objects(Constraint)]
    assert len(sides) == len(system.model.equations)
    np.testing.assert_allclose(*np.transpose(sides)[:, system.rows], atol=1e-11)


@pytest.mark.parametrize("armington", [0.0, 1.0, 2.5])
def test_derivatives_match_finite_differences(system_of, shocked, armington):
    system = system_of(foreign(), armington=armington)
    point = solve(system, shocked(system)).point
    unknowns = system.unknowns(point)

    def residuals(step):
        moved = point.copy()
        system.put(unknowns + step, moved)
        return system.residuals(moved)

    steps = 1e-6 * np.eye(len(unknowns))
    numeric = np.transpose([(residuals(step) - residuals(-step)) / 2e-6 for step in steps])
    np.testing.assert_allclose(system.jacobian(point).toarray(), numeric, atol=1e-6, rtol=1e-6)


def ces(shares, quantities, elasticity):
    """The primal function in calibrated share form, with its two limits."""
    shares, quantities = np.array(shares), np.array(quantities)
    if elasticity == 0:
        return quantities.min()
    if elasticity == 1:
        return np.prod(quantities**shares)
    power = (elasticity - 1) / elasticity
    return (shares @ quantities**power) ** (1 / power)


@pytest.mark.parametrize("elasticity", [0.0, 0.4, 1.0, 2.5])
def test_quantities_lie_on_the_papers_primal_functions(system_of, shocked, elasticity):
    """The model is written with prices; equations 2, 4, 5 and 7 are written with quantities."""
    sam = country()
    paper = Closure(preset="paper")
    system = system_of(
        sam, paper, armington=elasticity, capital_labour=elasticity, transformation=1.5
    )
    get, cell, a = solve(system, shocked(system, 0.3)).value, sam.flows.loc, "Farming"

    labour = cell["workers", a] + cell["payroll_tax", a]
    shares = np.array([labour, cell["capital", a]]) / (labour + cell["capital", a])
    factors = [get("labour_demand", ("workers", a)), get("capital_stock", ("capital", a))]
    made = get("productivity", a) * ces(shares, factors, elasticity)
    assert get("output", a) == pytest.approx(made, rel=1e-10)

    imported = cell["world", a] + cell["imports_tax", a]
    absorbed = cell[a].sum() - cell[a, "world"]
    shares = [imported / absorbed, 1 - imported / absorbed]
    bought = ces(shares, [get("imports", a), get("home_sales", a)], elasticity)
    assert get("absorption", a) == pytest.approx(bought, rel=1e-10)

    exported = cell[a, "world"] - cell["exports_tax", a]
    at_home = absorbed - imported - cell["domestic_sales_tax", a]
    shares = np.array([exported, at_home]) / (exported + at_home)
    sold = ces(shares, [get("exports", a), get("home_sales", a)], -1.5)
    assert get("output", a) == pytest.approx(sold, rel=1e-10)

    unemployed = 1760 - 1600 * get("employment", "workers")
    assert get("real_wage", "workers") == pytest.approx((unemployed / 160) ** -0.11, rel=1e-10)
    assert get("employment", "officials") == 1


def test_results_are_continuous_through_cobb_douglas(system_of, shocked):
    points = []
    for elasticity in (1 - 1e-10, 1.0, 1 + 1e-10):
        system = system_of(country(), armington=elasticity, capital_labour=elasticity)
        points.append(solve(system, shocked(system)).point[system.free])
    np.testing.assert_allclose(points, [points[1]] * 3, atol=1e-9)


def test_zero_flows_have_no_variable(system_of):
    places = system_of(country()).model.places
    assert all("Services" not in places[name] for name in ("imports", "exports", "capital_price"))


def test_only_settings_that_clash_are_blamed_for_a_missing_equation(system_of):
    model = copy.copy(system_of(country(0)).model)
    for government in ("fixed_deficit", "fixed_saving_rate"):
        with pytest.raises(InputError, match=f'"{government}" and financing = "spending"'):
            fixed_and_active(model, Closure(government=government, financing="spending"))
    count = fixed_and_active(model, Closure())[1].sum()
    model.equations = [one for one in model.equations if one[0] != "exchange_rate_deflation"]
    with pytest.raises(InputError, match=f"leaves {count:,} unknowns for {count - 1:,} equations"):
        fixed_and_active(model, Closure())
