"""Corners of the law that published examples and totals do not reach."""

from dataclasses import replace

import numpy as np
import pytest

import pnad
from ingest import InputError
from microsim.law import law_of, payslip
from microsim.law.benefits import family_incomes
from microsim.law.described_family import budget, described
from microsim.law.rules.income_tax import annual_tax
from microsim.law.surveyed import facts_of
from microsim.law.workers import FULL_PLAN, MEI

LAW = law_of("2026-01")


@pytest.mark.parametrize("ends", [5000, 7350])
def test_the_yearly_limit_on_relief_is_spread_over_twelve_months(ends):
    def tax(most):
        law = LAW.changed({"irpf.relief_ends": ends, "irpf.annual_relief_most": most})
        return annual_tax(law, np.array([5000.0]), np.zeros(1))[0]

    assert tax(600) - tax(1200) == pytest.approx(50)


def test_deductions_do_not_escape_the_minimum_tax():
    landlord = described([{"age": 50, "rent": 100_000, "deductions": 100_000}], LAW.minimum_wage)
    found = budget(LAW, landlord)
    assert (found["irpf"], found["minimum_tax"]) == (0, 10_000)


def test_a_means_test_leaves_out_the_13th_salary():
    people = described([{"age": 40, "wage": 1300}, {"age": 70, "pension": 2600}], LAW.minimum_wage)
    assert family_incomes(people.replace(has_thirteenth=True)) == pytest.approx([3600])


def test_months_of_work_and_the_mei_plan_follow_from_a_years_income():
    """R$ 3,000 a month over the year is R$ 6,000 in each of six months, or 9,000 in four."""
    survey = pnad.synthetic_population(2026, size=20_000)
    persons = survey.persons.assign(earnings=0.0, self_employment=3000.0, months_worked=2.0)
    alone = (persons["status"] != "employee").to_numpy()
    for pay, months, plan in ((6000.0, 6, MEI), (9000.0, 4, FULL_PLAN)):
        facts = facts_of(replace(survey, persons=persons.assign(monthly_pay=pay)))
        assert (set(facts["months"][alone]), set(facts["plan"][alone])) == ({months}, {plan})
        assert set(facts["last_pay"][facts["employee"] & facts["formal"]]) == {pay}


def test_an_impossible_age_is_refused_with_its_place():
    with pytest.raises(InputError, match="`age` is 131"):
        payslip(3000, age=131)
    with pytest.raises(InputError, match=r"(?i)member 2\b.*`age` is 131"):
        described([{"age": 40}, {"age": 131}], LAW.minimum_wage)
