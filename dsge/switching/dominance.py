"""The fiscal dominance experiment: the risk of a switch rises, and the switch never comes.

Shocks are smoothed from the data with the first regime in force and a baseline risk of leaving it.
The same shocks are then fed, from the same past, to an economy where that risk is different.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from dsge.model.model import Model
from dsge.switching.filtering import smooth
from dsge.switching.paths import Listener, silent
from dsge.switching.solution import SwitchingModel, SwitchingSolution, linearize
from ingest import InputError, SolveError
from notes import Note


@dataclass(frozen=True)
class Experiment:
    """Levels of the model's variables by quarter, and what they rest on."""

    start: int  # the position of the first quarter with the new risk
    probability: pd.Series
    baseline: pd.DataFrame
    scenario: pd.DataFrame
    shocks: pd.DataFrame

    @property
    def effect(self) -> pd.DataFrame:
        return self.scenario - self.baseline

    def table(self, variables: list[str]) -> pd.DataFrame:
        """One row for each variable and quarter."""
        parts = [
            pd.DataFrame(
                {
                    "variable": name,
                    "quarter": self.probability.index.astype(str),
                    "probability": self.probability,
                    "baseline": self.baseline[name],
                    "scenario": self.scenario[name],
                    "difference": self.effect[name],
                }
            )
            for name in variables
        ]
        return pd.concat(parts, ignore_index=True)


def probability_from_spread(spread: pd.Series, recovery: float) -> pd.Series:
    """The chance of default within a quarter, from CDS spreads in basis points a year.

    With a constant hazard, spread = hazard (1 - recovery), and the chance is 1 - exp(-hazard / 4).
    """
    if not 0 <= recovery < 1:
        raise InputError(f"--recovery is {recovery:g}. Give a share from 0 to under 1, like 0.4.")
    wrong = spread[~((spread == 0) | spread.between(1, 100_000))]
    if len(wrong):
        raise InputError(
            f"The CDS spread for {wrong.index[0]} is {wrong.iloc[0]:g}. Give basis points: 250 "
            "for 2.5% a year."
        )
    return 1 - np.exp(-spread / 10_000 / (1 - recovery) / 4)


def rising_risk(
    model: Model,
    data: pd.DataFrame,
    probability: pd.Series,
    *,
    baseline: float = 0.0,
    foreseen: bool = False,
    ahead: int = 0,
    note: Listener = silent,
) -> Experiment:
    """Replay history with `probability`, by quarter, of the second regime coming next quarter.

    Each new probability is a surprise that agents expect to last; if `foreseen`, they learn the
    whole path in its first quarter. The last value holds to the end, which is at least `ahead`
    quarters after the data. Those quarters have no shocks.
    """
    switching = linearize(model)
    if len(switching.chain.names) != 2:
        raise InputError(f"{model.name} needs exactly two regimes: the one in force, and the risk.")
    for label, chance in [("the baseline", baseline), *probability.items()]:
        if not 0 <= chance <= 1:
            raise InputError(
                f"The probability for {label} is {chance:g}. Give the chance a quarter, from 0 "
                "to 1: 0.05 for 5%."
            )
    quarters = _quarters(data.index, probability.index, ahead)
    chances = probability.reindex(quarters).ffill()
    start = quarters.get_loc(probability.index[0])

    calm = _solve(switching, baseline, "the baseline")
    past = smooth(calm, data.reindex(quarters), regime=calm.chain.names[0], note=note)
    rules = _rules(switching, chances.iloc[start:], foreseen, note)
    _state_assumptions(calm, data.index, chances.iloc[start:], foreseen, note)
    effect = np.zeros_like(past.states)
    for t, (transition, impact) in enumerate(rules, start):
        effect[t + 1] = (
            transition @ effect[t]
            + (transition - calm.rule.transition[0]) @ past.states[t]
            + (impact - calm.rule.impact[0]) @ past.shocks.iloc[t].to_numpy()
        )
    scenario = past.variables + effect[1:, : len(model.variables)]
    return Experiment(start, chances.fillna(baseline), past.variables, scenario, past.shocks)


def sensitivity(
    experiment: Experiment, replay: Callable[[Model], Experiment], model: Model, shock: str
) -> str:
    """How far the effects depend on a shock's size, which may have lost its decimal point."""
    scale = np.where(np.array(model.shocks) == shock, 0.01, 1)
    smaller = replace(model, covariance=model.covariance * np.outer(scale, scale))
    names = list(model.observables)
    moved = (replay(smaller).effect - experiment.effect)[names].abs().max(axis=None)
    largest = experiment.effect[names].abs().max(axis=None)
    return Note("regimes.sensitivity", shock=shock, moved=moved, largest=largest)


def _state_assumptions(
    calm: SwitchingSolution, sample: pd.Index, chances: pd.Series, foreseen: bool, note: Listener
) -> None:
    holds, risk = calm.chain.names
    (_, baseline), (back, _) = calm.chain.probabilities
    low, high = chances.min(), chances.max()
    chance = Note("regimes.chances" if high > low else "regimes.chance", low=low, high=high)
    note(
        Note(
            "regimes.holds",
            holds=holds,
            risk=risk,
            baseline=baseline,
            first=sample[0],
            last=sample[-1],
            chance=chance,
            start=chances.index[0],
            back=back,
        )
    )
    if foreseen:
        note(Note("regimes.foreseen"))
    else:
        note(Note("regimes.surprises"))
    if chances.index[-1] > sample[-1]:
        note(Note("regimes.after_data", last=sample[-1]))
    note(Note("regimes.no_premium"))


def _quarters(sample: pd.Index, risky: pd.Index, ahead: int) -> pd.PeriodIndex:
    if risky[0] < sample[0]:
        raise InputError(
            f"The probabilities start in {risky[0]}, before the data. Add --from {sample[0]}."
        )
    return pd.period_range(sample[0], max(sample[-1] + ahead, risky[-1]), name="quarter")


def _at_risk(switching: SwitchingModel, chance: float) -> SwitchingModel:
    probabilities = switching.chain.probabilities.copy()
    probabilities[0] = 1 - chance, chance
    return switching.with_probabilities(probabilities)


def _solve(switching: SwitchingModel, chance: float, label: object) -> SwitchingSolution:
    try:
        return _at_risk(switching, chance).solve()
    except SolveError as error:
        raise type(error)(f"At the probability of {chance:g} for {label}: {error}") from None


def _rules(
    switching: SwitchingModel, chances: pd.Series, foreseen: bool, note: Listener
) -> list[tuple[np.ndarray, np.ndarray]]:
    """The first regime's transition and impact matrices in each quarter."""
    lasting = (chances.iloc[-1:] if foreseen else chances).drop_duplicates()
    solutions = {chance: _solve(switching, chance, quarter) for quarter, chance in lasting.items()}
    if diverging := [chance for chance, one in solutions.items() if one.explodes_within(0)]:
        note(Note("regimes.diverges_at", chance=min(diverging)))
    if not foreseen:
        return [(solutions[p].rule.transition[0], solutions[p].rule.impact[0]) for p in chances]
    transition, rules = solutions[chances.iloc[-1]].rule.transition, []
    for chance in chances.iloc[::-1]:
        transition, impact = _at_risk(switching, chance).system.step_back(transition)
        rules.append((transition[0], impact[0]))
    return rules[::-1]
