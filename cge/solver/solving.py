"""Find an equilibrium, in steps if the shock is hard, or say why there is none."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from cge.economy.variables import VARIABLES
from cge.model.model import Places, Vector
from cge.solver.lu import Factors
from cge.solver.newton import TARGET, newton
from cge.solver.system import Equilibrium, System
from ingest import SolveError
from sam.matrix import Account

Method = Literal["ipopt", "newton"]
TOLERANCE = 1e-10  # no point with a larger relative residual is ever returned
NO_PRICE = 1e-7  # of its base
SMALLEST_STEP = 2.0**-10
MAX_FAILURES = 14


def solve(
    system: System, inputs: Vector, start: Equilibrium | None = None, method: Method = "ipopt"
) -> Equilibrium:
    """The equilibrium at the parameters and fixed variables of the point `inputs`.

    `start` may come from another closure. "newton" reuses its factors where it can, and falls
    back on Ipopt. If the whole shock fails, it is approached along a straight line.
    """
    origin = system.benchmark if start is None else start.point
    factors = start.factors if start is not None and start.system is system else None
    solved, reached, step, steps, failures = origin, 0.0, 1.0, 0, 0
    while reached < 1:
        share = min(1.0, reached + step)
        point = inputs.copy() if share == 1 else origin + share * (inputs - origin)
        point[system.free] = solved[system.free]
        with np.errstate(all="ignore"):
            point, residual, factors = _attempt(system, point, factors, method)
        if residual <= TOLERANCE:
            solved, step, steps = point, (share - reached) * 1.5, steps + 1
            reached = share
            continue
        step, failures, factors = (share - reached) / 2, failures + 1, None
        if step < SMALLEST_STEP or failures == MAX_FAILURES:
            error = SolveError(_explain(system, solved, reached))
            error.add_note(_furthest_from_balance(system, point))  # shown only in a traceback
            raise error
    equilibrium = Equilibrium(system, solved, residual, steps, factors)
    _check_labour_force(equilibrium)
    return equilibrium


def with_factors(equilibrium: Equilibrium) -> Equilibrium:
    """The same equilibrium with its own Jacobian factorised, as a start for re-solving."""
    return replace(equilibrium, factors=equilibrium.system.factorise(equilibrium.point))


def responses(equilibrium: Equilibrium, of: Places, to: Places) -> Vector:
    """Elasticities of free positive variables (rows) to fixed ones (columns)."""
    system = equilibrium.system
    factors = equilibrium.factors or system.factorise(equilibrium.point)
    if factors is None:
        raise SolveError("The equilibrium is not locally unique. Choose another closure.")
    moves = factors.solve(-system.jacobian(equilibrium.point, to).toarray())
    return moves[np.searchsorted(system.free, of)]


def _attempt(
    system: System, start: Vector, factors: Factors | None, method: Method
) -> tuple[Vector, float, Factors | None]:
    prices = np.flatnonzero(system.model.positive & system.model.nominal)

    def worst(point: Vector) -> float:
        """A market's equation in values also holds at a price of zero, whatever the quantities."""
        has_collapsed = (point[prices] < NO_PRICE * system.benchmark[prices]).any()
        return np.inf if has_collapsed else float(np.abs(system.residuals(point)).max())

    if not (residual := worst(start)) > TARGET:  # solved already, or undefined
        return start, residual, factors
    if method == "newton":
        point = start.copy()
        factors = newton(system, point, factors)
        if (residual := worst(point)) <= TOLERANCE:
            return point, residual, factors
    from cge.solver.ipopt import ipopt  # re-solving seldom needs it

    ipopt(system, start)
    return start, worst(start), None


def _explain(system: System, solved: Vector, reached: float) -> str:
    lines = [f"No equilibrium was found. The model solves up to {reached:.1%} of the shock."]
    if reached:
        model = system.model
        places = system.free[model.positive[system.free]]
        ratios = solved[places] / system.benchmark[places]
        lines.append("By then, these had moved most:")
        moves: dict[str, str] = {}  # the largest of each kind of variable
        for rank in np.argsort(-np.abs(np.log(ratios))):
            name, key = model.variables[places[rank]]
            if name not in moves and len(moves) < 3:
                moves[name] = _moved(model.economy.accounts, name, key, ratios[rank])
        lines += moves.values()
    lines.append("Try a smaller shock (shock.scale), other elasticities or another closure.")
    return "\n".join(lines)


def _moved(accounts: Mapping[str, Account], name: str, key: Any, ratio: float) -> str:
    owners = [key] if isinstance(key, str) else key or []
    whose = ", ".join(own in accounts and accounts[own].label or str(own) for own in owners)
    moved = f"rose to {ratio:,.1f} times" if ratio > 1 else f"fell to {ratio:.1%} of"
    return f"  - {VARIABLES[name].meaning}{f' ({whose})' * bool(whose)} {moved} its base"


def _furthest_from_balance(system: System, failed: Vector) -> str:
    with np.errstate(all="ignore"):
        gaps = np.nan_to_num(np.abs(system.residuals(failed)), nan=np.inf, posinf=np.inf)
    lines = ["Beyond that, these equations are furthest from balance:"]
    for row in np.argsort(-gaps, kind="stable")[: min(5, np.sum(gaps > TOLERANCE))]:
        size = f"off by {gaps[row]:.1e}" if np.isfinite(gaps[row]) else "a price is not positive"
        lines.append(f"  - {system.equation(row)} ({size})")
    return "\n".join(lines)


def _check_labour_force(equilibrium: Equilibrium) -> None:
    for kind, rate in equilibrium.table("unemployment_rate").items():
        if rate < -TOLERANCE:
            raise SolveError(
                f"No equilibrium was found: firms would hire {-rate:.1%} more of {kind} than its "
                "labour force. Try a smaller shock, or a closure in which its real wage can rise."
            )
