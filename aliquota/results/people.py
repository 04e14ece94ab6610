"""The results on people: the distribution, the burden of each tax, and a row for each family."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

import microsim
from aliquota.results.table import completed, rows_of
from aliquota.study.books import A_YEAR_IN_MILLIONS
from aliquota.study.burden import Burden, traced
from aliquota.study.population import Population
from aliquota.study.study import Solution, Study
from cge.measures.bearers import OTHERS
from cge.model.model import Vector
from ingest.threads import each
from microsim.tables.decomposition import split_poverty


def people_rows(study: Study, simulation: str, solution: Solution) -> Iterator[pd.DataFrame]:
    """The tables that sweeps do not follow; `Study.rows` has the rest."""
    borne = traced(solution.equilibrium)
    yield _bearers(borne, simulation)
    if (population := study.population) is None:
        return
    by_law = {}
    if population.law and (policy := population.law.policy).is_reformed(solution.equilibrium.point):
        borne = traced(population.lawless(solution.equilibrium))
        by_law = policy.by_account(policy.weighted_first_round(solution.equilibrium.point))
    burden, names = Burden(population.books, borne, population.flat_taxes), list(borne["after"])
    unchanged = {tax for tax in names if borne["before", tax].equals(borne["after", tax])}

    def before_and_after(tax: str) -> tuple[Vector, Vector]:
        before = burden.of("before", tax)
        after = before if tax in unchanged else burden.of("after", tax)
        return before, after + by_law.get(tax, 0.0)

    taxes = dict(zip(names, each(before_and_after, names), strict=True))
    full_income = population.outcome(solution.equilibrium).full_income
    frames = [population.ranks.tables(full_income), population.ranks.burden(taxes)]
    for frame in [*_distribution(study, population, solution), *frames]:
        yield completed(frame, simulation)
    yield _full_income_by_type(population, full_income, simulation)
    keyed = population.books.keyed
    rows = [("imputed", account, side) for account in keyed for side in ("key", "sam")]
    yield rows_of(rows, simulation, np.nan, np.ravel(list(keyed.values())))


def _bearers(borne: pd.DataFrame, simulation: str) -> pd.DataFrame:
    """Each tax's revenue by who bears it in the first round."""
    how = borne.index.get_level_values("how")
    sums = borne.groupby(np.where(how.isin(OTHERS), how, "families")).sum()
    sums = sums.reindex(["families", *OTHERS], fill_value=0.0)
    before, after = (sums[time].unstack() for time in ("before", "after"))
    rows = [("bearers", tax, bearer) for tax, bearer in after.index]
    return rows_of(rows, simulation, before.to_numpy(), after.to_numpy())


def _full_income_by_type(
    population: Population, after: np.ndarray, simulation: str
) -> pd.DataFrame:
    ledger = population.ledger
    rows = [("full_families", "full_income", family) for family in ledger.families.types]
    sums = (ledger.by_type(income) * A_YEAR_IN_MILLIONS for income in (ledger.income, after))
    return rows_of(rows, simulation, *sums)


def _distribution(
    study: Study, population: Population, solution: Solution
) -> Iterator[pd.DataFrame]:
    families, lines, equilibrium = population.families, population.lines, solution.equilibrium
    linked, incomes = solution.link is not None, study.incomes(solution)
    by_rank = microsim.distribution(
        families, incomes, lines, population.followed(equilibrium, linked)
    )
    yield by_rank[by_rank["table"] != "winners"]  # those are on full income
    yield microsim.standard_errors(families, incomes, lines)
    settings, usual = study.settings.microsimulation, microsim.Counting()
    if families.counting != usual:
        recounted = population.counted(usual)
        after = recounted.incomes(equilibrium, linked)
        yield _renamed(microsim.headline(recounted.families, after, lines), "usual")
    if not linked:
        return
    prices = equilibrium.value("price_index")
    if population.jobs == "queue":
        changes = population.changes(equilibrium)
        yield microsim.poverty_decomposition(families, changes, lines, prices)
        shared = families.after(_with_jobs_shared(changes))
        yield _renamed(microsim.headline(families, shared, lines), "shared_jobs")
    else:
        outcome, public = population.outcome(equilibrium, linked), population.settler.public
        yield split_poverty(
            lambda causes: outcome.survey_income_from(causes, public, prices), lines
        )
    if settings.transfers == "frozen":
        indexed = population.incomes(equilibrium, linked, index_all=True)
        yield _renamed(microsim.headline(families, indexed, lines), "indexed")


def _with_jobs_shared(changes: microsim.Changes) -> microsim.Changes:
    """No queue: all workers of a type share its change in jobs, as they do in the CGE model."""
    assert isinstance(changes.wage, Mapping)
    earnings = {kind: w * changes.employment.get(kind, 1.0) for kind, w in changes.wage.items()}
    return replace(changes, wage=earnings, employment={})


def _renamed(headline: pd.DataFrame, suffix: str) -> pd.DataFrame:
    kept = headline[headline["table"].isin(["inequality", "poverty"])]
    return kept.assign(table=kept["table"] + f"_{suffix}")


def family_table(study: Study, solution: Solution) -> pd.DataFrame:
    """A row for each family, in real R$ a month. One whose worker moves in part has its mean."""
    if (population := study.population) is None:
        return pd.DataFrame()
    families, ledger, after = population.families, population.ledger, study.incomes(solution)
    outcome, base = population.outcome(solution.equilibrium), families.base()
    counted = np.bincount(after.family, after.weight)
    mean = np.bincount(after.family, after.weight * after.income) / np.where(counted, counted, 1)
    mean = np.maximum(mean, np.minimum(base.income, 0))  # a chance of work is no debt
    unknown = np.full(len(counted), None)
    columns = {
        "family": np.arange(len(counted)),
        "weight": families.weight,
        "persons": families.size.astype(int),
        "state": families.groups.get("state", unknown),
        "area": families.groups.get("area", unknown),
        "family_type": np.array(families.types)[families.type],
        "income_before": base.income * families.size,
        "income_after": np.where(counted, mean, after.income[: len(counted)]) * families.size,
        "full_income_before": ledger.income,
        "full_income_after": outcome.full_income,
        "spending": ledger.spending,
        "undeclared": families.undeclared.astype(int),
        "stratum": families.design.stratum[families.design.unit],
        "sampling_unit": families.design.unit,
    }
    if population.draws_jobs:
        columns["jobs_gained"] = outcome.jobs
    return pd.DataFrame(columns)
