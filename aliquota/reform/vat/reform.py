"""A scenario's VAT as changes to the model's inputs, under the official rate if it has one."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from aliquota.reform.rates import Rates, base_rates
from aliquota.reform.taxes import check_new_name, select_taxes, tax_change
from aliquota.reform.vat import static
from aliquota.reform.vat.levied import Levied, Piece
from aliquota.reform.vat.purchases import purchases_of
from aliquota.reform.vat.shoppers import Crowds, Shoppers
from aliquota.scenario.instruments import SAME_COST, Tax, Vat
from aliquota.scenario.loading import LoadedScenario, load_scenario
from cge.economy.economy import Economy
from cge.model.model import Vector
from cge.reform.changes import Change
from cge.solver.system import Equilibrium
from ingest import InputError

LEAST_RESIDUAL = 0.01  # of the revenue that a tax replaces: a first guess must have rates
MOST_YIELDS = 8


class VatReform:
    """`vat` is the scenario's table with any cashback share solved, and `rate` the standard rate
    to apply: the one written, plus the points that changes to the official design cost.

    With [vat.official], the law's rule has a `target`, the `hidden` base is what the official rate
    needs beyond the accounts', and `design` and `own` are the yields before and after the changes.
    `published` is the design's own rate, which the scenario may have replaced.
    """

    def __init__(
        self,
        scenario: LoadedScenario,
        economy: Economy,
        shoppers: Shoppers | None,
        earlier: "VatReform | None" = None,
    ) -> None:
        """An `earlier` reform of the same economy and people lends what it has worked out."""
        assert scenario.settings.vat is not None
        self.vat, self.entries = scenario.settings.vat, scenario.settings.tax
        self.economy, self.shoppers, self.origins = economy, shoppers, scenario.origins
        self.purchases, self.rate = purchases_of(economy), self.vat.rate
        with self.origins.at("vat"):
            for name in self.vat.shares:
                check_new_name(economy, name, base_rates(economy))
            self.replaced = static.replaced_by(self.vat, economy)
        economy.tax_groups.update(self.vat.groups)
        neutral = scenario.settings.closure.neutral_tax
        self.has_residual = bool(self.vat.official) and neutral in (
            name for name in self.vat.all_names if name.endswith("_residual")
        )
        self._poor: dict[float, Crowds] = dict(earlier._poor) if earlier else {}
        self._yields: dict[str, static.Yield] = earlier._yields if earlier else {}
        if self.vat.official:
            self._apply_rule(self.vat.official.design)
        self.levied = self.levy(self.vat, self.entries, self.rate)

    def levy(self, vat: Vat, entries: Sequence[Tax], rate: float | None = None) -> Levied:
        rate = vat.rate if rate is None else rate
        return Levied(vat, rate, entries, self.purchases, self.shoppers, self.origins)

    def poor(self, vat: Vat) -> Crowds | None:
        """The families of each type that qualify for cashback."""
        if not (vat.cashback and self.shoppers):
            return None
        if (limit := vat.cashback.income_limit) not in self._poor:
            self._poor[limit] = self.shoppers.crowds(self.shoppers.qualifying(limit))
        return self._poor[limit]

    @cached_property
    def old_revenue(self) -> dict[str, float]:
        """What each tax replaces, in the SAM."""
        income = self.economy.income
        return {tax: sum(income.get(t, 0.0) for t in old) for tax, old in self.replaced.items()}

    def _apply_rule(self, design: str) -> None:
        with self.origins.at("vat", "official"):
            self.purchases.need_products()
            law = load_scenario(design).settings if design else None
            if law and not law.vat:
                raise InputError(f'has design = "{design}", which has no [vat]. Name one that has.')
        self.target = sum(
            tax.target * self.economy.gdp if tax.target else self.old_revenue[tax.name]
            for tax in self.vat.taxes
        )
        self.law, self.law_entries = self.vat, self.entries
        self.published = law.vat.rate if law and law.vat else self.vat.rate
        if law and law.vat:  # the rest of the table describes the economy, and is no amendment
            kept = {key: getattr(law.vat, key) for key in ("treatment", "cashback", "no_credit")}
            self.law, self.law_entries = self.vat.model_copy(update=kept), law.tax
        if self.law.cashback and self.law.cashback.share == SAME_COST:
            raise InputError(
                f'{self.origins.place(("vat", "cashback", "share"))} is "{SAME_COST}", which needs '
                "another scenario to compare with. Name it in `design` under [vat.official]."
            )
        self.design = self._yield(self.law, self.law_entries)
        official = self.vat.rate
        self.hidden = (self.target - self.design.revenue(official)) / official / self.design.keeps
        if self.vat.cashback and self.vat.cashback.share == SAME_COST:
            self._match_cost()
        self.is_amended = (self.vat, self.entries) != (self.law, self.law_entries)
        self.own = self._yield(self.vat, self.entries) if self.is_amended else self.design
        if self.has_residual and self.is_amended:
            self.rate = self.own.rate(self.target, self.hidden)
            if not self.rate > 0:
                raise InputError(
                    f"{self.origins.place(('vat',))} meets the law's target with no standard rate "
                    'above zero. Change less, or set closure.neutral_tax = "".'
                )

    def _match_cost(self) -> None:
        """Revenue is linear in the share refunded."""
        cashback = self.vat.cashback
        assert cashback is not None

        def at(share: float) -> Vat:
            own = cashback.model_copy(update={"share": share})
            return self.vat.model_copy(update={"cashback": own})

        none, whole = (
            self._yield(at(share), self.entries).revenue(self.vat.rate, self.hidden)
            for share in (0.0, 1.0)
        )
        share = (none - self.target) / (none - whole) if none > whole else np.inf
        if not 0 <= share <= 1:
            raise InputError(
                f'{self.origins.place(("vat", "cashback", "share"))} is "{SAME_COST}", but that '
                f"takes a refund of {share:.0%} of the tax. Change `income_limit` or the reliefs."
            )
        self.vat = at(float(share))

    def _yield(self, vat: Vat, entries: Sequence[Tax]) -> static.Yield:
        """The latest are kept: the official design is the same in every amendment and reading."""
        key, known = repr((vat, entries)), self._yields
        known[key] = known.pop(key) if key in known else self._find_yield(vat, entries)
        if len(known) > MOST_YIELDS:
            del known[next(iter(known))]
        return known[key]

    def _find_yield(self, vat: Vat, entries: Sequence[Tax]) -> static.Yield:
        """Of the VAT, the taxes that come with it, and what is left of those that it replaces."""
        levied = self.levy(vat, entries)
        rates = base_rates(self.economy).after(*self._opening(levied))
        for number, entry in enumerate(entries):
            with self.origins.at("tax", number):
                own = self._of_entry(levied, number, entry, rates)
                changes = [tax_change(entry, self.economy, rates)] if own is None else own
            rates = rates.after(*changes)
        tables = self.purchases.tables(rates)
        new = {tax: tables[tax] for tax in levied.rates if tax in tables}
        found = static.yield_of(levied, new, self.poor(vat))
        left = self.economy.revenue_at(rates.of(*sum(self.replaced.values(), [])))
        return found._replace(fixed=found.fixed + left)

    def opening(self) -> list[Change]:
        """The VAT itself, which comes before every [[tax]]."""
        return self._opening(self.levied)

    def _opening(self, levied: Levied) -> list[Change]:
        return [self._change(p, self.vat.part_of(p.tax)) for p in levied.pieces if p.entry is None]

    def _change(self, piece: Piece, part: str, tax: str = "", sign: int = 1) -> Change:
        keys, rates = self.purchases.levies(tax or piece.tax, piece.rates, piece.rates)
        return Change("tax_rate", keys, 1.0, sign * rates, part)

    def of_entry(self, number: int, rates: Rates) -> list[Change] | None:
        """The changes of a [[tax]] that goes by product or names several of the VAT's taxes."""
        return self._of_entry(self.levied, number, self.entries[number], rates)

    def _of_entry(
        self, levied: Levied, number: int, entry: Tax, rates: Rates
    ) -> list[Change] | None:
        if entry.is_by_product:
            pieces = [piece for piece in levied.pieces if piece.entry == number]
            return list(self._in_parts(pieces, entry))
        members = self.vat.groups.get(entry.name[0], ()) if len(entry.name) == 1 else ()
        if len(members) < 2:
            return None
        changes, (operation, size) = [], entry.operation
        for tax, share in zip(members, self.vat.shares.values(), strict=True):
            own = {"name": [tax], operation: size if operation == "scale" else size * share}
            change = tax_change(entry.model_copy(update=own), self.economy, rates)
            follows = entry.part in ("", self.vat.part)
            changes.append(replace(change, part=self.vat.part_of(tax) if follows else entry.part))
        return changes

    def _in_parts(self, pieces: list[Piece], entry: Tax) -> Iterator[Change]:
        """An entry in a part of its own is whole by that part's calendar. The first tax collects
        it, and hands each other its share as that one comes in."""
        for piece in pieces:
            if piece.tax not in self.vat.all_names:
                yield self._change(piece, entry.part or piece.tax)
            elif entry.part in ("", self.vat.part):
                yield self._change(piece, self.vat.part_of(piece.tax))
            else:
                yield self._change(piece, entry.part, pieces[0].tax)
                if piece is not pieces[0]:
                    yield self._change(piece, self.vat.part_of(piece.tax), pieces[0].tax, -1)
                    yield self._change(piece, self.vat.part_of(piece.tax))

    def residual(self, rates: Rates) -> list[Change]:
        """A first guess at each tax's residual: what its level of government would lack. With no
        residual in the scenario its rates are zero, so that both readings share one model."""
        if not self.vat.official:
            return []
        tables = self.purchases.tables(rates)
        even = static.even_rates(self.levied, tables)
        new = {tax: tables[tax] for tax in self.levied.rates if tax in tables}
        revenue = static.net_revenue(self.levied, new, self.poor(self.vat))
        changes = []
        for tax, old in self.old_revenue.items():
            own = sum(paid for name, paid in revenue.items() if self.vat.tax_of(name) == tax)
            lacks = old - own - self.economy.revenue_at(rates.of(*self.replaced[tax]))
            size = max(lacks, LEAST_RESIDUAL * old) * self.has_residual
            keys, values = self.purchases.levies(f"{tax}_residual", size * even, even)
            changes.append(Change("tax_rate", keys, 1.0, values, self.vat.part_of(tax)))
        return changes

    def cashback(self, rates: Rates) -> list[Change]:
        """The share of each family type's tax on each sector that is refunded."""
        cashback, poor, shoppers = self.vat.cashback, self.poor(self.vat), self.shoppers
        if not (cashback and poor and shoppers):
            return []
        if cashback.also:
            select_taxes(self.economy, cashback.also, rates)
        place = {self.purchases.buyers[b]: k for k, b in enumerate(poor.buyers)}
        row = {sector: k for k, sector in enumerate(self.purchases.sectors)}
        qualify = {buyer for buyer, k in place.items() if poor.share[:, k].any()}
        covered, changes = static.refunded_taxes(self.vat, self.economy, list(rates.by_tax)), []
        for tax in covered:
            paid = [k for k in rates.by_tax[tax] if k.payer in place and k.base == "purchases"]
            if not any(levy.item in row for levy in paid):
                continue
            shares = poor.share * self.levied.relative(tax, poor, refunded=True)
            keys = [levy for levy in paid if levy.payer in qualify and levy.item in row]
            values = np.array([shares[row[levy.item], place[levy.payer]] for levy in keys])
            changes.append(Change("refund_share", keys, 0.0, values, self.vat.cashback_part(tax)))
        self._refunded = {t: v for t, v in self.purchases.tables(rates).items() if t in covered}
        return changes

    @cached_property
    def refunds(self) -> Vector | None:
        """Each family's refund on base-year flows, by which its type's cashback is shared."""
        cashback, shoppers = self.vat.cashback, self.shoppers
        if not (cashback and shoppers):
            return None
        baskets = shoppers.baskets
        rate = self.levied.paid_by(shoppers.groups, self._refunded, refunded=True) / baskets.total
        return np.nan_to_num(rate)[baskets.group] * shoppers.qualifying(cashback.income_limit)

    def standard_rate(self, at: Equilibrium, in_force: Mapping[str, float] | None) -> float:
        return self.rate * sum(
            share
            * (1.0 if in_force is None else in_force.get(self.vat.part_of(tax), 0.0))
            * (at.value("tax_scale", tax) if tax in at.model.places["tax_scale"] else 1.0)
            for tax, share in self.vat.shares.items()
        )
