"""The PIS-COFINS study as its paper has it: tax bases (equation 11) and totals (Table 4.2)."""

from collections.abc import Collection, Mapping
from dataclasses import replace

import numpy as np

from aliquota.reform.assembly import Reform
from aliquota.reform.rates import base_rates
from aliquota.reform.taxes import tax_change
from aliquota.scenario.loading import load_scenario
from aliquota.scenario.schema import Scenario
from cge.closure.choices import Closure
from cge.economy.economy import Economy
from cge.model.elasticities import place_elasticities
from cge.model.model import Model, build_model
from cge.reform.changes import Change, apply_changes, levies_in
from cge.solver.solving import solve
from cge.solver.system import Equilibrium, System
from ingest import InputError, SolveError, suggest
from sam.matrix import Sam, TaxBase

TOLERANCE, MAX_ROUNDS = 1e-11, 60


def with_bases(matrix: Sam, bases: Mapping[str, TaxBase]) -> Sam:
    """The same cells, with some taxes read as falling on other bases."""
    for tax in bases.keys() - set(taxes := matrix.named("tax")):
        raise InputError(f'names the tax "{tax}", which the SAM lacks. {suggest(tax, taxes)}')
    rebased = {tax: replace(matrix.accounts[tax], base=base) for tax, base in bases.items()}
    return replace(matrix, accounts={**matrix.accounts, **rebased}) if bases else matrix


def meet_totals(settings: Scenario, model: Model, reform: Reform) -> None:
    """Scale the rates of the entries with `weights` until SIMU 1's real revenue is their totals.

    That SIMU 1 has the paper's reform alone, and its preset's rules and elasticities. So the
    rates stay the same whatever else a scenario, a horizon or a sweep changes.
    """
    first: dict[tuple[str, ...], int] = {}
    for number, (table, *place) in enumerate(reform.locations):
        if table == "tax" and (entry := settings.tax[int(place[0])]).weights:
            first.setdefault(tuple(entry.name), number)
    numbers = [n for n in first.values() if np.any(reform.changes[n].addition)]
    if settings.closure.paper_totals == "first_round" or not numbers:
        return None
    changes = [reform.changes[number] for number in numbers]
    if later := _later_steps(model.economy, first):
        changes += later
        model = build_model(model.economy, levies_in(changes))
    system = _papers_system(model)
    wanted = np.array([_first_round(model.economy, change) for change in changes])
    found = None
    for _ in range(MAX_ROUNDS):
        found = solve(system, apply_changes(model, system.benchmark, changes), found, "newton")
        ratios = wanted / [_real_revenue(found, change) for change in changes]
        if np.abs(ratios - 1).max() < TOLERANCE:
            return reform.replace_changes(dict(zip(numbers, changes, strict=False)), model.economy)
        changes = [
            replace(c, addition=c.addition * r) for c, r in zip(changes, ratios, strict=True)
        ]
    raise SolveError(
        "No rates were found that raise the totals once the economy has reacted. Ask for less, or "
        'set closure.paper_totals = "first_round".'
    )


def _later_steps(economy: Economy, present: Collection[tuple[str, ...]]) -> list[Change]:
    """Table 4.2 is of the whole reform, so its domestic step takes the rates found with imports."""
    whole = load_scenario("pis-cofins").settings.tax
    missing = [e for e in whole if tuple(e.name) not in present and e.name[0] in economy.accounts]
    return [tax_change(entry, economy, base_rates(economy)) for entry in missing]


def _papers_system(model: Model) -> System:
    """Revenue is deflated by the price of all goods used at home."""
    point = model.benchmark.copy()
    for placed in place_elasticities(model, preset="paper"):
        placed.write(point, placed.elasticity.value)
    point[model.at("composite_weight")], point[model.at("gdp_deflator_weight")] = 1.0, 0.0
    return System(model, Closure(preset="paper"), point)


def _first_round(economy: Economy, change: Change) -> float:
    flows = np.array([economy.tax_bases[k.base][k.item, k.payer] for k in change.keys])
    return float((flows * change.addition).sum()) / economy.gdp


def _real_revenue(found: Equilibrium, change: Change) -> float:
    paid = sum(found.value("tax_paid", (levy.tax, levy.payer)) for levy in change.keys)
    return paid / found.value("revenue_deflator")
