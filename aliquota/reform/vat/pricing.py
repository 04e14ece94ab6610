"""What each relief costs and who gains from it, and the way from the accounts to the official rate.

All is by the law's static rule: base-year flows, with no change in behaviour.
"""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from aliquota.reform.vat import static
from aliquota.reform.vat.reform import VatReform
from aliquota.reform.vat.shoppers import DECILES, Crowds
from aliquota.scenario.instruments import Tax, Vat
from cge.model.model import Vector
from sam import official_figures

ALL_RELIEFS, AMENDMENTS, CASHBACK = "All reliefs on products", "Changes to the law", "Cashback"


class Price(NamedTuple):
    """`cost` is the revenue forgone at the official rate, and `points` what it adds to that rate.
    `gains` are shares of each decile's full income at the same rate, and `net_gains` once the
    rate has moved to pay for it."""

    cost: float
    points: float
    gains: Vector | None
    net_gains: Vector | None


class Step(NamedTuple):
    """A line of the bridge: the base and the revenue to raise on it, after this line."""

    name: str
    base: float
    to_raise: float


class _Design(NamedTuple):
    revenue: static.Yield
    standard: Vector  # what each decile, and then the unranked, bear for each unit of the rate
    fixed: Vector  # and of the taxes that do not move with it


class Pricing:
    """Prices designs against the scenario's own, with the hidden base held."""

    def __init__(self, reform: VatReform) -> None:
        self._reform, self._vat = reform, reform.vat
        self._poor: dict[float, Crowds] = {}
        self._own = self._design(reform.vat, reform.entries)

    def reliefs(self) -> Iterator[tuple[str, Price]]:
        """Each against the same design without it, so they do not add up exactly."""
        vat = self._vat
        priced = [entry for entry in vat.treatment if entry.relief and not entry.own_rate]
        for entry in priced:
            yield entry.label, self.against(treatment=[e for e in vat.treatment if e is not entry])
        yield ALL_RELIEFS, self.against(treatment=[e for e in vat.treatment if e not in priced])
        for sellers in vat.sellers:
            if sellers.regime != "informal":
                yield (
                    sellers.label,
                    self.against(sellers=[s for s in vat.sellers if s is not sellers]),
                )
        if vat.cashback:
            yield CASHBACK, self.against(cashback=None)
        if self._reform.is_amended:
            yield AMENDMENTS, self.amendments()

    def amendments(self) -> Price:
        """The price of the scenario's design, set against the law's. Only entries by product are
        traced to families, so if others differ there are no gains."""
        reform = self._reform
        price = self._price(self._design(reform.law, reform.law_entries), reform.design)
        ours, laws = (
            [e for e in own if not e.is_by_product] for own in (reform.entries, reform.law_entries)
        )
        return price if ours == laws else price._replace(gains=None, net_gains=None)

    def against(self, **keys: Any) -> Price:
        """The price of the scenario's design, set against one with other keys under [vat]."""
        other = self._design(self._vat.model_copy(update=keys), self._reform.entries)
        whole = np.add(self._reform.own, other.revenue) - self._own.revenue  # with every [[tax]]
        return self._price(other, static.Yield(*whole))

    def _price(self, other: _Design, revenue: static.Yield) -> Price:
        reform, own, official = self._reform, self._own, self._vat.rate
        cost = revenue.revenue(official, reform.hidden) - reform.own.revenue(
            official, reform.hidden
        )
        after, before = (y.rate(reform.target, reform.hidden) for y in (reform.own, revenue))
        if reform.shoppers is None:
            return Price(cost, 100 * (after - before), None, None)
        gains = official * (other.standard - own.standard) + other.fixed - own.fixed
        net = before * other.standard - after * own.standard + other.fixed - own.fixed
        return Price(cost, 100 * (after - before), self._shared(gains, cost), self._shared(net, 0))

    def _shared(self, traced: Vector, total: float) -> Vector:
        """Gains over each decile's income. What reaches no family's basket, such as tax on
        investment and exports, goes by spending, so that gains add up to their `total`."""
        shoppers = self._reform.shoppers
        assert shoppers is not None
        spent = shoppers.ledger.families.weight * shoppers.ledger.spending
        shares = np.bincount(shoppers.decile, spent, DECILES + 1) / spent.sum()
        return (traced + (total - traced.sum()) * shares)[:DECILES] / shoppers.decile_incomes

    def _design(self, vat: Vat, entries: Sequence[Tax]) -> _Design:
        reform = self._reform
        levied = reform.levy(vat, entries)
        revenue = static.yield_of(levied, levied.rates, reform.poor(vat))
        if (shoppers := reform.shoppers) is None:
            return _Design(revenue, np.zeros(0), np.zeros(0))
        residual = vat.rate * reform.hidden * static.even_rates(levied, levied.rates)
        rates = levied.rates | {vat.residuals[0]: residual}
        everyone, borne = shoppers.deciles, np.zeros((2, DECILES + 1))
        bought = reform.purchases.value[:, everyone.buyers] * everyone.share
        refunded = static.refunded_taxes(vat, reform.economy, list(rates))
        for tax, own in rates.items():
            row = borne[0 if tax in (*vat.shares, *vat.residuals) else 1]
            paid = levied.paid_by(everyone, {tax: own}) + reform.purchases.in_prices(own) @ bought
            np.add.at(row, everyone.label, paid)
            if vat.cashback and tax in refunded:
                poor = self._poor_by_decile(vat.cashback.income_limit)
                np.add.at(row, poor.label, -levied.paid_by(poor, {tax: own}, refunded=True))
        return _Design(revenue, borne[0] / vat.rate, borne[1])

    def _poor_by_decile(self, limit: float) -> Crowds:
        shoppers = self._reform.shoppers
        assert shoppers is not None
        if limit not in self._poor:
            self._poor[limit] = shoppers.crowds(shoppers.qualifying(limit), shoppers.decile)
        return self._poor[limit]


def bridge(reform: VatReform) -> Iterator[Step]:
    """From one rate on all family spending to the law's rule, a provision at a time, and on to the
    official rate. A line's size depends on those before it."""
    vat, target = reform.vat, reform.target
    bare = {"compliance": 1.0, "input_credit": 1.0, "investment_credit": 1.0, "no_credit": []}
    bare |= {"government_pays": False, "treatment": [], "sellers": [], "cashback": None}
    design, entries = vat.model_copy(update=bare), list[Tax]()

    def step(name: str, **keys: Any) -> Step:
        nonlocal design
        design = design.model_copy(update=keys)
        levied = reform.levy(design, entries)
        found = static.yield_of(levied, levied.rates, reform.poor(design))
        return Step(name, found.base, target - found.fixed)

    base, replaced = step("").base, sum(reform.old_revenue.values())
    yield Step("Replaced taxes over all family spending", base, replaced)
    yield Step("Refunds of PIS-COFINS", base, replaced - refunds(reform))
    yield Step("The law's mean shares of GDP", base, target)
    order = sorted(vat.treatment, key=lambda entry: entry.relief + (entry.relief > entry.own_rate))
    for count, entry in enumerate(order, start=1):
        yield step(entry.label, treatment=[e for e in vat.treatment if e in order[:count]])
    for count, sellers in enumerate(vat.sellers, start=1):
        yield step(sellers.label, sellers=vat.sellers[:count])
    keys = ("input_credit", "investment_credit", "no_credit", "government_pays")
    yield step("Credits denied", **{key: getattr(vat, key) for key in keys})
    yield step("Tax not collected", compliance=vat.compliance)
    entries = [entry for entry in reform.entries if entry.name[0] in vat.all_names]
    yield step("Revenue at fixed rates")
    entries = reform.entries
    yield step("Selective tax")
    yield step(CASHBACK, cashback=vat.cashback)
    own = reform.own
    yield Step("Other entries of the scenario", own.base, target - own.fixed)
    yield Step("Residual", own.base + reform.hidden * own.keeps, target - own.fixed)


def refunds(reform: VatReform) -> float:
    """How far the SAM's PIS-COFINS, which is gross from 2022, exceeds the Treasury's receipts."""
    economy = reform.economy
    if not set(economy.sam.in_group("pis_cofins")) & set(sum(reform.replaced.values(), [])):
        return 0.0
    try:
        figures = official_figures(economy.sam)
    except KeyError:  # a SAM without the accounts of a built one
        return 0.0
    return sum(row.ours - row.published for row in figures if row.item == "pis_cofins_net")
