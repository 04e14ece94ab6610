"""The families of each state: their full income, and their share of what each type buys."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aliquota.results.federation.geography import Geography, published, raked, shares
from aliquota.study.books import A_YEAR_IN_MILLIONS
from aliquota.study.population import Population
from cge.model.model import Vector
from cge.solver.system import Equilibrium
from pnad import STATES


@dataclass(frozen=True, eq=False)
class Residents:
    """`before` and `after` give each family type its products-by-states shares."""

    before: dict[str, Vector]
    after: dict[str, Vector]
    income: Vector | None = None  # before and after by states, in real R$ million a year
    income_error: Vector | None = None  # the standard error of its change, given its base


def has_every_state(population: Population) -> bool:
    return set(STATES) <= set(population.families.groups.get("state", pd.Series()).unique())


def residents(where: Geography, population: Population | None, after: Equilibrium) -> Residents:
    """Within a type, a state's purchases follow each of its families' real full income.

    The survey says who buys what, but each state's total is the shipped one, which no sample
    moves. With no survey, purchases move alike everywhere.
    """
    usual = np.tile(shares(published("consumption", where.year)), (len(where.sectors), 1))
    alike = dict.fromkeys(after.model.economy.named("family"), usual)
    if population is None:
        return Residents(alike, alike)
    families, baskets = population.families, population.books.baskets
    state = _states_of(population)

    def summed(row: np.ndarray, rows: int, amounts: Vector) -> Vector:
        known = state >= 0
        cells = (row * len(STATES) + state)[known]
        sums = np.bincount(cells, (families.weight * amounts)[known], rows * len(STATES))
        return sums.reshape(rows, -1).astype(float)

    old, new = population.ledger.income, population.outcome(after).full_income
    # Spending moves in proportion to income, and never by more reais than income does.
    propensity = baskets.spending / np.maximum(np.maximum(old, baskets.spending), 1e-9)
    spending, more = (
        summed(families.type.astype(int), len(families.types), own)
        for own in (baskets.spending, propensity * (new - old))
    )
    growth = (1 + np.divide(more, spending, out=0 * more, where=spending > 0)).clip(min=0)
    spent = summed(baskets.group, len(baskets.total), baskets.spending)
    is_sector = np.equal.outer(population.books.products, where.sectors)
    types = [baskets.type == place for place in range(len(families.types))]
    bought = np.array([is_sector.T @ (baskets.shares[own].T @ spent[own]) for own in types])
    bought = bought.clip(min=0)
    before = raked(bought.reshape(-1, len(STATES)), usual[0]).reshape(bought.shape)
    before = np.where(before.any(axis=2, keepdims=True), shares(before), usual)
    base, moved = (
        alike | dict(zip(families.types, own, strict=True))
        for own in (before, shares(before * growth[:, None]))
    )
    return Residents(base, moved, *income_by_state(population, after))


def income_by_state(population: Population, after: Equilibrium) -> tuple[Vector, Vector]:
    """The `income` and `income_error` of `Residents`."""
    families, state = population.families, _states_of(population)
    old, new = population.ledger.income, population.outcome(after).full_income
    found = []
    for place in range(len(STATES)):
        rows = np.flatnonzero(state == place)
        weight, had, has = families.weight[rows], old[rows], new[rows]
        scores = weight * (has - (weight @ has) / (weight @ had) * had)
        found.append([weight @ had, weight @ has, *families.design.errors(scores[None], rows)])
    figures = np.transpose(found) * A_YEAR_IN_MILLIONS
    return figures[:2], figures[2]


def _states_of(population: Population) -> np.ndarray:
    """Each family's place among the `STATES`, or -1."""
    return population.families.groups["state"].set_categories(STATES).codes.astype(int)
