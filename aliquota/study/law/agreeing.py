"""Solve until the CGE model and the law agree, and any legal parameter holds the budget.

Each pass solves the economy and applies the law to everyone. The answer moves the economy little,
and Anderson's method mixes the passes so far, so few are needed.
"""

from collections.abc import Callable
from typing import TypeVar

import numpy as np

from aliquota.study.books import A_YEAR_IN_MILLIONS
from aliquota.study.law.answer import Tangent, agreed_inputs, drivers_at, react, totals_of
from aliquota.study.law.effects import Reaction
from aliquota.study.law.feedback import SMALL_ACCOUNT, Feedback
from aliquota.study.law.policy import Policy
from cge.model.model import Vector
from cge.solver.system import Equilibrium
from ingest import SolveError

TOLERANCE = 1.2e-7  # of each account, and of pay
BUDGET_WEIGHT = 100.0  # so the budget is held to a hundredth of that, as a share of GDP
# When the law corrects a tangent, and how far that holds. Taxes move by up to three times incomes,
# and must still pass the check of a millionth.
SETTLED, NEAR = 3e-6, 3e-7
MOST_PASSES, REMEMBERED = 40, 6
T = TypeVar("T")


class Agreement:
    """The inputs that the law sets after the first round, as one vector of comparable sizes."""

    def __init__(self, policy: Policy) -> None:
        self.policy, model = policy, policy.model
        least = SMALL_ACCOUNT * model.economy.gdp / A_YEAR_IN_MILLIONS
        units: dict[int, float] = {}
        for cells in policy.cells.values():
            total = max(model.economy.income.get(cells.account, 0.0) / A_YEAR_IN_MILLIONS, least)
            shares = np.where(cells.in_sam, cells.size / total, 1 / SMALL_ACCOUNT)
            units |= dict(zip(cells.drift.tolist(), shares.tolist(), strict=True))
        units |= dict.fromkeys(model.at("law_wedge", policy.assessor.labour).tolist(), 1.0)
        self._places, self._units = np.array(list(units)), np.array(list(units.values()))
        self._latest: list[tuple[Vector, Feedback]] = []

    def __getstate__(self) -> dict[str, object]:
        return vars(self) | {"_latest": []}

    def feedback(self, equilibrium: Equilibrium, reaction: Reaction | None = None) -> Feedback:
        for point, found in self._latest:
            if point is equilibrium.point:
                return found
        found = Feedback(self.policy, equilibrium, reaction)
        self._latest = [(equilibrium.point, found), *self._latest[:1]]
        return found

    def tangent_at(self, solved: Equilibrium, earlier: Tangent | None) -> Tangent | None:
        """Through a solution of SIMU 2, with `earlier` slopes if there are any: old ones are good
        enough. There is none while a parameter of the law moves to hold the budget."""
        policy, reaction = self.policy, self.feedback(solved).reaction
        if reaction is None or policy.reform.holder:
            return None
        if earlier is None:
            return Tangent.at(policy, solved)
        return earlier.through(drivers_at(policy, solved), totals_of(policy, reaction))

    def solve(
        self,
        solve: Callable[[Vector, T | None], tuple[T, Equilibrium]],
        inputs: Vector,
        start: tuple[T, Equilibrium] | None,
        linked: bool,
        holds: bool,
        tangent: Tangent | None = None,
    ) -> T:
        """`solve` finds the economy's equilibrium at some inputs, from an earlier one.

        A `tangent` of the same law stands in for it until the economy has settled. The law then
        corrects it, and the last word is the law's at incomes that are as good as the final ones.
        """
        policy, holder = self.policy, self.policy.reform.holder
        holds = holds and holder is not None and policy.is_reformed(inputs)
        earlier, drifts = (start[0] if start else None), np.zeros(len(self._places))
        if start and linked and start[1].system.closure.linked:
            drifts = self._drifts(start[1].point)
        if start and holds and policy.is_reformed(start[1].point):
            inputs = policy.holding(inputs, start[1].point[policy.held])
        worth = self._worth(inputs) if holds else 1.0
        trial = np.append(drifts, inputs[policy.held] * worth)
        tried: list[tuple[Vector, Vector]] = []
        tangent, reaction = None if holds else tangent, None
        for _ in range(MOST_PASSES):
            point = inputs.copy()
            point[self._places] += trial[:-1] / self._units
            earlier, equilibrium = solve(point, earlier)
            gaps = np.zeros(len(trial))
            if linked:
                drivers = drivers_at(policy, equilibrium)
                is_due = True
                if tangent:
                    gaps[:-1] = self._gaps(equilibrium, tangent(drivers))
                    is_stale = not reaction or np.abs(drivers - tangent.drivers).max() > NEAR
                    is_due = is_stale and np.abs(gaps).max() <= SETTLED
                if is_due:
                    reaction = react(policy, point, drivers)
                    totals = totals_of(policy, reaction)
                    before, gaps[:-1] = gaps.copy(), self._gaps(equilibrium, totals)
                    if tangent:
                        tangent = tangent.through(drivers, totals)
                        tried = [(old, gap + gaps - before) for old, gap in tried]
            if holds:
                gaps[-1] = -BUDGET_WEIGHT * budget_gap(equilibrium)
            if np.abs(gaps).max() <= TOLERANCE:
                if linked:
                    self.feedback(equilibrium, reaction)
                return earlier
            tried = [*tried[-REMEMBERED:], (trial, gaps)]
            trial = _mixed(tried)
            if holds and holder:
                held = float(np.clip(trial[-1] / worth, holder.low, holder.high))
                if held == inputs[policy.held] and held in (holder.low, holder.high):
                    raise SolveError(_out_of_reach(holder.name, held))
                inputs, trial[-1] = policy.holding(inputs, held), held * worth
        raise SolveError(
            f"After {MOST_PASSES} passes the CGE model and the law still differ by "
            f"{np.abs(gaps).max():.1e}. Try a smaller shock, or another law.holds_revenue."
        )

    def _gaps(self, equilibrium: Equilibrium, totals: Vector) -> Vector:
        wanted = agreed_inputs(self.policy, equilibrium, totals)
        return (wanted - equilibrium.point)[self._places] * self._units

    def _drifts(self, point: Vector) -> Vector:
        first = np.zeros(len(point))
        wedges = self.policy.wedges(point)
        first[self.policy.model.at("law_wedge", wedges)] = list(wedges.values())
        return (point - first)[self._places] * self._units

    def _worth(self, inputs: Vector) -> float:
        """What one unit of the holding parameter does for the budget in the first round."""
        policy, holder = self.policy, self.policy.reform.holder
        assert holder is not None
        model, held = policy.model, inputs[policy.held]
        step = 0.05 * (abs(held) or min(holder.high - holder.low, 1000.0))
        step = step if held + step <= holder.high else -step
        revenue = list(model.flow_places["revenue"].values())
        paid = [model.flow_places["transfer"][key] for key in model.places["transfer_drift"]]
        paid += model.flow_places["new_benefits"].values()
        points = (model.at_level(p, 1.0) for p in (inputs, policy.holding(inputs, held + step)))
        before, after = map(model.flows, points)
        gain = (after - before)[revenue].sum() - (after - before)[paid].sum()
        if abs(gain) < 1e-12:
            raise SolveError(
                f"No equilibrium exists: {holder.name} does not move the budget near {held:g}. "
                "Choose another law.holds_revenue, or set it a first guess at which it does."
            )
        return float(BUDGET_WEIGHT * gain / step)


def budget_gap(equilibrium: Equilibrium) -> float:
    """The rise in the government's real balance before any financing, as a share of GDP."""
    place = equilibrium.model.places["real_government_saving"][None]
    rise = equilibrium.point[place] - equilibrium.model.benchmark[place]
    return float(rise - equilibrium.value("financing"))


def _mixed(tried: list[tuple[Vector, Vector]]) -> Vector:
    trials, gaps = (np.array(column) for column in zip(*tried, strict=True))
    moves, changes = np.diff(trials, axis=0), np.diff(gaps, axis=0)
    if not len(moves):
        return trials[-1] + gaps[-1]
    weights = np.linalg.lstsq(changes.T, gaps[-1], rcond=1e-10)[0]
    return trials[-1] + gaps[-1] - weights @ (moves + changes)


def _out_of_reach(name: str, bound: float) -> str:
    return (
        f"No equilibrium exists: {name} cannot hold the budget even at {bound:g}, the end of its "
        "range. Try a smaller reform, or another law.holds_revenue."
    )
