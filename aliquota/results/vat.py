"""A VAT with an official rate: both readings, the bridge between them, and each relief's price."""

from collections.abc import Callable, Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from aliquota.reform.vat.pricing import AMENDMENTS, Price, Pricing, bridge, refunds
from aliquota.reform.vat.reform import VatReform
from aliquota.results.table import KEYS, completed
from aliquota.scenario.loading import LoadedScenario
from aliquota.study.inputs import Progress
from aliquota.study.study import Solution, Study
from cge.closure.choices import HORIZONS
from ingest import InputError, SolveError
from notes import Note, warning

Row = tuple[str, str, str, float, float]  # table, indicator, group, base, value
Reader = Callable[[LoadedScenario, Study, Solution], tuple[Study, Solution]]
FIGURES = {
    **{name: ("macro", name, "") for name in ("gdp", "consumption", "investment", "employment")},
    "poverty": ("poverty", "fgt0", "poverty"),
    "gini": ("inequality", "gini", ""),
    "poorest_tenth": ("full_deciles", "mean_income_by_base_rank", "1"),
    "richest_tenth": ("full_deciles", "mean_income_by_base_rank", "10"),
}


def vat_rows(
    study: Study, solutions: Mapping[str, Solution], notes: list[str], progress: Progress
) -> list[pd.DataFrame]:
    """Rows of the last simulation. It adds its own `notes`."""
    reform, simulation = study.reform.vat, study.simulations[-1]
    if reform is None or reform.vat.official is None:
        return []
    progress("Pricing the reliefs, and solving both readings")
    rows = [*_rates(reform), *_bridge(reform), *_reliefs(reform)]
    if study.settings.shock.scale:
        rows += readings(study, solutions[simulation], notes, read_from)
    notes += _notes(study, reform)
    return [completed(pd.DataFrame(rows, columns=[*KEYS[:3], "base", "value"]), simulation)]


def _rates(reform: VatReform) -> Iterator[Row]:
    vat, amended = reform.vat, reform.own.rate(reform.target, reform.hidden)
    yield "vat_rate", "official", "", np.nan, vat.rate
    yield from (("vat_rate", "official", t, np.nan, vat.rate * s) for t, s in vat.shares.items())
    yield "vat_rate", "published", "", np.nan, reform.published
    yield "vat_rate", "with_changes", "", np.nan, amended
    yield "vat_rate", "legal_rule", "", np.nan, reform.own.rate(reform.target)
    yield "vat_residual", "static", "", np.nan, amended * reform.hidden
    yield "vat_residual", "hidden_base", "", np.nan, reform.hidden
    yield "vat_residual", "refunded_share", "", np.nan, 1 - reform.own.keeps
    if vat.cashback:
        yield "vat_cashback", "share", "", np.nan, float(vat.cashback.share)


def _bridge(reform: VatReform) -> Iterator[Row]:
    """Each line has the level before it as its base. One that moves nothing is left out."""
    before, names = np.full(3, np.nan), set[str]()
    for name, base, to_raise in bridge(reform):
        after = np.array([base, to_raise, to_raise / base if base > 0 else np.nan])
        if not np.allclose(before, after, rtol=1e-9):
            name = _unique(name, names)
            for indicator, *levels in zip(("base", "to_raise", "rate"), before, after, strict=True):
                yield "vat_bridge", indicator, name, levels[0], levels[1]
            before = after


def _reliefs(reform: VatReform) -> Iterator[Row]:
    names: set[str] = set()
    for name, price in Pricing(reform).reliefs():
        yield from _priced(_unique(name, names), price)


def amendments(reform: VatReform) -> Iterator[Row]:
    """The rows of the scenario's changes to the official design, if it has any."""
    if reform.is_amended:
        yield from _priced(AMENDMENTS, Pricing(reform).amendments())


def _priced(name: str, price: Price) -> Iterator[Row]:
    yield "vat_reliefs", "cost", name, np.nan, price.cost
    yield "vat_reliefs", "points", name, np.nan, price.points
    for table, gains in ("vat_gains", price.gains), ("vat_net_gains", price.net_gains):
        for decile, gain in enumerate([] if gains is None else gains, start=1):
            yield table, name, str(decile), np.nan, gain


def _unique(name: str, taken: set[str]) -> str:
    free = next(
        n for k in range(1, len(taken) + 2) if (n := f"{name} {k}".removesuffix(" 1")) not in taken
    )
    taken.add(free)
    return free


def readings(
    study: Study,
    solved: Solution,
    notes: list[str],
    read: Reader,
    horizons: Collection[str | None] = HORIZONS,
) -> Iterator[Row]:
    """The main figures with the residual holding the budget, and with the standard rate."""
    vat, closure = study.settings.vat, study.settings.closure
    assert vat is not None
    for reading, tax in ("official", f"{vat.name}_residual"), ("accounts", vat.name):
        own = study
        for horizon in (name for name in HORIZONS if name in horizons):
            try:
                if (tax, horizon) == (closure.neutral_tax, closure.horizon):
                    own, solution = study, solved
                else:
                    scenario = study.scenario.with_closure(neutral_tax=tax, horizon=horizon)
                    own, solution = read(scenario, own, solved)
            except (InputError, SolveError):
                notes.append(warning("vat.no_reading", tax=tax, horizon=horizon))
                continue
            levels = zip(own.base, own.measure(solution), strict=True)
            found, group = dict(zip(own.rows, levels, strict=True)), f"{reading}_{horizon}"
            residual = sum(found["revenue", name, ""][1] for name in vat.residuals)
            rate = found["tax_rates", "standard_rate", vat.name][1]
            yield "vat_readings", "standard_rate", group, np.nan, rate
            yield "vat_readings", "residual", group, np.nan, residual
            for name, row in FIGURES.items():
                if row in found:
                    yield "vat_readings", name, group, *found[row]


def read_from(scenario: LoadedScenario, near: Study, solved: Solution) -> tuple[Study, Solution]:
    """The last simulation of a reading, from a study and a solution that are near it."""
    own = near.variant(scenario)
    return own, own.solve(own.simulations[-1], own.inputs(), solved)


def _notes(study: Study, reform: VatReform) -> Iterator[str]:
    yield Note("vat.labels")
    yield Note("vat.static")
    if reform.has_residual:
        yield Note("vat.residual")
    if study.settings.shock.scale != 1:
        yield Note("vat.whole_reform")
    if gross := refunds(reform):
        yield Note("vat.refunds", amount=gross / 1000)
    yield Note("vat.left_out")
