"""Impulse responses and simulations, with regimes imposed or left to the chain."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from dsge.analysis import responses, simulation
from dsge.solving.solution import Solution, shock_factor
from dsge.switching.solution import SwitchingSolution
from ingest import InputError, SolveError
from notes import Note

Listener = Callable[[str], object]


def silent(_: str) -> None:
    """The default for callers that want no notes."""


def impulse_responses(
    solution: SwitchingSolution,
    periods: int | None = None,
    variables: Sequence[str] | None = None,
    shocks: Sequence[str] | None = None,
    *,
    regime: str | None = None,
    note: Listener = silent,
) -> pd.DataFrame:
    """As for one regime, along a path such as `monetary:8,any`. By default the first one holds."""
    model = solution.model
    table = responses.impulse_responses(_without_dynamics(solution), periods, variables, shocks)
    path = _path(solution, regime or solution.chain.names[0], table["quarter"].max(), note)
    with np.errstate(over="ignore", invalid="ignore"):
        paths = _finite(_expected_responses(solution, path))
    rows = pd.Index(model.variables).get_indexer(table["variable"])
    columns = pd.Index(model.shocks).get_indexer(table["shock"])
    return table.assign(response=paths[table["quarter"] - 1, rows, columns] + 0.0)


def simulate(
    solution: SwitchingSolution,
    periods: int | None = None,
    seed: int = 0,
    variables: Sequence[str] | None = None,
    *,
    regime: str | None = None,
    note: Listener = silent,
) -> pd.DataFrame:
    """As for one regime, with a column `regime`. By default the chain runs from the first one."""
    model, rule, names = solution.model, solution.rule, solution.chain.names
    if "regime" in (*model.variables, *model.shocks):
        raise InputError(f'{model.name}: the output has its own "regime". Rename that variable.')
    if model.experiment.history is not None:
        raise InputError(f"{model.name}: histval is not supported with regimes. Remove it.")
    template = _without_dynamics(solution)
    table = simulation.simulate(template, periods, seed, variables)
    shocks = table[list(model.shocks)].to_numpy() - model.point()[1]
    path = _path(solution, regime or f"{names[0]}:1,any", len(table), note)
    regimes = _draw_regimes(solution, path, np.random.default_rng([seed, 1]))
    values = np.zeros((len(table) + 1, len(solution.steady)))
    with np.errstate(over="ignore", invalid="ignore"):
        for t, now in enumerate(regimes):
            values[t + 1] = rule.transition[now] @ values[t] + rule.impact[now] @ shocks[t]
    reported, rows = template.reported(variables)
    table[reported] = solution.steady[rows] + _finite(values)[1:, rows]
    return table.assign(regime=np.array(names)[regimes])


def _without_dynamics(solution: SwitchingSolution) -> Solution:
    """A stand-in, from which the one-regime functions choose the rows and draw the shocks."""
    first = solution.held(0)
    return replace(first, transition=np.zeros_like(first.transition))


def _path(solution: SwitchingSolution, text: str, periods: int, note: Listener) -> list[int | None]:
    chain = solution.chain
    path = chain.path(text, periods)
    note(Note("regimes.path", path=chain.describe(path)))
    for regime in sorted({regime for regime in path if regime is not None}):
        if solution.explodes_within(regime):
            note(Note("regimes.diverges_in", regime=chain.names[regime]))
    return path


def _finite(values: np.ndarray) -> np.ndarray:
    if not np.isfinite(values).all():
        raise SolveError("Paths overflow along these regimes. Ask for fewer periods.")
    return values


def _expected_responses(solution: SwitchingSolution, path: Sequence[int | None]) -> np.ndarray:
    """Responses by quarter, variable and shock, averaged over the regimes left open.

    m[j] = E[y(t) 1(regime j)] follows m'[j] = T[j] sum_i p[i, j] m[i]. An imposed regime
    takes all the weight. An open first quarter has the long-run shares.
    """
    chain, rule = solution.chain, solution.rule
    only = np.eye(len(chain.names))
    first = chain.long_run() if path[0] is None else only[path[0]]
    weighted = first[:, None, None] * rule.impact @ shock_factor(solution.model.covariance)
    paths = [weighted.sum(axis=0)]
    for regime in path[1:]:
        moves = chain.probabilities if regime is None else only[[regime] * len(only)]
        weighted = rule.transition @ np.tensordot(moves.T, weighted, 1)
        paths.append(weighted.sum(axis=0))
    return np.array(paths)


def _draw_regimes(
    solution: SwitchingSolution, path: Sequence[int | None], random: np.random.Generator
) -> np.ndarray:
    chain = solution.chain
    edges = chain.probabilities.cumsum(axis=1)[:, :-1]
    following = (random.random(len(path))[:, None, None] >= edges).sum(axis=2).tolist()
    regime = int(random.choice(len(edges), p=chain.long_run())) if path[0] is None else path[0]
    regimes = [regime]
    for imposed, drawn in zip(path[1:], following[1:], strict=True):
        regime = drawn[regime] if imposed is None else imposed
        regimes.append(regime)
    return np.array(regimes)
