"""What a reader must be told about a run's method, and the warnings that its results call for."""

from collections.abc import Iterator, Mapping
from itertools import compress

import numpy as np
import pandas as pd

from aliquota.study.burden import levied
from aliquota.study.funds import left_out
from aliquota.study.study import Solution, Study
from cge.economy.economy import Levy
from cge.measures.budget import PARTS
from cge.solver.system import Equilibrium
from notes import Note, warning

LARGE_WAGE_CHANGE = 0.15
LARGE_CAPITAL_CHANGE = 0.05
USUAL_DEFICIT_EFFECT = (0.3, 1.5)  # times the first round
NOTABLE_WASH = 0.05  # of the first round
SMALL_FIRST_ROUND = 1e-6  # of GDP


def cautions(study: Study, solutions: Mapping[str, Solution], table: pd.DataFrame) -> list[str]:
    equilibrium = solutions["simu1"].equilibrium
    return [
        *_method(study),
        *_frozen(study),
        *_idle_elasticities(study),
        *_dividends(study, equilibrium),
        *_overridden(study, equilibrium),
        *_jumping_wages(equilibrium),
        *_negative_rates(study, equilibrium),
        *_capital_deepening(study, equilibrium),
        *_exhausted_supply(study, solutions),
        *_unusual_deficit(study, table),
        *_private_levies(study),
        *left_out(study, set(table.loc[table["table"] == "funds", "group"])),
    ]


def _method(study: Study) -> Iterator[str]:
    closure = study.settings.closure
    if study.population:
        yield from study.population.notes
    if "simu2" in study.simulations and study.settings.jobs_rule == "queue":
        frozen = (closure.transfers, study.settings.microsimulation.transfers)
        if frozen == ("frozen", "indexed"):
            yield warning("closure.frozen_in_one_model")
    if not study.economy.unemployed and closure.labour in ("wage_curve", "fixed_real_wage"):
        yield Note("closure.no_unemployed")
    if closure.pay == "gross" and study.economy.unemployed and _changes_personal_income_tax(study):
        yield Note("closure.gross_pay")
    if not study.reform.changes:
        yield Note("closure.no_reform")


def _frozen(study: Study) -> Iterator[str]:
    """The model has no money, so a frozen benefit is fixed against some price."""
    closure = study.settings.closure
    in_survey = study.population and study.settings.microsimulation.transfers == "frozen"
    if closure.transfers == "frozen" or in_survey:
        anchor = str(closure.numeraire)
        is_usual = anchor in ("exchange_rate", "factor_price", "price_index")
        yield Note("closure.frozen", anchor=Note(f"closure.word_{anchor}") if is_usual else anchor)


def _idle_elasticities(study: Study) -> Iterator[str]:
    """Those that the scenario writes, and that its horizon or its SAM has no place for."""
    in_run = {placed.elasticity.name for placed in study.elasticities}
    written = [name for name, entries in study.settings.elasticities if entries]
    if idle := [name for name in written if name not in in_run]:
        yield warning("closure.idle_elasticities", names=idle)
    if yearly := [name for name in written if name in in_run and not study.systems.uses(name)]:
        yield Note("closure.yearly_elasticities", names=yearly)


def _dividends(study: Study, equilibrium: Equilibrium) -> Iterator[str]:
    value, is_used = equilibrium.value, study.systems.uses("new_equity")
    taxed = (
        share
        for name, share in equilibrium.table("new_equity_share").items()
        if abs(value("kept_share", name) - value("base_kept_share", name)) > 1e-8
    )
    for share in dict.fromkeys(taxed) if is_used else ():
        yield Note("closure.new_equity", share=share)


def _changes_personal_income_tax(study: Study) -> bool:
    economy = study.economy
    people = set(economy.named("family", "labour"))
    return any(
        levy.base == "income"
        and levy.payer in people
        and (rate != economy.tax_rates.get(levy, 0.0) or levy.tax in study.neutral_taxes)
        for levy, rate in study.reform.rates.items()
    )


def _overridden(study: Study, equilibrium: Equilibrium) -> Iterator[str]:
    """Where the closure does not do what the reform's entries suggest."""
    level_is_free = study.model.places["government_consumption"][None] in equilibrium.system.free
    closure = study.settings.closure
    if level_is_free and (closure.financing, closure.deficit) == ("spending", "moves"):
        return
    if level_is_free and study.settings.government_demand:
        yield warning("closure.level_of_purchases")


def _jumping_wages(equilibrium: Equilibrium) -> Iterator[str]:
    """Fixed employment turns a modest change in demand into a large one in wages."""
    for kind, wage in equilibrium.table("real_wage").items():
        if abs(wage - 1) > LARGE_WAGE_CHANGE and equilibrium.value("employment", kind) == 1:
            yield warning("closure.jumping_wage", kind=kind, change=wage - 1)


def _negative_rates(study: Study, equilibrium: Equilibrium) -> Iterator[str]:
    """Subsidies that no entry asked for."""
    equilibrium = study.population.lawless(equilibrium) if study.population else equilibrium
    negative = map(
        Levy._make, compress(study.model.places["tax_rate"], levied(equilibrium) < -1e-9)
    )
    written = study.reform.rates
    if turned := dict.fromkeys(levy.tax for levy in negative if written.get(levy, -1.0) >= 0):
        yield warning("closure.negative_rates", taxes=list(turned))


def _capital_deepening(study: Study, equilibrium: Equilibrium) -> Iterator[str]:
    change = equilibrium.value("investment") - 1
    if study.settings.closure.capital == "accumulates" and abs(change) > LARGE_CAPITAL_CHANGE:
        yield warning("closure.large_capital_change", change=change)


def _exhausted_supply(study: Study, solutions: Mapping[str, Solution]) -> Iterator[str]:
    linked = solutions[study.simulations[-1]].link
    if linked and study.population:
        market = study.population.market
        most = np.array([jobs[-1] for _, jobs in market.curves])
        if full := list(np.compress(linked.rounds[-1].supply >= most, market.types)):
            yield warning("closure.exhausted_supply", types=list(map(str, full)))


def _unusual_deficit(study: Study, table: pd.DataFrame) -> Iterator[str]:
    """Why the budget ends far from the first round, where no rule holds it at every step."""
    closure, (low, high) = study.settings.closure, USUAL_DEFICIT_EFFECT
    held_by_law = study.law and study.law.policy.reform.holder
    if study.neutral_taxes or held_by_law or closure.government != "fixed_consumption":
        return
    rows = table[table["table"] == "deficit_change"].set_index(["simulation", "indicator"])["value"]
    for number, simulation in enumerate(study.simulations, start=1):
        first, *later, total = rows[simulation][list(PARTS)]
        if abs(first) <= SMALL_FIRST_ROUND * study.economy.gdp:
            continue
        has_wash = abs(rows[simulation]["own_contributions"] / first) > NOTABLE_WASH
        if has_wash or not low <= total / first <= high:
            shares = sorted(zip(later, PARTS[1:], strict=False), key=lambda part: -abs(part[0]))
            causes = [
                Note(f"closure.{name}", share=amount / first)
                for amount, name in shares
                if abs(amount / first) >= 0.005
            ]
            yield Note("closure.deficit_gap", simulation=number, ratio=total / first, causes=causes)


def _private_levies(study: Study) -> Iterator[str]:
    """A change in these moves the cost of labour like a tax, but is no part of the budget."""
    if names := sorted(study.economy.private_levies.intersection(study.moved_taxes)):
        yield Note("closure.private_levies", names=names)
