"""The law's results: totals, payers and beneficiaries, rates by centile, and first-round gains."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from aliquota.results.table import completed
from aliquota.study.books import A_YEAR_IN_MILLIONS
from aliquota.study.law.agreeing import Agreement
from aliquota.study.law.assessor import Amounts
from aliquota.study.law.effects import Applied
from aliquota.study.law.policy import Policy, mean_of
from aliquota.study.study import Study
from cge.model.model import Vector
from cge.solver.system import Equilibrium
from microsim.law.people import INCOMES
from microsim.measures.ranks import slices
from microsim.measures.tidy import Row, tidy
from microsim.tables.full_income import GROUPS
from sam.ibge.keys import TOP_INCOMES

CENTILES = {str(k + 1): (k / 100, (k + 1) / 100) for k in range(100)}
CENTILES |= {"top_0.1": (0.999, 1.0), "top_0.01": (0.9999, 1.0)}
A_CENTAVO = 0.005  # a month: less is neither paid nor received
RISE = 0.01  # in all of a person's incomes, over which marginal rates are taken


def law_rows(law: Agreement, equilibrium: Equilibrium, simulation: str) -> pd.DataFrame:
    """Without a legal reform there is only what the economy does to each tax and benefit."""
    policy, point = law.policy, equilibrium.point
    rows = [*_totals(policy, point, "law_totals", law.feedback(equilibrium).real_amounts())]
    if policy.parts:
        first = mean_of((weight, applied.amounts) for weight, applied in policy.mix(point))
        rows += _totals(policy, point, "law_first_round", first)
        rows += [*_people(policy, point), *_gains(policy, point), *_centiles(policy, point)]
        rows += law_changes(policy, point)
    return completed(tidy(rows), simulation)


def law_record(study: Study) -> dict[str, object]:
    """What run.json says of the law, if one was applied."""
    if study.law is None:
        return {}
    law, holder = study.law.policy.baseline.law, study.law.policy.reform.holder
    taxes = [name for name in study.law.policy.accounts if law.is_tax(name)]
    held = bool(holder and holder.whole_list)
    return {"law": {"baseline": law.label, "taxes": taxes, "held_is_factor": held}}


def _with_errors(
    table: str, indicator: str, group: str, levels: Sequence[float], errors: Sequence[float]
) -> Iterator[Row]:
    """`errors` are those of the base, the value and the change."""
    yield table, indicator, group, levels[0], levels[1]
    yield f"{table}_se", indicator, group, errors[0], errors[1]
    yield f"{table}_change_se", indicator, group, np.nan, errors[2]


def _sums(policy: Policy, table: str, name: str, before: Vector, after: Vector) -> Iterator[Row]:
    """The country's total of a figure for each family."""
    families = policy.ledger.families
    rows = np.flatnonzero((before != 0) | (after != 0))
    scores = np.array([before[rows], after[rows], (after - before)[rows]]) * families.weight[rows]
    errors = families.design.errors(scores, rows)
    return _with_errors(table, name, "", scores.sum(axis=1).tolist(), errors.tolist())


def _totals(policy: Policy, point: Vector, table: str, amounts: Amounts) -> Iterator[Row]:
    """R$ million a year. `net_cost` is the benefits less the taxes."""
    net = np.zeros((2, len(policy.ledger.families.type)))
    for name, pair in _before_and_after(policy, point, amounts):
        net -= policy.baseline.sign(name) * pair
        yield from _sums(policy, table, name, *pair)
    yield from _sums(policy, table, "net_cost", *net)


def law_totals(law: Agreement, equilibrium: Equilibrium) -> Iterator[Row]:
    """The table `law_totals`, less its net cost and its standard errors."""
    policy, amounts = law.policy, law.feedback(equilibrium).real_amounts()
    for name, pair in _before_and_after(policy, equilibrium.point, amounts):
        yield "law_totals", name, "", *pair @ policy.ledger.families.weight


def _before_and_after(
    policy: Policy, point: Vector, amounts: Amounts
) -> Iterator[tuple[str, Vector]]:
    """Each tax and benefit that someone has, for each family, in R$ million a year."""
    for name, own in amounts.items():
        scale = policy.cells[policy.accounts[name]].multipliers(point)[policy.ledger.families.type]
        pair = np.array([policy.baseline.amounts[name], own * scale]) * A_YEAR_IN_MILLIONS
        if pair.any():
            yield name, pair


def _people(policy: Policy, point: Vector) -> Iterator[Row]:
    """Who pays or gets each in the first round: persons, or families for a family's benefit."""

    def counted(applied: Applied) -> Amounts:
        by_family = policy.assessor.by_family
        return {n: by_family(np.abs(own) > A_CENTAVO) for n, own in applied.by_person.items()}

    before = counted(policy.baseline)
    for name, after in mean_of((w, counted(applied)) for w, applied in policy.mix(point)).items():
        if before[name].any() or after.any():
            yield from _sums(policy, "law_people", name, before[name], after)


def _gains(policy: Policy, point: Vector) -> Iterator[Row]:
    """R$ a month a head in the first round, by decile of full income."""
    ledger, families = policy.ledger, policy.ledger.families
    gain = np.zeros(len(families.size))
    for name, own in policy.weighted_first_round(point).items():
        gain -= policy.baseline.sign(name) * own
    people = families.weight * families.size * ~families.undeclared
    groups = slices(ledger.income / families.size, people, list(GROUPS.values()))
    figures = {"a_head": gain / families.size, "winners": gain > A_CENTAVO}
    figures["losers"] = gain < -A_CENTAVO
    for name, own in figures.items():
        for place, group in enumerate(GROUPS):
            row = groups[[place]]
            mean = float(row.data @ own[row.indices])
            scores = row.data * (own[row.indices] - mean)
            (error,) = families.design.errors(scores[None], row.indices)
            yield "law_gains", name, group, np.nan, mean
            yield "law_gains_se", name, group, np.nan, error


def _centiles(policy: Policy, point: Vector) -> Iterator[Row]:
    """Income tax, with that withheld on investments, and INSS, over each person's gross income.

    People with an income are ranked by it. Rates are ratios of each centile's sums.
    """
    assessor, people = policy.assessor, policy.assessor.people
    sources = {name: getattr(people, name) for name in (*INCOMES, *TOP_INCOMES)}
    income = np.sum(list(sources.values()), axis=0)
    sources["top_exclusive_tax"] = withheld = people.top_exclusive_tax
    richer = people.replace(**{name: own * (1 + RISE) for name, own in sources.items()})

    def figures(applied: Applied) -> Amounts:
        def taxes(amounts: Amounts) -> Vector:
            names = (name for name in applied.by_person if applied.law.is_tax(name))
            return np.sum([amounts[name] for name in names], axis=0)

        paid = taxes(applied.by_person)
        more = (taxes(assessor.amounts(applied.law, richer)) - paid) / RISE
        return {"average_rate": paid + withheld, "marginal_rate": more + withheld}

    before = figures(policy.baseline)
    after = mean_of((weight, figures(applied)) for weight, applied in policy.mix(point))
    ratios = {name: (before[name], after[name], income) for name in before}
    ratios["tax"] = before["average_rate"], after["average_rate"], np.ones(len(income))
    has = np.flatnonzero((income > 0) & (assessor.weight > 0))
    groups = slices(income[has], assessor.weight[has], list(CENTILES.values()))
    for place, group in enumerate(CENTILES):
        own = slice(*groups.indptr[place : place + 2])
        who, share = has[groups.indices[own]], groups.data[own]
        mean = float(share @ income[who])
        yield "law_centiles", "income", group, mean, mean
        for name, (old, new, over) in ratios.items():
            amounts, base = np.array([old[who], new[who], new[who] - old[who]]), share @ over[who]
            rates = amounts @ share / base
            scores = (amounts - rates[:, None] * over[who]) * share / base
            errors = assessor.families.design.errors(scores, assessor.family[who])
            yield from _with_errors("law_centiles", name, group, rates.tolist(), errors.tolist())


def law_changes(policy: Policy, point: Vector) -> Iterator[Row]:
    """Each parameter that the reform moves; a list has a row for each entry."""
    for name, before, after, *_ in policy.reform.changes(policy.mix(point)[-1][1].law):
        if np.ndim(before) == 0:
            yield "law_changes", name, "", float(np.sum(before)), float(np.sum(after))
            continue
        pairs = pd.DataFrame([before, after]).T
        for entry, old, new in pairs[pairs[0] != pairs[1]].itertuples():
            yield "law_changes", name, str(entry + 1), old, new
