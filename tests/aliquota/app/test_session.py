"""A session's quick answers are those of a run that starts from nothing."""

import re

import pytest

import aliquota
from aliquota.app.answers import family
from aliquota.app.form import form_of
from aliquota.reports import brief_page
from aliquota.results.table import KEYS
from aliquota.study.law.feedback import Feedback


def assert_same(quick, whole):
    both = quick.table.merge(whole.table, "left", KEYS, indicator=True)
    assert (both["_merge"] == "both").all()
    both = both[both["table"] != "checks"]
    in_millions = ["deficit_change", "macro", "revenue", "welfare"]
    money = both["table"].isin(in_millions).to_numpy()
    for column in "base", "value":
        ours, theirs = both[f"{column}_x"].to_numpy(), both[f"{column}_y"].to_numpy()
        assert ours[money] == pytest.approx(theirs[money], rel=1e-6, abs=1, nan_ok=True)
        assert ours[~money] == pytest.approx(theirs[~money], rel=1e-5, abs=1e-5, nan_ok=True)
    pages = (re.sub(r"<[^>]*>", " ", brief_page(results)).split() for results in (quick, whole))
    assert next(pages) == next(pages)


def test_an_answer_does_not_depend_on_those_before_it(session):
    form = form_of("new", "en")
    session.answer(form.scenario({"minimum_wage.amount": "1700"}))
    session.answer(form.scenario({"bolsa_familia.per_person": "300", "scale.ipi": "50"}))
    scenario = form.scenario({"irpf.rates.5": "30", "scale.icms": "-10"})
    whole = aliquota.run(session.written(scenario), overrides={"report.decomposition": False})
    assert_same(session.answer(scenario), whole)


def test_another_baseline_law_gets_its_own_people(session):
    session.answer({"data": {"year": 2026}})
    overrides = {"data.persons": 20_000, "report.decomposition": False}
    whole = aliquota.run("income-tax-2026", overrides=overrides)
    assert_same(session.answer("income-tax-2026"), whole)


def test_a_family_under_a_benefit_that_pays_nothing_is_unmoved():
    scenario = form_of("new", "en").scenario({"benefit.max_age": "17"})
    assert (
        "stay as they are"
        in family([{"age": "30", "wage": "2.000"}], scenario, None, "en")["verdict"]
    )


def test_a_quick_solve_that_fails_a_check_is_done_again_from_nothing(session, monkeypatch):
    scenario, verdicts = form_of("new", "en").scenario({"scale.icms": "5"}), [1.2e-6]
    expected, gap = session.answer(scenario).value("macro", "gdp"), Feedback.gap
    monkeypatch.setattr(Feedback, "gap", lambda own: verdicts.pop() if verdicts else gap(own))
    assert session.answer(scenario).value("macro", "gdp") == pytest.approx(expected, rel=1e-8)
    assert not verdicts


def test_an_amended_vat_is_the_runs_in_both_readings_and_keeps_its_caution():
    overrides = {"data.persons": 5000, "report.decomposition": False, "years": None}
    session, form = aliquota.Session(overrides=overrides), form_of("cbs-ibs", "en")
    session.answer(form.scenario({"vat.treatment.0.fraction": "50"}))
    scenario = form.scenario({"vat.treatment.0.fraction": "100"})
    assert_same(quick := session.answer(scenario), session.run(scenario))
    assert "Against the law as passed" in brief_page(quick)
