"""Who gains and loses, and how sure the survey is of it, as tidy tables."""

from collections.abc import Iterator
from functools import partial
from itertools import chain
from typing import NamedTuple

import numpy as np
import pandas as pd

from ingest.threads import together
from microsim.incomes.families import Families, Incomes
from microsim.measures.design import scores
from microsim.measures.indices import Indicators, checked, indicators
from microsim.measures.ranks import rank_rows
from microsim.measures.tidy import Lines, Row, poverty_names, tidy

Label = tuple[str, str, str]


class _Pairs(NamedTuple):
    """The rows that are counted, each with its income before and after."""

    base: np.ndarray
    after: np.ndarray
    weight: np.ndarray
    family: np.ndarray

    @classmethod
    def of(cls, families: Families, after: Incomes) -> "_Pairs":
        base = _base_of(families, after)
        incomes = np.maximum(base.income[after.family], 0), np.maximum(after.income, 0)
        return cls(*incomes, after.weight, after.family).among(after.weight > 0)

    def among(self, chosen: np.ndarray) -> "_Pairs":
        rows = np.flatnonzero(chosen)
        return _Pairs(*(column[rows] for column in self))

    def by(self, groups: pd.Categorical) -> Iterator[tuple[str, "_Pairs"]]:
        """Each group in which someone is counted."""
        codes = groups.codes[self.family]
        for code, name in enumerate(groups.categories):
            if (chosen := codes == code).any():
                yield str(name), self.among(chosen)

    def measure(self, lines: Lines) -> tuple[Indicators, Indicators]:
        at = list(lines.values())
        return indicators(self.base, self.weight, at), indicators(self.after, self.weight, at)


def headline(families: Families, after: Incomes, lines: Lines) -> pd.DataFrame:
    """The tables `inequality`, `poverty` and `families`."""
    base, at = _base_of(families, after), list(lines.values())
    rows = _rows(
        _national_labels(lines), base.indicators(at).values(), after.indicators(at).values()
    )
    old, new = families.mean_by_type(base), families.mean_by_type(after)
    return tidy(rows + [("families", "real_income", name, old[name], new[name]) for name in old])


def ranked_pairs(families: Families, after: Incomes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The incomes before and after, and the weights, of those who are counted."""
    return _Pairs.of(families, after)[:3]


def distribution(
    families: Families, after: Incomes, lines: Lines, followed: Incomes | None = None
) -> pd.DataFrame:
    """Results by rank and by group, and Theil's T between and within groups.

    Rows that follow the same people, by their base rank or their type, take `followed` if it is
    given: incomes with each one's chance of work, where `after` has a draw of whole jobs.
    """
    pairs = _Pairs.of(families, after)

    def by_rank() -> list[Row]:
        rows = list(rank_rows(*pairs[:3]))
        if followed is None:
            return rows
        same = rank_rows(*ranked_pairs(families, followed))
        return [
            own if own[1].endswith("by_base_rank") else row
            for row, own in zip(rows, same, strict=True)
        ]

    def by_group(partition: str, groups: pd.Categorical) -> list[Row]:
        rows: list[Row] = []
        measured = {name: group.measure(lines) for name, group in pairs.by(groups)}
        means = families.mean_by_type(followed) if followed and partition == "family_type" else {}
        for name, (old, new) in measured.items():
            share, values = old.population / pairs.weight.sum(), new.values()
            values[0] = means.get(name, new.mean)
            rows.append((f"by_{partition}", "population_share", name, share, share))
            rows += _rows(_group_labels(partition, name, lines), old.values(), values)
        before, now = (_theil_split(side) for side in zip(*measured.values(), strict=True))
        return rows + _rows(
            [("theil", part, partition) for part in ("between", "within")], before, now
        )

    jobs = (partial(by_group, *partition) for partition in _partitions(families).items())
    return tidy(chain.from_iterable(together(by_rank, *jobs)))


def standard_errors(families: Families, after: Incomes, lines: Lines) -> pd.DataFrame:
    """Sampling errors of the `headline` and `by_...` tables, with the model's results held fixed.

    For a table T, `T_se` has the errors of its levels and `T_change_se` those of value − base.
    """
    pairs = _Pairs.of(families, after)

    def by_group(partition: str, groups: pd.Categorical) -> list[Row]:
        rows = []
        for name, group in pairs.by(groups):
            found = _error_rows(families, group, _group_labels(partition, name, lines), lines)
            rows += found
            if partition == "family_type":
                rows += [
                    (table.replace("by_family_type", "families"), "real_income", name, base, value)
                    for table, indicator, _, base, value in found
                    if indicator == "mean_income"
                ]
        return rows

    national = partial(_error_rows, families, pairs, _national_labels(lines), lines)
    jobs = (partial(by_group, *partition) for partition in _partitions(families).items())
    return tidy(chain.from_iterable(together(national, *jobs)))


def _base_of(families: Families, after: Incomes) -> Incomes:
    checked(after.income, after.weight)
    base = families.base()
    if not np.allclose(np.bincount(after.family, after.weight), base.weight):
        raise ValueError("These incomes were not counted as these families are.")
    return base


def _error_rows(families: Families, pairs: _Pairs, labels: list[Label], lines: Lines) -> list[Row]:
    at = list(lines.values())
    old, new = scores(pairs.base, pairs.weight, at), scores(pairs.after, pairs.weight, at)
    errors = families.design.errors_of_change(old, new, pairs.family)
    rows: list[Row] = []
    for (table, indicator, group), (base, value, change) in zip(labels, errors.T, strict=True):
        rows.append((f"{table}_se", indicator, group, base, value))
        rows.append((f"{table}_change_se", indicator, group, np.nan, change))
    return rows


def _theil_split(groups: tuple[Indicators, ...]) -> list[float]:
    """Between: Σ s log(s/p). Within: Σ s T. Here s is a share of income and p of population."""
    people, mean, theil = np.array([(g.population, g.mean, g.theil_t) for g in groups]).T
    earning = mean > 0
    if not earning.any():
        return [0.0, 0.0]
    share = (people * mean / (people @ mean))[earning]
    between = share @ np.log(share * people.sum() / people[earning])
    return [max(float(between), 0.0), float(share @ theil[earning])]


def _partitions(families: Families) -> dict[str, pd.Categorical]:
    types = pd.Categorical.from_codes(families.type, list(families.types))
    return {"family_type": types, **families.groups}


def _national_labels(lines: Lines) -> list[Label]:
    overall = [("inequality", name, "") for name in ("mean_income", "gini", "theil_t")]
    return overall + [("poverty", f"fgt{power}", line) for line in lines for power in range(3)]


def _group_labels(partition: str, group: str, lines: Lines) -> list[Label]:
    names = ["mean_income", "gini", "theil_t", *poverty_names(lines)]
    return [(f"by_{partition}", name, group) for name in names]


def _rows(labels: list[Label], base: list[float], value: list[float]) -> list[Row]:
    return [(*label, old, new) for label, old, new in zip(labels, base, value, strict=True)]
