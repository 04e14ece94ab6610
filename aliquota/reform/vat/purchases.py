"""An economy's purchases as arrays, with the items inside what each buyer gets from each sector."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import repeat

import numpy as np
import pandas as pd

from aliquota.reform.rates import Rates, base_rates
from aliquota.reform.vat import products
from cge.economy.economy import Economy, Levy, total_by
from cge.economy.selection import select
from cge.model.model import Vector
from cge.reform.vat import is_home_consumption
from ingest import InputError
from sam.ibge.catalogue import ibge_sectors
from sam.ibge.workbooks import nearest_shipped_year

TRACE = 1e-9  # of every item, so that a buyer whom IBGE shows buying none has the usual mix
BUYERS = {"family": "households", "saving": "investment", "government": "government"}


@dataclass(frozen=True, eq=False)
class Mix:
    """`sources` is sectors by items, and `amounts` is items by buyers."""

    sources: Vector
    amounts: Vector

    @cached_property
    def _totals(self) -> Vector:
        return self.sources @ self.amounts

    def mean(self, cells: Vector) -> Vector:
        """Sectors by buyers: the mean over items of a table of sectors by items."""
        return (self.sources * cells) @ self.amounts / self._totals


class Purchases:
    """`value` is sectors by buyers, before tax. Without IBGE's products, a sector is one item."""

    def __init__(self, economy: Economy) -> None:
        self.economy, bases = economy, economy.tax_bases["purchases"]
        on_sale = {c for c, _ in bases if not is_home_consumption(economy, c)}
        self.sectors = [c for c in economy.commodities if c in on_sale]
        self.buyers = list(dict.fromkeys(buyer for _, buyer in bases))
        self._cells = {
            (c, b): (row, column)
            for row, c in enumerate(self.sectors)
            for column, b in enumerate(self.buyers)
            if (c, b) in bases
        }
        self.value = self._table({key: bases[key] for key in self._cells})
        self.exists = self._table(dict.fromkeys(self._cells, 1.0)) > 0
        self.is_family = np.isin(self.buyers, economy.named("family"))
        foreign = np.array([economy.imports.get(c, 0.0) for c in self.sectors])
        home = np.array([economy.home_sales.get(c, 0.0) for c in self.sectors])
        self.home_share = np.divide(home, home + foreign, out=0 * home + 1, where=foreign > 0)
        made = np.array([economy.supply.get(c, np.inf) for c in self.sectors])
        self.sold_to_families = (self.value @ self.is_family * self.home_share / made).clip(0, 1)
        level, members = ibge_sectors(economy.sam) or (0, {})
        self.has_products = level == products.LEVEL and set(members.values()) == set(self.sectors)
        self._selected: dict[str, np.ndarray] = {}
        self._levies: dict[str, np.ndarray] = {}
        if self.has_products:
            self._read_products(members)
        else:
            self.sources = np.eye(len(self.sectors))
            self.amounts = np.ones((len(self.sectors), len(self.buyers)))
            self.sold = self.made = self.sources
            self.by_families, self.is_margin = self.amounts[:, 0], np.zeros(len(home), bool)

    def _read_products(self, members: dict[str, str]) -> None:
        economy, items = self.economy, products.items()
        flows = products.flows(nearest_shipped_year(economy.sam.year, products.LEVEL))
        flows, part = flows.loc[items["product"]], items[["share"]].to_numpy()
        self._members, self._output = members, flows["made"].mul(part).sum()
        made, carried = (
            flows[name].T.groupby(members).sum().loc[self.sectors].to_numpy()
            for name in ("made", "carried")
        )
        self.sources = np.hstack([made / made.sum(axis=0), carried])
        self.made = _rows(np.hstack([made * part.T, 0 * made]))
        bought = pd.concat([flows["bought"] * part, flows["margins"] * part])
        at_home = bought.drop(columns=["exports", "stocks"]).sum(axis=1).to_numpy() + TRACE
        self.sold = _rows(self.sources * at_home)
        columns = bought.T.groupby(lambda name: members.get(name, name)).sum().T
        own = (BUYERS.get(economy.accounts[buyer].role, buyer) for buyer in self.buyers)
        self.amounts = TRACE * at_home[:, None] + np.column_stack(
            [columns[name] if name in columns and name != "stocks" else at_home for name in own]
        )
        self.by_families = columns["households"].to_numpy() + TRACE * at_home
        self.is_margin = np.arange(len(at_home)) >= len(items)
        paid = np.append(flows["tax"]["households"] * part[:, 0], 0 * part).clip(0)
        self.old_rate = paid / np.maximum(self.by_families, 1.0)  # of all taxes, on each item

    def need_products(self) -> None:
        if not self.has_products:
            raise InputError(
                "goes by IBGE's products, which need a SAM with IBGE's 68 sectors or sums of them. "
                "Set `sectors = 68` under [data], or go by sectors."
            )

    def items(self, words: Sequence[str]) -> Vector:
        """1 for each item that the words mean."""
        self.need_products()
        return products.chosen(words).astype(float)

    def by_sector(self, shares: Mapping[str, float], others: float = 0.0) -> Vector:
        """A figure for each sector, from figures by word. The later word holds."""
        found = np.full(len(self.sectors), others)
        for word, share in shares.items():
            if word not in self._selected:
                named = select(self.economy, [word], self.economy.commodities, "sector")
                self._selected[word] = np.isin(self.sectors, named)
            found[self._selected[word]] = share
        return found

    def sellers(self, regime: str) -> Vector:
        """The shipped share of each sector's output under a regime."""
        self.need_products()
        return self._sellers[regime].to_numpy()

    @cached_property
    def _sellers(self) -> pd.DataFrame:
        amounts = products.seller_shares().mul(self._output, axis=0).groupby(self._members).sum()
        return amounts.div(self._output.groupby(self._members).sum(), axis=0).loc[self.sectors]

    def _table(self, values: Mapping[tuple[str, str], float]) -> Vector:
        table = np.zeros((len(self.sectors), len(self.buyers)))
        for key, value in values.items():
            table[self._cells[key]] = value
        return table

    def tables(self, rates: Rates) -> dict[str, Vector]:
        """Each tax on purchases, as rates by sector and buyer."""
        found = {}
        for tax, own in rates.by_tax.items():
            if not any(levy.base == "purchases" for levy in own):
                continue
            levies = self._levies_of(tax).ravel()
            table = np.fromiter(map(own.get, levies, repeat(0.0)), float, len(levies))
            if table.any():
                found[tax] = table.reshape(self.value.shape)
        return found

    @cached_property
    def old_taxes(self) -> dict[str, Vector]:
        return self.tables(base_rates(self.economy))

    def levies(self, tax: str, rates: Vector, where: Vector) -> tuple[list[Levy], Vector]:
        """The levies of a tax on the purchases that `where` marks, and their rates."""
        chosen = self.exists & (where != 0)
        return self._levies_of(tax)[chosen].tolist(), rates[chosen]

    def _levies_of(self, tax: str) -> np.ndarray:
        """Sectors by buyers: the levy on each purchase that exists."""
        if tax not in self._levies:
            self._levies[tax] = table = np.full(self.value.shape, None)
            for (sector, buyer), cell in self._cells.items():
                table[cell] = Levy(tax, "purchases", sector, buyer)
        return self._levies[tax]

    def in_prices(self, rates: Vector, with_capital: bool = False) -> Vector:
        """The share of each sector's price that is this tax on inputs, at every stage.

        Tax on capital goods falls on sectors in proportion to their capital income.
        """
        economy, paid = self.economy, (rates * self.value).sum(axis=0)
        makers = [self.buyers.index(s) if s in self.buyers else -1 for s in self.sectors]
        per_unit = self.home_share / [economy.output[s] for s in self.sectors]
        stuck = np.append(paid, 0.0)[makers]
        if with_capital:
            capital = economy.named("capital")
            rents = total_by({k: v for k, v in economy.factor_pay.items() if k[0] in capital}, 1)
            weights = np.array([rents.get(s, 0.0) for s in self.sectors])
            stuck = stuck + paid[self.buyers.index(economy.saving)] * weights / weights.sum()
        inputs = np.pad(self.value, ((0, 0), (0, 1)))[:, makers].T * per_unit[:, None]
        return np.linalg.solve(np.eye(len(makers)) - inputs, stuck * per_unit)


@lru_cache(maxsize=2)
def purchases_of(economy: Economy) -> Purchases:
    return Purchases(economy)


def _rows(table: Vector) -> Vector:
    return table / table.sum(axis=1, keepdims=True)
