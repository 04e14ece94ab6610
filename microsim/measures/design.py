"""Standard errors under a survey's design, by linearisation."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from ingest import InputError
from microsim.measures.indices import threshold


@dataclass(frozen=True, eq=False)
class Design:
    """Sampling units drawn with replacement within strata."""

    unit: np.ndarray  # of each row
    stratum: np.ndarray  # of each unit

    @classmethod
    def of(
        cls, rows: int, stratum: ArrayLike | None = None, unit: ArrayLike | None = None
    ) -> "Design":
        """Units are nested in strata. By default each row is a unit, all in one stratum."""
        strata = np.zeros(rows, int) if stratum is None else _codes(stratum)
        units = np.arange(rows) if unit is None else _codes(unit)
        units, pairs = pd.factorize(strata * rows + units)
        return cls(units, pairs // rows)

    @property
    def lonely_units(self) -> int:
        """How many strata have a single sampling unit."""
        return int((np.bincount(self.stratum) == 1).sum())

    def errors(self, scores: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """The standard error of the sum of each line of `scores`, whose columns belong to `rows`.

        With t the totals by unit, it is √ Σₕ nₕ/(nₕ − 1) Σᵢ (tₕᵢ − t̄ₕ)². Units with no row here
        still count, with a total of zero, as a domain requires. A unit alone in its stratum is
        compared with zero, the mean of all scores, which errs on the large side. With one unit in
        all there is no estimate.
        """
        return self._errors(*self._totals(scores, rows))

    def errors_of_change(self, old: np.ndarray, new: np.ndarray, rows: np.ndarray) -> np.ndarray:
        """Three lines: the `errors` of `old`, of `new` and of their difference."""
        totals, present = self._totals([*old, *new], rows)
        change = totals[len(old) :] - totals[: len(old)]
        return self._errors(np.vstack([totals, change]), present).reshape(3, -1)

    def _totals(
        self, scores: Iterable[np.ndarray], rows: np.ndarray
    ) -> tuple[np.ndarray, np.ndarray]:
        """Each line's sum in each unit that has rows, and those units."""
        place, present = pd.factorize(self.unit[rows])
        is_one_each = len(present) == len(rows)
        sums = [line if is_one_each else np.bincount(place, line) for line in scores]
        return np.array(sums), present

    def _errors(self, totals: np.ndarray, present: np.ndarray) -> np.ndarray:
        if len(self.stratum) < 2:
            return np.full(len(totals), np.nan)
        units, stratum = np.bincount(self.stratum), self.stratum[present]
        on_squares = (units / np.maximum(units - 1, 1))[stratum]
        on_sums = (units > 1) / np.maximum(units - 1, 1)
        variance = [
            on_squares @ line**2 - on_sums @ np.bincount(stratum, line, len(units)) ** 2
            for line in totals
        ]
        return np.sqrt(np.maximum(variance, 0))


def _codes(labels: ArrayLike) -> np.ndarray:
    codes = pd.factorize(np.asarray(labels))[0]
    if (codes < 0).any():
        raise InputError("Every row needs its stratum and its sampling unit.")
    return codes


def scores(income: np.ndarray, weight: np.ndarray, lines: Sequence[float]) -> np.ndarray:
    """Each row's weight times the derivative of each indicator with respect to that weight.

    The lines of the result are the mean, Gini, Theil's T, then FGT 0-2 at each poverty line. An
    indicator has the sampling variance of the sum of its scores.
    """
    income, share = np.maximum(income, 0), weight / weight.sum()
    mean = share @ income
    influence = [income - mean, *(_inequality(income / mean, share) if mean else [0 * income] * 2)]
    for line in lines:
        poor = income < threshold(line)
        gap = poor * (1 - income / line)
        influence += [part - share @ part for part in (poor.astype(float), gap, gap**2)]
    weighted = np.empty((len(influence), len(share)))
    for own, row in zip(influence, weighted, strict=True):
        np.multiply(own, share, out=row)
    return weighted


def _inequality(relative: np.ndarray, share: np.ndarray) -> list[np.ndarray]:
    """The influence functions of Gini and Theil's T, for incomes r relative to their mean.

    With d = E|r − r'|, the row's mean distance to all others, they are d − G(1 + r) and
    r log r − r(T + 1) + 1.
    """
    order = np.argsort(relative)
    r, w = relative[order], share[order]
    distance = np.empty(len(r))
    distance[order] = r * (2 * np.cumsum(w) - 1) + 1 - 2 * np.cumsum(w * r)
    entropy = relative * np.log(np.where(relative > 0, relative, 1.0))
    gini, theil = share @ distance / 2, share @ entropy
    return [distance - gini * (1 + relative), entropy - relative * (theil + 1) + 1]
