"""The yearly and the quarterly path together: one rule, like signs, sweeps and grids."""

import numpy as np
import pytest

import aliquota
from aliquota.paths.dynamics.financed_alike import financed_alike
from aliquota.paths.dynamics.handover import fiscal_impulse
from aliquota.paths.dynamics.impulse import Impulse
from aliquota.paths.dynamics.run import run_dynamics
from aliquota.paths.financing import FinancingRule, quarterly_rule, yearly_rule
from aliquota.reports import report_page
from aliquota.running import prepare
from aliquota.scenario.dynamics import Dynamics
from aliquota.scenario.years import Years

BOTH = "[years]\nfirst = 1\nlast = 3\n[dynamics]\nquarters = 8\n"
PAYROLL = '[[tax]]\nname = "payroll_tax"\nscale = 1.1\n'
PROFITS = '[[tax]]\nname = "profits"\nnew = true\nbase = "income"\npayers = "firms"\nset = 0.03\n'


def test_what_one_section_leaves_unset_comes_from_the_other():
    years = Years(first=1, last=2, financing_delay=2, debt_response=1 - 0.8**4)
    dynamics = Dynamics(upfront_share=0.5)
    assert yearly_rule(years, dynamics) == FinancingRule(1 - 0.8**4, 2, 0.5, True)
    assert quarterly_rule(years, dynamics) == FinancingRule(pytest.approx(0.2), 8, 0.5, True)
    plain, own = Years(first=1, last=2), Dynamics(debt_response=0.2, financing_delay=12)
    assert yearly_rule(plain, own) == FinancingRule(pytest.approx(1 - 0.8**4), 3, 0, False)
    assert quarterly_rule(years, own) == FinancingRule(0.2, 12, 0, False)
    assert quarterly_rule(None, Dynamics()) == FinancingRule(0.1, 0, 0, False)


@pytest.mark.parametrize(
    ("text", "instrument", "repay"),
    [
        ("[dynamics]", None, False),
        (BOTH, "lump_sum", True),
        (BOTH + '[closure]\npreset = "paper"', None, False),
        (BOTH + '[closure]\nfinancing = "payroll_tax"', "labour_tax", True),
        ('[dynamics]\n[closure]\nfinancing = "sales_tax"', "consumption_tax", False),
        (BOTH + 'model = "pereira"', None, True),
    ],
)
def test_the_dsge_model_is_financed_as_the_cge_model(sams, scenario_file, text, instrument, repay):
    study = prepare(scenario_file(PAYROLL + text), sam=sams["country"])[0]
    settings = financed_alike(study, study.settings.dynamics)
    assert (settings.financing, settings.repay) == (instrument, repay)


def test_repayment_follows_the_rule_and_restores_debt():
    keys = {"financing": "lump_sum", "repay": True, "debt_response": 0.2, "financing_delay": 3}
    rows = run_dynamics(Dynamics(**keys), Impulse(spending=0.01)).rows
    paths = rows.query("table == 'dynamics'").pivot_table("value", "group", "indicator", sort=False)
    debt = 4 * paths["debt_to_gdp"] * paths["gdp"] / 100 - 200
    answered = debt.shift(fill_value=0) * (np.arange(40) >= 3)
    raised = paths["lump_sum_to_gdp"] * paths["gdp"] / 100
    np.testing.assert_allclose(raised, 0.2 * answered + 0.01 * answered.cumsum(), atol=1e-7)
    end = rows.query("table == 'dynamics_long_run'").set_index("indicator")["value"]
    assert end["debt_to_gdp"] * end["gdp"] / 100 == pytest.approx(50)


@pytest.mark.parametrize("model", ["costa-sampaio", "gadelha-divino"])
def test_the_two_models_agree_on_long_run_signs(run_text, model):
    keys = {"dynamics__model": model, "dynamics__bands": False}
    for reform, ours, theirs in ((PROFITS, "capital", "capital"), (PAYROLL, "employment", "hours")):
        results = run_text(reform + BOTH, **keys)
        assert results.value("years_long_run", ours, column="change_pct") < -0.01
        assert results.value("dynamics_long_run", theirs, column="change_pct") < -0.01
    assert not any("models differ" in note for note in results.notes)


def test_an_income_effect_that_parts_the_models_is_explained(run_text):
    results = run_text(PAYROLL + BOTH + 'financing = "transfers"')
    assert results.value("dynamics_long_run", "hours", column="change_pct") > 0
    assert any("models differ on whether work rises" in note for note in results.notes)


def test_more_benefits_are_an_outlay_in_the_dsge_model(run_text):
    results = run_text("[[transfer]]\nadd = 3\n[dynamics]\nquarters = 4")
    first = results.table.query("table == 'dynamics' and group == '1'").set_index("indicator")
    moved = first["value"] - first["base"]
    assert moved["transfers"] == pytest.approx(300 / results.record["sam"]["gdp"])
    assert moved["primary_surplus_to_gdp"] < 0 < moved["consumption"]


def test_the_financing_is_no_part_of_the_impulse(run_text):
    for financing in ("spending", "sales_tax"):
        keys = {"closure__financing": financing, "closure__deficit": "held"}
        record = run_text(PAYROLL + "[dynamics]\nquarters = 1", **keys).record
        measure, timing, _ = record["dynamics"]["mapping"]
        assert measure.startswith("Revenue from labour: +") and timing.startswith("Timing")


def test_each_brazilian_tax_reaches_its_base(small_brazil):
    names = ["workers_contributions", "personal_income_tax", "corporate_income_tax"]
    entries = [{"name": name} for name in [*names, "interest_withholding", "icms"]]
    entries.append({"name": "new", "new": True, "base": "income", "payers": "dividends"})
    taxes = [entry | {"add_revenue": 100 * 2**n} for n, entry in enumerate(entries)]
    keys = {"tax": taxes, "transfer": [{"scale": 1.01}], "data.year": 2003}
    study = prepare("tariff-cut", overrides=small_brazil | keys)[0]
    impulse = fiscal_impulse(study.solve("simu1", study.inputs()).equilibrium, 1.0)
    raised = [impulse.labour_revenue, impulse.capital_revenue, impulse.consumption_revenue]
    economy = study.economy  # half of dividends, and the interest that firms pay, are capital's
    private = 1 - economy.transfers["interest", "government"] / economy.income["interest"]
    capital = 400 + 800 * private + 3200 / 2
    assert np.multiply(raised, economy.gdp) == pytest.approx([300, capital, 1600])
    assert impulse.lump_sum_revenue * economy.gdp == pytest.approx(4400 - capital)
    assert 0.1 < impulse.base_transfers < 0.2  # pensions and benefits, without interest
    assert impulse.transfers == pytest.approx(0.01 * impulse.base_transfers, rel=0.15)


def test_poverty_over_time_has_the_reforms_own_incidence(small_brazil, scenario_file):
    text = '[[transfer]]\nfamilies = ["F1", "F2", "F3"]\nadd = 10000\n[dynamics]\nquarters = 12\n'
    text += 'duration = 8\nfinancing = "lump_sum"\nfinancing_delay = 12\n'
    results = aliquota.run(scenario_file(text), overrides=small_brazil)
    static = results.value("poverty", "fgt0", "extreme", column="change_pct")
    path = results.view("dynamics_families").loc["extreme_fgt0"].to_numpy().ravel()
    assert static < -10
    assert path == pytest.approx([static, static, 0], rel=0.25, abs=1)  # the models react apart


def test_a_sweep_bounds_both_paths_by_plain_runs(sams, scenario_file):
    path, sam = scenario_file(PROFITS + BOTH), sams["country"]
    swept = aliquota.sweep(path, 2, probability=1 - 1e-9, sam=sam, workers=1)
    plain = []
    for _, draw in swept.draws.drop(columns=["draw", "solved", "error"]).iterrows():
        own = {}
        for label, value in draw.items():
            name, _, accounts = label.rstrip("]").partition("[")
            if name.startswith("dynamics."):
                own[name.replace(".", ".parameters.")] = value
            else:
                named = [word for word in accounts.split("; ") if word not in ("", "mining")]
                entry = {"value": value, "accounts": named}
                own.setdefault(f"elasticities.{name}", []).append(entry)
        plain.append(aliquota.run(path, sam=sam, overrides=own))
    bounds = swept.intervals.set_index(["table", "indicator", "group"]).sort_index()
    for key in [("years", "debt", "3"), ("years", "gdp", "2"), ("dynamics", "hours", "8")]:
        ends = sorted(run.value(*key) for run in plain)
        assert ends[1] - ends[0] > 1e-5
        assert bounds.loc[key, ["low", "high"]].tolist() == pytest.approx(ends, rel=1e-7)
    assert report_page(swept).count('class="band"') >= 12


def test_a_grid_varies_the_financing_of_both_paths_and_resumes(sams, scenario_file, tmp_path):
    path, vary = scenario_file(PROFITS + BOTH), {"closure.financing": ["lump_sum", "spending"]}
    options = {"sam": sams["country"], "workers": 1, "checkpoint": tmp_path}
    table = aliquota.grid(path, vary, **options)
    ends = table.query("indicator == 'government_consumption' and table.str.endswith('long_run')")
    moved = ends.pivot_table("change_pct", "table", "closure.financing")
    assert moved.shape == (2, 2)
    assert (moved["spending"] > 1).all() and (moved["lump_sum"].abs() < 1e-6).all()
    assert aliquota.grid(path, vary, **options).equals(table)
    static = aliquota.grid(
        path, vary, overrides={"years.swept": False, "dynamics.swept": False}, **options
    )
    assert not {"years", "dynamics"} & set(static["table"])


def first_rounds(results, indicator):
    """Each quarter's change in an outlay, in percent of GDP."""
    rows = results.table.query(f"table == 'dynamics' and indicator == '{indicator}'")
    return (rows["value"] - rows["base"]).to_numpy()


def test_the_quarters_follow_the_calendar_of_each_part(run_text):
    text = '[[transfer]]\nadd = 3\npart = "aid"\n[[government_demand]]\nadd = 2\npart = "works"\n'
    text += "[years]\nfirst = 2026\nlast = 2030\nphase = {2027 = 1, 2028 = 0}\n"
    text += "phase_by_part.works = {2028 = 0.5, 2029 = 1}\n[dynamics]\nquarters = 20\n"
    results = run_text(text)
    unit = 100 / results.record["sam"]["gdp"]
    for name, yearly in (
        ("transfers", [0, 3, 0, 0, 0]),
        ("government_consumption", [0, 0, 1, 2, 2]),
    ):
        assert first_rounds(results, name) == pytest.approx(unit * np.repeat(yearly, 4), abs=1e-8)
    assert not first_rounds(results, "gdp")[:4].any()  # a surprise, unless it is announced
    assert "starts in quarter 5, a surprise, on the calendar" in report_page(results)
    own = run_text(text + "start = 1")
    assert first_rounds(own, "transfers") == pytest.approx(3 * unit)
    assert any("has its own timing" in note for note in own.notes)
    with pytest.raises(aliquota.InputError, match="starts in quarter 5, after the last"):
        run_text(text, dynamics__quarters=4)


def test_poverty_over_time_follows_the_calendar(small_brazil, scenario_file):
    text = '[[transfer]]\nfamilies = ["F1", "F2", "F3"]\nadd = 10000\n[dynamics]\nquarters = 12\n'
    text += "[years]\nfirst = 1\nlast = 3\nphase = [0, 1, 0]\nfinancing_delay = 3\n"
    results = aliquota.run(scenario_file(text), overrides=small_brazil | {"link.enabled": False})
    static = results.value("poverty", "fgt0", "extreme", column="change_pct")
    path = results.view("dynamics_families").loc["extreme_fgt0"].to_numpy().ravel()
    assert path == pytest.approx([0, static, 0], rel=0.25, abs=1)


def test_a_tax_on_public_debt_is_a_lump_sum_in_both_models(small_brazil, scenario_file):
    text = '[[tax]]\nname = "interest_withholding"\nadd_revenue = 0.5\ngdp = 100\n'
    keys = small_brazil | {"data.year": 2021, "link.enabled": False, "closure.horizon": "long_run"}
    results = aliquota.run(scenario_file(text + "[dynamics]\nquarters = 4"), overrides=keys)
    assert "+0.500% of GDP, as a lump sum" in results.record["dynamics"]["mapping"][0]
    assert abs(results.value("dynamics_long_run", "capital", column="change_pct")) < 1e-6
    assert abs(results.value("macro", "investment", column="change_pct")) < 0.1
    assert any("Do not rank interest_withholding" in note for note in results.notes)


def test_a_finding_on_a_path_says_who_pays_on_it(run_text):
    page = report_page(run_text(PAYROLL + BOTH, closure__financing="consumption_tax"))
    paid = ", with changes in consumption tax balancing the budget over time."
    assert f"against its baseline{paid}" in page and f"in the long run{paid}" in page


def test_debt_is_accounted_for_by_the_deficit_and_a_named_row(run_text):
    results = run_text(PAYROLL + "[years]\nfirst = 1\nlast = 3\nbase_debt = 0.6\ngrowth = 0.03")
    for column in ("base", "value"):
        rows = results.table.query("table == 'years'").pivot_table(column, "group", "indicator")
        added = rows["debt"] - rows["debt"].shift() / 1.03
        flows = rows["government_deficit"] + rows["stock_flow_adjustment"]
        assert added.iloc[1:].tolist() == pytest.approx(flows.iloc[1:].tolist())
    gap = -rows["stock_flow_adjustment"].iloc[0] / results.record["sam"]["gdp"]
    assert any("no forecast of debt" in note and f"{gap:+.1%}" in note for note in results.notes)
