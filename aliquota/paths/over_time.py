"""A scenario's paths, yearly and quarterly: for a run, a point of a grid or a draw of a sweep."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from aliquota.paths.dynamics.handover import FISCAL_INPUTS, fiscal_impulse, reform_alone
from aliquota.paths.dynamics.impulse import Calendar, Impulse
from aliquota.paths.timing import Extents, has_own_timing, on_calendar, yearly_extents
from aliquota.paths.years import explain
from aliquota.paths.years.run import at_short_run, solve_years
from aliquota.scenario.dynamics import Dynamics
from aliquota.study.inputs import Progress
from aliquota.study.study import Solution, Study
from cge.solver.system import Equilibrium
from ingest import InputError
from notes import Note, to_data


@dataclass(frozen=True)
class Draw:
    """One of many solves, at other values than the scenario's if it has any."""

    elasticities: Sequence[float] | None = None
    parameters: Mapping[str, float] = field(default_factory=dict)  # of the DSGE model
    estimates: Mapping[str, float] | None = None  # in place of its posterior mean


@dataclass
class Paths:
    rows: list[pd.DataFrame] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    assumptions: list[pd.DataFrame] = field(default_factory=list)
    record: dict[str, Any] = field(default_factory=dict)


def solve_paths(
    study: Study,
    solutions: Mapping[str, Solution],
    progress: Progress = lambda message: None,
    draw: Draw | None = None,
) -> Paths:
    """`solutions` are the study's own. A `draw` skips posterior bands and paths not `swept`."""
    sections = (study.settings.years, study.settings.dynamics)
    years = sections[0] if sections[0] and (draw is None or sections[0].swept) else None
    dynamics = sections[1] if sections[1] and (draw is None or sections[1].swept) else None
    paths, elasticities = Paths(), draw.elasticities if draw else None
    if not (years or dynamics):
        return paths
    short = at_short_run(study)
    if short is not study:  # which may draw fewer elasticities
        elasticities, solutions = _carried(study, short, elasticities), {}
    if years:
        found = []
        for name in short.simulations:
            progress(f"Solving {name} year by year")
            found.append(solve_years(short, name, years, elasticities, solutions.get(name)))
        first = found[0].transition
        paths.rows += [path.rows for path in found]
        paths.notes += explain.notes(first, max(path.root for path in found))
        paths.assumptions.append(explain.assumptions(first).assign(section="years"))
        paths.record["years"] = {
            "financing": to_data(explain.financing(first)),
            "paid_by": to_data(explain.paid_by(first)),
        }
    if dynamics:
        progress("Solving the path over time")
        solution = solutions.get("simu1") or short.solve("simu1", short.inputs(None, elasticities))
        extents = yearly_extents(study)
        if extents and has_own_timing(dynamics):
            extents = {}
            paths.notes.append(Note("dynamics.own_timing"))
        yearly = _each_year(short, extents, elasticities, solution)
        try:
            dynamics = on_calendar(dynamics, extents) if extents else dynamics
            _add_dynamics(paths, study, dynamics, solution.equilibrium, yearly, draw)
        except InputError as error:
            raise InputError(f"{study.scenario.origins.label}: {error}") from None
    if years and dynamics and _differ_on_work(paths.rows[0], paths.rows[-1]):
        paths.notes.append(Note("dynamics.differ_on_work"))
    return paths


def _differ_on_work(yearly: pd.DataFrame, quarterly: pd.DataFrame) -> bool:
    """Whether jobs and hours end on opposite sides of the base, by enough to show in a table."""
    jobs, hours = (
        rows.loc[rows["table"].str.endswith("long_run") & (rows["indicator"] == name), "change_pct"]
        for rows, name in ((yearly, "employment"), (quarterly, "hours"))
    )
    return bool(jobs.sum().round(2) * hours.sum().round(2) < 0)


def _carried(study: Study, other: Study, values: Sequence[float] | None) -> list[float] | None:
    """Values for the elasticities of `other`, from those for the study's."""
    if values is None:
        return None
    drawn = dict(zip((placed.elasticity for placed in study.elasticities), values, strict=True))
    return [drawn.get(p.elasticity, p.elasticity.value) for p in other.elasticities]


def _each_year(
    study: Study, extents: Extents, elasticities: Sequence[float] | None, whole: Solution
) -> dict[int, Equilibrium]:
    """The short run of what is in force in each year: solved, for any neutral tax's rate."""
    solved = {(1.0,) * len(study.reform.parts): whole}
    for in_force in extents.values():
        if (key := tuple(in_force.values())) not in solved:
            solved[key] = study.solve("simu1", study.inputs(in_force, elasticities), whole)
    return {year: solved[tuple(parts.values())].equilibrium for year, parts in extents.items()}


def _add_dynamics(
    paths: Paths,
    study: Study,
    settings: Dynamics,
    equilibrium: Equilibrium,
    yearly: Mapping[int, Equilibrium],
    draw: Draw | None,
) -> None:
    from aliquota.paths.dynamics.financed_alike import financed_alike
    from aliquota.paths.dynamics.run import run_dynamics  # the DSGE engine is slow to import

    settings = financed_alike(study, settings)
    if draw:
        drawn = {"parameters": settings.parameters | dict(draw.parameters), "bands": False}
        settings = settings.model_copy(update=drawn)
    cap, people = settings.spending_cap, study.population
    with_transfers = not (cap and cap.replaces("transfers"))

    @cache
    def gains(point: Equilibrium) -> np.ndarray:
        assert people is not None
        return people.first_round(reform_alone(point, with_transfers))

    @cache
    def impulse_of(point: Equilibrium) -> Impulse:
        return fiscal_impulse(reform_alone(point), study.settings.shock.scale)

    survey: tuple[Any, ...] = ()
    if people:
        own = np.array(list(map(gains, yearly.values()))) if yearly else gains(equilibrium)
        survey = (people.families, people.lines, own)
    calendar = Calendar(min(yearly), tuple(map(impulse_of, yearly.values()))) if yearly else None
    impulse = replace(impulse_of(equilibrium), calendar=calendar)
    found = run_dynamics(settings, impulse, *survey, estimates=draw.estimates if draw else None)
    paths.rows.append(found.rows)
    paths.notes += found.notes
    changed = {change.name for change in study.reform.changes}
    changed |= {"minimum_wage"} if equilibrium.value("minimum_wage") != 1 else set()
    if left_out := sorted(changed - FISCAL_INPUTS):
        paths.notes.append(Note("dynamics.left_out", names=left_out))
    paths.assumptions.append(found.assumptions.assign(section="dynamics"))
    paths.record["dynamics"] = {
        "model": found.model,
        "mapping": list(found.mapping),
        "mapping_data": to_data(found.mapping),
        "labels": found.labels,
        "paid_by": to_data(found.paid_by),
    }
