"""A scenario's [closure] and [elasticities], as the systems of equations that it solves."""

from dataclasses import replace
from typing import Any

import numpy as np

from aliquota.reform.assembly import Reform
from aliquota.reform.financing import Financing
from aliquota.reform.taxes import select_taxes
from aliquota.scenario.loading import LoadedScenario
from aliquota.scenario.schema import Scenario
from aliquota.study.instruments import check_instruments
from cge.closure.choices import CHOICES, DEFAULTS, Closure, Swap, defaults_of, rules_of
from cge.closure.closure import completed
from cge.model.elasticities import Elasticity, place_elasticities
from cge.model.model import Model, Vector
from cge.reform.changes import apply_changes
from cge.solver.diagnosis import base_with_new_taxes, check_closure
from cge.solver.system import System
from ingest import InputError

CONSISTENT = 1e-8  # the benchmark residual and Walras' law must hold to this
SETTINGS = ("horizon", "preset", *CHOICES, "numeraire", "neutral_target")
FROZEN_AGAINST = "exchange_rate"  # at any horizon, unless the scenario names a numeraire
NEEDED_BY = {  # elasticities that only some closures use, and the equation of each
    "wage_curve": "wage_curve",
    "labour_supply": "labour_supply",
    "investment_return": "investment_demand",
    "new_equity": "investment_demand",
}


def leaves_it_to_neutral_tax(scenario: Scenario) -> bool:
    """Whether a scenario has a neutral tax with no target, and names nothing else to pay."""
    closure, years, dynamics = scenario.closure, scenario.years, scenario.dynamics
    rule = {"debt_response", "financing_delay", "upfront_share", "repay"}
    others = (
        closure.financing,
        closure.deficit == "moves",
        closure.government not in (None, DEFAULTS["government"]),
        any("government_saving" in s.fix or "primary_balance" in s.fix for s in closure.swap),
        years and rule & years.model_fields_set,
        dynamics and dynamics.financing not in (None, "model"),
    )
    return bool(closure.neutral_tax) and closure.neutral_target is None and not any(others)


class Systems:
    """The base year under the scenario's settings, and a checked system for each simulation.

    `closure` is the scenario's, completed, and `settings` is the same as a scenario writes it.
    """

    def __init__(
        self,
        scenario: LoadedScenario,
        model: Model,
        reform: Reform,
        linked: bool,
        earlier: "Systems | None" = None,
    ) -> None:
        self._model, self._reform, self._settings = model, reform, scenario.settings.closure
        self._systems: dict[Closure, System] = {}
        self._sound: dict[Closure, bytes] = {}  # the rates with which each passed its check
        own = [
            Elasticity(name, **entry.model_dump() | {"accounts": tuple(entry.accounts)})
            for name, entries in scenario.settings.elasticities
            for entry in entries
        ]
        with scenario.origins.at("elasticities"):
            self._elasticities = place_elasticities(model, own, self._settings.preset)
        with scenario.origins.at("closure"):
            self.neutral_taxes = self._find_neutral_taxes()
            self.closure = self._complete(scenario.settings)
            self.unreformed = self._apply_settings()
            if earlier and self._has_same_base(earlier):
                self._systems, self._sound = dict(earlier._systems), dict(earlier._sound)
            whole = apply_changes(model, self.unreformed, reform.changes)
            whole = model.at_level(whole, self._settings.numeraire_level)
            checked = {"simu1": self.under("simu1")}
            self._check(checked["simu1"], whole)
            if linked:
                checked["simu2"] = self._linked_system(whole)
        resolved = {name: getattr(self.closure, name) for name in (*SETTINGS, "financing")}
        self.settings = self._settings.model_copy(update=resolved)
        # [years] passes through both horizons, and so uses the elasticities of each.
        uses_all = scenario.settings.years and self.closure.rules != "paper"
        self.elasticities = [
            e for e in self._elasticities if uses_all or self.uses(e.elasticity.name)
        ]
        self._neutral_rates = model.rates_of(self.neutral_taxes)
        self._financing_rates = model.rates_of(reform.financing.taxes)
        check_instruments(scenario, reform, checked, whole)
        self.benchmark_residual = self._check_benchmark()

    def system(self, simulation: str, inputs: Vector, neutral: bool = True) -> System:
        """A tax holds its target only once it has rates: a new one has none at a scale of 0."""
        idle: dict[str, Any] = {}
        if not (neutral and self.can_be_neutral(inputs)):
            idle["neutral_taxes"] = ()
        if self._financing_rates.size and not inputs[self._financing_rates].any():
            idle["deficit"] = "moves"
        return self.under(simulation, **idle)

    def under(self, simulation: str, **settings: Any) -> System:
        """A simulation's system, with some settings of the closure replaced."""
        closure = replace(self.closure, linked=simulation == "simu2", **settings)
        if closure not in self._systems:
            level = self._settings.numeraire_level
            self._systems[closure] = System(self._model, closure, self.unreformed, level)
        return self._systems[closure]

    def _has_same_base(self, other: "Systems") -> bool:
        """Whether the other's systems are the very ones that this would build."""
        ours, theirs = self._model, other._model
        return (
            ours.economy is theirs.economy
            and ours.residuals is theirs.residuals
            and self._settings.numeraire_level == other._settings.numeraire_level
            and np.array_equal(ours.benchmark, theirs.benchmark)
            and np.array_equal(self.unreformed, other.unreformed)
        )

    def _check(self, system: System, whole: Vector) -> None:
        """What a closure determines depends on which rates a new tax has, not on their size."""
        point = np.sign(base_with_new_taxes(system, whole)).tobytes()
        if self._sound.get(system.closure) != point:
            check_closure(system, whole)
            self._sound[system.closure] = point

    def can_be_neutral(self, inputs: Vector) -> bool:
        return bool(inputs[self._neutral_rates].any())

    def uses(self, elasticity: str) -> bool:
        """Whether an elasticity has a part in this closure."""
        if elasticity not in NEEDED_BY:
            return True
        if NEEDED_BY[elasticity] == "investment_demand" and self.closure.capital == "accumulates":
            return elasticity == "new_equity"  # the return is fixed, whatever its elasticity
        return any(
            NEEDED_BY[elasticity] in choice.get("on", ()) for choice in self.closure.choices()
        )

    def _complete(self, scenario: Scenario) -> Closure:
        """Naming who finances a reform holds the deficit, unless a path phases that in."""
        model, settings, financing = self._model, self._settings, self._reform.financing
        written = {name: getattr(settings, name) or "" for name in SETTINGS}
        is_named = bool(settings.financing) and not (scenario.years or scenario.dynamics)
        written["deficit"] = written["deficit"] or ("held" if is_named else "")
        usual = defaults_of(rules_of(settings.horizon, settings.preset))
        if (settings.deficit or usual["deficit"]) == "held" and leaves_it_to_neutral_tax(scenario):
            written |= {"neutral_target": "deficit", "deficit": ""}
        if "frozen" in (settings.transfers, scenario.microsimulation.transfers):
            written["numeraire"] = written["numeraire"] or FROZEN_AGAINST
        closure = Closure(
            **written,  # type: ignore[arg-type]
            swaps=tuple(Swap(swap.fix, swap.free) for swap in settings.swap),
            neutral_taxes=self.neutral_taxes,
            financing=financing.word,
            financing_taxes=financing.taxes,
        )
        changes = (c for c in self._reform.changes if c.name in model.calibration.variables)
        closure = completed(model, closure, [p for c in changes for p in model.at(c.name, c.keys)])
        self._check_financing(closure, is_named)
        demand = scenario.government_demand
        is_undone = is_named and (financing.word, closure.deficit) == ("spending", "held")
        if is_undone and demand and not any(entry.sectors for entry in demand):
            raise InputError(
                'has financing = "spending", which undoes a [[government_demand]] that moves all '
                "purchases alike. Name its `sectors`, or choose other financing."
            )
        return closure

    def _check_financing(self, closure: Closure, is_named: bool) -> None:
        financing, settings = self._reform.financing, self._settings
        sets_financing = any(change.name == "financing" for change in self._reform.changes)
        if closure.deficit == "moves":
            if is_named and financing.word != Financing().word and not sets_financing:
                raise InputError(
                    f'has financing = "{financing.word}", which pays for nothing while the '
                    'deficit moves. Remove it, or set deficit = "held".'
                )
        elif self.neutral_taxes and closure.neutral_target == "deficit":
            raise InputError(
                "holds the deficit twice, by neutral_tax and by `financing`. Remove one."
            )
        elif self.neutral_taxes and financing.taxes:
            among = select_taxes(self._model.economy, settings.neutral_among, self._reform.rates)
            if not settings.neutral_among or set(among).intersection(financing.taxes):
                raise InputError(
                    f"holds revenue with {settings.neutral_tax}, which would undo whatever "
                    f'{financing.word} raises to hold the deficit. Finance by "lump_sum", '
                    '"transfers" or "spending", or set neutral_target = "deficit" alone.'
                )

    def _find_neutral_taxes(self) -> tuple[str, ...]:
        word, rates = self._settings.neutral_tax, self._reform.rates
        if not word:
            return ()
        levied = {tax for tax, own in rates.by_tax.items() if any(own.values())}
        named = select_taxes(self._model.economy, [word], rates)
        if not levied.intersection(named):
            raise InputError(
                f'has neutral_tax = "{word}", which has no rates to scale after the reform. Give '
                "it a first guess above zero, or choose another tax."
            )
        return tuple(tax for tax in named if tax in levied)

    def _apply_settings(self) -> Vector:
        model, settings = self._model, self._settings
        point = model.benchmark.copy()
        for placed in self._elasticities:
            placed.write(point, placed.elasticity.value)
        self._reform.financing.prepare(model, point)
        point[model.at("transfer_indexation")] = settings.transfers == "indexed"
        point[model.at("composite_weight")] = settings.price_index == "composite"
        point[model.at("gdp_deflator_weight")] = settings.revenue_deflator == "gdp"
        if settings.neutral_among:
            counted = select_taxes(model.economy, settings.neutral_among, self._reform.rates)
            vat = self._reform.vat  # a residual stands for revenue of the VAT, which counts too
            standard = vat.vat.shares if vat and vat.has_residual else ()
            counted = sorted({*counted, *self.neutral_taxes, *standard})
            point[model.at("counted")] = 0.0
            point[model.at("counted", counted)] = 1.0
            paid = sum(v for levy, v in model.economy.levies.items() if levy.tax in counted)
            point[model.at("revenue_share")] = paid / model.economy.gdp
        return point

    def _linked_system(self, whole: Vector) -> System:
        """The microsimulation says how many work, so the CGE model takes that as fixed."""
        try:
            self._check(self.under("simu2"), whole)
        except InputError as error:
            raise InputError(
                f"{error} This is in SIMU 2, where the microsimulation sets employment; "
                "`enabled = false` under [link] runs SIMU 1 alone."
            ) from None
        return self.under("simu2")

    def _check_benchmark(self) -> float:
        system = self.under("simu1", neutral_taxes=())
        gaps = np.nan_to_num(np.abs(system.residuals(system.benchmark)), nan=np.inf)
        if gaps.max() > CONSISTENT:
            raise InputError(
                f"{self._model.economy.sam.name}: the model cannot reproduce "
                f"{system.equation(int(gaps.argmax()))}. Check that account's role and cells."
            )
        return float(gaps.max())
