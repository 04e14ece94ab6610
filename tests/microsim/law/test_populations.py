"""The law on a survey."""

from dataclasses import replace

import numpy as np
import pytest

import pnad
from ingest import InputError
from microsim.law import People, Rule, assess, floor_rise, law_of, new_benefit
from microsim.law.described_family import described

LAW = law_of("2026-01")


@pytest.fixture(scope="module")
def plain():
    return pnad.synthetic_population(2026, size=20_000)


@pytest.fixture(scope="module")
def survey(plain):
    return pnad.with_top_incomes(plain)


@pytest.fixture(scope="module")
def people(survey):
    return People.of(survey)


def totals(survey, law, people=None, **options):
    """R$ billion a year."""
    weight, amounts = survey.persons["weight"], assess(law, people or People.of(survey), **options)
    return {name: 12e-9 * float(weight @ amount) for name, amount in amounts.items()}


def cost_of_relief(survey):
    return totals(survey, LAW.without("Lei 15.270/2025"))["irpf"] - totals(survey, LAW)["irpf"]


def test_the_exemption_costs_about_what_receita_expects(survey):
    assert cost_of_relief(survey) == pytest.approx(25.84, rel=0.25)


def test_so_it_does_on_pof_whose_workers_report_about_what_we_withhold(shared):
    pof = pnad.read_survey(shared / "data/pof/microdata")
    ours = totals(pof, law_of(2018), withheld=True)
    for name, reported in ("irpf_withheld", "reported_irrf"), ("inss_withheld", "reported_inss"):
        theirs = 12e-9 * pof.persons["weight"] @ pof.persons[reported]
        assert ours[name] == pytest.approx(theirs, rel=0.25)
    later = pnad.with_top_incomes(pnad.aged(pof, 2026))
    assert cost_of_relief(later) == pytest.approx(25.84, rel=0.25)


@pytest.mark.parametrize("year", range(2018, 2027))
def test_every_amount_is_finite_and_only_pensions_can_fall(people, year):
    for name, amount in assess(law_of(year), people, smooth=0.02).items():
        assert np.isfinite(amount).all() and (name == "pension_floor" or amount.min() >= -1e-9)


def test_informal_income_pays_no_tax(people):
    richer = people.replace(
        earnings=people.earnings * np.where(people.formal, 1, 5),
        self_employment=people.self_employment * np.where(people.formal, 1, 5),
    )
    before, after = assess(LAW, people), assess(LAW, richer)
    assert all(np.array_equal(before[n], after[n]) for n in LAW.outputs if LAW.is_tax(n))
    assert after["bolsa_familia"].sum() < before["bolsa_familia"].sum()


def test_a_year_is_the_mean_of_its_months(people):
    months = [assess(law_of(f"2020-{month}"), people) for month in range(1, 13)]
    year = assess(law_of(2020), people.replace(public_pension=0, private_pension=0, top_pension=0))
    for name in "employer_contributions", "abono_salarial", "unemployment_insurance":
        assert year[name] == pytest.approx(np.mean([month[name] for month in months], axis=0))


def test_a_13th_salary_is_taxed_alike_whether_or_not_the_survey_has_it():
    members = [{"age": 40, "wage": 6000}, {"age": 70, "pension": 9000}, {"age": 30, "wage": 1700}]
    without = described(members, LAW.minimum_wage)
    more = {name: getattr(without, name) * 13 / 12 for name in ("earnings", "public_pension")}
    found = assess(LAW, without.replace(has_thirteenth=True, **more))
    for name, amount in assess(LAW, without).items():
        assert found[name] == pytest.approx(amount), name


def test_some_families_get_alone_what_they_get_among_all(people):
    rows = np.flatnonzero(people.family % 7 == 3)
    some = assess(LAW, people.take(rows))
    for name, amount in assess(LAW, people).items():
        assert some[name] == pytest.approx(amount[rows]), name


@pytest.mark.parametrize("date", ["2018-01", "2022-08", "2026-01"])
def test_smoothing_leaves_no_cliff(date):
    law = law_of(date).adding(new_benefit("grant", 100, income_limit=500))
    law = law.changed({"dividends.rate": 0.1, "dividends.refunded": 0, "dividends.threshold": 900})
    law = law.changed({"irpf.relief_up_to": 5000, "irpf.relief_ends": 5000})
    one = described([{"age": 66, "wage": 1}], law.minimum_wage)

    def largest_steps(smooth, step):
        pay = np.arange(1, 5300, step)
        many = one.take(np.zeros(len(pay), int)).replace(family=np.arange(len(pay)), children=1)
        many = many.replace(earnings=pay, top_dividends=pay, enrolled=True)
        return np.array([np.abs(np.diff(x)).max() for x in assess(law, many, smooth).values()])

    # Halving the grid halves every step of a continuous function, and leaves a cliff as it is.
    assert (largest_steps(0.02, 0.05) <= 0.55 * largest_steps(0.02, 0.1)).all()
    assert (largest_steps(0, 0.05) > 0.9 * largest_steps(0, 0.1)).sum() >= 6


def test_take_up_and_what_a_test_sees(people):
    entitled = assess(LAW, people)
    claimed = assess(LAW, people, take_up={"bpc": 0, "fgts": 0.5})
    assert not claimed["bpc"].any() and claimed["fgts"] == pytest.approx(entitled["fgts"] / 2)
    assert claimed["bolsa_familia"].sum() > entitled["bolsa_familia"].sum()  # BPC is income
    blind = assess(LAW, people, seen={"bolsa_familia": 0})
    assert blind["bolsa_familia"][people.head].min() >= 600
    with pytest.raises(InputError, match='Did you mean "bpc"'):
        assess(LAW, people, take_up={"bcp": 1})


def test_the_minimum_wage_lifts_pay_pensions_and_benefits():
    higher = LAW.changed({"minimum_wage.amount": 1800})
    members = [{"age": 66, "wage": x, "pension": x} for x in (810.5, 1621, 1700, 1800.01)]
    people = described([*members, {"age": 30, "wage": 1621, "worker": "informal"}], 1621)
    rises = np.array([89.5, 179, 100, 0, 0])
    assert floor_rise(higher, people) == pytest.approx(rises)
    assert assess(higher, people)["pension_floor"] == pytest.approx(rises * 13 / 12)
    assert assess(higher, described([{"age": 66}], 1621))["bpc"] == [1800]
    assert higher["inss.brackets"] == (1800, *LAW["inss.brackets"][1:])


def test_a_rule_that_gives_no_number_for_somebody_is_refused(people):
    with pytest.raises(InputError, match='"broken" must give one finite number for each'):
        assess(LAW.adding(Rule("broken", lambda law, people, amounts: 1.0)), people)


def test_a_survey_that_lacks_what_a_rule_needs_is_refused(plain):
    with pytest.raises(InputError, match=r"(?s)`relation`.*`contributes`"):
        People.of(replace(plain, persons=plain.persons.drop(columns=["relation", "contributes"])))
    with pytest.raises(InputError, match="pensions and other incomes"):
        People.of(replace(plain, persons=plain.persons.assign(public_pension=0.0)))
    with pytest.raises(InputError, match="minimum_tax cannot be simulated.*top incomes"):
        assess(LAW.changed({"minimum_tax.rate": 0.2}), People.of(plain))
