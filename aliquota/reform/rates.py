"""The tax rates in force, as a reform's changes move them."""

from collections.abc import Iterable, Iterator, Mapping
from functools import lru_cache
from itertools import groupby, repeat
from operator import itemgetter

import numpy as np

from cge.economy.economy import Economy, Levy
from cge.reform.changes import Change

TaxRates = Mapping[Levy, float]  # of one tax


class Rates(Mapping[Levy, float]):
    """A rate for each levy. It never changes: `after` gives the next rates.

    A tax on purchases has thousands of levies, so they are kept by tax, and the rates `after` a
    change share the taxes that it does not reach.
    """

    def __init__(self, by_tax: Mapping[str, TaxRates] | None = None) -> None:
        self.by_tax = by_tax or {}

    def __getitem__(self, levy: Levy) -> float:
        return self.by_tax[levy[0]][levy]

    def __iter__(self) -> Iterator[Levy]:
        return (levy for own in self.by_tax.values() for levy in own)

    def __len__(self) -> int:
        return sum(map(len, self.by_tax.values()))

    def of(self, *taxes: str) -> dict[Levy, float]:
        """The rates of some taxes."""
        found: dict[Levy, float] = {}
        for tax, own in self.by_tax.items():
            if tax in taxes:
                found.update(own)
        return found

    def at(self, levies: Iterable[Levy]) -> np.ndarray:
        """Each levy's rate, which is zero if it has none."""
        rates: list[float] = []
        for tax, own in groupby(levies, itemgetter(0)):
            rates += map(self.by_tax.get(tax, {}).get, own, repeat(0.0))
        return np.array(rates)

    def after(self, *changes: Change) -> "Rates":
        rates = self
        for change in changes:
            if change.name == "tax_rate":
                values = rates.at(change.keys) * change.multiplier + change.addition
                rates = rates.updated(zip(change.keys, values.tolist(), strict=True))
        return rates

    def updated(self, rates: Iterable[tuple[Levy, float]]) -> "Rates":
        new: dict[str, dict[Levy, float]] = {}
        for tax, own in groupby(rates, lambda pair: pair[0][0]):
            if tax not in new:
                new[tax] = dict(self.by_tax.get(tax, {}))
            new[tax].update(own)
        return Rates({**self.by_tax, **new})

    def moved_from(self, before: "Rates") -> list[str]:
        """The taxes in which some rate differs."""
        return [
            tax
            for tax, own in self.by_tax.items()
            if own is not before.by_tax.get(tax) and (before.at(own) != list(own.values())).any()
        ]


@lru_cache(maxsize=2)
def base_rates(economy: Economy) -> Rates:
    return Rates().updated(economy.tax_rates.items())
