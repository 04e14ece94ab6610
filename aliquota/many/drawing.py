"""The parameters of each draw of a sweep. A longer sweep with one seed begins with the same."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from aliquota.paths.over_time import Draw
from aliquota.scenario.dynamics import Dynamics
from aliquota.study.study import Study
from cge.model.model import Vector
from notes import Note


@dataclass(frozen=True, eq=False)
class Drawn:
    """The frames have a row for each draw, and a column for each parameter that varies."""

    draws: list[Draw]
    elasticities: pd.DataFrame
    dynamics: pd.DataFrame
    posterior: str  # the rows drawn from, as text
    notes: list[str]


def triangular(uniform: Vector, low: float | None, peak: float, high: float | None) -> Vector:
    if low is None or high is None or low == high:
        return np.full_like(uniform, peak)
    rising = low + np.sqrt(uniform * (high - low) * (peak - low))
    falling = high - np.sqrt((1 - uniform) * (high - low) * (high - peak))
    return np.where(uniform < (peak - low) / (high - low), rising, falling)


def draw_elasticities(study: Study, draws: int, seed: int) -> Vector:
    """One row for each draw: independent, and triangular with the stated value as the peak."""
    drawn = np.random.default_rng(seed).random((draws, len(study.elasticities)))
    for column, placed in enumerate(study.elasticities):
        entry = placed.elasticity
        drawn[:, column] = triangular(drawn[:, column], entry.low, entry.value, entry.high)
    return drawn


def draw_all(study: Study, count: int, seed: int) -> Drawn:
    values = draw_elasticities(study, count, seed)
    labels = [placed.elasticity.label for placed in study.elasticities]
    elasticities = pd.DataFrame(values, columns=labels).loc[:, (values != values[0]).any(axis=0)]
    ranged = estimates = pd.DataFrame(index=range(count))
    posterior, notes = "", []
    if (settings := study.settings.dynamics) and settings.swept:
        ranged, estimates, posterior = _draw_dynamics(study, settings, count, seed)
        names = [*ranged.columns, *estimates.columns]
        notes = [Note("sweep.dynamics", names=names) if names else Note("sweep.no_dynamics")]
    draws = [
        Draw(row.tolist(), _row(ranged, number), _row(estimates, number))
        for number, row in enumerate(values)
    ]
    dynamics = pd.concat([ranged, estimates], axis=1).add_prefix("dynamics.")
    return Drawn(draws, elasticities, dynamics, posterior, [*notes])


def _row(frame: pd.DataFrame, number: int) -> dict[str, float]:
    return {name: float(frame[name].iat[number]) for name in frame.columns}


def _draw_dynamics(
    study: Study, settings: Dynamics, count: int, seed: int
) -> tuple[pd.DataFrame, pd.DataFrame, str]:
    """Parameters with ranges, whole rows of the posterior, and that posterior."""
    from aliquota.paths.dynamics.doubts import doubts_of  # the DSGE engine is slow to import
    from aliquota.paths.dynamics.financed_alike import financed_alike

    ranges, posterior = doubts_of(financed_alike(study, settings))
    uniform = np.random.default_rng([seed, 1]).random((count, 1 + len(ranges))).T
    columns = zip(ranges.items(), uniform[1:], strict=True)
    ranged = pd.DataFrame({name: triangular(u, *ends) for (name, ends), u in columns}, range(count))
    if posterior is None:
        return ranged, pd.DataFrame(index=range(count)), ""
    rows = posterior.iloc[(uniform[0] * len(posterior)).astype(int)]
    return ranged, rows.reset_index(drop=True), posterior.to_csv()
