"""The law inside the link, on a small Brazil of 2026."""

from dataclasses import replace

import numpy as np
import pytest

import aliquota
from aliquota.reports.sentences import findings
from aliquota.reports.sheets.law import cost_table
from aliquota.reports.view import Run
from aliquota.running import prepare
from aliquota.scenario.loading import load_scenario
from aliquota.study.law.feedback import Feedback
from aliquota.study.take_up import SMOOTH
from ingest import InputError, SolveError
from microsim.law import People, assess, law_of
from sam.ibge.parameters import benefits_paid

A_YEAR = 12 / 1e6
RELIEF = '[law]\nwithout = ["lei-15270"]\n'
BOLSA = "[law.add]\nbolsa_familia.family_minimum = 100\n"
WAGE = "[law.scale]\nminimum_wage.amount = 1.1\n"
PAYROLL = '[[tax]]\nname = "payroll_contributions"\nscale = 0.7\n'
GRANT = '[[law.benefit]]\nname = "grant"\namount = 20\n'
LONG = '[closure]\nhorizon = "long_run"\n'
REFORMS = {
    "relief": RELIEF,
    "wage": WAGE + LONG,
    "payroll": PAYROLL,
    "employers": "[law.scale]\nfgts.rate = 0.5",
    "abolition": '[law]\nabolish = ["bolsa_familia", "inss"]',
    "with entries": RELIEF + BOLSA + '[[tax]]\nname = "irpf"\nscale = 1.1\n'
    '[[transfer]]\npayers = "bolsa_familia"\nscale = 0.8',
    "financed by the tax": BOLSA + '[closure]\nfinancing = "irpf"',
    "financed by benefits": GRANT + BOLSA + '[closure]\nfinancing = "transfers"',
}


@pytest.fixture(scope="module")
def small(small_brazil):
    return small_brazil | {"data.year": 2026, "data.persons": 10_000}


@pytest.fixture(scope="module")
def prepared(small):
    return prepare("bolsa-familia-rise", overrides=small)


@pytest.fixture(scope="module")
def study_of(prepared, small, tmp_path_factory):
    path = tmp_path_factory.mktemp("law") / "reform.toml"

    def make(text, **overrides):
        path.write_text(text, encoding="utf-8")
        keys = {key.replace("__", "."): value for key, value in overrides.items()}
        return prepared[0].variant(load_scenario(path, small | keys))

    return make


def solved(study, simulation="simu2"):
    return study.solve(simulation, study.inputs())


def changes(study, simulation="simu2"):
    return dict(zip(study.rows, study.measure(solved(study, simulation)) - study.base, strict=True))


@pytest.mark.parametrize("simulation", ["simu1", "simu2"])
@pytest.mark.parametrize("reform", REFORMS)
def test_the_law_the_people_and_the_model_agree(study_of, reform, simulation):
    study = study_of(REFORMS[reform])
    equilibrium = solved(study, simulation).equilibrium
    assert Feedback(study.law.policy, equilibrium).gap() < 1e-6
    assert study.population.adding_up_gap(equilibrium) < 1e-8
    gain = study.population.outcome(equilibrium).full_income - study.population.ledger.income
    assert np.abs(gain).max() > 1


def test_the_gap_shows_a_model_that_has_not_heard_the_law(study_of):
    study = study_of(PAYROLL)
    equilibrium = solved(study).equilibrium
    deaf = replace(equilibrium, point=study.law.policy.without(equilibrium.point))
    assert Feedback(study.law.policy, deaf).gap() > 1e-3


@pytest.mark.parametrize("text", ["", RELIEF + WAGE + "[shock]\nscale = 0"])
def test_with_no_reform_nothing_changes(study_of, text):
    study = study_of(text)
    np.testing.assert_allclose(study.measure(solved(study)), study.base, rtol=1e-9, atol=1e-6)


def test_the_numeraire_changes_nothing_real(study_of):
    one, other = (changes(study_of(RELIEF + WAGE, closure__numeraire_level=n)) for n in (1, 3))
    for row in one:
        if row[0] in ("revenue", "poverty", "inequality", "full_deciles"):
            assert other[row] == pytest.approx(one[row], rel=1e-5, abs=1e-7), row


def test_the_first_round_is_the_laws_own_and_reaches_only_its_payers(prepared, study_of):
    survey, law = prepared[1].survey, law_of(2026)
    people, weight = People.of(survey), survey.persons["weight"] * survey.persons["member"]
    before, after = (assess(x, people, SMOOTH)["irpf"] for x in (law.without("lei-15270"), law))
    study = study_of(RELIEF)
    inputs = study.inputs({"Income tax relief": 1.0})
    solution = study.solve("simu1", inputs)
    cost = study.measure(solution)[study.rows.index(("deficit_change", "first_round", ""))]
    assert cost == pytest.approx(weight @ (before - after) * A_YEAR, rel=1e-9)
    assert cost == pytest.approx(25_840, rel=0.25)  # Receita's estimate
    gains = study.population.first_round(solution.equilibrium)
    reached = np.bincount(people.family, (before > after) * people.member) > 0
    assert gains[reached].min() > 0 and np.abs(gains[~reached]).max() < 1e-6


def test_a_part_half_in_force_costs_half(study_of):
    study = study_of(BOLSA)
    (part,) = study.reform.parts
    none, half, whole = (study.inputs({part: extent}) for extent in (0.0, 0.5, 1.0))
    np.testing.assert_allclose(half, (none + whole) / 2, atol=1e-14)


def test_an_entry_scales_the_reformed_law(study_of):
    row = ("deficit_change", "first_round", "")
    entry = '[[transfer]]\npayers = "bolsa_familia"\nscale = 1.5'
    law, scaled, both = (changes(study_of(t), "simu1")[row] for t in (BOLSA, entry, BOLSA + entry))
    assert both == pytest.approx(scaled + 1.5 * law)


def test_a_payroll_cut_moves_income_tax_more_than_incomes_and_saves_insurance(study_of):
    study = study_of(PAYROLL)
    equilibrium = solved(study).equilibrium
    now, base = study.law.feedback(equilibrium).real_amounts(), study.law.policy.baseline.amounts
    weight = study.population.families.weight
    ratio = {name: weight @ now[name] / (weight @ base[name]) for name in now if base[name].any()}
    assert ratio["irpf"] > 1.003 and ratio["unemployment_insurance"] < 0.995
    assert abs(ratio["bolsa_familia"] - 1) > 1e-5


@pytest.mark.parametrize("simulation", ["simu1", "simu2"])
@pytest.mark.parametrize("horizon", ["short_run", "long_run"])
def test_a_minimum_wage_costs_formal_jobs_and_lifts_pensions(study_of, horizon, simulation):
    study = study_of(WAGE, closure__horizon=horizon)
    equilibrium = solved(study, simulation).equilibrium
    value = equilibrium.value
    assert value("real_wage", "L3") > 1.01 and value("employment", "L3") < 0.995
    informal = {kind: study.economy.employed[kind] for kind in ("L1", "L2")}  # each alone is noisy
    assert sum(jobs * (value("employment", kind) - 1) for kind, jobs in informal.items()) > 0
    assert value("unemployment_rate", "L3") > study.benchmark.value("unemployment_rate", "L3")
    ledger, outcome = study.population.ledger, study.population.outcome(equilibrium)
    floor = outcome.declared[-2, ledger.lines.index("L3"), 1] / value("price_index")
    assert floor == pytest.approx(1.1)
    first, base = study.law.policy.first_round(equilibrium.point), study.law.policy.baseline.amounts
    np.testing.assert_allclose(first["bpc"][base["bpc"] == 1621].min(), 162.1)
    assert first["pension_floor"].sum() > 0


@pytest.mark.parametrize(
    ("text", "horizon"),
    [
        ('[law]\nholds_revenue = "irpf.rates"\n' + PAYROLL, "short_run"),
        ('[law]\nholds_revenue = "grant.amount"\nabolish = ["abono"]\n' + GRANT, "long_run"),
    ],
)
def test_a_legal_parameter_holds_the_budget(study_of, text, horizon):
    study = study_of(text, closure__horizon=horizon)
    found = changes(study)
    assert abs(found["deficit_change", "total", ""]) < 1e-8 * study.economy.gdp
    assert found["law_held", study.law.policy.reform.holder.name, ""] > 0.05


def test_a_parameter_that_cannot_hold_the_budget_says_so(study_of):
    study = study_of('[law]\nholds_revenue = "grant.amount"\n' + BOLSA + GRANT)
    with pytest.raises(SolveError, match="cannot hold the budget even at 0"):
        solved(study, "simu1")


def test_take_up_meets_the_official_totals_and_keeps_those_who_report(prepared):
    persons = prepared[1].survey.persons
    for name in ("bolsa_familia", "bpc", "abono_salarial"):
        total = (persons["weight"] * persons["member"]) @ persons[f"law_{name}"] * A_YEAR
        assert total == pytest.approx(benefits_paid(2026)[name], rel=0.02)
    families = persons.groupby("family")[["bolsa_familia", "law_bolsa_familia"]].sum()
    assert families["law_bolsa_familia"][families["bolsa_familia"] > 0].min() >= 600


def test_a_run_reports_each_tax_once_and_leads_with_the_cost(small):
    results = aliquota.run("income-tax-2026", overrides=small | {"report.decomposition": False})
    rows = results.table.query("table == 'first_round_revenue' and simulation == 'simu2'")
    change = (rows["value"] - rows["base"]).set_axis(rows["indicator"])
    assert change["irpf"] < 0 < change["minimum_tax"]
    assert change["personal_income_tax"] == pytest.approx(change["irpf"] + change["minimum_tax"])
    cost = results.value("deficit_change", "first_round")
    assert change.drop("personal_income_tax").sum() == pytest.approx(-cost)
    assert 0 < results.value("law_first_round_change_se", "irpf") < -change["irpf"] / 5
    top = [
        results.value("law_centiles", "average_rate", "top_0.01", column=c)
        for c in ("base", "value")
    ]
    assert top[0] < top[1] < 0.2
    assert findings(Run(results))[0].startswith("Before anyone reacts, the reform raises")
    assert findings(Run(results, "pt"))[0].startswith("Antes de qualquer")


@pytest.mark.parametrize(
    ("overrides", "cause"),
    [
        ({"closure.preset": "paper"}, "paper's rules"),
        ({"law.scale": {"minimum_wage.amount": 2}}, "50% or less"),
        ({"law.set": {"inss.simplified_rate": 0.2}}, "no survey says"),
        ({"law.holds_revenue": "irpf.rates", "closure.neutral_tax": "icms"}, "twice"),
    ],
)
def test_a_reform_that_the_link_cannot_take_is_refused(prepared, small, overrides, cause):
    with pytest.raises(InputError, match=cause):
        prepared[0].variant(load_scenario("bolsa-familia-rise", small | overrides))


def test_a_law_needs_people_and_a_year_that_has_one(run_text, scenario_file, small_brazil):
    with pytest.raises(InputError, match="no people"):
        run_text(BOLSA)
    with pytest.raises(InputError, match="Set data.year"):
        aliquota.run(scenario_file(BOLSA), overrides=small_brazil)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (BOLSA, {"legal.means_test"}),
        (GRANT + "income_limit = 500", {"legal.means_test"}),
        (GRANT, set()),
        (RELIEF + "baseline.minimum_tax.dividends_counted = 0.6", set()),
        ("[law.set]\nminimum_tax.starts = 300000", {"legal.minimum_tax"}),
        ("[law.set]\ndividends.refunded = 0", {"legal.minimum_tax"}),
    ],
)
def test_a_reform_names_the_assumptions_that_it_rests_on(study_of, text, said):
    notes = {getattr(note, "id", "") for note in study_of(text).reform.notes}
    assert notes & {"legal.means_test", "legal.minimum_tax"} == said


def test_employers_contributions_have_a_row_and_a_held_budget_no_gap(small, scenario_file):
    text = '[law]\nholds_revenue = "irpf.rates"\n[law.add]\nemployer_contributions.rate = -0.01'
    results = aliquota.run(scenario_file(text), overrides=small | {"report.decomposition": False})
    costs = {row[0]: row[1] for row in cost_table(Run(results)).rows}
    assert costs["Employers' contributions"] > 100 * abs(costs["The rest of the budget"])
    assert not any("times the first round" in note for note in results.notes)


def test_a_higher_age_for_bpc_ends_it_for_those_under_that_age(prepared, study_of):
    persons, policy = prepared[1].survey.persons, study_of("[law.set]\nbpc.age = 70").law.policy
    lost = persons["law_bpc"] * persons["age"].between(65, 69)
    after = policy.assessor.amounts(policy.reform.reformed())["bpc"]
    assert lost.sum() > 0
    assert not after[lost > 0].any()
    weight = policy.assessor.weight  # a few more lose it as a relative's pension starts to count
    assert weight @ (persons["law_bpc"] - after) == pytest.approx(weight @ lost, rel=0.1)
