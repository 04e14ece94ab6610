"""Every tax that comes with a VAT, as rates by sector and buyer, and the cashback on them."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aliquota.reform.taxes import buyers_named, select_taxes
from aliquota.reform.vat.invoices import Invoices
from aliquota.reform.vat.purchases import Mix, Purchases
from aliquota.reform.vat.shoppers import Crowds, Shoppers
from aliquota.scenario.instruments import Tax, Vat
from aliquota.scenario.loading import Origins
from cge.model.model import Vector
from ingest import InputError

TRACE = 1e-12  # of tax on every item, for the mean refund on a tax that is not set by item


class Piece(NamedTuple):
    """A tax's `rates` by sector and buyer, and the `cells` by sector and item that families pay."""

    tax: str
    rates: Vector
    cells: Vector
    entry: int | None = None  # the [[tax]] that it comes from


class Levied:
    """A [vat] table at a standard `rate`, with the [[tax]] entries that go by product or `keep`."""

    def __init__(
        self,
        vat: Vat,
        rate: float,
        entries: Sequence[Tax],
        purchases: Purchases,
        shoppers: Shoppers | None,
        origins: Origins,
    ) -> None:
        self.vat, self.rate, self.purchases, self.shoppers = vat, rate, purchases, shoppers
        self._invoices, self._origins = Invoices(vat, purchases, origins), origins
        self._burdens: dict[str, Vector] = {}
        amounts = purchases.amounts.copy()
        if shoppers:
            amounts[:, shoppers.types.buyers] = shoppers.types.mix.amounts
        self._mix = Mix(purchases.sources, amounts)
        self.pieces = [
            self._invoiced(tax, *rate * self._invoices.standard(tax)) for tax in vat.shares
        ]
        if any(entry.rate for entry in vat.sellers):
            self.pieces += [
                self._invoiced(f"{tax}_fixed", *self._invoices.simples(tax)) for tax in vat.shares
            ]
        for number, entry in enumerate(entries):
            if entry.is_by_product:
                later = [e for e in entries[number + 1 :] if e.name == entry.name and not e.buyers]
                with origins.at("tax", number):
                    pieces = list(self._of_entry(entry, [w for e in later for w in e.products]))
                self.pieces += [piece._replace(entry=number) for piece in pieces]
        self.rates: dict[str, Vector] = {}
        self.cells: dict[str, Vector] = {}
        for piece in self.pieces:
            self.rates[piece.tax] = self.rates.get(piece.tax, 0.0) + piece.rates
            self.cells[piece.tax] = self.cells.get(piece.tax, 0.0) + piece.cells

    def _invoiced(self, tax: str, to_families: Vector, to_others: Vector) -> Piece:
        return Piece(tax, self._invoices.net(to_families, to_others, self._mix), to_families)

    def _of_entry(self, entry: Tax, overridden: list[str]) -> Iterator[Piece]:
        purchases, vat, name = self.purchases, self.vat, entry.name[0]
        is_fixed = name in vat.groups and vat.groups[name][0].endswith("_fixed")
        if name in purchases.economy.accounts or (name in vat.all_names and not is_fixed):
            raise InputError(
                f'has `products` or `keep`, which "{name}" does not take. Name "{vat.name}_fixed" '
                "or a tax of your own, or move the products with a [[vat.treatment]]."
            )
        if entry.keep is not None and not is_fixed:
            raise InputError(f'has `keep`, which only "{vat.name}_fixed" takes. Use `set`.')
        named = buyers_named(purchases.economy, entry.buyers, purchases.buyers)
        reached = np.isin(purchases.buyers, list(named or purchases.buyers))
        if not entry.products:
            yield from (self._kept_on_buyers(tax, entry, reached) for tax in vat.shares)
            return
        items = purchases.items(entry.products)
        items = items * (1 - purchases.items(overridden)) * np.ones_like(purchases.sources)
        if not is_fixed:  # once, on the maker's price, and with no credit
            cells = (entry.set or 0.0) * items * ~purchases.is_margin
            makers = (purchases.made * items).sum(axis=1) > 0.25
            reached &= ~np.isin(purchases.buyers, np.array(purchases.sectors)[makers])
            yield Piece(name, self._mix.mean(cells) * reached, cells)
            return
        for tax, share in vat.shares.items():
            rate = entry.keep * self._burden(tax) if entry.keep else share * (entry.set or 0.0)
            cells = rate * items * self._invoices.own_rate
            piece = self._invoiced(f"{tax}_fixed", cells, cells)
            yield piece._replace(rates=piece.rates * reached)

    def _replaced(self, tax: str) -> Vector:
        """The rates, by sector and buyer, of the taxes that this one replaces."""
        words = [word for own in self.vat.taxes if own.name == tax for word in own.replaces]
        names = select_taxes(self.purchases.economy, words) if words else []
        found = [rates for name, rates in self.purchases.old_taxes.items() if name in names]
        if not found:
            raise InputError(
                f"keeps the burden of the taxes that {tax} replaces, but none of them is on "
                'purchases. Set data.taxes = "purchases", and `replaces` in [[vat.taxes]].'
            )
        return np.sum(found, axis=0)

    def _burden(self, tax: str) -> Vector:
        if tax not in self._burdens:
            self._burdens[tax] = self._whole_burden(tax)
        return self._burdens[tax]

    def _whole_burden(self, tax: str) -> Vector:
        """The rate on each item that keeps what families paid at the till and in its price: on
        inputs, which then cost that much less, and on capital goods."""
        purchases, old = self.purchases, self._replaced(tax)
        bought = purchases.value[:, purchases.is_family]
        direct = (old[:, purchases.is_family] * bought).sum(axis=1) / (bought.sum(axis=1) + TRACE)
        usual = Mix(purchases.sources, purchases.by_families[:, None]).mean(purchases.old_rate)
        by_item = (
            np.divide(direct[:, None], usual, out=0 * usual, where=usual > 0) * purchases.old_rate
        )
        every = np.sum([self._replaced(name) for name in self.vat.shares], axis=0)
        hidden = purchases.in_prices(old, with_capital=True)[:, None]
        return (by_item + hidden) / (1 - purchases.in_prices(every))[:, None]

    def _kept_on_buyers(self, tax: str, entry: Tax, reached: np.ndarray) -> Piece:
        """One reducer on the invoiced rates, so that these buyers pay in all what they did."""
        value, own = self.purchases.value * reached, (tax, f"{tax}_fixed")
        paid = sum((piece.rates * value).sum() for piece in self.pieces if piece.tax in own)
        left = max((entry.keep or 0.0) * (self._replaced(tax) * value).sum() - paid, 0.0)
        pattern = self._mix.mean(self._invoices.standard(tax)[1] + TRACE) * reached
        rates = pattern * left / (pattern * value).sum()
        return Piece(f"{tax}_fixed", rates, 0 * self.purchases.sources)

    def paid_by(
        self, crowds: Crowds, rates: Mapping[str, Vector], refunded: bool = False
    ) -> Vector:
        """The tax that each crowd pays at the till, or the part of it that cashback covers."""
        value = self.purchases.value[:, crowds.buyers] * crowds.share
        paid = np.zeros(len(crowds.buyers))
        for tax, own in rates.items():
            relative = self.relative(tax, crowds, refunded)
            paid += (own[:, crowds.buyers] * relative * value).sum(axis=0)
        return paid

    def relative(self, tax: str, crowds: Crowds, refunded: bool) -> Vector:
        """Sectors by crowds: their rate of a tax, or what is refunded of it, over their type's."""
        cells = self.cells.get(tax, 0 * self.purchases.sources) + TRACE
        own = crowds.mix.mean(cells * self._refund(tax) if refunded else cells)
        return own / self._mix.mean(cells)[:, crowds.buyers]

    def _refund(self, tax: str) -> Vector:
        """The share refunded on each item. The residual is on no item, and gets the usual one."""
        cashback, purchases = self.vat.cashback, self.purchases
        assert cashback is not None and not isinstance(cashback.share, str)
        shares = np.full(purchases.sources.shape, cashback.share)
        if not tax.endswith("_residual"):
            with self._origins.at("vat", "cashback"):
                for word, own in cashback.products.items():
                    share = own.get(tax.removesuffix("_fixed")) if isinstance(own, dict) else own
                    chosen = purchases.items([word]) > 0
                    shares[:, chosen] = shares[:, chosen] if share is None else share
                by_sector = purchases.by_sector(cashback.shares, np.nan)[:, None]
            shares = np.where(np.isnan(by_sector), shares, by_sector)
        return cashback.take_up * shares
