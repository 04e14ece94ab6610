"""Filtering and smoothing when the regime is not observed.

The exact filter keeps one Kalman filter for each history of regimes. Kim's filter merges the
histories that end in the same regime into one normal distribution; this one merges those that
share their last `memory` regimes, so 1 is Kim's filter and the sample's length is exact.

The smoother runs Durbin and Koopman's backward recursion through the same branches. It inverts
no state covariance, which is singular in most DSGE models.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy.special import logsumexp

from dsge.switching.paths import Listener, silent
from dsge.switching.second_moments import starting_covariances
from dsge.switching.solution import SwitchingSolution
from ingest import InputError
from notes import Note

MOST_HISTORIES = 4096
USUAL_HISTORIES = 16


@dataclass(frozen=True)
class Smoothed:
    """What the whole sample says about each quarter. Every table has the data's index."""

    log_likelihood: float
    filtered_probabilities: pd.DataFrame
    probabilities: pd.DataFrame
    shocks: pd.DataFrame
    variables: pd.DataFrame
    # Deviations of all the system's variables, auxiliary ones included, from quarter 0.
    states: np.ndarray


@dataclass(frozen=True)
class _Mixture:
    """A normal distribution of the state for each recent history of regimes."""

    histories: np.ndarray
    log_weights: np.ndarray
    means: np.ndarray
    covariances: np.ndarray


@dataclass(frozen=True)
class _Branches:
    """One quarter's Kalman steps: from history `parent`, through `regime`, into `merged`."""

    parent: np.ndarray
    regime: np.ndarray
    merged: np.ndarray
    share: np.ndarray  # of the merged history's weight
    surprise: np.ndarray  # Z' inv(F) v
    unexplained: np.ndarray  # I - K Z


def smooth(
    solution: SwitchingSolution,
    data: pd.DataFrame,
    *,
    regime: str | None = None,
    memory: int | None = None,
    note: Listener = silent,
) -> Smoothed:
    """Regime probabilities, shocks and variables, from observed levels with NaN where missing.

    `regime` imposes a path, as in `impulse_responses`; the likelihood is then conditional on it.
    """
    model, chain = solution.model, solution.chain
    path = chain.path(regime or "any", len(data))
    memory = _checked_memory(memory, len(chain.names), len(data))
    observed = np.array(model.select(data.columns, model.variables, "variable"))
    noise = _measurement_covariance(solution, list(data.columns))
    gaps = data.to_numpy(dtype=float) - solution.steady[observed]

    shares, covariances = starting_covariances(solution, path[0], note)
    live = np.flatnonzero(shares)
    zero = np.zeros((len(live), len(solution.steady)))
    mixtures = [_Mixture(live[:, None], np.log(shares[live]), zero, covariances[live])]
    steps, likelihood = [], 0.0
    for label, imposed, gap in zip(data.index, path, gaps, strict=True):
        seen = ~np.isnan(gap)
        try:
            mixture, branches, density = _filter_step(
                solution,
                mixtures[-1],
                imposed,
                observed[seen],
                gap[seen],
                noise[seen][:, seen],
                memory,
            )
        except np.linalg.LinAlgError:
            raise InputError(
                f"In quarter {label}, the shocks of {model.name} cannot move "
                f"{', '.join(data.columns[seen])} independently. Observe no more series than "
                "there are shocks, and none that the others determine, or add measurement errors."
            ) from None
        mixtures.append(mixture)
        steps.append(branches)
        likelihood += density
    smoothed = _smoothed(solution, data.index, mixtures, steps, likelihood)
    _report_misfit(smoothed.shocks[data.notna().any(axis=1)], model.covariance, note)
    return smoothed


def _report_misfit(shocks: pd.DataFrame, covariance: np.ndarray, note: Listener) -> None:
    sizes = zip(shocks, np.sqrt((shocks**2).mean()), np.sqrt(np.diag(covariance)), strict=True)
    large = [
        Note("regimes.against", shock=name, size=size, sd=sd)
        for name, size, sd in sizes
        if size > 2 * sd
    ]
    if large:
        note(Note("regimes.misfit", shocks=large))


def _checked_memory(memory: int | None, regimes: int, periods: int) -> int:
    if memory is None:
        return max(
            depth for depth in range(1, 5) if depth == 1 or regimes**depth <= USUAL_HISTORIES
        )
    if memory < 1 or regimes ** min(memory, periods + 1) > MOST_HISTORIES:
        raise InputError(
            f"--memory {memory}: it must be at least 1, and keep at most {MOST_HISTORIES} "
            f"histories of the {regimes} regimes."
        )
    return memory


def _measurement_covariance(solution: SwitchingSolution, names: Sequence[str]) -> np.ndarray:
    given = solution.model.measurement_errors
    return np.array([[given.get((a, b), given.get((b, a), 0.0)) for a in names] for b in names])


def _filter_step(
    solution: SwitchingSolution,
    before: _Mixture,
    imposed: int | None,
    observed: np.ndarray,
    gap: np.ndarray,
    noise: np.ndarray,
    memory: int,
) -> tuple[_Mixture, _Branches, float]:
    """Take in one quarter's data. Also returns its log density."""
    chances = solution.chain.probabilities[before.histories[:, -1]]
    if imposed is not None:
        chances = np.zeros_like(chances)
        chances[:, imposed] = 1
    parent, regime = np.nonzero(chances)
    transition, impact = solution.rule.transition[regime], solution.rule.impact[regime]
    means = _times(transition, before.means[parent])
    covariances = transition @ before.covariances[parent] @ transition.mT
    covariances += impact @ solution.model.covariance @ impact.mT

    errors = gap - means[:, observed]
    spread = covariances[:, observed][:, :, observed] + noise
    log_determinant = _log_determinants(spread)
    pick = np.eye(means.shape[1])[observed]
    gain = np.linalg.solve(spread, covariances[:, observed]).mT
    unexplained = np.eye(means.shape[1]) - gain @ pick
    scaled = np.linalg.solve(spread, errors[:, :, None])[:, :, 0]
    fit = -0.5 * (len(gap) * np.log(2 * np.pi) + log_determinant + (errors * scaled).sum(axis=1))
    log_weights = before.log_weights[parent] + np.log(chances[parent, regime]) + fit
    density = float(logsumexp(log_weights))

    after, merged, share = _merge(
        _Mixture(
            np.column_stack([before.histories[parent], regime])[:, -memory:],
            log_weights - density,
            means + _times(gain, errors),
            unexplained @ covariances @ unexplained.mT + gain @ noise @ gain.mT,
        )
    )
    return after, _Branches(parent, regime, merged, share, scaled @ pick, unexplained), density


def _log_determinants(covariances: np.ndarray) -> np.ndarray:
    """Raises for a singular matrix, even one that rounding has made look regular."""
    pivots = np.diagonal(np.linalg.cholesky(covariances), axis1=1, axis2=2) ** 2
    if np.any(pivots <= 1e-12 * np.diagonal(covariances, axis1=1, axis2=2)):
        raise np.linalg.LinAlgError
    return np.log(pivots).sum(axis=1)


def _merge(mixture: _Mixture) -> tuple[_Mixture, np.ndarray, np.ndarray]:
    """One normal for each distinct history, with the mean and covariance of those it replaces."""
    histories, merged = np.unique(mixture.histories, axis=0, return_inverse=True)
    merged, count = merged.ravel(), len(histories)
    log_weights = np.full(count, -np.inf)
    np.logaddexp.at(log_weights, merged, mixture.log_weights)
    share = np.exp(mixture.log_weights - log_weights[merged])
    means = _sum_by(merged, count, share[:, None] * mixture.means)
    apart = mixture.means - means[merged]
    spread = mixture.covariances + apart[:, :, None] * apart[:, None, :]
    covariances = _sum_by(merged, count, share[:, None, None] * spread)
    return _Mixture(histories, log_weights, means, covariances), merged, share


def _smoothed(
    solution: SwitchingSolution,
    index: pd.Index,
    mixtures: list[_Mixture],
    steps: list[_Branches],
    likelihood: float,
) -> Smoothed:
    """Go back through the branches.

    `pull` is the gradient of later data's log density with respect to each history's state, so
    its smoothed state is mean + covariance pull.
    """
    model, rule, names = solution.model, solution.rule, solution.chain.names
    weights, pull = np.exp(mixtures[-1].log_weights), np.zeros_like(mixtures[-1].means)
    states = [weights @ mixtures[-1].means]
    shocks, probabilities = [], []
    for before, step in zip(mixtures[-2::-1], steps[::-1], strict=True):
        branch_weights = weights[step.merged] * step.share
        branch_pull = step.surprise + _times(step.unexplained.mT, pull[step.merged])
        implied = _times(rule.impact[step.regime].mT, branch_pull) @ model.covariance
        shocks.append(branch_weights @ implied)
        probabilities.append(_sum_by(step.regime, len(names), branch_weights))

        weights = _sum_by(step.parent, len(before.means), branch_weights)
        given_parent = branch_weights / np.where(weights > 0, weights, 1)[step.parent]
        earlier = given_parent[:, None] * _times(rule.transition[step.regime].mT, branch_pull)
        pull = _sum_by(step.parent, len(before.means), earlier)
        states.append(weights @ (before.means + _times(before.covariances, pull)))

    filtered = [
        _sum_by(m.histories[:, -1], len(names), np.exp(m.log_weights)) for m in mixtures[1:]
    ]
    deviations = np.array(states[::-1])
    levels = (solution.steady + deviations[1:])[:, : len(model.variables)]
    return Smoothed(
        likelihood,
        pd.DataFrame(filtered, index, list(names)),
        pd.DataFrame(probabilities[::-1], index, list(names)),
        pd.DataFrame(shocks[::-1], index, list(model.shocks)),
        pd.DataFrame(levels, index, list(model.variables)),
        deviations,
    )


def _times(matrices: np.ndarray, vectors: np.ndarray) -> np.ndarray:
    return (matrices @ vectors[:, :, None])[:, :, 0]


def _sum_by(groups: np.ndarray, count: int, values: np.ndarray) -> np.ndarray:
    totals = np.zeros((count, *values.shape[1:]))
    np.add.at(totals, groups, values)
    return totals
