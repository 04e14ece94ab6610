"""The two-way link: wages go to the microsimulation and employment comes back, until they agree.

Each round solves the CGE model with the number in work fixed and its wage curves off, and asks the
queue how many would work at the take-home pay found.
Plain iteration oscillates wherever labour supply is
more elastic than demand. So the next round tries the employment at which the supply curves
cross a straight-line estimate of the CGE model's response, which each round refines (Broyden).
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from aliquota.scenario.microsimulation import Link
from cge.model.model import Vector
from cge.solver.solving import Method, responses, solve
from cge.solver.system import Equilibrium, System
from ingest import SolveError

TOLERANCE = 1e-11  # on the gap between the two models, as a share of base employment
ROUNDING = 1e-9  # a small sample's steep supply curve can magnify the solver's to this
MAX_SWEEPS = 200
Curve = tuple[Vector, Vector]  # take-home pay and employment indices


@dataclass(frozen=True, eq=False)
class Round:
    """Indices by labour type: what the CGE model took, its wages, and the queue's answer."""

    employment: Vector
    real_wage: Vector
    supply: Vector

    @property
    def gap(self) -> float:
        return float(np.abs(self.supply - self.employment).max())


@dataclass(frozen=True, eq=False)
class Linked:
    equilibrium: Equilibrium
    rounds: tuple[Round, ...]
    slopes: Vector | None  # of the wages passed on, by employment


@dataclass(frozen=True, eq=False)
class LabourMarket:
    """The labour types that queue, their supply curves, and the wages that each type sees."""

    types: Sequence[str]
    curves: Sequence[Curve]
    passed: Vector  # a matrix: the identity, or rows of wage-bill shares for one average wage

    def supply(self, wages: Vector) -> Vector:
        return np.array([np.interp(w, *curve) for w, curve in zip(wages, self.curves, strict=True)])


def link(
    system: System,
    inputs: Vector,
    market: LabourMarket,
    settings: Link,
    start: Linked | None = None,
    method: Method = "newton",
    report: Callable[[int, Round], None] = lambda number, latest: None,
) -> Linked:
    """The equilibrium at which both models have the same employment of each type."""
    jobs, wages = (system.model.at(name, market.types) for name in ("workers", "take_home_pay"))
    inputs = inputs.copy()
    if start is None:
        equilibrium, slopes = None, None
        most = [curve[1][-1] for curve in market.curves]
        inputs[jobs] = np.minimum(settings.start, most)
    else:
        equilibrium, slopes = start.equilibrium, start.slopes
        inputs[jobs] = equilibrium.point[jobs]
    rounds: list[Round] = []
    while len(rounds) < settings.max_rounds:
        equilibrium = solve(system, inputs, equilibrium, method)
        passed = market.passed @ equilibrium.point[wages]
        latest = Round(inputs[jobs], passed, market.supply(passed))
        rounds.append(latest)
        report(len(rounds), latest)
        has_stalled = len(rounds) > 1 and rounds[-2].gap <= latest.gap <= ROUNDING
        if latest.gap <= TOLERANCE or has_stalled:
            return Linked(equilibrium, tuple(rounds), slopes)
        if slopes is None:
            elasticities = responses(equilibrium, wages, jobs)
            slopes = market.passed @ (elasticities * equilibrium.point[wages, None] / inputs[jobs])
        elif len(rounds) > 1:
            slopes = _refined(slopes, rounds[-2], latest)
        inputs[jobs] += settings.damping * (_crossing(market, slopes, latest) - inputs[jobs])
    worst = market.types[int(np.abs(latest.supply - latest.employment).argmax())]
    raise SolveError(
        f"After {len(rounds)} rounds the CGE model and the microsimulation still differ by "
        f"{latest.gap:.1e} on the employment of {worst}. Raise link.max_rounds, or try another "
        "link.damping."
    )


def _refined(slopes: Vector, before: Round, after: Round) -> Vector:
    moved = after.employment - before.employment
    if np.abs(moved).max() < 1e-8:  # too small a move to tell a slope from rounding
        return slopes
    surprise = after.real_wage - before.real_wage - slopes @ moved
    return slopes + np.outer(surprise, moved) / (moved @ moved)


def _crossing(market: LabourMarket, slopes: Vector, latest: Round) -> Vector:
    """Employment L with L = supply(wage + slopes (L - employment)), one type at a time.

    For one type this is exact: its wage less its own slope times its supply rises with the wage,
    so it can be inverted on the knots of the supply curve.
    """
    own = np.minimum(np.diag(slopes), 0.0)
    inverted = [wage - slope * jobs for slope, (wage, jobs) in zip(own, market.curves, strict=True)]
    trial = latest.employment.copy()
    for _ in range(MAX_SWEEPS):
        before = trial.copy()
        for kind, (_, jobs) in enumerate(market.curves):
            wage = latest.real_wage[kind] + slopes[kind] @ (trial - latest.employment)
            trial[kind] = np.interp(wage - own[kind] * trial[kind], inverted[kind], jobs)
        if np.abs(trial - before).max() < 1e-5 * latest.gap:
            break
    return trial
