"""From one year to the next. Each year is a short run, and what it holds fixed then moves.

The state is what a year inherits: capital, plans to invest, the labour market's norms, and two
debts, each with the catch-up of the rule that repays it. Debts are real, in excess of the baseline,
and over its GDP. The state rests only where the long-run closure holds.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from aliquota.paths.dynamics.handover import fiscal_impulse, reform_alone
from aliquota.paths.financing import FinancingRule, has_rule, yearly_rule
from aliquota.paths.years.drifts import labour_drifts
from aliquota.scenario.years import Years
from aliquota.study.study import Solution, Study
from cge.accumulation import next_capital
from cge.model.model import Vector
from cge.solver.system import Equilibrium

SAVING_RESPONSE = 0.2  # the share of the extra foreign debt that families make up in a year
DEBT, FOREIGN_DEBT, BOOKS = 0, 2, 4  # a state begins with each debt, followed by its catch-up


@dataclass(frozen=True, eq=False)
class Policy:
    """What the government does in a year, but for its answer to debt."""

    inputs: Vector
    responding: bool  # to debt: not during the financing's delay


class Transition:
    """The law of motion of one simulation. `study` is at the short run, or the paper's rules."""

    def __init__(
        self,
        study: Study,
        simulation: str,
        years: Years,
        elasticities: Sequence[float] | None = None,
    ) -> None:
        self.study, self.simulation, self.years = study, simulation, years
        self._elasticities, model = elasticities, study.model
        self.rule = yearly_rule(years, study.settings.dynamics)
        self.keeps_debt = has_rule(study, years)
        self._at = {name: model.places[name][None] for name in _SCALARS}
        system, closure = study.systems.system(simulation, study.inputs()), study.settings.closure
        free = {name for name, place in self._at.items() if place in system.free}
        deficit_moves = free >= {"real_government_saving", "government_saving_rate"}
        self.finances = self.keeps_debt and deficit_moves and "financing" not in free
        self.repays_abroad = closure.external == "borrowing" and "saving_shift" not in free
        self._after_tax = study.horizon != "paper"
        linked = simulation == "simu2"
        self.drifts = labour_drifts(study, system, linked) if self._after_tax else []
        follows_returns = closure.investment == "return_led"
        is_written = "mobility" in years.model_fields_set
        self.mobility = None if follows_returns and not is_written else years.mobility

        built = list(model.places["net_return"])
        kinds = dict.fromkeys(kind for kind, _ in built)
        capital = [*model.at("capital_stock", built), *model.at("capital_supply", kinds)]
        inherited = [np.setdiff1d(np.array(capital, np.intp), system.free)]
        self.plans = follows_returns and bool(years.lagged_return)
        self._planned = model.at("planned_investment", built if self.plans else ())
        self._returns = model.at("net_return", built if self.plans else ())
        self._elasticity = model.at("investment_elasticity", (a for _, a in built if self.plans))
        inherited.append(self._planned)
        self._places = np.concatenate([*inherited, *(drift.places for drift in self.drifts)])
        self.start = np.concatenate([np.zeros(BOOKS), np.log(model.benchmark[self._places])])
        families = study.economy.named("family")
        self._family_income = model.benchmark[model.at("income", families)].sum()
        self._policies: dict[tuple[float, ...], Vector] = {}

    def policy(self, in_force: Mapping[str, float], responding: bool) -> Policy:
        """The reform in force, with the share of its first-round cost that is offset at once."""
        key = tuple(in_force.values())
        if key not in self._policies:
            inputs = self._policies[key] = self.study.inputs(in_force, self._elasticities)
            if self.finances and self.rule.upfront_share:  # solved, for any neutral tax's rate
                solved = self.study.solve("simu1", inputs).equilibrium
                cost = fiscal_impulse(reform_alone(solved), 1.0).cost
                inputs[self._at["financing"]] = self.rule.upfront_share * cost
        return Policy(self._policies[key], responding)

    def inputs(self, state: Vector, policy: Policy) -> Vector:
        inputs, at, years = policy.inputs.copy(), self._at, self.years
        inputs[self._places] = np.exp(state[BOOKS:]) * self._lifted(policy)
        if self.keeps_debt:
            inputs[at["debt_interest"]] = years.interest_rate * state[DEBT] / (1 + years.growth)
        if self.finances and policy.responding:
            inputs[at["financing"]] += _raised(self.rule, *state[DEBT : DEBT + 2])
        if self.repays_abroad:
            saved = _raised(FinancingRule(SAVING_RESPONSE), *state[FOREIGN_DEBT : FOREIGN_DEBT + 2])
            inputs[at["saving_shift"]] += saved / self._family_income
        return inputs

    def solve(self, state: Vector, policy: Policy, start: Solution | None) -> Solution:
        return self.study.solve(self.simulation, self.inputs(state, policy), start)

    def following(self, state: Vector, policy: Policy, equilibrium: Equilibrium) -> Vector:
        """What next year inherits."""
        years, point = self.years, equilibrium.point
        renewal = (years.depreciation + years.growth) / (1 + years.growth)
        moved = next_capital(equilibrium, point, renewal, self.mobility, self._after_tax).copy()
        weight = years.lagged_return * point[self._elasticity]
        moved[self._planned] = point[self._returns] ** weight
        for drift in self.drifts:
            moved[drift.places] = drift.moved(equilibrium, years.adjustment)
        books = np.zeros(BOOKS)
        if self.keeps_debt:
            deficit = -self._change(equilibrium, "real_government_saving")  # with the interest
            books[DEBT] = state[DEBT] / (1 + years.growth) + deficit
        if self.finances and policy.responding and self.rule.repay:
            books[DEBT + 1] = state[DEBT + 1] + self.rule.catch_up * state[DEBT]
        if self.repays_abroad:  # interest is added to this debt, and paid with it
            owed = state[FOREIGN_DEBT] * (1 + years.interest_rate) / (1 + years.growth)
            books[FOREIGN_DEBT] = owed + self._change(equilibrium, "foreign_saving_share")
            catch_up = FinancingRule(SAVING_RESPONSE).catch_up * state[FOREIGN_DEBT]
            books[FOREIGN_DEBT + 1] = state[FOREIGN_DEBT + 1] + catch_up
        return np.concatenate([books, np.log(moved[self._places] / self._lifted(policy))])

    def _lifted(self, policy: Policy) -> Vector:
        """What a minimum wage adds to public pay, on top of the state."""
        is_pay = np.isin(self._places, self.study.model.at("real_wage"))
        return np.where(is_pay, policy.inputs[self._places], 1.0)

    def _change(self, equilibrium: Equilibrium, name: str) -> float:
        place = self._at[name]
        return float(equilibrium.point[place] - self.study.model.benchmark[place])


_SCALARS = (
    "financing",
    "debt_interest",
    "real_government_saving",
    "government_saving_rate",
    "saving_shift",
    "foreign_saving_share",
)


def _raised(rule: FinancingRule, debt: float, catch_up: float) -> float:
    return (rule.debt_response + rule.catch_up) * debt + catch_up
