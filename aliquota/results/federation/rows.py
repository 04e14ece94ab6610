"""The rows and notes on states and levels of government."""

from collections.abc import Iterator, Mapping

import numpy as np
import pandas as pd

from aliquota.results.federation import ibs, levels
from aliquota.results.federation.geography import (
    geography,
    is_brazilian,
    published,
    shares,
    year_of,
)
from aliquota.results.federation.regional import Regional, regional
from aliquota.results.federation.residents import Residents, has_every_state, residents
from aliquota.results.federation.sharing import LEVELS, UNION
from aliquota.results.table import rows_of
from aliquota.study.study import Solution, Study
from cge.economy.economy import totals
from cge.model.model import Vector
from cge.solver.system import Equilibrium
from notes import Note
from pnad import STATES

ROUNDING = 1e-12  # of GDP
Figures = dict[tuple[str, str, str], tuple[float, float]]


def federation(
    study: Study, solutions: Mapping[str, Solution], table: pd.DataFrame
) -> tuple[list[pd.DataFrame], list[Note]]:
    """Rows and notes, from the national `table` so far. A foreign SAM has none."""
    if not is_brazilian(study.economy.sam):
        return [], []
    has_states = _has_states(study)
    frames, notes = [], [Note("states.sharing")]
    for simulation, solution in solutions.items():
        after = solution.equilibrium
        figures: Figures = {}
        people, states = _placed(study, after)
        if has_states:
            figures |= _by_state("by_state", gdp=states.gdp, employment=states.jobs.sum(axis=1))
        if people.income is not None:
            none = np.full(len(STATES), np.nan)
            mix, errors = (
                np.array([none, k]) for k in (states.pay_from_sector_mix, people.income_error)
            )
            figures |= _by_state("by_state_change_se", full_income=errors)
            figures |= _by_state("by_state", full_income=people.income, pay_from_sector_mix=mix)
        revenue = _Revenue(study, states, after, table[table["simulation"] == simulation])
        figures |= revenue.by_level() | (revenue.by_state() if has_states else {})
        frames.append(rows_of(list(figures), simulation, *np.array(list(figures.values())).T))
        notes += revenue.notes(has_states)
    notes.append(Note("states.method") if has_states else Note("states.none"))
    return frames, notes


def revenue_by_level(study: Study, after: Equilibrium, rows: pd.DataFrame) -> Figures:
    """That table alone, from one simulation's `rows`."""
    figures = _Revenue(study, None, after, rows).by_level()
    return {row: pair for row, pair in figures.items() if row[0] == "revenue_by_level"}


def _has_states(study: Study) -> bool:
    return study.population is None or has_every_state(study.population)


def _placed(study: Study, after: Equilibrium) -> tuple[Residents, Regional]:
    where = geography(study.economy.sam)
    people = residents(where, study.population if _has_states(study) else None, after)
    return people, regional(where, people, after)


def _by_state(table: str, **pairs: Vector) -> Figures:
    return {
        (table, indicator, state): (base, value)
        for indicator, pair in pairs.items()
        for state, base, value in zip(STATES, *pair, strict=True)
    }


class _Revenue:
    """One simulation's real revenue. Only IBS needs the `states`, and finds them if it must."""

    def __init__(
        self,
        study: Study,
        states: Regional | None,
        after: Equilibrium,
        rows: pd.DataFrame,
    ) -> None:
        self._study, self._after, self._year = study, after, year_of(study.economy.sam)
        law, first_round = (
            rows[rows["table"] == name].set_index("indicator")
            for name in ("law_totals", "first_round_revenue")
        )
        both = {"base": study.benchmark, "value": after}
        paid = {k: levels.receipts(study, own, law[k].to_dict()) for k, own in both.items()}
        self._paid = pd.concat(paid, axis=1).fillna(0.0)
        self._paid = self._paid[self._paid.abs().max(axis=1) > ROUNDING * study.economy.gdp]
        self._parts = levels.ibs_parts(study, first_round)
        refunded = {key: share for key, share in after.table("refund_share").items() if share}
        due = levels.due_on_purchases(after, {*self._parts, *(key[0] for key in refunded)})
        self._refunds = totals((k[0], share * due.get(k, 0.0)) for k, share in refunded.items())
        self._old = {
            tax: self._paid.reindex(accounts).sum().to_numpy()
            for tax, accounts in levels.TAXES_OF.items()
        }
        net = self._paid["value"].sub(pd.Series(self._refunds, dtype=float), fill_value=0.0)
        self._ibs = sum(part * net.get(tax, 0.0) for tax, part in self._parts.items())
        self._ways = (
            self._ibs_shares(states or _placed(study, after)[1], due) if self._parts else {}
        )
        spheres = np.array([0.0, *self._ways["law_2033"].sum(axis=1)]) if self._ways else UNION
        own = {tax: UNION + part * (spheres - UNION) for tax, part in self._parts.items()}
        self._rules = levels.Rules(study, own)

    def _ibs_shares(self, states: Regional, paid: dict[levels.LevyKey, float]) -> dict[str, Vector]:
        """Spheres by states. The two spheres' rates stand as their ICMS and ISS do today."""
        year, parts = self._year, self._parts
        share = shares(published("consumption", year))  # for a tax that names no buyer
        due = totals((k[2:], parts[k[0]] * own) for k, own in paid.items() if k[0] in parts)
        if any(buyer in states.buyers for _, buyer in due):
            share = ibs.destinations(due, states.buyers, self._study.economy.sam.named("sector"))
        icms, iss = shares(np.array([self._old["icms"][0], self._old["iss"][0]]))
        destination = ibs.by_sphere(icms * share, iss * share)
        past, people = ibs.past_revenue(year), published("population", year)
        return {"destination": destination, "law_2033": ibs.distributed(destination, past, people)}

    def by_level(self) -> Figures:
        """Lump sums are benefits taken back, so they stand outside revenue here as in `macro`."""
        split, after, gdp = self._rules.split, self._after, self._study.economy.gdp
        grown = after.value("nominal_gdp") * levels.real(after)
        sources = {
            str(name): np.array(
                [split(str(name), old, gdp, False), split(str(name), new, grown, True)]
            )
            for name, old, new in self._paid.itertuples()
        }
        if self._refunds:
            refunded = sum(split(tax, -own, 0.0, True) for tax, own in self._refunds.items())
            sources[levels.CASHBACK] = np.array([np.zeros(len(LEVELS)), refunded])
        figures = dict(_levels("revenue_by_level", np.sum(list(sources.values()), axis=0)))
        lump_sum = after.value("lump_sum_tax") * after.value("price_index") * levels.real(after)
        if abs(lump_sum) > ROUNDING * gdp:
            taken = split(levels.LUMP_SUM, lump_sum, 0.0, True)
            figures |= _levels("lump_sum_by_level", np.array([0 * taken, taken]))
        for source, pair in sources.items():
            figures |= _levels("revenue_sharing", pair, source)
        return figures

    @property
    def _has_ibs(self) -> bool:
        """Whether there is IBS to distribute, and the scenario leaves that to the law."""
        taxes = [*self._parts, *(tax for own in levels.TAXES_OF.values() for tax in own)]
        is_legal = all(self._rules.chosen(tax) is None for tax in taxes)
        return is_legal and self._ibs > ROUNDING * self._study.economy.gdp

    def by_state(self) -> Figures:
        """The base is today's ICMS and ISS. The value is IBS and whatever is left of them."""
        if not self._has_ibs:
            return {}
        year = self._year
        pairs = {
            tax: np.array([ibs.collected(tax, total, year) for total in pair])
            for tax, pair in self._old.items()
        }
        today, left = map(ibs.by_sphere, pairs["icms"], pairs["iss"])
        for way, share in self._ways.items():
            own = np.array([today, left + self._ibs * share])
            pairs[way] = own.sum(axis=1)
            pairs |= {f"{way}_state": own[:, 0], f"{way}_municipalities": own[:, 1]}
        return _by_state("state_revenue", **pairs)

    def notes(self, has_states: bool) -> Iterator[Note]:
        rules = self._rules
        if new := [n for n in self._paid.index if rules.is_new(n) and rules.chosen(n) is None]:
            yield Note("states.new_taxes", taxes=new)
        for name, own in self._study.settings.sharing.items():
            parts = dict(zip(LEVELS, own.shares, strict=True))
            yield Note("states.own_sharing", tax=name, **parts)
        if self._has_ibs and has_states:
            yield Note("states.ibs")


def _levels(
    table: str, pair: Vector, source: str = ""
) -> Iterator[tuple[tuple[str, str, str], tuple[float, float]]]:
    for level, base, value in zip(LEVELS, *pair, strict=True):
        yield (table, level, source), (base, value)
