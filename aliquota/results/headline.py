"""Only the results that the brief shows, for those who cannot wait for the rest."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd

from aliquota.results.cautions import cautions
from aliquota.results.federation.geography import is_brazilian
from aliquota.results.federation.residents import has_every_state, income_by_state
from aliquota.results.federation.rows import revenue_by_level
from aliquota.results.first_round import first_round_revenue, reform_table
from aliquota.results.funds import funds_rows
from aliquota.results.law import law_changes, law_record, law_totals
from aliquota.results.record import run_record
from aliquota.results.rows import people_checks
from aliquota.results.table import KEYS, completed, rows_of
from aliquota.results.vat import Reader, amendments, readings
from aliquota.study.inputs import Inputs
from aliquota.study.population import Population
from aliquota.study.study import Solution, Study
from microsim.measures.indices import threshold
from microsim.tables.tables import ranked_pairs
from pnad import STATES

Row = tuple[str, str, str, float, float]  # table, indicator, group, base, value
LEFT_EMPTY = ("assumptions", "convergence", "heckman", "reweighting", "decomposition")


def headline(
    study: Study,
    data: Inputs,
    solutions: Mapping[str, Solution],
    labels: list[pd.DataFrame],
    read: Reader,
) -> dict[str, Any]:
    """The fields of `RunTables`. Each row is one that a whole run has too.

    `read` solves a VAT's other reading.
    """
    notes = [*data.notes, *study.economy.notes, *study.reform.notes]
    frames, last = [], study.simulations[-1]
    for name, solution in solutions.items():
        rows = [*_each_simulation(study, solution)]
        if name == last:
            rows += _last_simulation(study, solution, notes, read)
            policy = study.law.policy if study.law else None
            frames += [first_round_revenue(solution.equilibrium, name, policy)]
            frames += funds_rows(study, name)
        frames.append(completed(pd.DataFrame(rows, columns=[*KEYS[:3], "base", "value"]), name))
    if is_brazilian(study.economy.sam):
        own = pd.concat(frames)
        levels = revenue_by_level(
            study, solutions[last].equilibrium, own[own["simulation"] == last]
        )
        frames.append(rows_of(list(levels), last, *np.transpose(list(levels.values()))))
    table = pd.concat([*frames, *labels], ignore_index=True)
    notes += [*cautions(study, solutions, table), *study.settings.report.notes]
    changed = {change.name for change in study.reform.changes}
    return {name: pd.DataFrame() for name in LEFT_EMPTY} | {
        "table": table,
        "record": run_record(study, data, notes) | law_record(study),
        "reform": reform_table(solutions["simu1"].equilibrium, changed),
        "simulated_sams": {},
    }


def _each_simulation(study: Study, solution: Solution) -> Iterator[Row]:
    """The brief gives the range of these."""
    for row, base, value in zip(study.rows, study.base, study.measure(solution), strict=True):
        yield *row, base, value
    for check, gap in people_checks(study, solution):
        yield "checks", check, "", np.nan, gap
    if population := study.population:
        yield from population.ranks.winners(population.outcome(solution.equilibrium).full_income)


def _last_simulation(
    study: Study, solution: Solution, notes: list[str], read: Reader
) -> Iterator[Row]:
    if study.law:
        yield from law_totals(study.law, solution.equilibrium)
    if study.law and study.law.policy.parts:
        yield from law_changes(study.law.policy, solution.equilibrium.point)
    if population := study.population:
        yield _poverty_error(study, population, solution)
        if is_brazilian(study.economy.sam) and has_every_state(population):
            yield from _states(population, solution)
    if (vat := study.reform.vat) and vat.vat.official:
        yield from amendments(vat)
    if vat and vat.vat.official and study.settings.shock.scale:
        yield from readings(study, solution, notes, read, [study.settings.closure.horizon])


def _poverty_error(study: Study, population: Population, solution: Solution) -> Row:
    after, line = study.incomes(solution), threshold(population.lines["poverty"])
    old, new, weight = ranked_pairs(population.families, after)
    share, moved = weight / weight.sum(), (new < line).astype(float) - (old < line)
    scores = share * (moved - share @ moved)
    (error,) = population.families.design.errors(scores[None], after.family[after.weight > 0])
    return "poverty_change_se", "fgt0", "poverty", np.nan, error


def _states(population: Population, solution: Solution) -> Iterator[Row]:
    income, errors = income_by_state(population, solution.equilibrium)
    for state, base, value, error in zip(STATES, *income, errors, strict=True):
        yield "by_state", "full_income", state, base, value
        yield "by_state_change_se", "full_income", state, np.nan, error
