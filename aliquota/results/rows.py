"""Every row of the results table for one simulation."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from aliquota.results.first_round import first_round_revenue
from aliquota.results.funds import funds_rows
from aliquota.results.law import law_rows
from aliquota.results.people import people_rows
from aliquota.results.table import numbers, rows_of
from aliquota.study.law.agreeing import budget_gap
from aliquota.study.study import Solution, Study, walras_gap
from cge.closure.closure import NEUTRAL_TARGETS
from cge.measures.effective_rates import effective_rates
from cge.solver.system import Equilibrium
from ingest import SolveError

ADDS_UP, AGREES = 1e-8, 1e-6


def simulation_rows(
    study: Study, simulation: str, solution: Solution, flows: pd.DataFrame
) -> Iterator[pd.DataFrame]:
    """`flows` is the solution's simulated SAM."""
    equilibrium = solution.equilibrium
    yield rows_of(study.rows, simulation, study.base, study.measure(solution))
    yield first_round_revenue(equilibrium, simulation, study.law.policy if study.law else None)
    if study.law:
        yield law_rows(study.law, equilibrium, simulation)
    yield from funds_rows(study, simulation)
    yield _effective_rates(study.benchmark, equilibrium, simulation)
    yield from people_rows(study, simulation, solution)
    yield numbers("checks", simulation, _checks(study, solution, flows))


def _effective_rates(base: Equilibrium, after: Equilibrium, simulation: str) -> pd.DataFrame:
    before = effective_rates(base).unstack()
    rows = [("effective_rates", indicator, product) for indicator, product in before.index]
    values = effective_rates(after).unstack().reindex(before.index)
    return rows_of(rows, simulation, before.to_numpy(), values.to_numpy())


def _checks(study: Study, solution: Solution, flows: pd.DataFrame) -> Iterator[tuple[str, float]]:
    equilibrium, economy = solution.equilibrium, study.economy
    gdp = economy.gdp * equilibrium.value("nominal_gdp")
    yield "benchmark_residual", study.systems.benchmark_residual
    yield "residual", equilibrium.residual
    yield "walras", walras_gap(equilibrium)
    yield "simulated_sam_gap", float(np.abs(flows.sum(axis=0) - flows.sum(axis=1)).max() / gdp)
    if study.neutral_taxes:
        yield "neutrality_gap", _neutrality_gap(study, equilibrium, flows) / gdp
    yield from people_checks(study, solution)
    if solution.link is not None:
        charged = sum(equilibrium.table("cashback").values()) * economy.gdp
        if charged and study.population:
            yield "cashback_gap", abs(study.population.cashback_paid(equilibrium) / charged - 1)


def people_checks(study: Study, solution: Solution) -> Iterator[tuple[str, float]]:
    """Nothing is reported unless the people and the law agree with the CGE model."""
    equilibrium = solution.equilibrium
    if study.population:
        gap = study.population.adding_up_gap(equilibrium)
        if not gap <= ADDS_UP:
            raise SolveError(
                f"The people's incomes differ from the CGE model's by {gap:.1e} of a family type's "
                "income, so no distribution is reported. Check the SAM's family accounts."
            )
        yield "adding_up_gap", gap
    if study.law:
        if not (gap := study.law.feedback(equilibrium).gap()) <= AGREES:
            raise SolveError(
                f"The law's totals differ from the CGE model's by {gap:.1e} of an account, so "
                "nothing is reported. Check the SAM's taxes and benefits."
            )
        yield "law_gap", gap
        if study.law.policy.reform.holder and study.law.policy.is_reformed(equilibrium.point):
            yield "neutrality_gap", abs(budget_gap(equilibrium))
    if solution.link is not None:
        yield "link_gap", solution.link.rounds[-1].gap
        yield "link_rounds", len(solution.link.rounds)


def _neutrality_gap(study: Study, equilibrium: Equilibrium, flows: pd.DataFrame) -> float:
    """How far what neutrality holds is from its base, worked out again from the flows."""
    economy, value = study.economy, equilibrium.value
    target = study.systems.closure.neutral_target
    cashback = sum(equilibrium.table("cashback").values()) * economy.gdp
    held = study.systems.unreformed[study.model.at(NEUTRAL_TARGETS[target])][0] * economy.gdp
    if target == "share_of_gdp":
        counted = (
            value("counted", tax) * paid for tax, paid in equilibrium.table("revenue").items()
        )
        return abs(sum(counted) * economy.gdp - cashback - held * value("nominal_gdp"))
    if target == "deficit":
        return abs(flows.loc[economy.saving, economy.government] - held * value("revenue_deflator"))
    public = economy.named("government", "social_security")
    receipts = flows.loc[public].drop(columns=public).to_numpy().sum()
    return abs(receipts - cashback - held * value("revenue_deflator"))


def convergence(study: Study, solution: Solution) -> pd.DataFrame:
    """The link's rounds: for each labour type, the wage passed on and both models' employment."""
    rows = []
    if solution.link is not None and study.population is not None:
        employed = study.economy.employed
        for number, latest in enumerate(solution.link.rounds, start=1):
            for k, kind in enumerate(study.population.market.types):
                taken, offered = latest.employment[k], latest.supply[k]
                counts = (taken * employed[kind], offered * employed[kind])
                rows.append((number, kind, latest.real_wage[k], *counts, abs(offered - taken)))
    columns = ["round", "labour", "real_wage", "cge_employment", "microsim_employment", "gap"]
    return pd.DataFrame(rows, columns=columns)
