"""Tell before solving whether a closure determines every variable."""

from collections.abc import Iterable

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from cge.model.model import Vector
from cge.solver.system import System
from ingest import InputError
from ingest.errors import listed

SINGULAR = 1e-8  # smallest singular value of the scaled Jacobian; sound closures exceed 1e-6


def check_closure(system: System, inputs: Vector) -> None:
    """Raise an InputError that names what a closure leaves open and what it asks twice."""
    model = system.model
    if not (model.nominal & model.positive)[np.setdiff1d(_anchors(system), system.free)].any():
        raise InputError(
            "fixes no price, so the price level is undetermined. Set `numeraire` to change the "
            "nominal anchor, in place of a swap that frees it."
        )
    jacobian = system.jacobian(base_with_new_taxes(system, inputs))
    largest = abs(jacobian).max(axis=0).toarray().ravel()
    if not largest.all():
        idle = _few(model.describe(place) for place in system.free[largest == 0])
        raise InputError(
            f"frees {idle}, which nothing depends on, so it cannot adjust. If that is a tax, it "
            "has no rates to scale: give it some, or choose another."
        )
    scaled = (jacobian @ sparse.diags_array(1 / largest)).tocsc()
    if _is_regular(scaled):
        _check_stable(system, base_with_new_taxes(system, inputs))
        return
    left, right = _weakest_directions(scaled)
    if np.linalg.norm(scaled @ right) < SINGULAR:
        undetermined = _few(model.describe(system.free[i]) for i in _leading(right))
        conflicting = _few(system.equation(row) for row in _leading(left))
        raise InputError(
            f"cannot be solved: it leaves undetermined {undetermined}, and over-determines "
            f"{conflicting}. Free a variable that can move what you fix."
        )


def _check_stable(system: System, point: Vector) -> None:
    """Investment raises the returns that call for it. If it does so more than one for one, the
    equations still solve, but every effect has the wrong sign."""
    model, closure = system.model, system.closure
    plans, investment = model.at("planned_investment"), model.places["investment"][None]
    if closure.external != "borrowing" or investment not in system.free or not plans.size:
        return
    if factors := system.factorise(point):
        moves = factors.solve(-system.jacobian(point, plans) @ np.ones(plans.size))
        if moves[np.searchsorted(system.free, investment)] < 0:
            raise InputError(
                "is unstable with these elasticities: more investment raises returns so much that "
                "it calls for still more. Lower elasticities.investment_return, raise those of "
                'trade, or set external = "trade_balance".'
            )


def base_with_new_taxes(system: System, inputs: Vector) -> Vector:
    """The base year, where a new tax has its rates for a closure to scale, but a scale of zero."""
    model, point = system.model, system.benchmark.copy()
    new = model.places["tax_scale"].keys() - {levy.tax for levy in model.economy.levies}
    rates = model.rates_of(new)
    point[rates] = inputs[rates]
    point[model.at("tax_scale", new)] = 0.0
    return point


def _anchors(system: System) -> list[int]:
    """Every variable but the average returns, which fixed capital makes a mere unit of account."""
    model = system.model
    premium_is_free = np.isin(model.at("capital_premium"), system.free).all()
    units = set(model.at("capital_return")) if premium_is_free else set()
    return [place for place in range(len(model.variables)) if place not in units]


def _is_regular(matrix: sparse.csc_array) -> bool:
    """A quick test that clears sound closures, by inverse iteration on plain factors."""
    try:
        factors = splu(matrix)
    except RuntimeError:
        return False
    weakest = np.random.default_rng(0).standard_normal(matrix.shape[0])
    with np.errstate(all="ignore"):
        for _ in range(3):
            weakest = factors.solve(factors.solve(weakest / np.linalg.norm(weakest), "T"))
        return bool(np.linalg.norm(matrix @ weakest) > SINGULAR * np.linalg.norm(weakest))


def _weakest_directions(matrix: sparse.csc_array) -> tuple[Vector, Vector]:
    """The left and right singular vectors of the smallest singular value, by inverse iteration.

    The shifted, symmetric form can be factorised even where the matrix is singular.
    """
    size = matrix.shape[0]
    shift = sparse.eye_array(size) * SINGULAR / 100
    factors = splu(sparse.block_array([[shift, matrix], [matrix.T, -shift]], format="csc"))
    both = np.random.default_rng(0).standard_normal(2 * size)
    for _ in range(4):
        both = factors.solve(both / np.linalg.norm(both))
    return both[:size], both[size:] / np.linalg.norm(both[size:])


def _leading(direction: Vector) -> list[int]:
    size = np.abs(direction)
    return [int(i) for i in np.argsort(-size, kind="stable") if size[i] > 0.1 * size.max()]


def _few(names: Iterable[str]) -> str:
    return listed(names, 4, "; ")
