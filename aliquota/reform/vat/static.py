"""The law's static rule: revenue on base-year flows, with no change in behaviour or prices."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from aliquota.reform.taxes import select_taxes
from aliquota.reform.vat.levied import Levied
from aliquota.reform.vat.shoppers import Crowds
from aliquota.scenario.instruments import Vat
from cge.economy.economy import Economy
from cge.model.model import Vector
from ingest import InputError


class Yield(NamedTuple):
    """Net of cashback: the `base` of the standard rate, the revenue that is `fixed` apart from it,
    and the share of a residual that the government `keeps`."""

    base: float
    fixed: float
    keeps: float

    def rate(self, target: float, hidden: float = 0.0) -> float:
        """The standard rate that raises the target, with a `hidden` base that pays it too."""
        base = self.base + hidden * self.keeps
        return (target - self.fixed) / base if base > 0 else np.nan

    def revenue(self, rate: float, hidden: float = 0.0) -> float:
        return rate * (self.base + hidden * self.keeps) + self.fixed


def refunded_taxes(vat: Vat, economy: Economy, names: Sequence[str]) -> list[str]:
    """Which of these taxes cashback covers."""
    if vat.cashback is None:
        return []
    covered = {*vat.shares, *vat.residuals}
    for word in vat.cashback.also:
        covered.update(vat.groups.get(word, [word]))
        with suppress(InputError):  # not one of the SAM's
            covered.update(select_taxes(economy, [word]))
    return [name for name in names if name in covered]


def net_revenue(
    levied: Levied, rates: Mapping[str, Vector], poor: Crowds | None
) -> dict[str, float]:
    """Each tax less its cashback, of which `poor` are the families that qualify."""
    purchases = levied.purchases
    revenue = {tax: float((own * purchases.value).sum()) for tax, own in rates.items()}
    for tax in refunded_taxes(levied.vat, purchases.economy, list(rates)) if poor else ():
        assert poor is not None
        revenue[tax] -= float(levied.paid_by(poor, {tax: rates[tax]}, refunded=True).sum())
    return revenue


def even_rates(levied: Levied, rates: Mapping[str, Vector]) -> Vector:
    """A tax that raises 1 from families and moves no relative price: its rates are in proportion
    to one plus the others'."""
    purchases = levied.purchases
    prices = (1 + sum(rates.values(), 0 * purchases.value)) * purchases.is_family
    return prices / (prices * purchases.value).sum()


def yield_of(levied: Levied, rates: Mapping[str, Vector], poor: Crowds | None) -> Yield:
    residual = levied.vat.residuals[0]
    revenue = net_revenue(levied, {**rates, residual: even_rates(levied, rates)}, poor)
    keeps, standard = revenue.pop(residual), sum(revenue.pop(t, 0.0) for t in levied.vat.shares)
    return Yield(standard / levied.rate, sum(revenue.values()), keeps)


def replaced_by(vat: Vat, economy: Economy) -> dict[str, list[str]]:
    """The SAM's taxes that each of the VAT's replaces."""
    return {
        tax.name: select_taxes(economy, tax.replaces) if tax.replaces else [] for tax in vat.taxes
    }
