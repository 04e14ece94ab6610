"""The link's parts, each against its definition, on one solve."""

import numpy as np
import pytest

from aliquota.running import prepare
from aliquota.study.link import Round, _refined
from aliquota.study.settling import _Cells

REFORM = [
    {"name": "withheld", "new": True, "base": "income", "payers": "L4", "set": 0.05},
    {"name": "surtax", "new": True, "base": "income", "payers": "F7", "set": 0.02},
]


def test_a_round_teaches_the_slope_along_its_move():
    jobs, moved, slopes = np.ones(2), np.array([0.01, -0.02]), np.array([[-2, 0.5], [0.3, -1]])
    after = Round(jobs + moved, jobs + slopes @ moved, jobs)
    assert _refined(-np.eye(2), Round(jobs, jobs, jobs), after) @ moved == pytest.approx(
        slopes @ moved
    )


def test_only_missing_cells_are_zero():
    cells = _Cells({("poor", "pay"): 0, ("rich", "rent"): 1}, ("poor", "rich"), ("pay", "rent"))
    assert cells.of(np.array([3.0, 5.0])).tolist() == [[3, 0], [0, 5]]


@pytest.fixture(scope="module")
def outcome(small_brazil):
    keys = {"tax": REFORM, "data.year": 2003, "link.enabled": False, "solver.method": "newton"}
    study = prepare("tariff-cut", overrides=small_brazil | keys)[0]
    return study.population.outcome(study.solve("simu1", study.inputs()).equilibrium)


def test_each_family_type_keeps_what_it_receives_less_its_taxes(outcome):
    new = outcome.settlement
    kept = new.received.sum(axis=1) - sum(new.taxes.values())
    assert outcome.ledger.by_type(outcome.full_income) == pytest.approx(kept / new.prices, rel=1e-3)


def test_a_tax_at_source_takes_a_smaller_share_of_the_pay_that_the_survey_sees(outcome):
    """That pay is before contributions, and full income is after them."""
    line = outcome.ledger.lines.index("L4")
    assert outcome.settlement.declared[line] > 1
    ratio = outcome.declared[:, line, 0] / outcome._factors[:, line, 0]
    assert ratio == pytest.approx(outcome.settlement.declared[line])


def test_few_people_change_jobs_when_employment_moves_little(outcome):
    weight, index = outcome.ledger.families.weight, outcome.settlement.in_work
    people = weight @ outcome.ledger.families.size
    assert 0 < -(weight @ outcome.jobs) < np.abs(index - 1).max() * people / 2


def test_the_link_stops_where_rounding_keeps_it_from_its_tolerance(small_brazil, monkeypatch):
    study = prepare("tariff-cut", overrides=small_brazil | {"data.year": 2003})[0]
    expected = study.solve("simu2", study.inputs())
    monkeypatch.setattr("aliquota.study.link.TOLERANCE", -1.0)
    found = study.solve("simu2", study.inputs())
    np.testing.assert_allclose(found.equilibrium.point, expected.equilibrium.point, atol=1e-9)
