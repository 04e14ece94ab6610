"""A scenario made ready to solve many times: for a run, its decomposition, or a sweep."""

import copy
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from aliquota.reform.assembly import Reform, assemble
from aliquota.reform.law import LawReform
from aliquota.reform.rates import base_rates
from aliquota.scenario.loading import LoadedScenario
from aliquota.study.inputs import Inputs, Progress
from aliquota.study.law.accounts import CONTRIBUTIONS, INCOME_TAX, levies_for_law
from aliquota.study.law.agreeing import Agreement
from aliquota.study.law.answer import Tangent
from aliquota.study.law.assessor import Assessor
from aliquota.study.law.policy import Policy, parts_of
from aliquota.study.law.scope import may_apply, notes_on, reform_of
from aliquota.study.link import Linked, Round, link
from aliquota.study.paper_rates import meet_totals
from aliquota.study.population import Population
from aliquota.study.systems import CONSISTENT, Systems
from cge.economy.reading import read_economy
from cge.measures.measures import Measures, Row
from cge.model.model import Model, Vector
from cge.reform.changes import apply_changes
from cge.solver.solving import Method, solve, with_factors
from cge.solver.system import Equilibrium, System
from ingest import InputError, SolveError
from microsim import Incomes
from microsim.law import Rule
from microsim.tables.full_income import GROUPS

_measures_of = lru_cache(maxsize=2)(Measures)


@dataclass(frozen=True, eq=False)
class Solution:
    """One simulation solved: the CGE model alone (simu1) or linked (simu2)."""

    equilibrium: Equilibrium
    link: Linked | None = None
    tangent: Tangent | None = None  # of the law, for re-solves of the same reform

    def as_start(self) -> "Solution":
        """The same, factorised at its own point, so that re-solves near it are quick."""
        ready = with_factors(self.equilibrium)
        return Solution(ready, replace(self.link, equilibrium=ready) if self.link else None)


class Study:
    """`inputs` gives a point, `solve` an equilibrium, and `measure` the values of `rows`."""

    law: Agreement | None = None
    _assembled: tuple[object, Reform, Model] | None = None

    def __init__(
        self, scenario: LoadedScenario, data: Inputs, progress: Progress, rules: Sequence[Rule] = ()
    ) -> None:
        self.economy, self._rules = read_economy(data.sam), rules
        self.population = None
        if data.survey is not None:
            progress("Estimating labour supply")
            self.population = Population(data.survey, self.economy, scenario.settings)
            self.economy.heads = self.population.heads()
        progress("Calibrating the CGE model")
        self._take_up(scenario)

    def variant(self, scenario: LoadedScenario) -> "Study":
        """A study of another reform or closure that shares this one's data and labour supply."""
        other = copy.copy(self)
        other._take_up(scenario)
        return other

    def at_horizon(self, horizon: str) -> "Study":
        """The same study at "short_run" or "long_run". Settings that the scenario wrote stay."""
        if horizon == self.settings.closure.horizon:
            return self
        return self.variant(self.scenario.with_closure(horizon=horizon))

    @property
    def moved_taxes(self) -> list[str]:
        """Those in which the reform's entries change some rate."""
        return self.reform.rates.moved_from(base_rates(self.economy))

    def _take_up(self, scenario: LoadedScenario) -> None:
        """Each step may reuse what it finds here from the study that this one is a variant of."""
        self.scenario, self.settings = scenario, scenario.settings
        assessor, law = self._law_of(scenario)
        self._assemble(law)
        self._apply_law(assessor, law)
        if self.population:
            self.population = self.population.joined_to(
                self.model, self.reform.flat_taxes, self.law, self.reform.vat
            )
        meet_totals(self.settings, self.model, self.reform)
        self._close()
        self._measure_base()

    def _assemble(self, law: LawReform | None) -> None:
        """The reform's changes, and a model with room for them."""
        scenario, vat = self.scenario, self.settings.vat
        if vat and vat.cashback and self.population is None:
            raise InputError(
                f"{scenario.origins.place(('vat', 'cashback'))} is paid family by family, which "
                "needs a survey. Remove it, or use a SAM from `aliquota sam build`."
            )
        shoppers = self.population.shoppers if self.population and vat else None
        parts, levies = (parts_of(law), levies_for_law(self.economy)) if law else ((), ())
        key = scenario.with_closure(horizon=None, deficit=None).settings, parts, scenario.origins
        if self._assembled is None or self._assembled[0] != key:  # horizons share one reform
            earlier = self._assembled[1] if self._assembled else None
            found = assemble(scenario, self.economy, shoppers, parts, levies, earlier)
            self._assembled = key, *found
        _, reform, self.model = self._assembled
        self.reform = replace(reform, notes=list(reform.notes))

    def _apply_law(self, assessor: Assessor | None, law: LawReform | None) -> None:
        earlier, self.law = self.law.policy if self.law else None, None
        if assessor and law:
            policy = Policy(assessor, law, self.model, self.settings.shock.scale, earlier)
            self.law = Agreement(policy)
            self.reform.notes += notes_on(policy, self.settings.shock.scale)

    def _close(self) -> None:
        """The closure, and a system of equations for each simulation."""
        linked = self.population is not None and self.settings.link.enabled
        self.simulations = ("simu1", "simu2") if linked else ("simu1",)
        earlier = getattr(self, "systems", None)
        self.systems: Systems = Systems(self.scenario, self.model, self.reform, linked, earlier)
        self.settings = self.settings.model_copy(update={"closure": self.systems.settings})
        self.horizon, self.financing = self.systems.closure.rules, self.reform.financing
        self.elasticities = self.systems.elasticities
        self.neutral_taxes = self.systems.neutral_taxes
        self._whole_reform = self._reformed(None)  # every draw of a sweep starts from it

    def _measure_base(self) -> None:
        self._measures, benchmark = _measures_of(self.model), self.model.benchmark
        self.rows = [*self._measures.rows, *self._rate_rows(), *self._family_rows()]
        self.benchmark = Equilibrium(self.systems.system("simu1", benchmark, False), benchmark, 0.0)
        incomes = self.population.families.base() if self.population else None
        self.base = self._values(self.benchmark, self._rates(self.benchmark, {}), incomes)

    def _law_of(self, scenario: LoadedScenario) -> tuple[Assessor | None, LawReform | None]:
        """With no legal reform, the law follows incomes only where the SAM has its accounts."""
        assessor = self.population.assessor if self.population else None
        has_accounts = {INCOME_TAX, CONTRIBUTIONS} <= set(self.economy.accounts)
        is_wanted = has_accounts or self.settings.law or self._rules
        if not (assessor and is_wanted and may_apply(self.settings, assessor.year)):
            assessor = None
        year = self.population.year if self.population else None
        return assessor, reform_of(scenario, assessor, year, self._rules)

    def inputs(
        self,
        in_force: Mapping[str, float] | None = None,
        elasticities: Sequence[float] | None = None,
    ) -> Vector:
        """The model's inputs under the reform, or some `in_force` parts of it, with other values
        for the entries of `self.elasticities` if given."""
        point = self._whole_reform.copy() if in_force is None else self._reformed(in_force)
        if elasticities is not None:
            for placed, value in zip(self.elasticities, elasticities, strict=True):
                placed.write(point, value)
        for name in dict.fromkeys(change.name for change in self.reform.changes):
            self._check_sign(name, point)
        return self.model.at_level(point, self.settings.closure.numeraire_level)

    def _reformed(self, in_force: Mapping[str, float] | None) -> Vector:
        scale, changes = self.settings.shock.scale, self.reform.changes

        def reformed(point: Vector) -> Vector:
            return apply_changes(self.model, point, changes, scale, in_force)

        base = self.systems.unreformed
        return self.law.policy.inputs(reformed, base) if self.law else reformed(base)

    def _check_sign(self, name: str, point: Vector) -> None:
        """A quantity cannot be negative, nor an index zero."""
        if name not in self.model.calibration.variables:
            return
        places = self.model.at(name)
        floor = np.where(self.model.positive[places], 1e-300, -np.inf)
        if name in ("government_demand", "transfer_scale"):
            floor = np.minimum(self.model.benchmark[places], -1e-15)
        if (low := places[point[places] < floor]).size:
            raise SolveError(
                f"No equilibrium exists: the reform takes {self.model.describe(low[0])} to "
                f"{point[low[0]]:.3g}, below what it can be. Try a smaller shock."
            )

    def solve(
        self,
        simulation: str,
        inputs: Vector,
        start: Solution | None = None,
        *,
        neutral: bool = True,
        report: Callable[..., None] = lambda *latest: None,
        system: System | None = None,
    ) -> Solution:
        """A first solve is by Ipopt; from a `start`, and in the link's rounds, it is by Newton."""
        system = system or self.systems.system(simulation, inputs, neutral)
        is_linked = simulation != "simu1" and self.population is not None
        rounds: list[Round] = []

        def once(inputs: Vector, start: Solution | None) -> tuple[Solution, Equilibrium]:
            chosen = self.settings.solver.method
            plain = chosen == "ipopt" or (chosen, simulation, start) == ("auto", "simu1", None)
            method: Method = "ipopt" if plain else "newton"
            if not (is_linked and self.population):
                found = solve(system, inputs, start.equilibrium if start else None, method)
                return Solution(found), found
            market, earlier = self.population.market, start.link if start else None
            linked = link(system, inputs, market, self.settings.link, earlier, method, count)
            linked = replace(linked, rounds=tuple(rounds))
            return Solution(linked.equilibrium, linked), linked.equilibrium

        def count(_: int, latest: Round) -> None:
            rounds.append(latest)
            report(len(rounds), latest)

        if self.law:
            begun = (start, start.equilibrium) if start else None
            solution = self.law.solve(
                once, inputs, begun, is_linked, neutral, start.tangent if start else None
            )
        else:
            solution = once(inputs, start)[0]
        if not walras_gap(solution.equilibrium) <= CONSISTENT:
            raise SolveError(
                f"Saving and investment differ by {walras_gap(solution.equilibrium):.1e} of GDP, "
                "so this is no equilibrium. Check that no swap fixes `walras`, and check the SAM."
            )
        self._check_financing(solution.equilibrium)
        return solution

    def start_for_draws(self, solution: Solution) -> Solution:
        """A start for many re-solves of the whole reform, at other elasticities."""
        return replace(solution.as_start(), tangent=self.tangent_at(solution))

    def tangent_at(self, solution: Solution, earlier: Tangent | None = None) -> Tangent | None:
        """The law's, if it answers to this solution's incomes."""
        if self.law is None or solution.link is None:
            return None
        return self.law.tangent_at(solution.equilibrium, earlier)

    def _check_financing(self, equilibrium: Equilibrium) -> None:
        if equilibrium.value("benefit_scale") < 0:
            raise SolveError(
                "No equilibrium exists: financing the reform takes more than all benefits. Try a "
                "smaller shock, or another closure.financing."
            )

    def incomes(self, solution: Solution) -> Incomes:
        assert self.population is not None
        return self.population.incomes(solution.equilibrium, solution.link is not None)

    def measure(self, solution: Solution, in_force: Mapping[str, float] | None = None) -> Vector:
        """The value of each of `rows`."""
        equilibrium = solution.equilibrium
        rates = self._rates(equilibrium, in_force)
        if self.population is None:
            return self._values(equilibrium, rates, None)
        followed = self.population.followed(equilibrium, solution.link is not None)
        return self._values(equilibrium, rates, self.incomes(solution), followed)

    def _values(
        self,
        equilibrium: Equilibrium,
        rates: list[float],
        incomes: Incomes | None,
        followed: Incomes | None = None,
    ) -> Vector:
        values = self._measures(equilibrium)
        if self.population is None or incomes is None:
            rows = self._measures.rows
            families = [v for r, v in zip(rows, values, strict=True) if r[1] == "disposable_income"]
        else:
            found = incomes.indicators(list(self.population.lines.values()))
            means = self.population.families.mean_by_type(followed or incomes)
            poverty = [getattr(line, f"fgt{k}") for line in found.poverty for k in range(3)]
            families = [*means.values(), found.mean, found.gini, found.theil_t, *poverty]
            families += self.population.full_deciles(equilibrium)
        return np.concatenate([values, rates, families])

    def _family_rows(self) -> list[Row]:
        if self.population is None:
            return [("families", "real_income", name) for name in self.economy.named("family")]
        families = self.population.families
        return [
            *(("families", "real_income", name) for name in families.mean_by_type(families.base())),
            *(("inequality", name, "") for name in ("mean_income", "gini", "theil_t")),
            *(("poverty", f"fgt{k}", line) for line in self.population.lines for k in range(3)),
            *(("full_deciles", "mean_income_by_base_rank", group) for group in GROUPS),
        ]

    def _rate_rows(self) -> list[Row]:
        rows = [("tax_rates", "standard_rate", self.settings.vat.name)] if self.settings.vat else []
        rows += [("tax_rates", "neutral_scale", name) for name in self._neutral_names()]
        holder = self.law.policy.reform.holder if self.law else None
        return rows + ([("law_held", holder.name, "")] if holder else [])

    def _neutral_names(self) -> dict[str, str]:
        """A tax for each name. A VAT's taxes move as one, under the word for them all."""
        groups = self.settings.vat.groups if self.settings.vat else {}
        words = [word for word, taxes in groups.items() if set(taxes) == set(self.neutral_taxes)]
        return {words[0] if words else tax: tax for tax in self.neutral_taxes}

    def _rates(self, equilibrium: Equilibrium, in_force: Mapping[str, float] | None) -> list[float]:
        rates = []
        if vat := self.reform.vat:
            rates.append(self.settings.shock.scale * vat.standard_rate(equilibrium, in_force))
        rates += [equilibrium.value("tax_scale", tax) for tax in self._neutral_names().values()]
        if self.law and self.law.policy.reform.holder:
            rates.append(self.law.policy.held_value(equilibrium.point))
        return rates


def walras_gap(equilibrium: Equilibrium) -> float:
    """Saving less investment, as a share of GDP."""
    return abs(equilibrium.value("walras")) / equilibrium.value("nominal_gdp")
