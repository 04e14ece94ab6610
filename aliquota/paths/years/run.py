"""A reform's yearly path, as rows of results.csv."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from aliquota.paths.years import explain
from aliquota.paths.years.rows import YearlyRows
from aliquota.paths.years.schedule import in_force, start_and_end
from aliquota.paths.years.settling import Unsettled, find_rest
from aliquota.paths.years.transition import Transition
from aliquota.scenario.years import Years
from aliquota.study.study import Solution, Study
from aliquota.study.systems import leaves_it_to_neutral_tax
from ingest import SolveError

LONG_PATH = 8  # years, from which the law's slopes save more passes than they cost


@dataclass(frozen=True, eq=False)
class YearlyPath:
    rows: pd.DataFrame
    transition: Transition
    root: float  # the share of the slowest gap that is left after a year


def at_short_run(study: Study) -> Study:
    """The study of which each year is a solve. A path holds the deficit in the end, so a neutral
    tax that would hold it in the long run does so in every year."""
    written = study.scenario.settings
    changes = {"horizon": "short_run"} if study.horizon == "long_run" else {}
    if written.years and study.horizon != "paper" and leaves_it_to_neutral_tax(written):
        changes["deficit"] = "held"
    return study.variant(study.scenario.with_closure(**changes)) if changes else study


def year_by_year(study: Study, simulation: str, years: Years) -> pd.DataFrame:
    """Rows of the table `years`, with the year as the group, against an evenly growing baseline,
    and of `years_long_run`, where they settle."""
    return solve_years(at_short_run(study), simulation, years).rows


def solve_years(
    study: Study,
    simulation: str,
    years: Years,
    elasticities: Sequence[float] | None = None,
    start: Solution | None = None,
) -> YearlyPath:
    """Solve from the reform's first year to the one after which policy changes no more, whichever
    of those years are reported. `start` is a solution from which to look for the first."""
    transition, rows = Transition(study, simulation, years, elasticities), []
    measure = YearlyRows(transition)
    begins, ends = start_and_end(study, years)
    responds = begins + transition.rule.financing_delay
    following, solution, tangent = transition.start, start, None
    span = range(min(years.first, begins), max(years.last, ends, responds) + 1)
    for year in span:
        extents, state = in_force(study, years, year), following
        try:
            policy = transition.policy(extents, year >= responds)
            if solution and len(span) >= LONG_PATH:
                tangent = study.tangent_at(solution, tangent)
                solution = replace(solution, tangent=tangent)
            solution = transition.solve(state, policy, solution)
        except SolveError as error:
            raise SolveError(explain.failed(transition, year, begins, str(error))) from None
        following = transition.following(state, policy, solution.equilibrium)
        if years.first <= year <= years.last:
            rows.append(measure(solution, extents, following))
    assert solution is not None
    try:
        rest = find_rest(transition, policy, state, solution)
    except Unsettled as how:
        raise SolveError(explain.unsettled(transition, str(how))) from None
    at_rest = measure(rest.solution, extents, rest.state)
    return YearlyPath(measure.tidy(np.array(rows), at_rest), transition, rest.root)
