"""Theoretical moments over the long run of switching, or while one regime holds."""

from collections.abc import Sequence

import numpy as np
from scipy.linalg import solve_discrete_lyapunov

from dsge.analysis.moments import MAX_LAGS, Moments, smoothing, tabulate, theoretical_moments
from dsge.solving.solution import active_shocks
from dsge.switching.equilibrium import UNIT_CIRCLE, second_moment_map
from dsge.switching.paths import Listener, silent
from dsge.switching.solution import SwitchingSolution, largest_root
from ingest import InputError, SolveError
from notes import Note

MOST_UNKNOWNS = 8000
WARM_UP = 40
FREQUENCIES = 2048


def moments(
    solution: SwitchingSolution,
    hp: float | None = None,
    variables: Sequence[str] | None = None,
    *,
    regime: str | None = None,
    note: Listener = silent,
) -> Moments:
    """As for one regime. With `regime`, the moments of an economy where it happens to last."""
    chain = solution.chain
    if regime and ":" in regime:
        raise InputError(f"--regime {regime}: moments take one regime's name, not a path.")
    held = chain.path(regime or "any", 1)[0]
    if held is None:
        shares = zip(chain.names, chain.long_run(), strict=True)
        spent = [Note("regimes.time_in", share=share, regime=name) for name, share in shares]
        note(Note("regimes.long_run", shares=spent))
        return _across_regimes(solution, smoothing(solution.model, hp), variables)
    if solution.explodes_within(held):
        raise SolveError(
            f'Paths diverge while "{chain.names[held]}" lasts, so it has no moments of its own. '
            "Leave out --regime for those of the long run."
        )
    note(Note("regimes.held", regime=chain.names[held]))
    return theoretical_moments(solution.held(held), hp, variables)


def _across_regimes(
    solution: SwitchingSolution, hp: float, variables: Sequence[str] | None
) -> Moments:
    """E[y(t) y(t-k)' 1(regime j at t)] is Q[j] at k = 0, and each lag multiplies it by `onward`."""
    model, chain = solution.model, solution.chain
    if solution.rule.stability >= 1 / UNIT_CIRCLE:
        raise SolveError(
            f"{model.name} has a unit root, so some variances have no limit. Remove the trending "
            "variable, or hold one regime with --regime."
        )
    lags = min(MAX_LAGS, max(1, model.command.count("ar", 5) if model.command else 5))
    names, rows = solution.held(0).reported(variables)
    shocks, factor = active_shocks(model)
    by_regime = weighted_covariances(solution, factor.T[:, :, None] * factor.T[:, None, :])
    stacked = by_regime[..., rows].reshape(len(shocks), -1, len(rows))
    arrivals = zip(chain.probabilities.T, solution.rule.transition, strict=True)
    onward = np.vstack([np.kron(chances, transition) for chances, transition in arrivals])
    total = np.tile(np.eye(len(solution.steady))[rows], len(chain.names))
    if hp:
        covariances = _hp_filtered(total, onward, stacked, hp, lags)
    else:
        reach = [total @ np.linalg.matrix_power(onward, lag) for lag in range(lags + 1)]
        covariances = np.array(reach)[:, None] @ stacked
    by_shock = np.diagonal(covariances[0], axis1=1, axis2=2).T.clip(min=0)
    variances = np.diagonal(by_regime.sum(axis=(0, 1)))
    by_shock[constant := variances[rows] <= 1e-26 * variances.max()] = 0
    summed = covariances.sum(axis=1) * np.outer(~constant, ~constant)
    return tabulate(names, shocks, solution.steady[rows], summed, by_shock)


def _hp_filtered(
    total: np.ndarray, onward: np.ndarray, stacked: np.ndarray, hp: float, lags: int
) -> np.ndarray:
    """Covariances by lag and shock: the spectrum times the filter's squared gain, integrated."""
    frequencies = (np.arange(FREQUENCIES) + 0.5) * np.pi / FREQUENCIES
    weight = 4 * hp * (1 - np.cos(frequencies)) ** 2
    identity, unfiltered = np.eye(len(onward)), total @ stacked
    covariances = np.zeros((lags + 1, *unfiltered.shape))
    for frequency, gain in zip(frequencies, weight / (1 + weight), strict=True):
        past = np.linalg.solve((identity - np.exp(-1j * frequency) * onward).T, total.T).T @ stacked
        spectrum = gain**2 * (past + past.conj().mT - unfiltered)
        covariances += np.multiply.outer(
            np.exp(1j * frequency * np.arange(lags + 1)), spectrum
        ).real
    return covariances / FREQUENCIES


def weighted_covariances(solution: SwitchingSolution, covariances: np.ndarray) -> np.ndarray:
    """Q[j] = E[y y' 1(regime j)], for each of a stack of shock covariances S.

    Q[j] = T[j] (sum_i p[i, j] Q[i]) T[j]' + share[j] R[j] S R[j]', solved on the states alone.
    """
    rule, chain = solution.rule, solution.chain
    fresh = chain.long_run()[:, None, None] * (rule.impact @ covariances[:, None] @ rule.impact.mT)
    states = np.flatnonzero(rule.transition.any(axis=(0, 1)))
    if len(chain.names) * len(states) ** 2 > MOST_UNKNOWNS:
        raise InputError(
            f"{solution.model.name} is too large for moments across regimes: regimes times the "
            f"square of its {len(states)} lagged variables exceeds {MOST_UNKNOWNS}. Hold one "
            "with --regime."
        )
    carried = rule.transition[:, :, states]
    growth = second_moment_map(chain.probabilities.T, carried[:, states])
    news = fresh[:, :, states][:, :, :, states]
    flat = np.linalg.solve(np.eye(len(growth)) - growth, news.reshape(len(news), len(growth)).T)
    inherited = np.einsum("ij,kiab->kjab", chain.probabilities, flat.T.reshape(news.shape))
    return carried @ inherited @ carried.mT + fresh


def starting_covariances(
    solution: SwitchingSolution, regime: int | None, note: Listener
) -> tuple[np.ndarray, np.ndarray]:
    """The chance of each regime before the sample, and the state's covariance given it.

    These are the long run's or, if `regime` is given, those of that regime having always held.
    """
    rule, names, covariance = solution.rule, solution.chain.names, solution.model.covariance
    if regime is None:
        shares = solution.chain.long_run()
        if not shares.all():
            left = names[shares.argmin()]
            note(Note("regimes.left", regime=left))
        if rule.stability < 1 / UNIT_CIRCLE:
            weighted = weighted_covariances(solution, covariance[None])[0]
            return shares, weighted / np.where(shares > 0, shares, 1)[:, None, None]
    else:
        shares = np.eye(len(names))[regime]
    fresh = rule.impact @ covariance @ rule.impact.mT
    if regime is not None and largest_root(rule.transition[regime]) ** 2 < 1 / UNIT_CIRCLE:
        held = solve_discrete_lyapunov(rule.transition[regime], fresh[regime])
        return shares, np.broadcast_to(held, fresh.shape)
    note(Note("regimes.warm_up", quarters=WARM_UP))
    spread = np.zeros_like(fresh)
    for _ in range(WARM_UP):
        spread = rule.transition @ spread @ rule.transition.mT + fresh
    return shares, spread
